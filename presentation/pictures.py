"""Tiles and charts as plain values. The window and the PDF draw the same ones."""

import math
from calendar import isleap
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from models.results.cases import Urgency, WorkItem
from models.results.outages import OpenOutage, count_off
from models.rules.quality import Analysis
from presentation import labels
from presentation.colours import Tone
from presentation.formats import number
from resources.i18n import _, n_


class Figure(NamedTuple):
    """What a tile says."""

    caption: str
    value: str
    unit: str = ""
    note: str = ""
    remark: str = ""
    tone: Tone = Tone.MUTED
    """Of the remark."""
    explanation: str = ""
    key: Any = None
    """Leads to the rows behind it."""
    period: str = ""


class Bar(NamedTuple):
    label: str
    value: Decimal
    text: str
    """The value, as short as it must be to stand by the bar."""
    description: str
    """All about it, for whoever points at it or cannot see it."""
    key: Any
    parts: Sequence[Decimal] = ()
    """One for each series, if there are any."""
    before: Decimal | None = None
    """The same a year earlier."""
    start: Decimal | None = None
    """In a bridge, the level from which it rises or falls. The two ends have none."""

    def shares(self) -> list[float]:
        """How its length is divided. A negative part, such as a decrease, shortens all the others."""
        parts = [max(0.0, float(part)) for part in self.parts or (self.value,)]
        return [part / (sum(parts) or 1) for part in parts]


class Bars(NamedTuple):
    title: str
    subtitle: str
    bars: Sequence[Bar]
    series: Sequence[str] = ()

    def share(self, value: Decimal) -> float:
        """Of the highest bar, in either year. A negative one has no length."""
        return float(value / max(max(bar.value, bar.before or 0) for bar in self.bars)) if value > 0 else 0


class Day(NamedTuple):
    value: Decimal
    description: str
    key: Any
    is_major: bool = False


class Calendar(NamedTuple):
    title: str
    subtitle: str
    year: int
    months: Sequence[int]
    last_day: date
    """Later ones are still to come."""
    days: Mapping[date, Day]
    first_day: date = date.min
    """Earlier ones are not on record."""


class Curve(NamedTuple):
    """A sum that steps up on some days of a year, up to `last_day`."""

    name: str
    last_day: date
    days: Mapping[date, Day]
    first_day: date | None = None
    """Set if the year's earlier days are not on record."""

    def corners(self) -> list[tuple[float, float]]:
        """Each is a share of the year and the sum there."""
        turns = [(share_of_year(self.first_day) if self.first_day else 0.0, 0.0)]
        for day, step in self.days.items():
            turns += [(share_of_year(day), turns[-1][1]), (share_of_year(day), float(step.value))]
        return [*turns, (max(turns[-1][0], share_of_year(self.last_day)), turns[-1][1])]


class Race(NamedTuple):
    """This year's sum, against the last one's and a target."""

    title: str
    subtitle: str
    curves: Sequence[Curve]
    """This year's first."""
    target: Decimal | None
    target_name: str

    def ticks(self) -> list[Decimal]:
        """Round values for the axis, from zero to above everything."""
        highest = max([float(self.target or 0), *(curve.corners()[-1][1] for curve in self.curves)]) or 1
        unit = Decimal(10) ** math.floor(math.log10(highest / 5))
        step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor * 5 >= highest)
        return [step * count for count in range(math.ceil(highest / float(step)) + 1)]


class Deviations(NamedTuple):
    """An analyser's lowest and highest phase, in percent of the nominal voltage."""

    title: str
    subtitle: str
    curve: Sequence[tuple[int, Decimal, Decimal]]
    band: tuple[Decimal, Decimal]


def deviations(analysis: Analysis) -> Deviations:
    return Deviations(
        _("Deviation from nominal"), _("the lowest and the highest phase, in %"), analysis.curve, analysis.band
    )


def share_of_year(day: date) -> float:
    """At the day's end."""
    return ((day - date(day.year, 1, 1)).days + 1) / (365 + isleap(day.year))


def without_supply_tile(open_outages: Sequence[OpenOutage], key: object) -> Figure:
    off, by_plan = count_off(open_outages)
    running = sum(bool(open_outage.recorded_off) for open_outage in open_outages)
    urgent = sum(bool(open_outage.dependent) for open_outage in open_outages)
    note = n_("in {count} outage under way", "in {count} outages under way", running)
    remark = n_(
        "{count} affects customers who depend on supply", "{count} affect customers who depend on supply", urgent
    )
    return Figure(
        _("Without supply"),
        number(off),
        n_("point", "points", off),
        note=note if off else _("No switching-off is recorded.") if by_plan else _("Everyone has supply."),
        remark="; ".join(filter(None, (remark if urgent else "", labels.off_by_plan(by_plan)))),
        tone=Tone.BAD,
        key=key,
        period=_("right now"),
    )


def deadlines_tile(pressing: Sequence[WorkItem], key: object) -> Figure:
    overdue = sum(item.urgency == Urgency.OVERDUE for item in pressing)
    return Figure(
        _("Deadlines this week"),
        number(len(pressing)),
        n_("matter", "matters", len(pressing)),
        note=_("cases and bonifications"),
        remark=n_("{count} overdue", "{count} overdue", overdue) if overdue else "",
        tone=Tone.BAD,
        key=key,
        period=_("the next 7 days, and overdue"),
    )
