"""Everything in customer care that is not yet done."""

from collections.abc import Iterator
from datetime import date

from models.errors import Progress, no_progress
from models.results.cases import Urgency, WorkItem
from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.rules.codes import Status
from models.rules.records import Claim
from services.recording import cases
from services.register.register import Register
from services.settlement import settling

_ORDER = {urgency: rank for rank, urgency in enumerate(Urgency)}


def _of_bonification(each: Bonification, today: date) -> WorkItem:
    """A decrease has no deadline of its own: it goes into the letter that carries the increases."""
    if each.time_barred and each.change >= 0:
        return WorkItem(Urgency.TIME_BARRED, None, each)
    deadline = each.deadline if each.change > 0 or not each.grants else None
    usual = Urgency.LATER if each.status == Status.DUE else Urgency(each.status)
    return WorkItem(Urgency.of_deadline(deadline, today) or usual, deadline, each)


def _of_account(account: Account, today: date) -> Iterator[WorkItem]:
    if account.needs_decision:
        yield WorkItem(Urgency.DECISION, None, account)
    for each in account.bonifications:
        if each.status not in (Status.GRANTED, Status.AWAITING_CLAIM) and not (
            account.needs_decision and each.change < 0
        ):
            yield _of_bonification(each, today)


def _is_in_view(item: WorkItem, view: str) -> bool:
    if view == "pressing":
        return item.urgency in (Urgency.OVERDUE, Urgency.WEEK)
    if view == Urgency.CORRECTION:
        return isinstance(item.subject, Bonification) and item.subject.status == Status.CORRECTION
    if view == Urgency.BLOCKED:
        return isinstance(item.subject, Bonification) and item.subject.missing is not None
    return view in ("", item.urgency)


def items(register: Register, view: str = "", progress: Progress = no_progress) -> list[WorkItem]:
    """The most urgent first. `view` is an urgency, or `pressing` for the first two."""
    today = register.when().today
    found = [item for account in settling.all_accounts(register, progress) for item in _of_account(account, today)]
    # A claim that made something due is on the list as that bonification.
    pending = [item.subject for item in found if item.urgency != Urgency.TIME_BARRED]
    covered = {
        (each.contract.customer_id, each.topic, each.claim_day)
        for each in pending
        if isinstance(each, Bonification) and each.claim_day and not each.grants
    }
    for case in cases.listed(register, "open"):
        record = case.record
        key = (case.contract.customer_id, record.topic, record.received) if isinstance(record, Claim) else None
        if key not in covered:
            found.append(WorkItem(Urgency.of_deadline(case.first_term, today) or Urgency.LATER, case.first_term, case))
    found.sort(key=lambda item: (_ORDER[item.urgency], item.deadline or date.max))
    return [item for item in found if _is_in_view(item, view)]
