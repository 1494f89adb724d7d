"""The header of an analyser's sheet: what each column holds, by its title or by the user's word."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from more_itertools import map_reduce

from importers.analysers.titles import Meaning, Sort, meaning
from importers.cells.cell import Cell, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.tables import headers
from importers.tables.titles import titles_of
from models.errors import Problem, Refusal
from models.inputs.analyser import ANALYSER, OTHER_COLUMNS, STAMP
from models.inputs.file_questions import REMEMBERED, Options
from models.text import words
from resources.i18n import _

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
        return [at for at, each in enumerate(self.meanings) if each.sort in sorts]

    @property
    def is_complete(self) -> bool:
        return bool(self.of(Sort.STAMP) and self.of(Sort.MEAN))

    @property
    def mapping(self) -> dict[str, str]:
        return {self.header.titles[at]: self.meanings[at].field for at in self.of(*_USED)}

    @property
    def signature(self) -> str:
        return headers.signature(ANALYSER, self.header.titles)

    @property
    def answers(self) -> dict[str, Any]:
        """What to remember for the next file with this header."""
        given = {name: getattr(self.options, name) for name in REMEMBERED}
        known = set(map(words, self.header.titles))
        given["mapping"] = {
            title: name for title, name in given["mapping"].items() if words(title) in known or title == OTHER_COLUMNS
        }
        return {name: value for name, value in given.items() if value}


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
        own = meaning(shown(unwrapped(row[at]))[:200])
        if (name := options.mapping.get(title, loose.get(words(title)))) is not None:
            mapped.add(at)
            own = _target(name)._replace(unit=_target(name).unit or own.unit)
        meanings.append(own)
    return Columns(headers.Header(index, titles, {}, {}, {}), meanings, frozenset(mapped), options, remembered)


def _with_units_row(found: Columns, sheet: Sheet) -> Columns:
    places = {str(at): at for at in range(len(found.meanings))}
    header = headers.with_units_row(found.header._replace(columns=places), sheet)
    meanings = [
        each._replace(unit=each.unit or header.units.get(str(at), "")) for at, each in enumerate(found.meanings)
    ]
    return replace(found, header=found.header._replace(index=header.index, top=header.first), meanings=meanings)


def rivals(found: Columns) -> Iterator[list[int]]:
    """Sets of columns that claim one quantity."""
    claims = map_reduce(found.of(Sort.MEAN), lambda at: found.meanings[at].field)
    return (places for places in claims.values() if len(places) > 1)


def _without_weaker_rivals(found: Columns) -> Columns:
    """The user's word comes first, and a harmonic in percent before the same one in volts."""

    def rank(at: int) -> tuple[bool, bool]:
        each = found.meanings[at]
        return at in found.mapped, (each.unit == "%") != (each.quantity == "h1")

    meanings = list(found.meanings)
    for places in rivals(found):
        best = max(map(rank, places))
        for at in places:
            if rank(at) < best:
                meanings[at] = Meaning(Sort.OTHER)
    return replace(found, meanings=meanings)


def find(sheet: Sheet, options: Options, saved: Mapping[str, str]) -> Columns | None:
    """The row that names stamps and means; failing that, the likeliest row of words, for the user to map."""
    candidates = []
    for index, row in enumerate(sheet.head[: headers.SEARCHED_ROWS]):
        wordy = sum(1 for cell in row if isinstance(cell, str) and _WORD.match(cell))
        if wordy > 1:
            found = _columns(index, row, options, saved)
            candidates.append(((found.is_complete, len(found.of(*_USED)) + wordy), found))
    if not candidates:
        return None
    return _without_weaker_rivals(_with_units_row(max(candidates, key=lambda each: each[0])[1], sheet))
