"""One description of each recorded field, shared by files, forms and the history."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from models.roles import Role
from models.rules.declaring import DECLARED, Attribute, Is
from resources.i18n import N_, _

ALIASES = {
    "Nazwa": "nazwa operatora, operator, osd, firma, nazwa firmy, company",
    "Adres": "ulica, ulica i numer, ulica i nr, adres ppe, adres punktu, adres punktu poboru, street, street address",
    "Kod pocztowy": "kod, kod poczt, postal code, post code, zip, zip code",
    "Miejscowość": "miasto, city, locality, kod i miejscowosc, kod pocztowy i miejscowosc, kod miejscowosc",
    "NIP": "nr nip, numer nip, tax id, vat id, vat number",
    "Telefon": "tel, nr telefonu, numer telefonu, nr tel, telephone, telefon kontaktowy, tel kontaktowy, kontakt "
    "telefoniczny, telefon komorkowy, tel komorkowy, tel kom, komorka, telefon stacjonarny, tel stacjonarny, tel "
    "stac, telefon 1, telefon 2, tel 1, tel 2, mobile",
    "E-mail": "mail, adres e mail, adres email, email address, e mail address",
    "Kod EIC": "eic",
    "Od": "data od, obowiazuje od, wazna od, okres od, poczatek, start, valid from, start date",
    "Do": "data do, obowiazuje do, wazna do, okres do, koniec, end, valid to, end date, until",
    "Cena [zł/MWh]": "cena energii, cena ure, srednia cena, cena netto",
    "Źródło": "podstawa, zrodlo ceny",
    "Data zatwierdzenia": "zatwierdzono, zatwierdzona, zatwierdzenie, data decyzji, data zatwierdzenia taryfy, "
    "approval date",
    "Stawka napięciowa [zł/h]": "stawka, brt, stawka brt, rate",
    "Wynagrodzenie [zł]": "przecietne wynagrodzenie",
    "Uzasadnienie": "powod, reason",
    "Data wpływu": "data, wplyw, wplynelo, data wplyniecia, data zgloszenia, data wniosku, data otrzymania, data "
    "zlozenia, date, date received, received on",
    "Dotyczy": "przedmiot, temat, rodzaj wniosku, rodzaj, typ, subject, type",
    "Data załatwienia": "zalatwiono, data odpowiedzi, data rozpatrzenia, data zamkniecia, data wykonania, data "
    "realizacji, answered, date settled, settled on, closed",
    "Uwagi": "opis, komentarz, comment, description",
    "Numer": "nr sprawy, numer sprawy, znak sprawy, nr zgloszenia, numer zgloszenia, number",
    "Kanał": "kanal zgloszenia, forma zgloszenia",
    "U sprzedawcy od": "data wplywu do sprzedawcy",
    "Rodzaj": "typ, rodzaj zgloszenia, rodzaj wniosku, rodzaj sprawy, type",
    "Pomiary zakończono": "koniec pomiarow",
    "Punkt": "pkt, nr punktu, nr pkt, punkt standardu, nr standardu, item",
    "Data": "dzien, doba, data naruszenia, data zdarzenia, data pomiaru",
    "Odchylenie od znamionowego [%]": "odchylenie, odchylenie napiecia, odchylka, voltage deviation",
    "Czas [h]": "czas trwania, czas przekroczenia, liczba godzin, godziny, time, duration",
    "Energia [kWh]": "zuzycie, zuzycie energii, pobor, energia pobrana, energia czynna, energia czynna pobrana, ilosc"
    " energii, wolumen, wartosc, consumption, usage, value, kwh",
    "PPE": "nr ppe, numer ppe, kod ppe, id ppe, kod pp, kodpp, punkt poboru, nr punktu poboru, numer punktu poboru, "
    "kod punktu poboru, punkt poboru energii, nr punktu poboru energii, numer punktu poboru energii, delivery point, "
    "metering point, point, ppe code, ppe number, point id",
    "Linia": "linia sn, nazwa linii, nr linii, ciag, ciag liniowy, feeder",
    "Stacja": "stacja sn nn, nr stacji, numer stacji, nazwa stacji, stacja transformatorowa, stacja trafo, substation",
    "Obwód": "obwod nn, nr obwodu, numer obwodu",
    "Miejsce dostarczania": "miejsce dostarczania energii, miejsce dostarczenia, zlacze",
    "Zasilanie wspólne": "wspolne zasilanie, grupa zasilania, shared feed",
    "Odbiorca": "nazwa odbiorcy, klient, nazwa klienta, nazwa, imie i nazwisko, nazwisko i imie, kontrahent, name, "
    "customer name, client, nazwa 1, nazwa firmy, firma, nazwisko nazwa, nazwa nazwisko, imie i nazwisko nazwa, nazwa"
    " imie i nazwisko, imie nazwisko, nazwisko imie, nazwa kontrahenta",
    "Napięcie": "poziom napiecia, napiecie zasilania, napiecie znamionowe, voltage level",
    "Grupa przyłączeniowa": "grupa, gr przylaczeniowa, grupa przyl, gr przyl, grupa przylaczenia, group",
    "Zużycie roczne [kWh]": "roczne zuzycie, roczne zuzycie energii, zuzycie roczne energii, zuzycie, annual "
    "consumption, annual usage",
    "Limit jednorazowy planowany [h]": "single planned limit",
    "Limit jednorazowy nieplanowany [h]": "single unplanned limit",
    "Limit roczny planowany [h]": "yearly planned limit",
    "Limit roczny nieplanowany [h]": "yearly unplanned limit",
    "Umowa od": "od, data od, poczatek umowy, data rozpoczecia umowy, contract start, from",
    "Umowa do": "do, data do, koniec umowy, data zakonczenia umowy, data rozwiazania umowy, contract end, to",
    "Sprzedawca": "sprzedawca energii, nazwa sprzedawcy, supplier",
    "Grupa taryfowa": "taryfa, gr taryfowa, tariff",
    "Adres korespondencyjny": "adres do korespondencji, correspondence address",
    "Zależność od zasilania": "odbiorca wrazliwy na przerwy, odbiorca priorytetowy, zaleznosc od zasilania",
    "Termin odpowiedzi [dni]": "termin odpowiedzi na reklamacje w dniach",
    "Początek": "od, data od, czas od, data rozpoczecia, czas rozpoczecia, rozpoczecie, data poczatku, poczatek "
    "przerwy, data i godzina rozpoczecia, data i czas rozpoczecia, data wylaczenia, wylaczenie, wylaczono, czas "
    "wylaczenia, data i godzina wylaczenia, poczatek okresu, okres od, data poczatkowa, from, start date, begin, "
    "started",
    "Koniec": "do, data do, czas do, data zakonczenia, czas zakonczenia, zakonczenie, data konca, koniec przerwy, "
    "data i godzina zakonczenia, data i czas zakonczenia, data zalaczenia, zalaczenie, zalaczono, czas zalaczenia, "
    "data i godzina zalaczenia, data przywrocenia, przywrocenie, przywrocenie zasilania, koniec okresu, okres do, "
    "data koncowa, to, end date, finish, ended, restored",
}


FieldType = Literal[
    "text",
    "password",
    "ppe",
    "nip",
    "email",
    "voltage",
    "day",
    "notice",
    "time",
    "clock",
    "length",
    "number",
    "integer",
    "choice",
]


class Choice(NamedTuple):
    value: Any
    word: str
    """As the clean file has it."""
    label: str
    synonyms: str = ""


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    header: str
    label: str
    type: FieldType = "text"
    required: bool = False
    aliases: str = ""
    """Other headers, without accents or units, separated by commas."""
    unit: str = ""
    places: int = 6
    signed: bool = False
    choices: tuple[Choice, ...] = ()
    default: Any = None
    longest: int = 300
    lines: int = 1
    """The height of its input. A text with more than one keeps its line breaks."""
    hint: str = ""
    helper: bool = False
    """Only read from files that split a value over several columns."""

    @property
    def empty(self) -> Any:
        return "" if self.type in ("text", "ppe", "nip", "email") else self.default

    @property
    def title(self) -> str:
        return f"{_(self.label)} [{self.unit}]" if self.unit else _(self.label)


YES_NO = (
    Choice(True, "tak", N_("yes"), "t, yes, y, true, prawda, 1, x"),
    Choice(False, "nie", N_("no"), "n, no, false, falsz, 0"),
)


_TYPES: Mapping[type, FieldType] = {str: "text", date: "day", int: "integer", Decimal: "number"}


def _field(attribute: Attribute, wording: Mapping[str, Any], choices: tuple[Choice, ...]) -> Field:
    implied: dict[str, Any] = {
        "type": "time" if Is.INSTANT in attribute.marks else _TYPES.get(attribute.type, "choice"),
        "required": attribute.default is MISSING,
        "aliases": ALIASES.get(wording["header"], ""),
        "places": 2 if Is.MONEY in attribute.marks else 6,
    }
    if attribute.type is Decimal:
        implied["unit"] = wording["header"].partition("[")[2].removesuffix("]")
    if choices := choices or (YES_NO if attribute.type is bool else ()):
        implied |= {"type": "choice", "choices": choices, "default": None if implied["required"] else attribute.default}
    return Field(attribute.name, **implied | dict(wording))


def fields_of(record: type, **choices: tuple[Choice, ...]) -> dict[str, Field]:
    """Those that the record marks as `Asked`, in its order."""
    return {
        name: _field(attribute, attribute.asked.wording, choices.get(name, ()))
        for name, attribute in DECLARED[record].fields.items()
        if attribute.asked
    }


def arranged(fields: Mapping[str, Field], *first: str) -> tuple[Field, ...]:
    """Released files keep the order of their columns, and later fields follow."""
    return tuple(fields[name] for name in dict.fromkeys((*first, *fields)))


@dataclass(frozen=True, eq=False)
class Dataset:
    """What one importable file holds, and the form for one of its rows."""

    name: str
    label: str
    role: Role
    fields: tuple[Field, ...]
    record: type | None = None
    key: tuple[str, ...] = ()
    """The fields that say which stored record a row is."""
    by_name: Mapping[str, Field] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "by_name", {spec.name: spec for spec in self.fields})

    @property
    def entity(self) -> str:
        """What the history calls its records."""
        return DECLARED[self.record].name if self.record else ""

    @property
    def columns(self) -> tuple[Field, ...]:
        return tuple(spec for spec in self.fields if not spec.helper)
