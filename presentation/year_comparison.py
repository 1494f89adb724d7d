"""This year's figures beside last year's, like with like. Tiles, charts, tables and sentences share them."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, cast

from models.results.review import Charge, Complaint, Ending, Reason, Review, Step, Supply, Timing
from models.results.summary import CASES, HEADLINE, MONEY, SUPPLY, UNPLANNED, Breakdown, Grouping, Totals
from models.rules.bonifications import total
from models.rules.codes import Kind, RequestType, Topic
from models.rules.indices import MajorEvents, Tally
from models.rules.rounding import round_half_up
from presentation import formats, labels, year_texts
from presentation.formats import NBSP, money
from presentation.year_texts import minutes, signed
from resources.i18n import N_, _, n_

ENDINGS = {
    Ending.UPHELD: N_("Upheld"),
    Ending.PARTLY: N_("Partly upheld"),
    Ending.REJECTED: N_("Not upheld"),
    Ending.RESULT: N_("Findings only"),
    Ending.UNRECORDED: N_("Outcome not recorded"),
    Ending.OPEN: N_("Still open"),
}
TIMINGS = {
    Timing.IN_TIME: N_("Settled in time"),
    Timing.LATE: N_("Settled late"),
    Timing.OVERDUE: N_("Open and overdue"),
    Timing.WAITING: N_("Open, within the term"),
}


def last_year(review: Review) -> dict[str, Any]:
    """Narrows a `Breakdown` to the part of last year that is compared."""
    return {"years_back": 1, "until": review.last_year.until if review.is_unfinished else None}


# The headline figures.


class Pair(NamedTuple):
    title: str
    unit: str
    now: Decimal | int | None
    before: Decimal | int | None
    behind: Breakdown
    is_partial: bool = False
    """Whether either leaves out something unknown."""

    @property
    def change(self) -> Decimal | int | None:
        return None if self.now is None or self.before is None or self.is_partial else self.now - self.before


def without_major(major: MajorEvents) -> Decimal | None:
    """A year with no threshold may have had storms that cannot be told."""
    return None if major.threshold is None else major.saidi_without


def pairs(review: Review) -> dict[str, Pair]:
    last, totals, totals_before = review.last_year, review.totals, review.last_totals

    def of_supply(title: str, unit: str, figure: Callable[[Supply], Decimal | int | None], behind: Breakdown) -> Pair:
        return Pair(title, unit, figure(review.supply), figure(last.supply) if last.supply else None, behind)

    major_days = (*review.major_events.days, *(last.supply.major_events.days if last.supply else ()))
    return {
        "saidi": of_supply(_("SAIDI unplanned"), "min", lambda year: year.figures.indices.saidi[HEADLINE], UNPLANNED),
        "ordinary": of_supply(
            _("SAIDI without major events"),
            "min",
            lambda year: without_major(year.major_events),
            UNPLANNED._replace(without_days=major_days),
        ),
        "planned": of_supply(
            _("SAIDI planned"),
            "min",
            lambda year: year.figures.indices.saidi["planned_with_catastrophic"],
            SUPPLY._replace(kind=Kind.PLANNED),
        ),
        "saifi": of_supply(
            _("SAIFI unplanned"),
            "",
            lambda year: year.figures.indices.saifi[HEADLINE],
            UNPLANNED._replace(formula="saifi"),
        ),
        "outages": of_supply(
            _("Unplanned network outages"), "", lambda year: year.sums.outages.by_kind.get(Kind.UNPLANNED, 0), UNPLANNED
        ),
        "money": Pair(
            _("Bonifications"),
            "zł",
            totals.known,
            totals_before.known if totals_before else None,
            MONEY,
            is_partial=bool(totals.blocked or (totals_before and totals_before.blocked)),
        ),
        "cases": Pair(
            _("Claims and complaints"),
            "",
            len(review.complaints),
            None if last.complaints is None else len(last.complaints),
            CASES,
        ),
    }


Ranked = Literal["cause", "station"]
SaidiOf = Callable[[str], Decimal | None]


def _saidi_by(supply: Supply | None, grouping: Ranked) -> SaidiOf:
    if not (supply and supply.figures.indices.customers):
        return lambda _name: None
    if grouping == "station":
        return lambda name: supply.figures.saidi(supply.sums.by_station.get(name, Tally()).length)
    kinds = [supply.shares(kind) for kind in Kind]  # Rounded as in the bridge.
    return lambda name: total(shares.get(name) for shares in kinds)


def saidi_by(review: Review, grouping: Ranked) -> tuple[SaidiOf, SaidiOf]:
    """A cause's or a station's SAIDI in this year and in the last, planned interruptions included."""
    return _saidi_by(review.supply, grouping), _saidi_by(review.last_year.supply, grouping)


# The bridge.


def largest(bridge: Sequence[Step], most: int) -> list[tuple[str, Step]]:
    """The `most` largest changes, from the greatest rise to the greatest fall, and then the rest together."""
    apart = most if len(bridge) > most + 1 else len(bridge)
    named = [
        (year_texts.cause(min(step.causes)), step) for step in sorted(bridge[:apart], key=lambda step: -step.change)
    ]
    return [*named, (_("All the others"), Step.joined(bridge[apart:]))] if bridge[apart:] else named


# Money.


class Cost(NamedTuple):
    """A line of money in both years. A year that it cannot have, or that is not on record, is None."""

    name: str
    now: Totals | None
    before: Totals | None
    behind: Breakdown
    number: str = ""
    """Of its outage."""
    is_one_outage: bool = False

    @property
    def change(self) -> Decimal | None:
        now, before = self.now, self.before
        return now.total - before.total if now and before and not (now.blocked or before.blocked) else None


def _cost(review: Review, grouping: Grouping, name: str, keys: Sequence[Hashable]) -> Cost:
    chosen = frozenset(keys)

    def totals(charges: Sequence[Charge]) -> Totals:
        members = (charge.bonification for charge in charges if getattr(charge, grouping) in chosen)
        return Totals.of(members, review.today)

    before = review.last_year.charges
    behind = MONEY._replace(charges=(grouping, chosen))
    return Cost(name, totals(review.charges), None if before is None else totals(before), behind)


def _dearest(totals: Mapping[Hashable, Totals]) -> list[Hashable]:
    return sorted(totals, key=lambda key: (-totals[key].total, -totals[key].blocked, str(key)))


def _reason(reason: Reason) -> str:
    return labels.basis_in_words(reason.basis) if reason.basis else year_texts.cause(reason.cause)


def _by_name(review: Review, grouping: Grouping, most: int) -> list[Cost]:
    now, before = review.charged(grouping), review.charged(grouping, 1)
    keys = [*_dearest(now), *(key for key in _dearest(before) if key not in now)]
    largest = sorted(keys, key=lambda key: -max(year[key].total for year in (now, before) if key in year))
    others = set(largest[most:])
    nothing = None if review.last_year.charges is None else Totals()
    lines = [
        Cost(
            _reason(key) if isinstance(key, Reason) else year_texts.cause(str(key)),
            now.get(key, Totals()),
            before.get(key, nothing),
            MONEY._replace(charges=(grouping, frozenset([key]))),
        )
        for key in keys
        if key not in others
    ]
    return [*lines, _cost(review, grouping, _("All the others"), list(others))] if others else lines


def _by_outage(review: Review, most: int) -> list[Cost]:
    """An outage does not come again, so last year's dearest have lines of their own."""
    now, before = review.charged("outage_id"), review.charged("outage_id", 1)
    ranked = [[key for key in _dearest(year) if key is not None] for year in (now, before)]
    listed = list(dict.fromkeys((*ranked[0][:most], *ranked[1][: most // 4])))
    lines = []
    for key in listed:
        outage = review.headings[cast(int, key)]
        behind = MONEY._replace(charges=("outage_id", frozenset([key])), years_back=int(key not in now))
        name = year_texts.outage_name(outage, outage.start)
        lines.append(Cost(name, now.get(key), before.get(key), behind, outage.number, is_one_outage=True))
    if others := {*ranked[0], *ranked[1]}.difference(listed):
        lines.append(_cost(review, "outage_id", _("All the others"), list(others)))
    if None in now or None in before:
        lines.append(of_no_outage(review))
    return lines


def of_no_outage(review: Review) -> Cost:
    return _cost(review, "outage_id", _("Not from an outage"), [None])


def of_outages(review: Review) -> Cost:
    """All of them together."""
    return _cost(review, "outage_id", "", list(review.headings))


def costs(review: Review, grouping: Grouping, most: int) -> list[Cost]:
    """The dearest first. In each year they add up to its total."""
    return _by_outage(review, most) if grouping == "outage_id" else _by_name(review, grouping, most)


# Complaints.


class Subject(NamedTuple):
    name: str
    now: Sequence[Complaint]
    before: Sequence[Complaint] | None
    behind: Breakdown


def subjects(review: Review) -> list[Subject]:
    """The commonest first."""
    now, before = review.complaints, review.last_year.complaints
    names: dict[Topic | RequestType, str] = {
        complaint.subject: labels.case(complaint.case) for complaint in (*now, *(before or ()))
    }
    lines = [
        Subject(
            name,
            [complaint for complaint in now if complaint.subject == subject],
            None if before is None else [complaint for complaint in before if complaint.subject == subject],
            CASES._replace(subject=subject),
        )
        for subject, name in names.items()
    ]
    return sorted(lines, key=lambda line: (-len(line.now), line.name))


def count(complaints: Sequence[Complaint], code: Ending | Timing) -> int:
    return sum(code in (complaint.ending, complaint.timing) for complaint in complaints)


def mean_days(complaints: Sequence[Complaint]) -> Decimal | None:
    """From receipt to settling, of those that are settled."""
    cases = (complaint.case for complaint in complaints if complaint.ending != Ending.OPEN)
    days = [(case.settled - case.record.received).days for case in cases if case.settled]
    return round_half_up(Fraction(sum(days), len(days)), 1) if days else None


# In words.


def caveat(review: Review) -> str:
    """What a reader must know before comparing the years; empty if nothing."""
    last, year = review.last_year, review.selection.year - 1
    begins = review.log_begins
    if begins and begins.year == year and review.selection._replace(year=year).is_before(begins):
        return _("The log begins on {day}, so nothing is compared with {year}.", day=formats.day(begins), year=year)
    if not last.supply:
        return _("No interruption of {year} is on record for this period and area, so none is compared.", year=year)
    texts = []
    if review.is_unfinished:
        texts.append(_("Both years are counted up to {day}.", day=f"{last.until:%d.%m}"))
    if begins and begins.year == year and begins.month > 1:
        texts.append(year_texts.incomplete(begins, year))
    return " ".join(texts)


def on_major_events(review: Review) -> str:
    """It gives SAIDI without them for both years, or says why it cannot. Empty if neither had any."""
    ordinary, year, earlier = pairs(review)["ordinary"], review.selection.year, review.last_year.supply
    days, days_before = len(review.major_events.days), len(earlier.major_events.days) if earlier else 0
    if ordinary.now is None or not (days or days_before):
        return ""
    if ordinary.before is None:
        return _(
            "Without major-event days (IEEE 1366; {days} in {year}) it is {now}. There is no such figure for {last} "
            "to compare it with.",
            days=days,
            year=year,
            now=minutes(Decimal(ordinary.now)),
            last=year - 1,
        )
    return _(
        "Without major-event days in either year (IEEE 1366; {days} in {year}, {days_before} in {last}) it is {now} "
        "against {before}.",
        days=days,
        year=year,
        days_before=days_before,
        last=year - 1,
        now=minutes(Decimal(ordinary.now)),
        before=minutes(Decimal(ordinary.before)),
    )


def on_causes(review: Review) -> str:
    """Those that rose and fell most."""

    def named(chosen: Sequence[Step]) -> str:
        names = (year_texts.short(year_texts.cause(min(step.causes))) for step in chosen)
        return ", ".join(f"{name} ({signed(step.change)}{NBSP}min)" for name, step in zip(names, chosen, strict=False))

    rose, fell = (
        [step for step in review.bridge if step.change > 0],
        [step for step in review.bridge if step.change < 0],
    )
    texts = (
        _("It rose most by: {causes}.", causes=named(rose[:2])) if rose else "",
        _("It fell most by: {causes}.", causes=named(fell[:2])) if fell else "",
    )
    return " ".join(filter(None, texts))


def unpriced(blocked: int) -> str:
    return n_("and {count} with no amount yet", "and {count} with no amount yet", blocked) if blocked else ""


def amount(totals: Totals) -> str:
    """A sum, with what it leaves out."""
    if totals.known is None:
        return n_("{count} with no amount yet", "{count} with no amount yet", totals.blocked)
    return f"{money(totals.total)} ({unpriced(totals.blocked)})" if totals.blocked else money(totals.total)
