"""The kinds of file, in the order in which they are imported. Scripts rely on names, headers and words."""

from dataclasses import replace

from models.inputs.fields import YES_NO, Choice, Dataset, Field
from models.inputs.shared_fields import (
    ADDRESS,
    AMOUNT,
    CIRCUIT,
    DAY,
    EMAIL,
    END,
    ENERGY,
    FIRST_DAY,
    GROUPS,
    LAST_DAY,
    LINE,
    NIP,
    NOTE,
    POSTCODE,
    PPE,
    REASON,
    RECEIVED,
    REFERENCE,
    SETTLED,
    SOURCE,
    SPLIT_TIMES,
    STANDARDS,
    START,
    STATION,
    TOWN,
    VOLTAGES,
    YEAR,
)
from models.roles import Role
from models.rules.codes import Kind, Parameter, RequestType, Topic
from models.rules.records import (
    Breach,
    Claim,
    CustomerCount,
    ManualEntry,
    Operator,
    Price,
    QualityAmount,
    Request,
    Setting,
    Tariff,
    VoltageDay,
    Wage,
)
from presentation import labels
from resources.i18n import N_


def _limit(name: str, header: str, label: str, aliases: str) -> Field:
    return Field(
        name, f"{header} [h]", label, "number", unit="h", aliases=aliases, hint=N_("empty: the statutory limit")
    )


_ALL = (
    Dataset(
        "operator",
        N_("Operator"),
        Role.ADMINISTRATOR,
        (
            Field(
                "name",
                "Nazwa",
                N_("Name"),
                required=True,
                aliases="nazwa operatora, operator, osd, firma, nazwa firmy, company",
            ),
            replace(ADDRESS, required=True),
            replace(POSTCODE, required=True),
            replace(TOWN, required=True),
            NIP,
            Field("phone", "Telefon", N_("Phone"), aliases="tel, nr telefonu", longest=60),
            EMAIL,
            Field("signatory", "Podpisujący", N_("Signatory"), longest=100),
            Field("signatory_title", "Stanowisko", N_("Signatory's position"), longest=100),
        ),
        Operator,
    ),
    Dataset(
        "settings",
        N_("Settings"),
        Role.ADMINISTRATOR,
        (
            Field("key", "Ustawienie", N_("Setting"), required=True),
            Field("value", "Wartość", N_("Value"), longest=2000),
        ),
        Setting,
        ("key",),
    ),
    Dataset(
        "points",
        N_("Delivery points"),
        Role.CARE,
        (
            PPE,
            Field(
                "customer",
                "Odbiorca",
                N_("Customer"),
                required=True,
                aliases=(
                    "nazwa odbiorcy, klient, nazwa klienta, nazwa, imie i nazwisko, nazwisko i imie, kontrahent, "
                    "name, customer name, client"
                ),
            ),
            ADDRESS,
            POSTCODE,
            TOWN,
            Field(
                "voltage",
                "Napięcie",
                N_("Voltage"),
                "voltage",
                True,
                "poziom napiecia, napiecie zasilania, napiecie znamionowe, voltage level",
                choices=VOLTAGES,
            ),
            Field(
                "connection_group",
                "Grupa przyłączeniowa",
                N_("Connection group"),
                "choice",
                True,
                "grupa, gr przylaczeniowa, grupa przyl, gr przyl, grupa przylaczenia, group",
                choices=GROUPS,
            ),
            LINE,
            STATION,
            CIRCUIT,
            Field(
                "place",
                "Miejsce dostarczania",
                N_("Delivery place"),
                aliases="miejsce dostarczania energii, miejsce dostarczenia, zlacze",
                hint=N_("the same for all flats of a block"),
            ),
            Field(
                "feed_group",
                "Zasilanie wspólne",
                N_("Feed group"),
                aliases="wspolne zasilanie, grupa zasilania, shared feed",
                hint=N_("the same for all feeds of an object"),
            ),
            Field(
                "annual_kwh",
                "Zużycie roczne [kWh]",
                N_("Yearly consumption"),
                "number",
                unit="kWh",
                aliases=(
                    "roczne zuzycie, roczne zuzycie energii, zuzycie roczne energii, zuzycie, annual consumption, "
                    "annual usage"
                ),
            ),
            _limit(
                "single_planned", "Limit jednorazowy planowany", N_("Single limit, planned"), "single planned limit"
            ),
            _limit(
                "single_unplanned",
                "Limit jednorazowy nieplanowany",
                N_("Single limit, unplanned"),
                "single unplanned limit",
            ),
            _limit("yearly_planned", "Limit roczny planowany", N_("Yearly limit, planned"), "yearly planned limit"),
            _limit(
                "yearly_unplanned", "Limit roczny nieplanowany", N_("Yearly limit, unplanned"), "yearly unplanned limit"
            ),
            Field(
                "first_day",
                "Umowa od",
                N_("Contract from"),
                "day",
                aliases="od, data od, poczatek umowy, data rozpoczecia umowy, contract start, from",
            ),
            Field(
                "last_day",
                "Umowa do",
                N_("Contract to"),
                "day",
                aliases="do, data do, koniec umowy, data zakonczenia umowy, data rozwiazania umowy, contract end, to",
            ),
            NIP,
            EMAIL,
            Field(
                "seller",
                "Sprzedawca",
                N_("Seller"),
                aliases="sprzedawca energii, nazwa sprzedawcy, supplier",
                hint=N_("under a comprehensive contract"),
            ),
            Field("tariff_group", "Grupa taryfowa", N_("Tariff group"), aliases="taryfa, gr taryfowa, tariff"),
            Field(
                "mailing_address",
                "Adres korespondencyjny",
                N_("Mailing address"),
                aliases="adres do korespondencji, correspondence address",
                hint=N_("street, postcode town"),
            ),
            Field("end_customer", "Odbiorca końcowy", N_("End customer"), "choice", choices=YES_NO, default=True),
        ),
    ),
    Dataset(
        "prices",
        N_("Prices"),
        Role.CARE,
        (
            FIRST_DAY,
            LAST_DAY,
            Field(
                "price",
                "Cena [zł/MWh]",
                N_("Price"),
                "number",
                True,
                "cena energii, cena ure, srednia cena, cena netto",
                "zł/MWh",
            ),
            SOURCE,
        ),
        Price,
        ("first_day",),
    ),
    Dataset(
        "tariffs",
        N_("Tariffs"),
        Role.CARE,
        (
            FIRST_DAY,
            LAST_DAY,
            Field(
                "approved",
                "Data zatwierdzenia",
                N_("Approved on"),
                "day",
                True,
                "zatwierdzono, zatwierdzona, zatwierdzenie, data decyzji, data zatwierdzenia taryfy, approval date",
            ),
            Field(
                "voltage_rate",
                "Stawka napięciowa [zł/h]",
                N_("Voltage rate"),
                "number",
                unit="zł/h",
                aliases="stawka, brt, stawka brt, rate",
            ),
        ),
        Tariff,
        ("first_day",),
    ),
    Dataset(
        "wages",
        N_("Average wages"),
        Role.CARE,
        (
            YEAR,
            Field(
                "wage", "Wynagrodzenie [zł]", N_("Average wage"), "number", True, "przecietne wynagrodzenie", "zł", 2
            ),
            SOURCE,
        ),
        Wage,
        ("year",),
    ),
    Dataset(
        "customer-counts",
        N_("Numbers of customers"),
        Role.MANAGER,
        (
            YEAR,
            Field("customers", "Liczba odbiorców", N_("Number of customers"), "integer", True),
            REASON,
        ),
        CustomerCount,
        ("year",),
    ),
    Dataset(
        "outages",
        N_("Outages"),
        Role.DISPATCHER,
        (
            Field(
                "number",
                "Numer",
                N_("Number"),
                aliases=(
                    "nr zdarzenia, numer zdarzenia, nr przerwy, numer przerwy, nr awarii, numer awarii, nr "
                    "wylaczenia, numer wylaczenia, id zdarzenia, sygnatura, outage number, outage id, event id"
                ),
                longest=60,
            ),
            Field(
                "planned",
                "Rodzaj",
                N_("Kind"),
                "choice",
                True,
                "rodzaj przerwy, typ, typ przerwy, rodzaj zdarzenia, typ zdarzenia, rodzaj wylaczenia, typ "
                "wylaczenia, type, outage type",
                choices=(
                    Choice(
                        False,
                        "nieplanowana",
                        labels.KINDS[Kind.UNPLANNED],
                        "nieplanowane, nieplanowany, nieplanowa, nieplanowe, nie planowana, awaria, awaryjna, "
                        "awaryjne, przerwa nieplanowana, przerwa awaryjna, wylaczenie awaryjne, np, fault, "
                        "failure, unscheduled",
                    ),
                    Choice(
                        True,
                        "planowana",
                        labels.KINDS[Kind.PLANNED],
                        "planowane, planowany, planowa, planowe, plan, przerwa planowana, wylaczenie planowe, "
                        "wylaczenie planowane, prace planowe, scheduled",
                    ),
                ),
            ),
            replace(PPE, required=False),
            LINE,
            STATION,
            CIRCUIT,
            START,
            END,
            Field(
                "public_notice",
                "Powiadomiono",
                N_("Notified"),
                "notice",
                aliases=(
                    "data powiadomienia, powiadomienie, data zawiadomienia, zawiadomiono, data ogloszenia, notice, "
                    "notice date, notified on, notification date"
                ),
            ),
            Field(
                "exclusion",
                "Nie wlicza się",
                N_("Not counted"),
                "choice",
                aliases="wykluczenie, wylaczenie z limitow, niewliczana, excluded",
                default="",
                choices=(
                    Choice("", "", N_("no, it counts"), "nie, no, brak"),
                    Choice(
                        "installation",
                        "instalacja odbiorcy",
                        labels.EXCLUSIONS["installation"],
                        "instalacja, instalacja klienta, instalacja wewnetrzna, customer installation",
                    ),
                    Choice(
                        "suspension",
                        "wstrzymanie",
                        labels.EXCLUSIONS["suspension"],
                        "wstrzymanie dostaw, wstrzymanie dostarczania",
                    ),
                    Choice(
                        "restriction",
                        "ograniczenie",
                        labels.EXCLUSIONS["restriction"],
                        "ograniczenia, ograniczenie dostaw",
                    ),
                ),
            ),
            Field(
                "cause",
                "Przyczyna",
                N_("Cause"),
                aliases="przyczyna przerwy, przyczyna awarii, powod, reason",
                longest=2000,
            ),
            Field("individual_notice", "Powiadomiono indywidualnie", N_("Notified individually"), "notice"),
            Field(
                "length",
                "Czas trwania",
                N_("Duration"),
                "length",
                aliases="czas trwania przerwy, czas przerwy, dlugosc",
                helper=True,
            ),
            *SPLIT_TIMES,
        ),
    ),
    Dataset(
        "consumption",
        N_("Consumption"),
        Role.CARE,
        (
            PPE,
            replace(START, header="Od", label=N_("From"), aliases=f"poczatek, {START.aliases}"),
            replace(END, header="Do", label=N_("To"), required=True, aliases=f"koniec, {END.aliases}"),
            replace(ENERGY, required=True),
            Field(
                "estimated",
                "Szacowana",
                N_("Estimated"),
                "choice",
                choices=YES_NO,
                default=False,
                aliases="szacunek, szacowane",
            ),
            Field(
                "stamp",
                "Znacznik czasu",
                N_("Time stamp"),
                "time",
                aliases=(
                    "data i godzina, data i czas, data godzina, czas, data odczytu, timestamp, datetime, date "
                    "time, time"
                ),
                helper=True,
            ),
            Field("stamp_clock", "Godzina", N_("Time of day"), "clock", aliases="godz, hour", helper=True),
            *SPLIT_TIMES,
        ),
    ),
    Dataset(
        "claims",
        N_("Claims"),
        Role.CARE,
        (
            PPE,
            RECEIVED,
            Field(
                "topic",
                "Dotyczy",
                N_("Concerns"),
                "choice",
                True,
                "przedmiot, temat, rodzaj wniosku, rodzaj, typ, subject, type",
                choices=(
                    Choice(
                        Topic.OUTAGE,
                        "przerwy",
                        labels.TOPICS[Topic.OUTAGE],
                        "przerwa, przerw, przerwy w dostawie, przerwa w dostawie, awaria, outages, interruption",
                    ),
                    Choice(
                        Topic.VOLTAGE, "napięcie", labels.TOPICS[Topic.VOLTAGE], "napiecia, odchylenie napiecia, jakosc"
                    ),
                ),
            ),
            SETTLED,
            NOTE,
        ),
        Claim,
        ("point_id", "received", "topic"),
    ),
    Dataset(
        "requests",
        N_("Complaints and checks"),
        Role.CARE,
        (
            PPE,
            Field(
                "kind",
                "Rodzaj",
                N_("Kind"),
                "choice",
                True,
                "typ, rodzaj zgloszenia, rodzaj wniosku, rodzaj sprawy, type",
                choices=(
                    Choice(
                        RequestType.BILLING,
                        "rozliczenia",
                        labels.REQUESTS[RequestType.BILLING],
                        "rozliczenie, reklamacja, reklamacja rozliczen, faktura",
                    ),
                    Choice(
                        RequestType.METER,
                        "licznik",
                        labels.REQUESTS[RequestType.METER],
                        "sprawdzenie licznika, uklad pomiarowy",
                    ),
                    Choice(
                        RequestType.LABORATORY,
                        "laboratorium",
                        labels.REQUESTS[RequestType.LABORATORY],
                        "badanie laboratoryjne, lab",
                    ),
                ),
            ),
            RECEIVED,
            SETTLED,
            REFERENCE,
            NOTE,
        ),
        Request,
        ("point_id", "kind", "received", "reference"),
    ),
    Dataset(
        "breaches",
        N_("Breaches of service standards"),
        Role.CARE,
        (
            PPE,
            Field(
                "standard",
                "Punkt",
                N_("Standard"),
                "choice",
                True,
                "pkt, nr punktu, nr pkt, punkt standardu, nr standardu, item",
                choices=STANDARDS,
            ),
            DAY,
            REFERENCE,
            NOTE,
        ),
        Breach,
        ("point_id", "standard", "day", "reference"),
    ),
    Dataset(
        "voltage",
        N_("Voltage deviations"),
        Role.CARE,
        (
            PPE,
            DAY,
            Field(
                "deviation",
                "Odchylenie od znamionowego [%]",
                N_("Deviation from nominal"),
                "number",
                True,
                "odchylenie, odchylenie napiecia, odchylka, voltage deviation",
                "%",
                signed=True,
            ),
            Field(
                "hours",
                "Czas [h]",
                N_("Time outside the band"),
                "number",
                True,
                "czas trwania, czas przekroczenia, liczba godzin, godziny, time, duration",
                "h",
            ),
            replace(ENERGY, hint=N_("empty: from the readings")),
        ),
        VoltageDay,
        ("point_id", "day"),
    ),
    Dataset(
        "quality-amounts",
        N_("Amounts for other quality parameters"),
        Role.CARE,
        (
            PPE,
            DAY,
            Field(
                "parameter",
                "Parametr",
                N_("Parameter"),
                "choice",
                True,
                choices=tuple(
                    Choice(code, word, labels.PARAMETERS[code])
                    for code, word in {
                        Parameter.FREQUENCY: "częstotliwość",
                        Parameter.FLICKER: "migotanie",
                        Parameter.UNBALANCE: "asymetria",
                        Parameter.THD: "THD",
                        Parameter.HARMONICS: "harmoniczne",
                    }.items()
                ),
            ),
            replace(AMOUNT, required=True),
            REASON,
        ),
        QualityAmount,
        ("point_id", "day", "parameter"),
    ),
    Dataset(
        "manual-entries",
        N_("Manual entries"),
        Role.CARE,
        (
            PPE,
            Field("basis", "Podstawa", N_("Basis"), required=True),
            replace(START, aliases=""),
            replace(END, required=True, aliases=""),
            Field("detail", "Szczegół", N_("Detail"), longest=400),
            replace(ENERGY, places=3),
            AMOUNT,
            REASON,
        ),
        ManualEntry,
        ("point_id", "basis", "start", "detail"),
    ),
)
DATASETS = {kind.name: kind for kind in _ALL}
