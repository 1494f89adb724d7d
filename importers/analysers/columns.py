"""What each column of an analyser's sheet holds, by the user's word or by Sonel's, WinPQ's and Fluke's titles."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import Any, NamedTuple

from more_itertools import map_reduce

from importers.cells.cell import Cell, shown, unwrapped
from importers.cells.times import ZONE
from importers.containers.sheet import Sheet
from importers.tables import headers
from importers.tables.claims import titles_of
from models.errors import Problem, Refusal
from models.inputs.analyser import ANALYSER, FLAG, HIGHEST_ORDER, OTHER_COLUMNS, STAMP, WITHOUT_PHASE, field_name
from models.inputs.file_questions import REMEMBERED, Options
from models.text import fold, words
from resources.i18n import _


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
    if measured := _quantity(" ".join(_EXTREME.sub(" ", name).split())):
        quantity, phase = measured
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


_USED = (Sort.STAMP, Sort.FLAG, Sort.MEAN)
_WORD = re.compile(r"\W*[^\W\d]")


@dataclass(frozen=True)
class Columns:
    header: headers.Header
    meanings: Sequence[Meaning]
    mapped: frozenset[int]
    """The columns that the user spoke of."""
    options: Options
    """With the answers remembered for this header."""
    remembered: Mapping[str, Any]

    def of(self, *sorts: Sort) -> list[int]:
        return [at for at, meant in enumerate(self.meanings) if meant.sort in sorts]

    @property
    def is_complete(self) -> bool:
        return bool(self.of(Sort.STAMP) and self.of(Sort.MEAN))

    @property
    def mapping(self) -> dict[str, str]:
        return {self.header.titles[at]: self.meanings[at].field for at in self.of(*_USED)}

    @property
    def answers(self) -> str:
        """What to remember for the next file with this header."""
        known = set(map(words, self.header.titles))
        mapping = {title: name for title, name in self.options.mapping.items() if words(title) in {*known, ""}}
        given = {key: word for key, word in replace(self.options, mapping=mapping).given().items() if key in REMEMBERED}
        return json.dumps(given, sort_keys=True) if given else ""


def _target(name: str) -> Meaning:
    return Meaning(Sort.STAMP) if name == STAMP else meaning(name) if name else Meaning(Sort.OTHER)


def check_mapping(mapping: Mapping[str, str]) -> None:
    for title, name in mapping.items():
        if name and (_target(name).sort not in _USED or title == OTHER_COLUMNS):
            choices = "Data i godzina, Flaga, U L1, U L1-L2, f, Pst L1, Plt L1, Asymetria, THD L1, H1 L1 … H50 L3"
            raise Refusal([Problem(_("Expected one of: {choices}.", choices=choices), value=name, question="mapping")])


def _titles(row: Sequence[Cell]) -> tuple[str, ...]:
    """Without their quotes. A column with no title gets its number, so that the user can speak of it."""
    return tuple(title.replace("'", "") or f"({at})" for at, title in enumerate(titles_of(row), 1))


def _columns(index: int, row: Sequence[Cell], options: Options, saved: Mapping[str, str]) -> Columns:
    titles = _titles(row)
    remembered = json.loads(saved.get(headers.signature(ANALYSER, titles), "{}"))
    options = options.over(remembered)
    # A title that is given exactly stands for no other: "U1" and "U1 Σ" have the same words.
    loose = {words(title): name for title, name in options.mapping.items() if title not in titles and words(title)}
    meanings, mapped = [], set()
    for at, title in enumerate(titles):
        meant = meaning(shown(unwrapped(row[at]))[:200])
        if (name := options.mapping.get(title, loose.get(words(title)))) is not None:
            mapped.add(at)
            meant = _target(name)._replace(unit=_target(name).unit or meant.unit)
        meanings.append(meant)
    return Columns(headers.Header(index, titles, {}, {}, {}), meanings, frozenset(mapped), options, remembered)


def _with_units_row(understood: Columns, sheet: Sheet) -> Columns:
    places = {str(at): at for at in range(len(understood.meanings))}
    header = headers.with_units_row(understood.header._replace(columns=places), sheet)
    meanings = [
        meant._replace(unit=meant.unit or header.units.get(str(at), "")) for at, meant in enumerate(understood.meanings)
    ]
    return replace(
        understood, header=understood.header._replace(index=header.index, top=header.first), meanings=meanings
    )


def rivals(understood: Columns) -> Iterator[list[int]]:
    """Sets of columns that claim one quantity."""
    claims = map_reduce(understood.of(Sort.MEAN), lambda at: understood.meanings[at].field)
    return (places for places in claims.values() if len(places) > 1)


def _without_weaker_rivals(understood: Columns) -> Columns:
    """The user's word comes first, and a harmonic in percent before the same one in volts."""

    def rank(at: int) -> tuple[bool, bool]:
        meant = understood.meanings[at]
        return at in understood.mapped, (meant.unit == "%") != (meant.quantity == "h1")

    meanings = list(understood.meanings)
    for places in rivals(understood):
        best = max(map(rank, places))
        for at in places:
            if rank(at) < best:
                meanings[at] = Meaning(Sort.OTHER)
    return replace(understood, meanings=meanings)


def find(sheet: Sheet, options: Options, saved: Mapping[str, str]) -> Columns:
    """The row that names stamps and means; failing that, the likeliest row of words, for the user to map."""
    candidates = []
    for index, row in enumerate(sheet.head[: headers.SEARCHED_ROWS]):
        wordy = sum(1 for cell in row if isinstance(cell, str) and _WORD.match(cell))
        if wordy > 1:
            candidate = _columns(index, row, options, saved)
            candidates.append(((candidate.is_complete, len(candidate.of(*_USED)) + wordy), candidate))
    best = max(candidates, key=lambda ranked: ranked[0])[1] if candidates else _columns(0, (), options, saved)
    return _without_weaker_rivals(_with_units_row(best, sheet))
