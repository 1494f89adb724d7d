"""Text around readings that is known to be harmless: who, what and for which period. Any other is asked about."""

import re
from collections.abc import Collection

from importers.cells.times import MONTHS
from importers.meters import wording
from importers.tables import stated
from models.errors import Problem
from models.text import fold, words

_WHO = (
    r"odbiorc\w+|klient\w*|platnik\w*|nabywc\w+|sprzedawc\w+|operator\w*|firm\w+|spol\w+|zaklad\w*|oddzial\w*|rejon\w*"
    r"|przedsiebiorstw\w+|obiekt\w*|nazwa|adres\w*|ul|ulica|al|os|miejscowosc|miasto|gmina|lokal\w*|budyn\w+|hala|sklep"
    r"|stacj\w+|lini\w+|obwod\w*|dzial|autor|uzytkownik|(?:sporzadzi|opracowa|zatwierdzi)l\w*|podpis|zrodlo|system\w*"
    r"|tel|telefon|mail|nip|regon|umow\w+|faktur\w+|zalacznik|strona|customer|client|company|site|address|name|source"
)
_ORDINARY = re.compile(
    rf"{_WHO}|{'|'.join(MONTHS)}|raport\w*|zestawien\w+|wykaz\w*|tabel\w+|arkusz\w*|list[ay]|histori\w+|rozlicz\w+|dane"
    r"|danych|odczyt\w*|pomiar\w*|profil\w*|standard\w+|licznik\w*|punkt\w*|miejsc\w+|ppe|nr|numer|kod|id|fabryczny"
    r"|seryjny|grup\w+|taryf\w+|okres\w*|zakres\w*|dat[ay]|dni\w*|dzien\w*|dob[ay]|dobow\w+|godz\w*|kwadrans\w*|czas\w*"
    r"|miesi\w+|tyg\w+|tydzien|kwartal\w*|polrocz\w+|rok\w*|roczn\w+|r|od|do|za|na|dla|w|we|z|ze|i|o|oraz|wg|sa|sp|s|a"
    r"|ii|iii|iv|poniedzialek|wtorek|sroda|czwartek|piatek|sobota|niedziela|swieto|roboczy|wolny|tytul|przez"
    r"|krzywa|wynik\w*|moj\w*|inkasen\w+|przygotowal\w*"
    r"|energ\w+|elektr\w+|prad\w*|czynn\w+|zuzy\w+|pobor\w*|pobran\w+|sieci|obciazen\w+|wartosc\w*|ilosc"
    r"|wolumen|wszystkie|podan\w+|wyrazon\w+|jednostk\w+|miary|kwh|rzeczywist\w+|zdaln\w+|wygenerowan\w+|wydruk\w*"
    r"|sporzadz\w+|automatycznie|koniec|plik\w*|info\w*|opis|uwag[ai]|rodzaj|typ|kierunek|interwal|rozdzielczosc|osd"
    r"|dystrybu\w+|tauron|pge|enea|elicznik|ebok|iriesd|csv|xlsx?|report|sheet|table|meter\w*|readings?|consumption"
    r"|usage|load|active|values?|units?|period|date|time|hourly|daily|monthly|generated|from|to|for|of|in|the|and"
)
_NAMED = re.compile(
    rf"\b(?:{_WHO})\b[\w. ]{{0,20}}:[^,;(]*|\b(?:{_WHO}|nr|numer)\b(?:\W*(?:[~^]\w+|\d\w*|energ\w+|\b[az]\b))+"
    r"|(?:[~^]\w+\W+)+(?=sp\b|s\.? ?a\b|spol|energia|dystryb|operator)"
)
"""What stands beside a word for who or where. `~` marks an unknown word with a capital, and `^` one in capitals."""
_PROPER_NAME = re.compile(r"~\w+(?:\W{1,2}~\w+)+|(?<=[\w,–-] )~\w+")
_SAYS_WHAT = re.compile(
    r"rodzaj|typ|jednost|unit|uwag|status|wartosc|dane |prognoz|forecast|plan|\bgaz|\bwod[ay]\b|\bciepl"
)
"""In such a line, a capital makes no name."""
_FIGURES = re.compile(
    r"\d\d?[-./]\d\d?[-./]\d{2,4}|\d{4}-\d\d(-\d\d)?t?|\d\d?:\d\d(:\d\d)?|\b(\d\d?[-./])?(19|20)\d\d(r|\b)|\b\d\d\.\d\d\b"
    rf"|\b(\d\d? ?[-–] ?)?\d\d? ({'|'.join(MONTHS)})\b|\b\d\d-\d{{3}}\b|\b(15|30|60)[ -]?min\w*|\b1 ?h\b|\b[1-4] kw\w*"
    r"|\b[abcg] ?\d\d[a-z]*\b|\b[a-z_]{2,}\d\w*|\w*\d{6}\w*|\bmoc (umown|przylacz|zamow)\w+\W+[\d ,.]+[km]?w\b"
    r"|\b(arkusz|sheet|tabela|licznik\w*|ppe)\W+\w*\d[\w/-]*|(eksport|export|generacj)\w* (danych|raportu|z)\b"
    r"|data export|^e(ks|x)port$|\bstan na\b"
)
"""Dates, postcodes, resolutions, tariff groups and identifiers."""
_OF_OTHER_PERIODS = re.compile(r"\bna (dzien|dobe|miesiac|godzine)\b(?!\W+\d)|\bod\b(?!.*(\bdo\b| [-–] |-\d+[.]))")
"""Ordinary words that make the values a rate, or a sum since some day."""
_BESIDE_STATEMENTS = re.compile(
    r"nalezy|napiec\w+|przekladni\w*|stref\w*|utc|gmt|cest|zone|bilans|moc\w*|sredni\w*|mean|avg|average|power"
)


def _marked(match: re.Match[str]) -> str:
    word = match[0]
    if not word[0].isupper() or _ORDINARY.fullmatch(fold(word)):
        return word
    return f"^{word}" if word.isupper() else f"~{word}"


def is_plain(text: str, applied: Collection[str] = ()) -> bool:
    """Whether it says nothing of the values, beyond the topics that are `applied`: those of `Stated`, and `energy`."""
    said = stated.of_lines([Problem("", value=text)]).sources.keys() & {"unit", "zone", "multiplier"}
    if said - {*applied, "unit" if stated.unit_in(text) == "kwh" else ""}:
        return False
    if _OF_OTHER_PERIODS.search(fold(text)):
        return False
    rest = _NAMED.sub(" ", fold(re.sub(r"\w+", _marked, text)))
    rest = rest if _SAYS_WHAT.search(fold(text)) else _PROPER_NAME.sub(" ", rest)
    rest = _FIGURES.sub(" ", stated.without_statements(re.sub("[~^]", "", rest)))
    is_power = wording.names_power(text) or stated.unit_in(text) in ("w", "kw", "mw")
    if "energy" in applied and not wording.names_power(text):
        rest = wording.without_energy(rest, is_directed=wording.stated_flow(text) is not None)
    return all(
        _ORDINARY.fullmatch(word) or (applied and _BESIDE_STATEMENTS.fullmatch(word)) for word in words(rest).split()
    ) and (is_power or not re.search("sredni|mean|avg|average", rest))
