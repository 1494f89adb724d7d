"""A point's accounts, with their bonifications' amounts, deadlines and statuses."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from models.rules import cases
from models.rules import interruptions as marks
from models.rules.accounts import Account, balanced
from models.rules.bonifications import ZERO, Bonification, Grant, Line, total
from models.rules.calendar import changes_clock, day_of
from models.rules.cases import last_day_to_claim
from models.rules.codes import EnergySource, Formula, Missing, Status, Topic
from models.rules.contracts import nearest_contract, of_customer, place_on, serves
from models.rules.energy import Readings
from models.rules.entitlements import Dossier, Entitlement, entitlements
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.ledger import grants_of
from models.rules.limits import Excess
from models.rules.matching import (
    ManualMatches,
    follow_grants,
    follow_manual_entries,
    is_of_outage,
    origins,
    shares_event,
)
from models.rules.pricing import energy_lines, entered_energy_lines, share_line, voltage_line
from models.rules.records import Contract, ManualEntry, QualityAmount, Request, Stage, VoltageDay

# Which of our readings of the law bore on an amount. A letter states each of them.


_BY_MARK = {
    marks.MERGED: "merged",
    marks.SHIFTED: "kinds_overlap",
    marks.SHARED_FEED: "shared_feed",
    marks.UNANNOUNCED: "unannounced",
    marks.NOTICE_UNRECORDED: "notice_unrecorded",
}


def choices_of_excess(
    excess: Excess,
    counted: Sequence[Interruption],
    history: Sequence[Interruption],
    contracts: Sequence[Contract],
    law: Law,
) -> Iterator[str]:
    cut = excess.interruption
    contract = excess.contract
    seen = cut.marks
    for interruption in counted:
        seen |= interruption.marks
    yield from (name for mark, name in _BY_MARK.items() if seen & mark)
    if not law.terms_at(cut.start).binds(contract) and contract.own_limit(excess.basis) is None:
        yield "table_limits"
    if excess.basis.is_single:
        return
    year = day_of(cut.start).year
    if any(
        earlier.start <= cut.start
        and earlier.length > law.terms_at(earlier.start).longest_very_long
        and earlier.planned == cut.planned
        and day_of(earlier.end - 1).year >= year
        for earlier in history
    ):
        settings = law.terms_at(cut.start).settings
        yield "catastrophic_in_sum" if settings.catastrophic_in_yearly_sum else "catastrophic_outside_sum"
    if excess.periods[-1][1] < cut.end and day_of(cut.end - 1).year == year:
        yield "paid_once"
    if any(day_of(span.start).year != day_of(span.end - 1).year for span in (*counted, cut)):
        yield "new_year"
    if any(not serves(contracts, contract.customer_id, day_of(span.start)) for span in counted):
        yield "sum_of_point"


def counted_before(excess: Excess, history: Sequence[Interruption]) -> tuple[Interruption, ...]:
    """The earlier interruptions that make up a yearly excess's sum."""
    cut = excess.interruption
    if excess.basis.is_single:
        return ()
    year = day_of(cut.start).year
    return tuple(
        interruption
        for interruption in history
        if interruption.start < cut.start
        and interruption.planned == cut.planned
        and interruption.in_yearly_sum
        and day_of(interruption.end - 1).year == year
    )


def choices_of_line(line: Line, event_day: date, law: Law) -> Iterator[str]:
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


# A point's accounts, with their bonifications' amounts, deadlines and statuses.


_MISSING_ORDER = tuple(Missing)


def _claim(entitlement: Entitlement, dossier: Dossier, today: date) -> tuple[bool, date | None, bool]:
    """Whether a claim is needed, the day of the earliest one that covers it, and whether that is a neighbour's."""
    neighbours: list[date] = []
    if isinstance(entitlement.fact, Excess) and entitlement.contract.low:
        topic = Topic.OUTAGE
        place = place_on(dossier.point, dossier.former_places, entitlement.day).place
        neighbours += (day for day in dossier.neighbours_claims.get(place, ()) if entitlement.day <= day)
    elif isinstance(entitlement.fact, VoltageDay | QualityAmount):
        topic = Topic.VOLTAGE
    else:
        return False, None, False
    own = [
        claim.received
        for claim in dossier.claims
        if claim.topic == topic
        and cases.covers(claim, dossier.contracts, entitlement.contract.customer_id, entitlement.day)
    ]
    first = min((day for day in (*own, *neighbours) if day <= today), default=None)
    return True, first, first is not None and first not in own


def _status(amount: Decimal | None, grants: Sequence[Grant], ongoing: bool, unclaimed: bool) -> Status:
    if grants:
        return Status.GRANTED if amount == total(grant.amount for grant in grants) else Status.CORRECTION
    if ongoing:
        return Status.ONGOING
    if amount is None:
        return Status.BLOCKED
    return Status.AWAITING_CLAIM if unclaimed else Status.DUE


@dataclass(frozen=True, slots=True)
class _Calculator:
    """Works out one point's bonifications."""

    dossier: Dossier
    readings: Readings
    law: Law
    now: int
    today: date

    def _entered_line(self, entitlement: Entitlement, manual: ManualEntry) -> Line:
        line = Line(Formula.MANUAL, entitlement.day, manual.amount, note=manual.note)
        if isinstance(entitlement.fact, VoltageDay):
            measured = voltage_line(entitlement.fact, self.readings, self.law)
            return line._replace(deviation=measured.deviation, delta_u=measured.delta_u, hours=measured.hours)
        return line

    def _lines(self, entitlement: Entitlement, manual: ManualEntry | None, paid_on: date) -> list[Line]:
        fact = entitlement.fact
        law = self.law
        if manual and manual.amount is not None:
            return [self._entered_line(entitlement, manual)]
        if isinstance(fact, QualityAmount):
            return [Line(Formula.MANUAL, entitlement.day, fact.amount, note=fact.note)]
        terms = law.terms_on(entitlement.day)
        kwh = manual.energy_kwh if manual else None
        profile = law.profiles.of(entitlement.contract.tariff_group, entitlement.day)
        if isinstance(fact, Excess) and kwh is not None:
            lines = entered_energy_lines(fact.periods, kwh, terms.multiplier(entitlement.contract), law)
        elif isinstance(fact, Excess):
            history = self.dossier.interruptions
            lines = energy_lines(
                fact.periods, entitlement.contract, history, self.readings, law=law, terms=terms, profile=profile
            )
        elif isinstance(fact, VoltageDay):
            record = fact if kwh is None else replace(fact, energy_kwh=kwh)
            lines = [voltage_line(record, self.readings, law, profile)]
        else:
            standard = entitlement.anchor.basis.standard
            term = cases.answer_term(fact, entitlement.contract, law) if isinstance(fact, Request) else None
            lines = [share_line(standard, terms, last_day=entitlement.last_day, term=term, paid_on=paid_on, law=law)]
        if not terms.gives_amounts:
            return [line._replace(amount=None, missing=Missing.LAW) for line in lines]
        return lines

    def bonification(
        self, entitlement: Entitlement, manual: ManualEntry | None, grants: tuple[Grant, ...], was_granted: bool
    ) -> Bonification:
        dossier = self.dossier
        law = self.law
        lines = self._lines(entitlement, manual, paid_on=min((grant.first_day for grant in grants), default=self.today))
        missing = min((line.missing for line in lines if line.missing), key=_MISSING_ORDER.index, default=None)
        amount = None if missing else total(line.amount for line in lines)
        energies = [line.energy_kwh for line in lines if line.energy_kwh is not None]
        needs_claim, claim_day, by_neighbours_claim = _claim(entitlement, dossier, self.today)
        unclaimed = needs_claim and claim_day is None
        deadline = None
        if not entitlement.ongoing and not unclaimed:
            counted_from = claim_day or entitlement.last_day
            if isinstance(entitlement.fact, Excess):  # A claim may come in before the excess ends.
                counted_from = max(counted_from, entitlement.last_day)
            deadline = law.grant_term(entitlement.day, counted_from=counted_from)
        excess = entitlement.fact if isinstance(entitlement.fact, Excess) else None
        counted = counted_before(excess, dossier.interruptions) if excess else ()
        made = list(choices_of_excess(excess, counted, dossier.interruptions, dossier.contracts, law)) if excess else []
        for line in lines:
            made += choices_of_line(line, entitlement.day, law)
        status = _status(amount, grants, ongoing=entitlement.ongoing, unclaimed=unclaimed and not was_granted)
        return Bonification(
            point=dossier.point,
            contract=entitlement.contract,
            anchor=entitlement.anchor,
            day=entitlement.day,
            last_day=entitlement.last_day,
            lines=tuple(lines),
            amount=amount,
            energy_kwh=sum(energies, Decimal("0.000")) if len(energies) == len(lines) else None,
            missing=missing,
            status=status,
            in_account=bool(grants) or status == Status.DUE,
            terms=law.terms_on(entitlement.day),
            deadline=deadline,
            ongoing=entitlement.ongoing,
            claim_day=claim_day,
            needs_claim=needs_claim,
            by_neighbours_claim=by_neighbours_claim,
            excess=excess,
            counted=counted,
            grants=grants,
            choices=tuple(dict.fromkeys(made)),
            manual_note=manual.note if manual else "",
            time_barred=status != Status.GRANTED
            and self.today > last_day_to_claim(entitlement.last_day, entitlement.contract),
        )


def _withdrawn(grant: Grant, contracts: Sequence[Contract], calculator: _Calculator) -> Bonification:
    """A bonification that was granted and that the facts no longer give.

    One whose letter or outage is still to come is merely out of sight, as when the clock is behind. It stands.
    """
    day = day_of(grant.anchor.start)
    is_timed = grant.anchor.source_id and is_of_outage(grant.anchor)
    is_ahead = grant.last_day > calculator.today or (is_timed and grant.anchor.end > calculator.now)
    amount = grant.amount if is_ahead else ZERO
    return Bonification(
        point=calculator.dossier.point,
        contract=nearest_contract(contracts, day),
        anchor=grant.anchor,
        day=day,
        last_day=day,
        lines=(),
        amount=amount,
        energy_kwh=None,
        missing=None,
        status=_status(amount, [grant], ongoing=False, unclaimed=False),
        terms=calculator.law.terms_on(day),
        grants=(grant,),
        in_account=True,
    )


def _with_origins(bonification: Bonification, stages: Sequence[Stage]) -> Bonification:
    anchors = {bonification.anchor, *(grant.anchor for grant in bonification.grants)}
    return replace(bonification, origins=frozenset(origin for anchor in anchors for origin in origins(anchor, stages)))


def _account(
    calculator: _Calculator,
    customer_id: int,
    current: Sequence[tuple[Entitlement, ManualEntry | None]],
    stray: Sequence[ManualEntry],
) -> Account:
    dossier = calculator.dossier
    today = calculator.today
    contracts = of_customer(dossier.contracts, customer_id)
    entries = [entry for entry in dossier.entries if entry.customer_id == customer_id]
    grants = grants_of(entries) if entries else []
    matched: dict[int | None, tuple[Grant, ...]] = {}
    if grants:
        for index, grant in zip(
            follow_grants(grants, [entitlement for entitlement, _manual in current]), grants, strict=True
        ):
            matched[index] = (*matched.get(index, ()), grant)
    bonifications = [
        calculator.bonification(
            entitlement,
            manual,
            matched.get(index, ()),
            was_granted=any(shares_event(grant, entitlement) for grant in grants),
        )
        for index, (entitlement, manual) in enumerate(current)
    ]
    bonifications += [_withdrawn(grant, contracts, calculator) for grant in matched.get(None, ())]
    if grants:
        bonifications = [_with_origins(bonification, dossier.stages) for bonification in bonifications]
    bonifications.sort(key=lambda bonification: (bonification.anchor.start, bonification.basis))
    return balanced(Account(dossier.point, nearest_contract(contracts, today), bonifications, entries, stray))


def accounts(
    dossier: Dossier,
    readings: Readings,
    law: Law,
    now: int,
    today: date,
    wanted: Callable[[date], bool] = lambda _day: True,
) -> list[Account]:
    """The point's accounts as they stand at `now`.

    At a point that has no ledger entry, events whose day is not `wanted` are left out, since they offset nothing.
    """
    current = entitlements(dossier, law, now, today)
    manual = ManualMatches({}, [])
    if dossier.manual_entries:
        begun = [manual_entry for manual_entry in dossier.manual_entries if manual_entry.start < now]
        manual = follow_manual_entries(begun, current, dossier.stages)
    by_customer: dict[int, list[tuple[Entitlement, ManualEntry | None]]] = {
        entry.customer_id: [] for entry in dossier.entries
    }
    for index, entitlement in enumerate(current):
        if dossier.entries or wanted(entitlement.day):
            by_customer.setdefault(entitlement.contract.customer_id, []).append(
                (entitlement, manual.by_index.get(index))
            )
    stray: dict[int, list[ManualEntry]] = {}
    for entry in manual.stray:
        customer_id = nearest_contract(dossier.contracts, day_of(entry.start)).customer_id
        stray.setdefault(customer_id, []).append(entry)
        by_customer.setdefault(customer_id, [])
    calculator = _Calculator(dossier, readings, law, now, today)
    return [
        _account(calculator, customer_id, by_customer[customer_id], stray.get(customer_id, ()))
        for customer_id in by_customer
    ]


def bonifications_of(accounts: Iterable[Account], today: date, wanted: Callable[[date], bool]) -> list[Bonification]:
    """One point's, in time order. What a letter after `today` granted for a later event is not yet withdrawn."""
    members = [
        bonification
        for account in accounts
        for bonification in account.bonifications
        if wanted(bonification.day) and (bonification.lines or bonification.grants[0].first_day <= today)
    ]
    return sorted(members, key=lambda bonification: (bonification.anchor.start, bonification.basis))
