"""Which of our readings of the law bore on an amount. A letter states each of them."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from models.rules import interruptions as marks
from models.rules.bonifications import Line
from models.rules.calendar import changes_clock, day_of
from models.rules.codes import EnergySource, Formula
from models.rules.contracts import serves
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.limits import Excess
from models.rules.records import Contract

_BY_MARK = {
    marks.MERGED: "merged",
    marks.SHIFTED: "kinds_overlap",
    marks.SHARED_FEED: "shared_feed",
    marks.UNANNOUNCED: "unannounced",
    marks.NOTICE_UNRECORDED: "notice_unrecorded",
}


def of_excess(
    excess: Excess,
    counted: Sequence[Interruption],
    history: Sequence[Interruption],
    contracts: Sequence[Contract],
    law: Law,
) -> Iterator[str]:
    cut = excess.interruption
    contract = excess.contract
    seen = cut.marks
    for each in counted:
        seen |= each.marks
    yield from (name for mark, name in _BY_MARK.items() if seen & mark)
    if not law.terms_at(cut.start).binds(contract) and contract.own_limit(excess.basis) is None:
        yield "table_limits"
    if excess.basis.is_single:
        return
    year = day_of(cut.start).year
    if any(
        each.start <= cut.start
        and each.length > law.terms_at(each.start).longest_very_long
        and each.planned == cut.planned
        and day_of(each.end - 1).year >= year
        for each in history
    ):
        settings = law.terms_at(cut.start).settings
        yield "catastrophic_in_sum" if settings.catastrophic_in_yearly_sum else "catastrophic_outside_sum"
    if excess.periods[-1][1] < cut.end and day_of(cut.end - 1).year == year:
        yield "paid_once"
    if any(day_of(each.start).year != day_of(each.end - 1).year for each in (*counted, cut)):
        yield "new_year"
    if any(not serves(contracts, contract.customer_id, day_of(each.start)) for each in counted):
        yield "sum_of_point"


def counted_before(excess: Excess, history: Sequence[Interruption]) -> tuple[Interruption, ...]:
    """The earlier interruptions that make up a yearly excess's sum."""
    cut = excess.interruption
    if excess.basis.is_single:
        return ()
    year = day_of(cut.start).year
    return tuple(
        each
        for each in history
        if each.start < cut.start
        and each.planned == cut.planned
        and each.in_yearly_sum
        and day_of(each.end - 1).year == year
    )


def of_line(line: Line, event_day: date, law: Law) -> Iterator[str]:
    settings = law.terms_on(event_day).settings
    if line.price is not None:
        yield "price_period"
    if line.estimated:
        yield "estimated_reading"
    if line.source in (EnergySource.DAILY, EnergySource.PERIOD, EnergySource.ANNUAL) and (
        line.formula == Formula.ENERGY or line.source == EnergySource.PERIOD
    ):
        yield f"from_{line.source}_by_profile" if line.profile else f"from_{line.source}"
    if line.formula == Formula.ENERGY:
        yield "rounding_whole_kwh" if settings.whole_kwh and line.source != EnergySource.ENTERED else "rounding"
        if line.reference_day and (line.source != EnergySource.ANNUAL or line.profile):
            if line.day - line.reference_day != timedelta(days=7):
                yield "earlier_reference"
            if changes_clock(line.day) or changes_clock(line.reference_day):
                yield "clock_change"
    elif line.formula in (Formula.VOLTAGE_SMALL, Formula.VOLTAGE_LARGE):
        yield "voltage_rounding"
        if line.reference_day not in (None, line.day):
            yield "voltage_week_earlier"
    elif line.formula == Formula.SHARE:
        yield "wage_before_payment" if line.term and settings.wage_before_payment else "tariff_on_last_day"
        if line.term:
            yield "days_of_delay"
            if (line.term - event_day).days > law.terms_on(event_day).tariff.request_term_days:
                yield "working_day"
