"""Finding a sheet's header row, and which field each column holds."""

import hashlib
import re
from collections.abc import Mapping, Sequence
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


@lru_cache(maxsize=4096)
def name_and_unit(title: str) -> tuple[str, str]:
    bracketed = [unit_key(each) for each in _BRACKETS.findall(title)]
    name = _BRACKETS.sub(" ", title).strip(" *:")
    if unit := next((each for each in bracketed if each in _KNOWN_UNITS or re.search("wh|eur|usd", each)), ""):
        return words(name), unit
    match = re.fullmatch(r"(.+?)(?:[ ,_]+w)?[ ,_]+(\S+)", name)
    if match and unit_key(match[2]) in _KNOWN_UNITS - {"godz", "godziny", "godzin", "hours"}:
        return words(match[1]), unit_key(match[2])
    return words(name), unit_key(name) if unit_key(name) in UNITS["kWh"] else ""


@cache
def _names(dataset: Dataset) -> dict[str, tuple[Field, int]]:
    """Each known header without its spaces, with its field and rank: the clean header beats any other."""
    found = {}
    for field in dataset.fields:
        for alias in (field.label, field.name, *field.aliases.split(",")):
            found[words(alias).replace(" ", "")] = (field, 1)
    for field in dataset.fields:
        found[name_and_unit(field.header)[0].replace(" ", "")] = (field, 0)
    found.pop("", None)
    return found


def field_named(dataset: Dataset, name: str) -> Field | None:
    found = _names(dataset).get(name_and_unit(name)[0].replace(" ", ""))
    return dataset.by_name.get(name) or (found[0] if found else None)


def titles_of(row: Sequence[Cell]) -> tuple[str, ...]:
    """A repeated title gets a number, so that the user can tell the columns apart."""
    titles: list[str] = []
    for cell in row:
        title = shown(unwrapped(cell))[:200]
        titles.append(f"{title} ({len(titles) + 1})" if title and title in titles else title)
    return tuple(titles)


def signature(dataset: Dataset, titles: Sequence[str]) -> str:
    return hashlib.sha256("|".join((dataset.name, *map(words, filter(None, titles)))).encode()).hexdigest()


def _recognise(dataset: Dataset, title: str, previous: Field | None) -> tuple[Field, int] | None:
    name, whole = name_and_unit(title)[0], words(title)
    found = _names(dataset).get(whole.replace(" ", "")) or _names(dataset).get(name.replace(" ", ""))
    # "Początek" with "Godzina" beside it, or "Początek (godzina)", is a time in a column of its own.
    if "start_clock" in dataset.by_name:
        if match := re.fullmatch(r"(.+) (data|date|godzina|godz|czas|time)( \d+)?", whole):
            base = _names(dataset).get(match[1].replace(" ", ""))
            if base and base[0].name in ("start", "end"):
                return (base[0] if match[2] in ("data", "date") else dataset.by_name[f"{base[0].name}_clock"]), 1
        if name in ("godzina", "godz", "time") and previous and previous.name in ("start", "end"):
            return dataset.by_name[f"{previous.name}_clock"], 1
    return found


def match(dataset: Dataset, index: int, row: Sequence[Cell], mapping: Mapping[str, str]) -> Header:
    titles, previous = titles_of(row), None
    chosen = {words(title): name for title, name in mapping.items()}
    claims: dict[str, list[tuple[int, int]]] = {}
    for at, title in enumerate(titles):
        if words(title) in chosen:
            field = dataset.by_name.get(chosen[words(title)])
            found = (field, -1) if field else None
        else:
            found = _recognise(dataset, title, previous) if title else None
        previous = found[0] if found else None
        if found:
            claims.setdefault(found[0].name, []).append((found[1], at))
    # "Data rozpoczęcia" with "Czas rozpoczęcia": the second is the time of day.
    for name in ("start", "end"):
        clocks = [each for each in claims.get(name, []) if words(titles[each[1]]).startswith("czas")]
        if len(clocks) == 1 and len(claims[name]) == 2 and f"{name}_clock" in dataset.by_name.keys() - claims.keys():
            claims[name].remove(clocks[0])
            claims[f"{name}_clock"] = clocks
    if not claims.keys() & {
        "start",
        "end",
        "date",
    }:  # With no column of dates, "Start time" must hold the whole moment.
        claims = {{"start_clock": "start", "end_clock": "end"}.get(name, name): found for name, found in claims.items()}
    if claims.keys() & {"end", "end_clock"}:
        claims.pop("length", None)  # It only repeats what the end says.
    best = {name: tuple(at for rank, at in found if rank == min(found)[0]) for name, found in claims.items()}
    columns = {name: found[0] for name, found in best.items()}
    units = {name: name_and_unit(titles[at])[1] for name, at in columns.items()}
    return Header(index, titles, columns, units, {name: found for name, found in best.items() if len(found) > 1})


def _under(upper: Sequence[Cell], lower: Sequence[Cell]) -> Sequence[Cell]:
    """A header of two rows: "Początek" above "Data" and "Godzina"."""
    titles, over = list[Cell](), ""
    for above, below in zip_longest(map(shown, upper), map(shown, lower), fillvalue=""):
        over = above or over
        titles.append(f"{over} {below}" if words(below) in ("data", "godzina", "godz") else below or above)
    return titles if any(words(shown(each)) in ("godzina", "godz") for each in lower) else lower


def find(dataset: Dataset, sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    """The row that names the most fields; failing that, the first of the widest rows of words."""
    rows = [(index, row) for index, row in enumerate(sheet.head) if any(row)][:SEARCHED_ROWS]

    def merit(header: Header) -> tuple[int, int]:
        wordy = sum(bool(re.match(r"[^\W\d]", title)) for title in header.titles)
        return len(header.columns) if wordy > 1 else 0, wordy

    stacked = [(index, _under(upper, row)) for (_above, upper), (index, row) in pairwise(rows[:10])]
    best = max((match(dataset, index, row, mapping) for index, row in (*rows, *stacked)), key=merit, default=None)
    return best and with_units_row(best, sheet)


def with_units_row(header: Header, sheet: Sheet) -> Header:
    """Some files give the units in a row of their own, under the titles."""
    below = [
        unit_key(shown(cell).strip("[]()")) for row in sheet.head[header.index + 1 : header.index + 2] for cell in row
    ]
    if not _KNOWN_UNITS.intersection(below) or any(char.isdigit() for text in below for char in text):
        return header
    units = {name: below[at] for name, at in header.columns.items() if at < len(below) and below[at] in _KNOWN_UNITS}
    return header._replace(index=header.index + 1, units={**header.units, **units})


def lacking(dataset: Dataset, header: Header, has_ppe: bool) -> list[Field]:
    present = set(header.columns) | ({"ppe"} if has_ppe else set())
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
