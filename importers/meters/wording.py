"""What meter files call the direction of energy and the tariff zones."""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

from importers.cells.values import is_blank
from models.text import fold, words


class Flow(IntEnum):
    """Where several cells speak of one reading, the highest counts."""

    DRAWN = 1
    BALANCED = 2
    """Drawn, after balancing."""
    OTHER = 3
    """Fed in, reactive, or the balance itself."""


class Status(IntEnum):
    MEASURED = 1
    ESTIMATED = 2
    MISSING = 3
    """Or marked as invalid."""


WHOLE = ""
"""The zone of a reading that covers all zones."""

_OTHER_SIGN = re.compile(
    r"(?<![a-z\d.])((e?[ap]|ec) ?[-−](?![ ]?[a-z\d])|-[ap]\b|e?[rq][ic1-4]?[-+](?!\w)|[2-8]\.(8|29)\.\d)"
)
_DRAWN_SIGN = re.compile(r"(?<![a-z\d.])((e?[ap]|ec) ?\+|\+[ap]\b|1\.(8|29)\.\d)")
_REACTIVE = re.compile(r"biern|reactive|indukcyjn|pojemnosciow|pozorn|\b[km]?varh?\b|\b[km]vah\b")
_FED = re.compile(
    r"\boddan(?!\w* (do uzyt|do ekspl|licznik))|\boddawan|"
    r"\bwprowadz\w+ do sieci|energi\w (\w+ )?wprowadz|wyprodukow|\bfe?ed ?in\b"
)
_MAYBE_FED = re.compile(
    r"generac|generat|produkc|product|e(ks|x)port|wytworz|wprowadz|\bodd\b|inject|\bdo sieci|\bto (the )?grid"
)
"""These also name a factory hall or an export of data."""
_DRAWN = re.compile(r"pobor|pobran|pobier|zuzy|\bimport|consum|drawn|usage|\bpob\b|\bz sieci|\bfrom (the )?grid")
_BALANCE = re.compile(r"bilans|saldo|balanc|\bnet\b")
_SYMBOL = re.compile(r"^(e?[rq][ic1-4]?|ec|fe?ed|in|29)$")
_BEFORE = re.compile(r"\b(przed|bez|before) \w*(bilans|balanc)\w*|niezbilans\w+")
_POINT = re.compile(r"\b(punkt\w*|pkt|miejsc\w+) poboru( energii)?")
_ZONE = re.compile(
    r"\b(?:(?:stref\w+|str|zone|taryfa|tariff) ?(?:[tsz] ?)?(?P<figure>[1-4]|i{1,3}|iv|[a-d])|[tsz] ?(?P<short>[1-4])"
    r"|1 (?:8|29) (?P<obis>[1-4])|(?P<roman>i{1,3}|[1-4]) stref\w+"
    r"|(?P<name>dzien|dzienn\w+|noc|nocn\w+|(?:poza ?)?szczyt\w*|(?:przed|po)poludn\w+|rann\w+|wieczorn\w+|dolin\w+"
    r"|weekend\w*|reszta|pozostal\w+|day|night|(?:off ?)?peak))\b"
)
_SPELLINGS = {
    "t1": "1|i|a",
    "t2": "2|ii|b",
    "t3": "3|iii|c",
    "t4": "4|iv|d",
    "dzien": r"dzien\w*|day",
    "noc": r"noc\w*|night",
    "szczyt": r"szczyt\w*|peak",
    "pozaszczyt": r"poza.*|off.*|reszta|pozostal\w+",
    "przedpoludniowy": r"przed\w+|rann\w+",
    "popoludniowy": r"popol\w+|wieczor\w+",
}
_MISSING = re.compile(
    r"^brak$|brak(uj| (dan|odcz|pomi|wart))|missing|no data|\bnie ?(wiarygod|popraw|wazn|prawidl|komplet|peln)|"
    r"\bbledn|^(blad|error)\b|odrzucon|(awari|uszkodz|usterk)\w* licznik|meter (fault|failure)|"
    r"invalid|not valid|unreliable|incomplete|rejected"
)
_MEASURED = re.compile(
    r"\b(ok|dan[ae]|odczyt\w*|wartosc|pomiar\w*|z|licznik\w*|rzeczywist\w+|z?mierzon\w+|poprawn\w+|prawidlow\w+|"
    r"wiarygodn\w+|zatwierdzon\w+|kompletn\w+|zdaln\w+|fizyczn\w+|brak (uwag|bledow)|valid|actual|measured|good|real)\b"
)
_TOTAL = re.compile(r"\b(razem|suma\w*|ogolem|laczn\w+|calkowit\w+|calodob\w+|cala doba|wszystkie|total|1 (8|29) 0)\b")
_ENERGY_WORDS = re.compile(
    r"\b(energi\w+|energy|en|czynn\w+|active|elektryczn\w+|ilosc|wolumen|wartosc|value|[kmg]?wh|stref\w*|zone|taryf\w+"
    r"|godzin\w+|doby|dnia|sieci|grid|w|z|ze|do|po|przed|from|to|netto|brutto|pv|e?[ap])\b"
)


def _plain(text: str) -> str:
    return _POINT.sub("", words(text))


def flow(text: str) -> Flow | None:
    """What a header or a cell that is known to speak of energy says about it."""
    name = re.sub(r"kwh kvarh?", "kwh", _BEFORE.sub("", _plain(text)))
    if _REACTIVE.search(name) or _FED.search(name) or _OTHER_SIGN.search(fold(text)):
        return Flow.OTHER
    if _DRAWN.search(name) or _DRAWN_SIGN.search(fold(text)):
        return Flow.BALANCED if _BALANCE.search(name) or "netto" in name else Flow.DRAWN
    if _MAYBE_FED.search(name) or _BALANCE.search(name):
        return Flow.OTHER
    return Flow.DRAWN if re.search(r"\bczynn|\bactive\b|elektryczn", name) else None


def zone(text: str) -> str | None:
    """The tariff zone that a text names, in one spelling."""
    name = words(text)
    named = [next(filter(None, match.groups())) for match in _ZONE.finditer(name)]
    if named:
        return " ".join(map(_spelt, named))
    return WHOLE if _TOTAL.search(name) else None


def _spelt(name: str) -> str:
    return next((usual for usual, others in _SPELLINGS.items() if re.fullmatch(others, name)), name)


def zone_in_cell(text: str) -> str:
    """In a column of zones, any text names one."""
    named = zone(text)
    return named if named is not None else WHOLE if is_blank(text) else _spelt(fold(text))


@lru_cache(maxsize=1024)
def is_lasting(name: str) -> bool:
    """Whether another file could name this zone again. One known only by its column's place cannot be."""
    return "#" not in name and zone_in_cell(name) == name


def naming(zones: Iterable[str]) -> set[str]:
    """How zones are told apart. Across two ways it is unknown which is which: T1 may or may not be the day."""
    ways = (r"t\d", "dzien|noc|weekend.*", ".*(szczyt|poludn).*|dolin.*", ".*")
    return {next(way for way in ways if re.fullmatch(way, word)) for name in zones for word in name.split()}


def without_energy(text: str, *, is_directed: bool = True) -> str:
    """Less the words that name energy and its zones, and with `is_directed` those of directions."""
    name = _ENERGY_WORDS.sub("", _TOTAL.sub("", _ZONE.sub("", _BEFORE.sub("", words(text)))))
    stems = (_REACTIVE, _FED, _MAYBE_FED, _DRAWN, _BALANCE, _SYMBOL) if is_directed else ()
    return " ".join(word for word in name.split() if not any(stem.search(word) for stem in stems))


def is_of_energy(text: str) -> bool:
    """Whether every word belongs to the naming of energy, as in "Pobór T1" but not "Cena T1" or "Hala produkcji"."""
    name = words(text)
    return 0 < len(name) <= 120 and not _POINT.search(name) and not re.search(r"[a-z]|\d\d", without_energy(name))


def stated_flow(text: str) -> Flow | None:
    """What a title, a sheet's name or a remark says beyond doubt. One that names both directions says drawn."""
    name = _BEFORE.sub("", _plain(text))
    of_energy = bool(re.search(r"energ|\bsieci\b|kierunek|kwh|kvarh", name))
    if not of_energy and not (is_of_energy(text) or (_FED.search(name) and len(name.split()) <= 3)):
        return None
    names_both = _DRAWN.search(name) and _FED.search(name) and re.search(r"/|\b(i|oraz|and)\b", fold(text))
    if names_both or re.search(r"kwh kvar|czynn.*biern", name):
        return Flow.DRAWN
    direction = flow(text)
    if direction != Flow.OTHER or _REACTIVE.search(name) or _FED.search(name) or _OTHER_SIGN.search(fold(text)):
        return direction
    named = r"(produkcja|generacja|eksport) (energii|pv)|energy (export|product|generat)|(exported|generated) energy"
    return direction if re.search(rf"{named}|zbilansowan|energia wytworz", name) else None


def is_estimate(title: str) -> bool:
    return bool(re.fullmatch(r"((odczyty?|dane|wartosci|zuzycie) )?(szac|estim)\w+( readings)?", words(title)))


def status(text: str) -> Status | None:
    """None for words that are not known."""
    name = words(text)
    if _MISSING.search(name):
        return Status.MISSING
    if re.search("szac|estym|estim|prognoz|interpol|zastepcz|substitut", name):
        return Status.ESTIMATED
    return Status.MEASURED if is_blank(text) or (name and not _MEASURED.sub("", name).strip()) else None


def names_a_state(title: str) -> bool:
    pattern = r"^stan\b|\bstany? (licz|konc|biez|pocz|poprz)|wskazani[ae]|liczyd|narasta|kumul|cumul|"
    pattern += r"\b(register|counter|index)\b|^meter reading$"
    return bool(re.search(pattern, words(title)))


def names_power(title: str) -> bool:
    return bool(re.search(r"\b(moc[ey]?|power|demand)\b(?! (umown|przylacz|zamow|zainst))", words(title)))
