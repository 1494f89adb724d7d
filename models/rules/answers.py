"""What a letter says to a claim. It answers the claim only if it leaves nothing that the claim is about undecided."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from models.rules import cases
from models.rules.bonifications import ZERO, Bonification, total
from models.rules.calendar import day_end, day_of, day_start
from models.rules.cases import name_of
from models.rules.codes import Basis, Status, Topic, Verdict
from models.rules.contracts import nearest_contract, serves
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.limits import yearly_use
from models.rules.records import Claim, Contract


class Decision(Enum):
    GRANTED = auto()
    GRANTED_EARLIER = auto()
    REFUSED = auto()
    WAITING = auto()


class Finding(NamedTuple):
    """On one interruption, or on a claimed day that has none."""

    decision: Decision
    day: date
    interruption: Interruption | None = None
    amount: Decimal = ZERO
    letters: Sequence[str] = ()
    """Those that granted it earlier."""
    limit: int = 0
    yearly_sum: int = 0
    """Of its kind, up to and including it."""
    yearly_limit: int = 0
    end_customer: bool = True


class Answer(NamedTuple):
    claim: Claim
    verdict: Verdict | None
    """None while something is undecided. The claim then stays open."""
    granted: Sequence[Bonification]
    """What the letter grants, of all that the claim covers."""
    findings: Sequence[Finding]
    """On each interruption named. If none is, on the last one before the claim, should that earn nothing."""
    is_late: bool = False

    @property
    def amount(self) -> Decimal:
        """For what was asked."""
        if self.claim.outages:
            return total(finding.amount for finding in self.findings)
        return total(bonification.change for bonification in self.granted)

    @property
    def unasked(self) -> Decimal:
        """What the letter also grants, for interruptions that the claim does not name."""
        return total(bonification.change for bonification in self.granted) - self.amount

    def named(self, decision: Decision) -> list[Finding]:
        return [finding for finding in self.findings if self.claim.outages and finding.decision == decision]


def meant_by(name: str, claim: Claim, history: Sequence[Interruption]) -> list[Interruption]:
    """The one that began then; else the nearest of its outage, which was corrected; else those of that day."""
    day = cases.named_day(name)
    if exact := [interruption for interruption in history if name_of(interruption.start) == name]:
        return [max(exact, key=lambda interruption: interruption.length)]
    sources = claim.sources.split(",")
    if moved := [interruption for interruption in history if f"{name}={interruption.outage_id}" in sources]:
        return [min(moved, key=lambda interruption: abs(interruption.start - day_start(day)))]
    return [cut for cut in history if cut.start < day_end(day) and cut.end > day_start(day)]


class Examination:
    """One claim against its point's interruptions and its customer's bonifications."""

    def __init__(
        self,
        claim: Claim,
        contracts: Sequence[Contract],
        history: Sequence[Interruption],
        bonifications: Sequence[Bonification],
        law: Law,
    ) -> None:
        self._claim, self._contracts, self._history, self._law = claim, contracts, history, law
        customer_id = cases.contract_of(claim, contracts).customer_id
        self.interruptions = [
            interruption
            for interruption in history
            if claim.topic == Topic.OUTAGE
            and day_of(interruption.start) <= claim.received
            and serves(contracts, customer_id, day_of(interruption.start))
        ]
        self.covered = [
            bonification
            for bonification in bonifications
            if bonification.lines
            and bonification.topic == claim.topic
            and cases.covers(claim, contracts, bonification.contract.customer_id, bonification.day)
        ]

    @property
    def lasting(self) -> list[Interruption]:
        """Those that are longer than short."""
        return [cut for cut in self.interruptions if cut.length > self._law.terms_at(cut.start).longest_short]

    def earned_by(self, interruption: Interruption) -> list[Bonification]:
        return [owed for owed in self.covered if owed.excess and owed.excess.interruption == interruption]

    def finding(self, interruption: Interruption, granted: Sequence[Bonification] = ()) -> Finding:
        day = day_of(interruption.start)
        earned = self.earned_by(interruption)
        if interruption.ongoing or any(_waits(owed, granted) for owed in earned):
            return Finding(Decision.WAITING, day, interruption)
        if paid := [owed for owed in earned if owed in granted]:
            return Finding(Decision.GRANTED, day, interruption, total(owed.change for owed in paid))
        if earned:
            numbers = dict.fromkeys(number for owed in earned for grant in owed.grants for number in grant.letters)
            return Finding(Decision.GRANTED_EARLIER, day, interruption, letters=list(numbers))
        contract, terms = nearest_contract(self._contracts, day), self._law.terms_on(day)
        so_far = [earlier for earlier in self._history if earlier.start <= interruption.start]
        return Finding(
            Decision.REFUSED,
            day,
            interruption,
            limit=terms.limit(contract, Basis.single(interruption.planned)),
            yearly_sum=yearly_use(so_far, day.year)[interruption.planned],
            yearly_limit=terms.limit(contract, Basis.yearly(interruption.planned)),
            end_customer=contract.end_customer,
        )

    def _on_named(self, granted: Sequence[Bonification]) -> Iterator[Finding]:
        seen: set[Interruption] = set()
        for name in cases.named_outages(self._claim):
            meant = meant_by(name, self._claim, self.interruptions)
            if not meant:
                yield Finding(Decision.REFUSED, cases.named_day(name))
            yield from (self.finding(interruption, granted) for interruption in meant if interruption not in seen)
            seen.update(meant)

    def _on_last(self, granted: Sequence[Bonification]) -> list[Finding]:
        """A claim that names nothing is most likely about it."""
        findings = (self.finding(interruption, granted) for interruption in self.lasting[-1:])
        return [finding for finding in findings if finding.decision != Decision.GRANTED]

    def answer(self, members: Sequence[Bonification] = ()) -> Answer:
        """That of a letter with these bonifications. One that has lapsed keeps only a claim that names it open."""
        granted = [owed for owed in self.covered if owed in members and (owed.change > 0 or not owed.grants)]
        if self._claim.outages:
            findings = list(self._on_named(granted))
            decisions = {finding.decision for finding in findings}
            waits, refuses = Decision.WAITING in decisions, Decision.REFUSED in decisions
            grants = Decision.GRANTED in decisions
        else:
            findings, refuses, grants = self._on_last(granted), False, bool(granted)
            waits = any(interruption.ongoing for interruption in self.interruptions) or any(
                _waits(owed, granted) and not owed.time_barred for owed in self.covered
            )
        verdict = Verdict.REFUSED
        if grants:
            verdict = Verdict.PARTLY if refuses else Verdict.UPHELD
        return Answer(self._claim, None if waits else verdict, granted, findings)


def _waits(bonification: Bonification, granted: Sequence[Bonification]) -> bool:
    is_open = bonification.status != Status.GRANTED and (bonification.change > 0 or not bonification.grants)
    return is_open and bonification not in granted
