"""A table of outages: what a row's kind, remarks and neighbours make of its times and its number."""

import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from importers.cells import times, values
from importers.cells.cell import Unreadable, shown
from importers.tables import parts, stated
from importers.tables.table import Row, Table
from models.rules.calendar import DAY, HOUR, ONE_DAY, day_of, local
from models.rules.identity import is_same_event
from resources.i18n import _

_MOST_REMEMBERED = 200_000


class _Use(NamedTuple):
    section: str
    start: int
    end: int


class Numbering:
    """Of one file. From the first number that an earlier section used for another outage, a section's numbers
    carry its name."""

    def __init__(self) -> None:
        self._used: dict[str, _Use] = {}
        self._restarted: set[str] = set()

    def make_unique(self, row: Row, section: str) -> None:
        number, start = row.values["number"], row.values["start"]
        use = _Use(section, start, row.values["end"] or start)
        earlier = self._used.get(number, use)
        goes_on = use.start <= earlier.end + HOUR and earlier.start <= use.end + HOUR
        is_taken = (
            earlier.section != section and not goes_on and is_same_event(number, day_of(earlier.start), day_of(start))
        )
        if is_taken or section in self._restarted:
            row.values["number"] = f"{number} ({section})"
            if section not in self._restarted:
                message = _(
                    "The numbers start again here, so they are stored as “{number}”.", number=row.values["number"]
                )
                row.note(message, "number")
            self._restarted.add(section)
        elif len(self._used) < _MOST_REMEMBERED and not re.search(r"(?:19|20)\d\d\D|\D(?:19|20)\d\d", number):
            self._used[number] = use._replace(start=min(start, earlier.start)) if earlier.section == section else use


_MARKS = {"planned_mark": True, "unplanned_mark": False}
_TICKS = ("x", "×", "+", "v", "✓", "✔", "*", "1", "t", "tak", "y", "yes", "true", "prawda")
_CROSSED = ("0", "n", "nie", "no", "false", "fałsz")
_MOST_DAYS = 100
_LONGEST_NIGHT = 20 * HOUR
_DAYS = ("date", "start", "period", "plan_start")


def _kind_by_marks(given: dict[str, Any]) -> bool:
    marks = {name: given.pop(name).lower() for name in _MARKS if name in given}
    kinds = {given["planned"]} if given.get("planned") is not None else set()
    for name, mark in marks.items():
        if mark in _TICKS or (mark in _CROSSED and len(marks) == 1):
            kinds.add(_MARKS[name] == (mark in _TICKS))
        elif mark not in _CROSSED and not values.is_blank(mark):
            raise Unreadable(_("Expected one of: {choices}.", choices="x, tak, nie"), "mapping", name)
    if len(kinds) != 1:
        raise Unreadable(_("The row must be marked as either planned or unplanned."), field=next(iter(marks)))
    return bool(kinds.pop())


def _clock(at: int) -> timedelta:
    moment = local(at).replace(tzinfo=None)
    return moment - datetime.combine(moment.date(), datetime.min.time())


def _day_by_day(row: Row) -> list[Row]:
    start, end = row.values["start"], row.values["end"] or row.values["start"]
    begins, ends = _clock(start), _clock(end)
    overnight = ONE_DAY if ends <= begins else timedelta()
    count = (day_of(end) - overnight - day_of(start)).days + 1
    if not 1 < count <= _MOST_DAYS or begins == ends or row.values.get("plan_start"):
        raise Unreadable(_("It is not clear on which days these hours hold. Give each day its own row."), field="end")

    def on(day: date) -> dict[str, int]:
        edges = {"start": times.Written(day, begins), "end": times.Written(day + overnight, ends)}
        return {name: times.resolve(moment) for name, moment in edges.items()}

    return [row._replace(values=row.values | on(day_of(start) + later * ONE_DAY)) for later in range(count)]


class LogTable(Table):
    numbering: Numbering
    """Shared by the sheets of one file."""
    _previous: Row | None = None
    _month = 0

    def _is_daily(self, row: Row) -> bool:
        """Also refuses a row that its remarks contradict."""
        given = row.values
        is_daily = False
        for at in self.remarked.pop(row.number, ()):
            said = stated.topics(shown(row.cells[at]))
            is_daily |= "daily" in said
            if ("unplanned" if given["planned"] else "planned") in said:
                message = _("This contradicts the row's kind. Correct the column “Rodzaj”, or add one.")
            elif "next_day" in said and given["end"] and day_of(given["start"]) == day_of(given["end"]):
                message = _(
                    "This speaks of the next day, but the outage ends on its first. Correct the end or this text."
                )
            else:
                continue
            self.ask(row.problem("")._replace(column=self.header.titles[at], value=shown(row.cells[at])), message)
        if given.pop("may_be_daily", False) and not is_daily:
            if not self.options.hours:
                message = _("These hours may be meant for each day, or for one long outage. Say which.")
                raise Unreadable(message, "hours", "end")
            return self.options.hours == "daily"
        return is_daily

    def _check_day(self, row: Row) -> None:
        """Under one date, a stage after midnight looks as if it came long before the first."""
        before, given = self._previous, row.values
        self._previous = row
        if before is None or not 0 < (earlier := before.values["start"] - given["start"]) < DAY:
            return
        number = given.get("number", "")
        if number != before.values.get("number", "") or day_of(given["start"]) != day_of(before.values["start"]):
            return
        goes_on = given["start"] + DAY <= (before.values["end"] or 0)
        if goes_on or (number and earlier > DAY // 2):
            self.ask(
                row.problem("", "start"), _("This may be a later stage, after midnight. If so, give it its own date.")
            )

    def _check_night(self, row: Row) -> None:
        """From 14:00 to 13:00 is more often a slip than 23 hours."""
        given = row.values
        if given["end"] - given["start"] > _LONGEST_NIGHT and not parts.stated_lengths(given):
            remarks = (shown(row.cells[at]) for at in self.remarked.get(row.number, ()))
            if not any("next_day" in stated.topics(remark) for remark in remarks):
                message = _("This end is a little before the start. If it is on the next day, give it its date.")
                self.ask(row.problem("", "end"), message)

    def _check_year(self, row: Row) -> None:
        """A date with no year, nine months from its heading's month or from the row above, may be of another year."""
        day, before = day_of(row.values["start"]), self._month
        self._month = day.month
        near = stated.month_in(self.section) or self.stated.month or before or day.month
        is_written = (str(day.year) in shown(row.cells[at]) for name in _DAYS for at in self.header.places(name))
        if abs(day.month - near) > 8 and day.year == self.year and not any(is_written):
            message = _("This date may be of another year than the title's. Write it with its year.")
            raise Unreadable(message, "year", "date" if "date" in self.header.columns else "start")

    def rows(self) -> Iterator[Row]:
        columns = self.header.columns
        has_marks = not columns.keys().isdisjoint(_MARKS)
        shares_dates = "date" in columns or "start_clock" in columns
        # Two dates and then two hours is how work on several days is announced.
        lists_days_first = columns.get("start", self.width) < columns.get("end", -1) < columns.get("start_clock", -1)
        for row in super().rows():
            given = row.values
            try:
                if has_marks:
                    given["planned"] = _kind_by_marks(given)
                if lists_days_first and given["planned"] and (given["end"] or 0) - given["start"] > DAY:
                    given["may_be_daily"] = not self.has_lengths
                if self.year and not self.options.year:
                    self._check_year(row)
                if given.pop("is_overnight", False):
                    self._check_night(row)
                if shares_dates:
                    self._check_day(row)
                notice: Any = given.get("public_notice")
                if (
                    self.year
                    and getattr(notice, "year", 0) == self.year
                    and (notice - day_of(given["start"])).days > 180
                ):
                    raise Unreadable(_("Write this date with its year."), field="public_notice")
                is_daily = (self.remarked or "may_be_daily" in given) and self._is_daily(row)
                stages = _day_by_day(row) if is_daily else (row,)
            except Unreadable as error:
                row.refuse(str(error), error.field or "start", error.question)
                continue
            if given["start"] == given["end"]:
                self._leave_out_empty(row)
                continue
            for stage in stages:
                if self.section and given.get("number"):
                    self.numbering.make_unique(stage, self.section)
                yield stage

    def _leave_out_empty(self, row: Row) -> None:
        """With no duration beside it, it may have lasted seconds, or a whole day."""
        if not parts.stated_lengths(row.values):
            message = _("It ends as it starts. Give its seconds or its duration, or say that it changes nothing.")
            self.ask(row.problem("", "end")._replace(value="0 min"), message)
        row.note(_("It ends as it starts, so it was left out."), "end")
