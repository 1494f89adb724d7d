"""Corrects the titles' claims by what their columns hold."""

import re
from collections.abc import Sequence
from datetime import timedelta

from importers.cells import clocks, content, durations
from importers.cells.cell import Cell, or_none, shown, unwrapped
from importers.cells.content import Content
from importers.tables.claims import Claim, Claims, Rank, is_log
from importers.tables.titles import name_and_unit, stand_in
from models.inputs import tariff_groups
from models.inputs.fields import Dataset
from models.rules.calendar import HOUR, MINUTE
from models.text import words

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
        return content.of_column(self.cells(at))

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
            own = self.claims.get(name, [])
            if len(own) != 2 or self.has(f"{name}_clock"):
                continue
            hours = [each for each in own if self.holds(each.column) and self.holds(each.column) <= _HOURS_ALONE]
            found = hours or [each for each in own if self.is_about_time(each)]
            if len(found) == 1:
                self.move(found[0], name, f"{name}_clock")

    def adopt_untitled_clocks(self, free: Sequence[int]) -> None:
        """One title, merged over a column of days and one of times."""
        for name, claim in self.on("start", "end"):
            at = claim.column + 1
            is_untitled = at in free and self.titles[at] == stand_in(at) and not self.has(f"{name}_clock")
            if is_untitled and (self.holds(at - 1), self.holds(at)) == ({Content.DAY}, {Content.CLOCK}):
                self.claims[f"{name}_clock"] = [Claim(Rank.WORDED, at)]

    def clocks_of(self, at: int) -> list[timedelta | None]:
        moments = (or_none(clocks.read, cell) for cell in self.cells(at))
        return [(read.start if isinstance(read, clocks.Range) else read).clock if read else None for read in moments]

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
            is_stated = durations.unit_in(self.titles[at]) or Content.DURATION in self.holds(at)
            differs = all(self.clocks_of(at) != self.clocks_of(other) for other in timed)
            if timed and differs and (has_end or is_stated) and Content.RANGE not in self.holds(at):
                self.move(claim, name, "length")
        for at in free if has_end and not self.has("length") else ():
            if name_and_unit(self.titles[at]).name == "czas" and self.holds(at) - content.DATED:
                self.claims["length"] = [Claim(Rank.WORDED, at)]
        if len(self.claims.get("length", ())) > 1:
            for _name, claim in self.on("length"):
                unit = durations.unit_in(self.titles[claim.column])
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

    def keep_to_named_places(self) -> None:
        """Beside a column of stations, "Obiekt" is only a description."""
        for name, claim in self.on("area") if self.has("ppe", "line", "station") else ():
            if claim.rank != Rank.MAPPED:
                self.move(claim, name)

    def find_tariff_groups(self) -> None:
        for name, claim in self.on("connection_group"):
            filled = [text for text in map(shown, self.cells(claim.column)) if text]
            if claim.rank == Rank.ALIAS and filled and all(map(tariff_groups.supply_of, filled)):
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
        scales.keep_to_named_places()
    if "start_clock" in dataset.by_name:
        scales.split_edges()
        scales.adopt_untitled_clocks(free)
        scales.find_whole_moments()
    if "tariff_group" in dataset.by_name:
        scales.find_tariff_groups()
