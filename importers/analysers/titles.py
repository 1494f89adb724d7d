"""What a column's title says, in the wordings of Sonel, WinPQ, Fluke and the clean file."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from importers.cells.times import ZONE
from models.inputs.analyser import FLAG, HIGHEST_ORDER, STAMP, WITHOUT_PHASE, field_name
from models.text import fold


class Sort(Enum):
    STAMP = auto()
    FLAG = auto()
    MEAN = auto()
    EXTREME = auto()
    """A judged quantity's minimum, maximum or momentary value."""
    OTHER = auto()
    """Something that has no limit, such as current or power."""
    SUSPECT = auto()
    """It speaks of something that is judged, in words that are not understood."""
    UNKNOWN = auto()


class Meaning(NamedTuple):
    sort: Sort
    quantity: str = ""
    phase: str = ""
    unit: str = ""

    @property
    def field(self) -> str:
        if self.sort == Sort.MEAN:
            return field_name(self.quantity, self.phase)
        return {Sort.STAMP: STAMP, Sort.FLAG: FLAG}.get(self.sort, "")


_STAMP = re.compile(
    r"(data|date|czas|godzina|godz|time|data (i )?(godzina|czas)|date (and )?time|znacznik czasu|time ?stamp|datetime)"
    r"( (pomiaru|lokalny|local))?"
)
_FLAG = re.compile(r"e|flag(a|i|s|ged|ging)?|(o)?flagowan[a-z]+|event|zdarzenie")
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")
_UNIT = re.compile(r"k?v|hz|%")
_OTHER_UNIT = re.compile(r"[km]?(a|w|va|var)h?|°[cf]?|deg|rad")
_GLUED = re.compile(r"\b(thd|pst|plt)?([uvi]rms|[uvi])?(l|h|[abc]n?|ab|bc|ca)?(?= ?\d|\b)")
_MEAN = re.compile(r"\b(10 ?min|sr|sred|sredni[ae]?|avg|average|mean|wartosc)\b")
_EXTREME = re.compile(r"\b(min|max|maks|minimum|maximum|maksimum|m(in|aks)[iy]maln[ae]|inst|chwil|chwilow[ae])\b")
_OTHER = re.compile(
    r"^([pqsd]|q[a-z]|sn|e[pqs]|nr|no)\b|^thd a l\b|^[hk] factor|\b(i|irms|prad[a-z]*|currents?|amps?|moc[a-z]*"
    r"|power|watts?|energ[a-z]+|d?pf|cos[a-z]*|tan|tg|temp[a-z]*|lp|angle|kat|phi|crest|cf|peak|dc|half cycle|1 min"
    r"|interharm[a-z]*|n pe|n ?g|neutral|zero|zerow[a-z]+|u 0|vz|an$|az|tdd)\b"
)
_JUDGED = re.compile(
    r"\b([uvfh]|[uv]rms|thd|pst|plt)\b|volt|napi|spann|harm|odkszt|znieksz|distort|flick|migot|freq|czestot|sym+etr"
    r"|balanc|flag|event|zdarz|zakloc|zapad"
)
_NEVER_OTHER = re.compile(r"freq|czestot|flick|migot|flag|event|zdarz|thd u\b")
_SONELS_OWN_FLAGS = ("P'", "G'", "T'", "A'")
_ORDER = re.compile(r"\b(?:h|harm|harmonics?|harmoniczna)(?: u| napiecia)? (\d+)\b|^(\d+) (?:harm[a-z]*)\b")
_PHASE = re.compile(r"\b(?:faz[ay] |phase )?(?:l )?(?:([123abc]) ?(?:l )?([123abc])|([123abc])(?: ?n)?)\b")
_VOLTAGE_WORDS = re.compile(r"\b(u|v|[uv]?rms|volts?|voltage|napieci[ae]|skuteczne|(miedzy)?fazowe|ph n|ph ph)\b")
_UNBALANCE = re.compile(
    r"u 2 u 1|ku( 2)?|(voltage )?(asymetria|niesymetria|unbalance)( (napiecia|voltage|u|v|vn))?( neg( pos)?| u 2 u 1)?"
)
_NAMES = {"f": "frequency", "freq": "frequency", "czestotliwosc": "frequency", "frequency": "frequency"}
_NAMES |= {"power frequency": "frequency", "czestotliwosc sieci": "frequency"}
_NAMES |= {"pst": "pst", "plt": "plt", "flicker pst": "pst", "flicker plt": "plt", "thd": "thd", "thd f": "thd"}
_NUMBERED = str.maketrans("abc", "123")
_PAIRS = {"12": "L1-L2", "23": "L2-L3", "13": "L3-L1"}


def _name_and_unit(title: str) -> tuple[str, str]:
    """The name is words and numbers apart: `'Plt_U12'` is `plt u 12`."""
    # A legacy code page turns Σ into a question mark.
    text = ZONE.sub(" ", fold(title)).replace("σ", " sum ").replace("∑", " sum ").replace("?", " sum ")
    unit = ""
    for match in _BRACKETS.finditer(text):
        inside = "%" if re.fullmatch(r"% ?(f|h ?0?1|u ?1)", match[1]) else match[1].strip()
        if _UNIT.fullmatch(inside) or _OTHER_UNIT.fullmatch(inside):
            unit, text = inside, text.replace(match[0], " ")
    if not unit and (bare := re.search(r"(?:[ ,_](?:w|in))?(?:[ ,_](kv|hz)|[ ,_]?(%))'?$|[ ,_]w (v)$", text)):
        unit, text = bare[1] or bare[2] or bare[3], text[: bare.start()]
    spaced = " ".join(re.findall(r"[a-z]+|\d+", text))
    return " ".join(_GLUED.sub(lambda match: " ".join(filter(None, match.groups())), spaced).split()), unit


def _quantity(name: str) -> tuple[str, str] | None:
    if _UNBALANCE.fullmatch(name.removesuffix(" sum")):
        return "unbalance", ""
    quantity = phase = ""
    if order := _ORDER.search(name):
        quantity, name = f"h{int(order[1] or order[2])}", name.replace(order[0], " ", 1)
    if match := _PHASE.search(name):
        pair = "".join(sorted(f"{match[1]}{match[2]}".translate(_NUMBERED)))
        if not match[3] and pair not in _PAIRS:
            return None
        phase = f"L{match[3].translate(_NUMBERED)}" if match[3] else _PAIRS[pair]
        name = name[: match.start()] + name[match.end() :]
    rest = " ".join(_VOLTAGE_WORDS.sub(" ", name).split())
    if quantity:
        return None if rest else (quantity, phase)
    if rest in _NAMES:
        return _NAMES[rest], "" if _NAMES[rest] in WITHOUT_PHASE else phase
    return ("voltage", phase) if re.search(r"\b([uv]|napi)", name) and not rest else None


def _is_other(name: str, unit: str) -> bool:
    if _OTHER_UNIT.fullmatch(unit) or re.match(r"u [12] sum\b", name):  # The latter are sequence components.
        return True
    if "napi" in name:
        name = name.replace(" i ", " and ")
    return bool(_OTHER.search(name)) and not _NEVER_OTHER.search(name)


@lru_cache(maxsize=20_000)
def meaning(title: str) -> Meaning:
    name, unit = _name_and_unit(title)
    if _STAMP.fullmatch(name):
        return Meaning(Sort.STAMP)
    if _FLAG.fullmatch(name) and not unit:
        return Meaning(Sort.FLAG)
    name = " ".join(_MEAN.sub(" ", name).split())
    if found := _quantity(" ".join(_EXTREME.sub(" ", name).split())):
        quantity, phase = found
        if (quantity == "voltage" and unit not in ("", "v", "kv")) or (unit == "a" and not phase):
            return Meaning(Sort.SUSPECT, unit="" if unit == "a" else unit)  # "(A)" may be a phase.
        if _OTHER_UNIT.fullmatch(unit) or (quantity[0] == "h" and not 1 <= int(quantity[1:]) <= HIGHEST_ORDER):
            return Meaning(Sort.OTHER)
        # Sonel calls each Pst and Plt momentary.
        is_extreme = _EXTREME.search(re.sub("inst|chwil", "", name) if quantity in ("pst", "plt") else name)
        return Meaning(Sort.EXTREME if is_extreme else Sort.MEAN, quantity, phase, unit)
    if _is_other(name, unit) or title in _SONELS_OWN_FLAGS:
        return Meaning(Sort.OTHER, unit=unit)
    return Meaning(Sort.SUSPECT if unit or _JUDGED.search(name) else Sort.UNKNOWN, unit=unit)
