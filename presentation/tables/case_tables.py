"""The register of cases, and the work list."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from models.results.cases import Case, Urgency, WorkItem
from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from presentation import explain, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _

_TONES: dict[Urgency | None, Tone] = {
    Urgency.OVERDUE: Tone.BAD,
    Urgency.WEEK: Tone.WARN,
    Urgency.DECISION: Tone.WARN,
    Urgency.BLOCKED: Tone.BAD,
    Urgency.CORRECTION: Tone.WARN,
    Urgency.AWAITING_CLAIM: Tone.MUTED,
}


def _state(case: Case, today: date) -> tuple[str, Tone]:
    if case.settled:
        return _("settled late") if case.settled > case.term else _("settled"), Tone.MUTED
    urgency = Urgency.of_deadline(case.term, today)
    return labels.name(labels.URGENCIES, urgency) or _("open"), _TONES.get(urgency, Tone.PLAIN)


def cases(found: Iterable[Case], today: date) -> Listing:
    columns = [
        Column(_("Received"), "day"),
        Column(_("Kind")),
        Column(_("Customer")),
        Column(_("State")),
        Column(_("Deadline"), "day"),
        Column(_("Settled"), "day"),
        Column(_("PPE"), "ppe"),
    ]
    rows = []
    for each in found:
        state, tone = _state(each, today)
        cells = (
            each.record.received,
            labels.case(each),
            each.contract.customer,
            state,
            each.term,
            each.settled or "",
            each.point.ppe,
        )
        rows.append(Row(cells, each, tone))
    return Listing(_("Cases"), columns, rows)


def _matter(subject: Bonification | Case | Account) -> str:
    if isinstance(subject, Account):
        return _("entry by hand to be checked") if subject.stray_entries else _("granted too much")
    if isinstance(subject, Case):
        return labels.case(subject)
    basis = labels.basis(subject.basis)
    return f"{basis} ({explain.status(subject)})" if subject.missing else basis


def _amount(subject: Bonification | Case | Account) -> Decimal | str | None:
    if isinstance(subject, Case):
        return ""
    return subject.balance if isinstance(subject, Account) else subject.difference


def work_list(found: Iterable[WorkItem]) -> Listing:
    columns = [
        Column(_("Urgency")),
        Column(_("Deadline"), "day"),
        Column(_("Customer")),
        Column(_("Amount"), "money"),
        Column(_("Matter")),
        Column(_("PPE"), "ppe"),
    ]
    rows = []
    for urgency, deadline, subject in found:
        cells = (
            labels.name(labels.URGENCIES, urgency),
            deadline,
            subject.contract.customer,
            _amount(subject),
            _matter(subject),
            subject.point.ppe,
        )
        rows.append(Row(cells, subject, _TONES.get(urgency, Tone.PLAIN)))
    return Listing(_("Work list"), columns, rows)
