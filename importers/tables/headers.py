"""Finding a sheet's header row, and which field each column holds."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import cache, lru_cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from importers.cells.cell import Cell, shown, unwrapped
from importers.cells.numbers import UNITS, unit_key
from importers.containers.sheet import Sheet
from models.inputs.fields import Dataset, Field
from models.text import words

SEARCHED_ROWS = 50
_KNOWN_UNITS = {unit for units in UNITS.values() for unit in units} | {"utc", "kvarh"}
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")


class Header(NamedTuple):
    index: int  # type: ignore[assignment]
    """Its place in the sheet's head."""
    titles: tuple[str, ...]
    columns: Mapping[str, int]
    units: Mapping[str, str]
    rivals: Mapping[str, tuple[int, ...]]
    """Fields that several columns claim equally."""

    @property
    def unused(self) -> list[int]:
        return [at for at, title in enumerate(self.titles) if title and at not in self.columns.values()]


class Title(NamedTuple):
    name: str
    unit: str


class _Rank(IntEnum):
    """Of several columns that claim a field, the lowest rank has it."""

    MAPPED = 0
    CLEAN = 1
    ALIAS = 2


class _Meaning(NamedTuple):
    field: Field
    rank: _Rank


class _Claim(NamedTuple):
    rank: _Rank
    column: int


@lru_cache(maxsize=4096)
def name_and_unit(title: str) -> Title:
    bracketed = [unit_key(each) for each in _BRACKETS.findall(title)]
    name = _BRACKETS.sub(" ", title).strip(" *:")
    if unit := next((each for each in bracketed if each in _KNOWN_UNITS or re.search("wh|eur|usd", each)), ""):
        return Title(words(name), unit)
    match = re.fullmatch(r"(.+?)(?:[ ,_]+w)?[ ,_]+(\S+)", name)
    if match and unit_key(match[2]) in _KNOWN_UNITS - {"godz", "godziny", "godzin", "hours"}:
        return Title(words(match[1]), unit_key(match[2]))
    return Title(words(name), unit_key(name) if unit_key(name) in UNITS["kWh"] else "")


@cache
def _meanings(dataset: Dataset) -> dict[str, _Meaning]:
    """By each known header, without its spaces."""
    found = {}
    for field in dataset.fields:
        for alias in (field.label, field.name, *field.aliases.split(",")):
            found[words(alias).replace(" ", "")] = _Meaning(field, _Rank.ALIAS)
    for field in dataset.fields:
        found[name_and_unit(field.header).name.replace(" ", "")] = _Meaning(field, _Rank.CLEAN)
    found.pop("", None)
    return found


def _meaning(dataset: Dataset, name: str) -> _Meaning | None:
    return _meanings(dataset).get(name.replace(" ", ""))


def field_named(dataset: Dataset, name: str) -> Field | None:
    if name in dataset.by_name:
        return dataset.by_name[name]
    found = _meaning(dataset, name_and_unit(name).name)
    return found.field if found else None


def titles_of(row: Sequence[Cell]) -> tuple[str, ...]:
    """A repeated title gets a number, so that the user can tell the columns apart."""
    titles: list[str] = []
    for cell in row:
        title = shown(unwrapped(cell))[:200]
        titles.append(f"{title} ({len(titles) + 1})" if title and title in titles else title)
    return tuple(titles)


def signature(dataset: Dataset, titles: Sequence[str]) -> str:
    return hashlib.sha256("|".join((dataset.name, *map(words, filter(None, titles)))).encode()).hexdigest()


def _recognise(dataset: Dataset, title: str, previous: Field | None) -> _Meaning | None:
    name = name_and_unit(title).name
    whole = words(title)
    # "Początek" with "Godzina" beside it, or "Początek (godzina)", is a time in a column of its own.
    if "start_clock" in dataset.by_name:
        if match := re.fullmatch(r"(.+) (data|date|godzina|godz|czas|time)( \d+)?", whole):
            base = _meaning(dataset, match[1])
            if base and base.field.name in ("start", "end"):
                field = base.field if match[2] in ("data", "date") else dataset.by_name[f"{base.field.name}_clock"]
                return _Meaning(field, _Rank.ALIAS)
        if name in ("godzina", "godz", "time") and previous and previous.name in ("start", "end"):
            return _Meaning(dataset.by_name[f"{previous.name}_clock"], _Rank.ALIAS)
    return _meaning(dataset, whole) or _meaning(dataset, name)


def _claims(dataset: Dataset, titles: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[_Claim]]:
    """The columns that could hold each field."""
    chosen = {words(title): name for title, name in mapping.items()}
    claims: dict[str, list[_Claim]] = {}
    previous = None
    for at, title in enumerate(titles):
        if words(title) in chosen:
            field = dataset.by_name.get(chosen[words(title)])
            found = _Meaning(field, _Rank.MAPPED) if field else None
        else:
            found = _recognise(dataset, title, previous) if title else None
        previous = found.field if found else None
        if found:
            claims.setdefault(found.field.name, []).append(_Claim(found.rank, at))
    return claims


def _strongest_columns(claims: Sequence[_Claim]) -> tuple[int, ...]:
    best = min(claim.rank for claim in claims)
    return tuple(claim.column for claim in claims if claim.rank == best)


def _as_header(dataset: Dataset, index: int, row: Sequence[Cell], mapping: Mapping[str, str]) -> Header:
    titles = titles_of(row)
    claims = _claims(dataset, titles, mapping)
    # "Data rozpoczęcia" with "Czas rozpoczęcia": the second is the time of day.
    for name in ("start", "end"):
        clocks = [each for each in claims.get(name, []) if words(titles[each.column]).startswith("czas")]
        if len(clocks) == 1 and len(claims[name]) == 2 and f"{name}_clock" in dataset.by_name.keys() - claims.keys():
            claims[name].remove(clocks[0])
            claims[f"{name}_clock"] = clocks
    # With no column of dates, "Start time" must hold the whole moment.
    if not claims.keys() & {"start", "end", "date"}:
        moments = {"start_clock": "start", "end_clock": "end"}
        claims = {moments.get(name, name): found for name, found in claims.items()}
    if claims.keys() & {"end", "end_clock"}:
        claims.pop("length", None)  # It only repeats what the end says.
    best = {name: _strongest_columns(found) for name, found in claims.items()}
    columns = {name: found[0] for name, found in best.items()}
    return Header(
        index=index,
        titles=titles,
        columns=columns,
        units={name: name_and_unit(titles[at]).unit for name, at in columns.items()},
        rivals={name: found for name, found in best.items() if len(found) > 1},
    )


def _stacked_titles(upper: Sequence[Cell], lower: Sequence[Cell]) -> Sequence[Cell]:
    """A header of two rows: "Początek" above "Data" and "Godzina"."""
    titles: list[Cell] = []
    over = ""
    for above, below in zip_longest(map(shown, upper), map(shown, lower), fillvalue=""):
        over = above or over
        titles.append(f"{over} {below}" if words(below) in ("data", "godzina", "godz") else below or above)
    return titles if any(words(shown(each)) in ("godzina", "godz") for each in lower) else lower


def find(dataset: Dataset, sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    """The row that names the most fields; failing that, the first of the widest rows of words."""
    rows = [(index, row) for index, row in enumerate(sheet.head) if any(row)][:SEARCHED_ROWS]

    def merit(header: Header) -> tuple[int, int]:
        wordy = sum(1 for title in header.titles if re.match(r"[^\W\d]", title))
        named = len(header.columns) if wordy > 1 else 0
        return named, wordy

    stacked = [(index, _stacked_titles(upper, row)) for (_above, upper), (index, row) in pairwise(rows[:10])]
    best = max((_as_header(dataset, index, row, mapping) for index, row in (*rows, *stacked)), key=merit, default=None)
    return None if best is None else with_units_row(best, sheet)


def with_units_row(header: Header, sheet: Sheet) -> Header:
    """Some files give the units in a row of their own, under the titles."""
    next_row = next(iter(sheet.head_after(header.index)), ())
    below = [unit_key(shown(cell).strip("[]()")) for cell in next_row]
    if not _KNOWN_UNITS.intersection(below) or any(char.isdigit() for text in below for char in text):
        return header
    units = {name: below[at] for name, at in header.columns.items() if at < len(below) and below[at] in _KNOWN_UNITS}
    return header._replace(index=header.index + 1, units={**header.units, **units})


def missing_fields(dataset: Dataset, header: Header, has_ppe: bool) -> list[Field]:
    present = set(header.columns)
    if has_ppe:
        present.add("ppe")
    for name in ("start", "end"):
        if f"{name}_clock" in present and present & {"date", "start"}:
            present.add(name)
    if dataset.name == "consumption" and is_stamped(header):
        present |= {"start", "end"}
    missing = [field for field in dataset.fields if field.required and field.name not in present]
    if dataset.name == "outages" and not present & {"ppe", "line", "station"}:
        missing.append(dataset.by_name["ppe"])
    return missing


def is_stamped(header: Header) -> bool:
    """Whether each reading has one time, not a start and an end."""
    names = header.columns.keys()
    both = names & {"start", "start_clock"} and names & {"end", "end_clock"}
    return not both and bool(names & {"stamp", "date", "start", "end"})
