"""A point's bonifications with their amounts, deadlines and statuses."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from models.rules import choices
from models.rules.bonifications import ZERO, Anchor, Bonification, Grant, Line, total
from models.rules.calendar import day_of, term_end
from models.rules.codes import Basis, Formula, Missing, Status, Topic
from models.rules.energy import Readings
from models.rules.entitlements import Dossier, Entitlement, entitlements, follow, request_term
from models.rules.law import FIRST_DAY_WITH_AMOUNTS, GRANT_TERM_DAYS, Law
from models.rules.limits import Excess
from models.rules.pricing import energy_lines, entered_energy_lines, share_line, voltage_line
from models.rules.records import ManualEntry, QualityAmount, Request, VoltageDay


def _lines(
    each: Entitlement, manual: ManualEntry | None, paid_on: date, dossier: Dossier, readings: Readings, law: Law
) -> list[Line]:
    fact, kwh = each.fact, manual.energy_kwh if manual else None
    if manual and manual.amount is not None:
        line = voltage_line(fact, readings, law) if isinstance(fact, VoltageDay) else Line(Formula.MANUAL, each.day)
        return [
            Line(
                Formula.MANUAL,
                each.day,
                manual.amount,
                deviation=line.deviation,
                delta_u=line.delta_u,
                hours=line.hours,
                note=manual.note,
            )
        ]
    if isinstance(fact, QualityAmount):
        return [Line(Formula.MANUAL, each.day, fact.amount, note=fact.note)]
    if isinstance(fact, Excess) and kwh is not None:
        lines = entered_energy_lines(fact.periods, kwh, each.contract, law)
    elif isinstance(fact, Excess):
        lines = energy_lines(fact.periods, each.contract, dossier.interruptions, readings, law)
    elif isinstance(fact, VoltageDay):
        lines = [voltage_line(fact if kwh is None else replace(fact, energy_kwh=kwh), readings, law)]
    else:
        term = request_term(fact, law.settings) if isinstance(fact, Request) else None
        lines = [share_line(each.anchor.basis.standard, each.last_day, term, paid_on, law)]
    if each.day < FIRST_DAY_WITH_AMOUNTS:
        return [line._replace(amount=None, missing=Missing.LAW) for line in lines]
    return lines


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


def _bonification(
    each: Entitlement,
    manual: ManualEntry | None,
    grants: tuple[Grant, ...],
    dossier: Dossier,
    readings: Readings,
    law: Law,
    today: date,
) -> Bonification:
    settings = law.settings
    lines = _lines(each, manual, min((grant.first_day for grant in grants), default=today), dossier, readings, law)
    missing = min((line.missing for line in lines if line.missing), key=list(Missing).index, default=None)
    amount = None if missing else total(line.amount for line in lines)
    energies = [line.energy_kwh for line in lines if line.energy_kwh is not None]
    needs_claim, claim_day = _claim(each, dossier, today)
    unclaimed = needs_claim and claim_day is None
    deadline = None
    if not each.ongoing and not unclaimed:
        counted_from = max(each.last_day, claim_day or date.min)
        deadline = term_end(counted_from, GRANT_TERM_DAYS, settings.terms_end_on_working_day)
    excess = each.fact if isinstance(each.fact, Excess) else None
    counted = choices.counted_before(excess, dossier.interruptions, settings) if excess else ()
    made = list(choices.of_excess(excess, counted, dossier.interruptions, settings)) if excess else []
    for line in lines:
        made += choices.of_line(line, each.day.toordinal(), settings)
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
        status=_status(amount, grants, each.ongoing, unclaimed),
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


def _withdrawn(grant: Grant, dossier: Dossier) -> Bonification:
    """A bonification that a letter granted and the facts no longer give."""
    contract = next(each for each in dossier.contracts if each.id == grant.contract_id)
    day, status = day_of(grant.anchor.start), _status(ZERO, [grant], False, False)
    return Bonification(dossier.point, contract, grant.anchor, day, day, (), ZERO, None, None, status, grants=(grant,))


def manual_entries_of(dossier: Dossier, current: Sequence[Entitlement]) -> dict[int | None, ManualEntry]:
    """Manual entries by the index of their entitlement."""
    anchors = [(Anchor(Basis(each.basis), each.start, each.end, each.detail), None) for each in dossier.manual_entries]
    return dict(zip(follow(anchors, current), dossier.manual_entries, strict=True))


def settle(
    dossier: Dossier, readings: Readings, law: Law, now: int, today: date, wanted: Callable[[date], bool]
) -> list[Bonification]:
    """The bonifications whose day is `wanted`, as they stand at `now`."""
    current = entitlements(dossier, now, today, law.settings)
    manual = manual_entries_of(dossier, current) if dossier.manual_entries else {}
    grants: dict[int | None, tuple[Grant, ...]] = {}
    if dossier.grants:
        indices = follow([(grant.anchor, grant.contract_id) for grant in dossier.grants], current)
        for index, grant in zip(indices, dossier.grants, strict=True):
            grants[index] = (*grants.get(index, ()), grant)
    found = [
        _bonification(each, manual.get(index), grants.get(index, ()), dossier, readings, law, today)
        for index, each in enumerate(current)
        if wanted(each.day)
    ]
    for grant in grants.get(None, ()):
        if grant.first_day <= today and wanted(day_of(grant.anchor.start)):
            found.append(_withdrawn(grant, dossier))
    return sorted(found, key=lambda each: (each.anchor.start, each.basis))
