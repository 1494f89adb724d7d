"""What a point's customers are entitled to, before any amount is worked out."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from models.rules import cases
from models.rules.bonifications import Anchor
from models.rules.calendar import day_end, day_of, day_start
from models.rules.codes import Basis, Topic
from models.rules.contracts import contract_on, nearest_contract
from models.rules.interruptions import Interruption
from models.rules.law import REQUEST_STANDARDS, Law
from models.rules.ledger import Entry
from models.rules.limits import Excess
from models.rules.records import (
    Breach,
    Claim,
    Contract,
    FormerPlace,
    ManualEntry,
    Point,
    QualityAmount,
    Request,
    Stage,
    VoltageDay,
)


@dataclass(frozen=True, slots=True)
class Dossier:
    """All that is known of one point, over all years."""

    point: Point
    contracts: Sequence[Contract]
    stages: Sequence[Stage]
    interruptions: Sequence[Interruption]
    excesses: Sequence[Excess]
    unannounced: Sequence[Stage] = ()
    """The planned stages that have begun without notice in time, in time order."""
    claims: Sequence[Claim] = ()
    neighbours_claims: Mapping[str, Sequence[date]] = field(default_factory=dict)
    """The days of the claims that serve each delivery place."""
    former_places: Sequence[FormerPlace] = ()
    requests: Sequence[Request] = ()
    breaches: Sequence[Breach] = ()
    voltage_days: Sequence[VoltageDay] = ()
    quality_amounts: Sequence[QualityAmount] = ()
    manual_entries: Sequence[ManualEntry] = ()
    entries: Sequence[Entry] = ()


class Entitlement(NamedTuple):
    anchor: Anchor
    contract: Contract
    day: date
    last_day: date
    fact: Excess | Stage | Request | Breach | VoltageDay | QualityAmount
    ongoing: bool = False


def claims_serving_neighbours(
    claims: Sequence[Claim], excesses: Sequence[Excess], contracts: Sequence[Contract]
) -> list[date]:
    """A claim serves the delivery place only if it covers an excess of the claimant's own."""
    owed = [
        (excess.contract.customer_id, day_of(excess.interruption.start))
        for excess in excesses
        if excess.contract.end_customer
    ]
    return [
        claim.received
        for claim in claims
        if claim.topic == Topic.OUTAGE and any(cases.covers(claim, contracts, *event) for event in owed)
    ]


def _unannounced(dossier: Dossier, now: int) -> Iterator[Entitlement]:
    """Standards 4 and 5: once per outage, dated its first unannounced start."""
    by_outage: dict[int, Entitlement] = {}
    for stage in dossier.unannounced:
        day = day_of(stage.start)
        contract = contract_on(dossier.contracts, day)
        if contract is None:
            continue
        anchor = Anchor(
            Basis.SERVICE_4 if contract.low else Basis.SERVICE_5, stage.start, stage.start + 1, "", stage.outage_id
        )
        first = by_outage.setdefault(stage.outage_id, Entitlement(anchor, contract, day, day, stage))
        if stage.end is None or stage.end > now:
            by_outage[stage.outage_id] = first._replace(ongoing=True)
    return iter(by_outage.values())


def entitlements(dossier: Dossier, law: Law, now: int, today: date) -> list[Entitlement]:
    earned = []
    for excess in dossier.excesses:
        if excess.contract.end_customer:
            cut = excess.interruption
            anchor = Anchor(excess.basis, cut.start, cut.end, "", cut.outage_id)
            last_day = day_of(excess.periods[-1][1] - 1)
            earned.append(Entitlement(anchor, excess.contract, day_of(cut.start), last_day, excess, cut.ongoing))
    earned += _unannounced(dossier, now)
    automatic = {(entitlement.anchor.basis, entitlement.day) for entitlement in earned}
    repeats: Counter[tuple[str, date, str]] = Counter()

    def add(
        basis: Basis,
        day: date,
        fact: Request | Breach | VoltageDay | QualityAmount,
        detail: str = "",
        last_day: date | None = None,
    ) -> None:
        if day <= today:
            repeat = repeats[basis, day, detail]
            repeats[basis, day, detail] += 1
            anchor = Anchor(basis, day_start(day), day_end(day), f"{detail}#{repeat}" if repeat else detail, fact.id)
            ongoing = isinstance(fact, Request) and (fact.settled is None or fact.settled > today)
            contract = (
                cases.contract_of(fact, dossier.contracts)
                if isinstance(fact, Request)
                else nearest_contract(dossier.contracts, day)
            )
            earned.append(Entitlement(anchor, contract, day, last_day or day, fact, ongoing))

    for breach in dossier.breaches:
        # A clerk's record of a breach that already arose by itself is the same breach.
        if (Basis.service(breach.standard), breach.day) not in automatic:
            add(Basis.service(breach.standard), breach.day, breach, breach.reference)
    for request in dossier.requests:
        last_day = min(request.settled or today, today)
        term = cases.answer_term(request, cases.contract_of(request, dossier.contracts), law)
        if request.kind in REQUEST_STANDARDS and term and last_day > term:
            detail = f"{request.kind} {request.reference}".strip()
            add(Basis.service(REQUEST_STANDARDS[request.kind]), request.received, request, detail, last_day=last_day)
    for record in dossier.voltage_days:
        if abs(record.deviation) > law.terms_on(record.day).voltage_band:
            add(Basis.VOLTAGE, record.day, record)
    for quality in dossier.quality_amounts:
        add(Basis.QUALITY, quality.day, quality, quality.parameter)
    return earned
