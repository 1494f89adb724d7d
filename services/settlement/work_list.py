"""Everything in customer care that is not yet done."""

from collections.abc import Iterator
from datetime import date

from more_itertools import map_reduce

from models.errors import Progress, no_progress
from models.results.cases import Case, Deadlines, Urgency, WorkItem
from models.results.hub import FollowUp
from models.rules.accounts import Account
from models.rules.bonifications import Bonification, total
from models.rules.codes import Status
from models.store import calls, handovers, letters, outages
from services.recording import cases
from services.register import legal_figures
from services.register.register import Register
from services.settlement import follow_ups, settling

_ORDER = {urgency: rank for rank, urgency in enumerate(Urgency)}


def _of_bonification(bonification: Bonification, today: date) -> WorkItem:
    """A decrease has no deadline of its own: it goes into the letter that carries the increases."""
    if bonification.time_barred and bonification.change >= 0:
        return WorkItem(Urgency.TIME_BARRED, None, bonification)
    deadline = bonification.deadline if bonification.change > 0 or not bonification.grants else None
    usual = Urgency.LATER if bonification.status == Status.DUE else Urgency(bonification.status)
    return WorkItem(Urgency.of_deadline(deadline, today) or usual, deadline, bonification)


def _of_account(account: Account, today: date) -> Iterator[WorkItem]:
    if account.needs_decision:
        yield WorkItem(Urgency.DECISION, None, account)
    for bonification in account.bonifications:
        if bonification.status not in (Status.GRANTED, Status.AWAITING_CLAIM) and not (
            account.needs_decision and bonification.change < 0
        ):
            yield _of_bonification(bonification, today)


def _claimed(item: WorkItem, claim: Case, today: date) -> WorkItem:
    """A consumer's claim needs its answer before the term for granting ends."""
    answer_by = claim.accepted_after
    if answer_by is None or answer_by >= (item.deadline or date.max):
        return item._replace(case_number=claim.number)
    return WorkItem(Urgency.of_deadline(answer_by, today) or item.urgency, answer_by, item.subject, claim.number)


def _is_in_view(item: WorkItem, view: str) -> bool:
    if view == "pressing":
        return item.urgency in (Urgency.OVERDUE, Urgency.WEEK)
    if view == Urgency.CORRECTION:
        is_correction = isinstance(item.subject, Bonification) and item.subject.status == Status.CORRECTION
        return is_correction or item.rejected is not None or isinstance(item.subject, FollowUp)
    if view == Urgency.BLOCKED:
        return isinstance(item.subject, Bonification) and item.subject.missing is not None
    return view in ("", item.urgency)


def _rejected(register: Register) -> list[WorkItem]:
    """An account that needs a decision is on the list for that, and is not handed over until then."""
    with register.read() as connection:
        records = handovers.failed_records(connection)
        if not records:
            return []
        amounts = handovers.of_ids(connection, {record.entry_id for record in records})
        law = legal_figures.law_in_use(connection)
        accounts = settling.accounts_of_points(connection, {item.point_id for item in amounts}, law, register.when())
    sums = map_reduce(amounts, lambda item: item.customer_id, lambda item: item.amount, total)
    return [
        WorkItem(Urgency.CORRECTION, None, account, rejected=sums[account.customer_id])
        for account in accounts
        if account.customer_id in sums and not account.needs_decision
    ]


def items(register: Register, view: str = "", progress: Progress = no_progress) -> list[WorkItem]:
    """The most urgent first. `view` is an urgency, or `pressing` for the first two."""
    today = register.when().today
    listed = [item for account in settling.waiting_accounts(register, progress) for item in _of_account(account, today)]
    open_cases = cases.listed(register, "open")
    claims = {open_case.claim_key: open_case for open_case in open_cases}
    covered = set()
    for index, item in enumerate(listed):
        subject = item.subject
        if isinstance(subject, Bonification) and not subject.grants and item.urgency != Urgency.TIME_BARRED:
            key = subject.claim_key
            if key in claims:  # The claim is on the list as what it made due.
                covered.add(key)
                listed[index] = _claimed(item, claims[key], today)
    for case in open_cases:
        if case.claim_key not in covered:
            urgency = case.urgency(today) or Urgency.LATER
            listed.append(WorkItem(urgency, case.first_term, case, case.number))
    listed += _rejected(register)
    with register.read() as connection:
        for follow_up in follow_ups.listed(connection, today):
            listed.append(WorkItem(Urgency.CORRECTION, None, follow_up, follow_up.item.about))
    listed.sort(key=lambda item: (_ORDER[item.urgency], item.deadline or date.max))
    return [item for item in listed if _is_in_view(item, view)]


def answer_days(register: Register) -> Deadlines:
    return {case.claim_key: case.accepted_after for case in cases.listed(register, "open") if case.accepted_after}


def open_claim_to(register: Register, bonification: Bonification) -> Case | None:
    if bonification.grants or not bonification.claim_day:
        return None
    return next((case for case in cases.listed(register, "open") if case.claim_key == bonification.claim_key), None)


def waiting_for_dispatch(register: Register) -> dict[str, int]:
    """Open calls, and outages under way."""
    now = register.clock()
    with register.read() as connection:
        open_calls = calls.not_closed(connection)
        unfinished = [outage for outage in outages.unfinished(connection, now) if not outage.cancelled]
    under_way = sum(any(stage.under_way(now) for stage in outage.stages) for outage in unfinished)
    return {"calls": len(open_calls), "outages": under_way}


def waiting_for_care(register: Register, progress: Progress = no_progress) -> dict[str, int]:
    """The whole work list, the bonifications on it that a clerk can act on, and returned letters. These can be slow."""
    listed = items(register, progress=progress)
    waiting = (item.subject for item in listed if isinstance(item.subject, Bonification))
    with register.read() as connection:
        returned = letters.returned_and_not_repeated(connection)
    return {"cases": len(listed), "bonifications": sum(not owed.ongoing for owed in waiting), "letters": returned}
