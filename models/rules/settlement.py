"""A point's bonifications with their amounts, deadlines and statuses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from models.rules import choices
from models.rules.bonifications import ZERO, Anchor, Bonification, Grant, Line, total
from models.rules.calendar import day_of
from models.rules.codes import Basis, Formula, Missing, Status, Topic
from models.rules.energy import Readings
from models.rules.entitlements import Dossier, Entitlement, entitlements
from models.rules.law import Law
from models.rules.limits import Excess
from models.rules.matching import follow
from models.rules.pricing import energy_lines, entered_energy_lines, share_line, voltage_line
from models.rules.records import ManualEntry, QualityAmount, Request, VoltageDay

_MISSING_ORDER = tuple(Missing)


def _claim(each: Entitlement, dossier: Dossier, today: date) -> tuple[bool, date | None]:
    """Whether a claim is needed, and the earliest one that covers the entitlement."""
    if isinstance(each.fact, Excess) and each.contract.low:
        days = [
            *(claim.received for claim in dossier.claims if claim.topic == Topic.OUTAGE),
            *dossier.neighbours_claims,
        ]
    elif isinstance(each.fact, VoltageDay | QualityAmount):
        days = [claim.received for claim in dossier.claims if claim.topic == Topic.VOLTAGE]
    else:
        return False, None
    return True, min((day for day in days if each.day <= day <= today), default=None)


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
    today: date

    def _entered_line(self, each: Entitlement, manual: ManualEntry) -> Line:
        line = Line(Formula.MANUAL, each.day, manual.amount, note=manual.note)
        if isinstance(each.fact, VoltageDay):
            measured = voltage_line(each.fact, self.readings, self.law)
            return line._replace(deviation=measured.deviation, delta_u=measured.delta_u, hours=measured.hours)
        return line

    def _lines(self, each: Entitlement, manual: ManualEntry | None, paid_on: date) -> list[Line]:
        fact = each.fact
        law = self.law
        if manual and manual.amount is not None:
            return [self._entered_line(each, manual)]
        if isinstance(fact, QualityAmount):
            return [Line(Formula.MANUAL, each.day, fact.amount, note=fact.note)]
        terms = law.terms_on(each.day)
        kwh = manual.energy_kwh if manual else None
        if isinstance(fact, Excess) and kwh is not None:
            lines = entered_energy_lines(fact.periods, kwh, terms.multiplier(each.contract), law)
        elif isinstance(fact, Excess):
            history = self.dossier.interruptions
            lines = energy_lines(fact.periods, each.contract, history, self.readings, law=law, terms=terms)
        elif isinstance(fact, VoltageDay):
            lines = [voltage_line(fact if kwh is None else replace(fact, energy_kwh=kwh), self.readings, law)]
        else:
            standard = each.anchor.basis.standard
            divisor = terms.tariff.divisors[standard]
            term = law.request_term(fact.received) if isinstance(fact, Request) else None
            lines = [share_line(standard, divisor, last_day=each.last_day, term=term, paid_on=paid_on, law=law)]
        if not terms.gives_amounts:
            return [line._replace(amount=None, missing=Missing.LAW) for line in lines]
        return lines

    def bonification(self, each: Entitlement, manual: ManualEntry | None, grants: tuple[Grant, ...]) -> Bonification:
        dossier = self.dossier
        law = self.law
        lines = self._lines(each, manual, paid_on=min((grant.first_day for grant in grants), default=self.today))
        missing = min((line.missing for line in lines if line.missing), key=_MISSING_ORDER.index, default=None)
        amount = None if missing else total(line.amount for line in lines)
        energies = [line.energy_kwh for line in lines if line.energy_kwh is not None]
        needs_claim, claim_day = _claim(each, dossier, self.today)
        unclaimed = needs_claim and claim_day is None
        deadline = None
        if not each.ongoing and not unclaimed:
            deadline = law.grant_term(each.day, counted_from=max(each.last_day, claim_day or date.min))
        excess = each.fact if isinstance(each.fact, Excess) else None
        counted = choices.counted_before(excess, dossier.interruptions, law) if excess else ()
        made = list(choices.of_excess(excess, counted, dossier.interruptions, law)) if excess else []
        for line in lines:
            made += choices.of_line(line, each.day, law)
        return Bonification(
            point=dossier.point,
            contract=each.contract,
            anchor=each.anchor,
            day=each.day,
            last_day=each.last_day,
            lines=tuple(lines),
            amount=amount,
            energy_kwh=sum(energies, Decimal("0.000")) if len(energies) == len(lines) else None,
            missing=missing,
            status=_status(amount, grants, ongoing=each.ongoing, unclaimed=unclaimed),
            terms=law.terms_on(each.day),
            deadline=deadline,
            ongoing=each.ongoing,
            claim_day=claim_day,
            needs_claim=needs_claim,
            excess=excess,
            counted=counted,
            grants=grants,
            choices=tuple(dict.fromkeys(made)),
            manual_note=manual.note if manual else "",
        )


def _withdrawn(grant: Grant, dossier: Dossier, law: Law) -> Bonification:
    """A bonification that a letter granted and the facts no longer give."""
    day = day_of(grant.anchor.start)
    return Bonification(
        point=dossier.point,
        contract=next(each for each in dossier.contracts if each.id == grant.contract_id),
        anchor=grant.anchor,
        day=day,
        last_day=day,
        lines=(),
        amount=ZERO,
        energy_kwh=None,
        missing=None,
        status=_status(ZERO, [grant], ongoing=False, unclaimed=False),
        terms=law.terms_on(day),
        grants=(grant,),
    )


def manual_entries_of(dossier: Dossier, current: Sequence[Entitlement]) -> dict[int | None, ManualEntry]:
    """Manual entries by the index of their entitlement."""
    anchors = [(Anchor(Basis(each.basis), each.start, each.end, each.detail), None) for each in dossier.manual_entries]
    return dict(zip(follow(anchors, current), dossier.manual_entries, strict=True))


def settle(
    dossier: Dossier, readings: Readings, law: Law, now: int, today: date, wanted: Callable[[date], bool]
) -> list[Bonification]:
    """The bonifications whose day is `wanted`, as they stand at `now`."""
    current = entitlements(dossier, law, now, today)
    manual = manual_entries_of(dossier, current) if dossier.manual_entries else {}
    grants: dict[int | None, tuple[Grant, ...]] = {}
    if dossier.grants:
        indices = follow([(grant.anchor, grant.contract_id) for grant in dossier.grants], current)
        for index, grant in zip(indices, dossier.grants, strict=True):
            grants[index] = (*grants.get(index, ()), grant)
    calculator = _Calculator(dossier, readings, law, today)
    found = [
        calculator.bonification(each, manual.get(index), grants.get(index, ()))
        for index, each in enumerate(current)
        if wanted(each.day)
    ]
    for grant in grants.get(None, ()):
        if grant.first_day <= today and wanted(day_of(grant.anchor.start)):
            found.append(_withdrawn(grant, dossier, law))
    return sorted(found, key=lambda each: (each.anchor.start, each.basis))
