"""Finding a sheet's header row, and which field each column holds, by its title and by its cells."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import timedelta
from itertools import pairwise, zip_longest
from typing import NamedTuple

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, or_none, shown, unwrapped
from importers.cells.numbers import unit_key
from importers.cells.values import Content
from importers.containers.sheet import Sheet
from importers.tables import claims
from importers.tables.claims import KNOWN_UNITS, Claim, Claims, Rank, is_log, name_and_unit, stand_in, titles_of
from models.inputs import validation
from models.inputs.fields import Dataset, Field
from models.rules.calendar import HOUR, MINUTE
from models.text import words
from resources.i18n import _

_SAMPLED_ROWS = 200
_HOURS_ALONE = {Content.CLOCK, Content.NUMBER, Content.RANGE}
_START_SIDE = ("start", "start_clock", "period")


class _Scales:
    def __init__(self, claims: Claims, titles: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        self.claims = claims
        self.titles = titles
        self.rows = rows[:_SAMPLED_ROWS]

    def cells(self, at: int) -> list[Cell]:
        return [unwrapped(row[at]) if at < len(row) else "" for row in self.rows]

    def holds(self, at: int) -> set[Content]:
        return values.contents_of(self.cells(at))

    def on(self, *names: str) -> list[tuple[str, Claim]]:
        return [(name, claim) for name in names for claim in self.claims.get(name, ())]

    def has(self, *names: str) -> bool:
        return bool(self.on(*names))

    def move(self, claim: Claim, old: str, new: str = "") -> None:
        self.claims[old].remove(claim)
        if not self.claims[old]:
            del self.claims[old]
        if new:
            self.claims.setdefault(new, []).append(claim)

    def unclaimed(self) -> list[int]:
        taken = {claim.column for _name, claim in self.on(*self.claims)}
        return [at for at in range(len(self.titles)) if at not in taken]

    def is_about_time(self, claim: Claim) -> bool:
        return words(self.titles[claim.column]).startswith("czas")

    def split_edges(self) -> None:
        """Of two columns for one moment, one has the day and the other the time."""
        for name in ("start", "end"):
            rivals = self.claims.get(name, [])
            if len(rivals) != 2 or self.has(f"{name}_clock"):
                continue
            hours = [claim for claim in rivals if self.holds(claim.column) and self.holds(claim.column) <= _HOURS_ALONE]
            clocks = hours or [claim for claim in rivals if self.is_about_time(claim)]
            if len(clocks) == 1:
                self.move(clocks[0], name, f"{name}_clock")

    def adopt_untitled_clocks(self, free: Sequence[int]) -> None:
        """One title, merged over a column of days and one of times."""
        for name, claim in self.on("start", "end"):
            at = claim.column + 1
            is_untitled = at in free and self.titles[at] == stand_in(at) and not self.has(f"{name}_clock")
            if is_untitled and (self.holds(at - 1), self.holds(at)) == ({Content.DAY}, {Content.CLOCK}):
                self.claims[f"{name}_clock"] = [Claim(Rank.WORDED, at)]

    def clocks_of(self, at: int) -> list[timedelta | None]:
        moments = (or_none(times.time_or_range, cell) for cell in self.cells(at))
        return [(read.start if isinstance(read, times.Range) else read).clock if read else None for read in moments]

    def find_lengths(self, free: Sequence[int]) -> None:
        """ "Czas wyłączenia" is a duration where another column says when it began."""
        has_end = self.has("end", "end_clock") or any(
            Content.RANGE in self.holds(claim.column) for _name, claim in self.on(*_START_SIDE)
        )
        for name, claim in self.on(*_START_SIDE):
            at = claim.column
            if claim.rank == Rank.MAPPED or not re.match(
                r"czas (wylacz|odlacz|zanik)|godziny$", words(self.titles[at])
            ):
                continue
            timed = [
                other.column
                for _name, other in self.on(*_START_SIDE, "date")
                if other != claim and self.holds(other.column) - {Content.DAY}
            ]
            is_stated = numbers.time_unit_in(self.titles[at]) or Content.DURATION in self.holds(at)
            differs = all(self.clocks_of(at) != self.clocks_of(other) for other in timed)
            if timed and differs and (has_end or is_stated) and Content.RANGE not in self.holds(at):
                self.move(claim, name, "length")
        for at in free if has_end and not self.has("length") else ():
            if name_and_unit(self.titles[at]).name == "czas" and self.holds(at) - values.DATED:
                self.claims["length"] = [Claim(Rank.WORDED, at)]
        if len(self.claims.get("length", ())) > 1:
            for _name, claim in self.on("length"):
                unit = numbers.time_unit_in(self.titles[claim.column])
                if unit in (HOUR, MINUTE):
                    self.move(claim, "length", "length_hours" if unit == HOUR else "length_minutes")

    def settle_days(self) -> None:
        """ "Termin" and "Data" hold days, moments or ranges."""
        for name, claim in self.on("period"):
            held = self.holds(claim.column)
            if claim.rank != Rank.MAPPED and not held & {Content.RANGE, Content.MOMENT}:
                if held == {Content.DAY} and not self.has("date", "start"):
                    self.move(claim, name, "date")
                elif held or self.has("start", "start_clock"):
                    self.move(claim, name)
        for name, claim in self.on("date") if not self.has(*_START_SIDE) else ():
            if self.holds(claim.column) & {Content.RANGE, Content.MOMENT}:
                self.move(claim, name, "start")

    def find_whole_moments(self) -> None:
        """With no column of dates, "Start time" must hold the whole moment."""
        if not self.has("start", "end", "date"):
            for name, claim in self.on("start_clock", "end_clock", "period"):
                self.move(claim, name, "end" if name == "end_clock" else "start")
        elif not self.has("start", "date", "start_clock"):
            for name, claim in self.on("period"):
                self.move(claim, name, "start")

    def start_at_the_call(self, free: Sequence[int]) -> None:
        """A log of faults may give no other start than the moment when each was reported."""
        is_repaired = any("usuni" in words(self.titles[claim.column]) for _name, claim in self.on("end"))
        for at in free if is_repaired else ():
            is_call = re.fullmatch(r"(data( i godz\w*| i czas)?|czas) zgloszenia|zgloszono", words(self.titles[at]))
            if is_call and not self.has(*_START_SIDE, "date", "plan_start") and self.holds(at) == {Content.MOMENT}:
                self.claims["start"] = [Claim(Rank.WORDED, at)]

    def keep_to_named_places(self) -> None:
        """Beside a column of stations, "Obiekt" is only a description."""
        for name, claim in self.on("area") if self.has("ppe", "line", "station") else ():
            if claim.rank != Rank.MAPPED:
                self.move(claim, name)

    def find_tariff_groups(self) -> None:
        for name, claim in self.on("connection_group"):
            filled = [text for text in map(shown, self.cells(claim.column)) if text]
            if claim.rank == Rank.ALIAS and filled and all(map(validation.supply_of, filled)):
                self.move(claim, name, "tariff_group")


def weigh(
    dataset: Dataset, claims: Claims, titles: Sequence[str], rows: Sequence[Sequence[Cell]], dismissed: Sequence[int]
) -> None:
    """`dismissed` are the columns that the user left out."""
    scales = _Scales(claims, titles, rows)
    free = [at for at in scales.unclaimed() if at not in dismissed]
    if is_log(dataset):
        scales.find_lengths(free)
        scales.settle_days()
        scales.start_at_the_call(free)
        scales.keep_to_named_places()
    if "start_clock" in dataset.by_name:
        scales.split_edges()
        scales.adopt_untitled_clocks(free)
        scales.find_whole_moments()
    if "tariff_group" in dataset.by_name:
        scales.find_tariff_groups()


SEARCHED_ROWS = 50
HOURS = "hours of the day"
"""In a table with hours as columns, it stands among the fields for those columns."""
_UNDER_ONE_TITLE = ("godzina", "godz", "czas", "od", "do", "data", "dzien", "from", "to", "date", "time")


class Header(NamedTuple):
    index: int  # type: ignore[assignment]
    """Its place in the sheet's head."""
    titles: tuple[str, ...]
    columns: Mapping[str, int]
    """The first, where a field has several."""
    units: Mapping[str, str]
    rivals: Mapping[str, tuple[int, ...]]
    """Fields that several columns claim equally."""
    joined: Mapping[str, tuple[int, ...]] = {}
    """Fields whose value is made of several columns."""
    top: int | None = None

    @property
    def first(self) -> int:
        """The place of its first row; `index` is that of its last."""
        return self.index if self.top is None else self.top

    def places(self, name: str) -> tuple[int, ...]:
        return self.joined.get(name) or ((self.columns[name],) if name in self.columns else ())

    @property
    def unused(self) -> list[int]:
        used = {at for name in self.columns for at in self.places(name)}
        return [at for at, title in enumerate(self.titles) if title and at not in used]


def signature(dataset: Dataset, titles: Sequence[str]) -> str:
    named = (title for at, title in enumerate(titles) if title and title != stand_in(at))
    return hashlib.sha256("|".join((dataset.name, *map(words, named))).encode()).hexdigest()


def rivalry(name: str, titles: Sequence[str], places: Sequence[int]) -> str:
    rivals = ", ".join(titles[at] for at in places)
    return _("Several columns could be “{name}”: {titles}. Choose one.", name=name, titles=rivals)


def dismissed(titles: Sequence[str], mapping: Mapping[str, str]) -> list[int]:
    """The columns that the user left out."""
    left_out = {words(title) for title, name in mapping.items() if not name}
    return [at for at, title in enumerate(titles) if words(title) in left_out]


def _strongest(name: str, rivals: Sequence[Claim]) -> list[Claim]:
    best = min(claim.rank for claim in rivals)
    return [claim for claim in rivals if claim.rank == best or (name == "phone" and best != Rank.MAPPED)]


def as_header(
    dataset: Dataset, index: int, titles: tuple[str, ...], mapping: Mapping[str, str], rows: Sequence[Sequence[Cell]]
) -> Header:
    claimed = claims.of_titles(dataset, titles, mapping)
    weigh(dataset, claimed, titles, rows, dismissed(titles, mapping))
    columns, rivals, joined = {}, {}, {}
    for name, of_field in claimed.items():
        best = _strongest(name, of_field)
        places = tuple(sorted(claim.column for claim in best))
        columns[name] = places[0]
        if len(places) > 1 and (best[0].rank == Rank.MAPPED or name == "phone"):
            joined[name] = places
        elif len(places) > 1:
            rivals[name] = places
    units = {name: name_and_unit(titles[at]).unit for name, at in columns.items()}
    return Header(index=index, titles=titles, columns=columns, units=units, rivals=rivals, joined=joined, top=index)


def _stacked_titles(upper: Sequence[Cell], lower: Sequence[Cell]) -> Sequence[Cell]:
    """A header of two rows: "Początek" above "Data" and "Godzina", or "Plan" above "Początek" and "Koniec"."""
    titles: list[Cell] = []
    over = ""
    for above, below in zip_longest(map(shown, upper), map(shown, lower), fillvalue=""):
        over = above or over
        is_part = words(below) in _UNDER_ONE_TITLE or claims.time_field(words(f"{over} {below}"))
        titles.append(f"{over} {below}".strip() if is_part and below and over != below else below or above)
    is_header = any(upper[1:]) and not any(shown(cell)[:1].isdigit() for cell in lower)
    return titles if is_header else lower


def with_stand_ins(titles: Iterable[str], rows: Sequence[Sequence[Cell]]) -> tuple[str, ...]:
    return tuple(
        title or (stand_in(at) if any(at < len(row) and shown(row[at]) for row in rows) else "")
        for at, title in enumerate(titles)
    )


def _merit(header: Header) -> tuple[int, int]:
    wordy = sum(1 for title in header.titles if re.match(r"[^\W\d]", title))
    return len(header.columns) if wordy > 1 else 0, wordy


def find(dataset: Dataset, sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    """The row that names the most fields; failing that, the first of the widest rows of words."""
    rows = [(index, row) for index, row in enumerate(sheet.head) if any(row)][:SEARCHED_ROWS]
    candidates = [as_header(dataset, index, titles_of(row), mapping, ()) for index, row in rows]
    for (top, upper), (index, row) in pairwise(rows[:10]):
        if (stacked := _stacked_titles(upper, row)) is not row:
            candidates.append(as_header(dataset, index, titles_of(stacked), mapping, ())._replace(top=top))
    best = max(candidates, key=_merit, default=None)
    if best is None:
        return None
    below = [row for row in sheet.head_after(best.index)[:1] if not _numbers_columns([row])]
    below += sheet.head_after(best.index + 1)
    titles = with_stand_ins(best.titles, below)
    header = with_units_row(as_header(dataset, best.index, titles, mapping, below)._replace(top=best.top), sheet)
    return header._replace(index=header.index + _numbers_columns(sheet.head_after(header.index)[:1]))


def _numbers_columns(rows: Sequence[Sequence[Cell]]) -> bool:
    figures = [words(shown(cell)) for row in rows for cell in row if cell != ""]
    return len(figures) > 2 and figures in ([str(at + first) for at in range(len(figures))] for first in (0, 1))


def with_units_row(header: Header, sheet: Sheet) -> Header:
    """Some files give the units in a row of their own, under the titles."""
    next_row = next(iter(sheet.head_after(header.index)), ())
    below = [unit_key(shown(cell).strip("[]()")) for cell in next_row]
    if not KNOWN_UNITS.intersection(below) or any(char.isdigit() for text in below for char in text):
        return header
    units = {name: below[at] for name, at in header.columns.items() if at < len(below) and below[at] in KNOWN_UNITS}
    return header._replace(top=header.first, index=header.index + 1, units={**header.units, **units})


def missing_fields(dataset: Dataset, header: Header, has_ppe: bool, given: Collection[str] = ()) -> list[Field]:
    """`given` are the fields whose values come from elsewhere."""
    present = {*header.columns, *given}
    if {"date", "period"} <= present or "plan_start" in present:
        present.add("start")
    if present & {"planned_mark", "unplanned_mark"}:
        present.add("planned")
    if "surname" in present:
        present.add("customer")
    if has_ppe:
        present.add("ppe")
    for name in ("start", "end"):
        if f"{name}_clock" in present and present & {"date", "start"}:
            present.add(name)
    if dataset.name == "consumption" and (is_stamped(header) or "month" in present):
        present |= {"start", "end"}
    missing = [field for field in dataset.fields if field.required and field.name not in present]
    if dataset.name == "outages" and not present & {"ppe", "line", "station", "area"}:
        missing.append(dataset.by_name["ppe"])
    return missing


def is_stamped(header: Header) -> bool:
    """Whether each reading has one time, not a start and an end."""
    names = header.columns.keys()
    both = names & {"start", "start_clock"} and names & {"end", "end_clock"}
    return not both and bool(names & {"stamp", "date", "start", "end"})
