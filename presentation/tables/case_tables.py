"""The register of cases, and the work list."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from models.document_types import DocumentType
from models.results.cases import Case, CaseItem, Urgency, WorkItem
from models.results.letters import LetterEntry
from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.rules.calendar import day_of
from presentation import explain, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from presentation.tables import letter_tables
from resources.i18n import _

_TONES: dict[Urgency | None, Tone] = {
    Urgency.OVERDUE: Tone.BAD,
    Urgency.LATER: Tone.INFO,
    Urgency.WEEK: Tone.WARN,
    Urgency.DECISION: Tone.WARN,
    Urgency.BLOCKED: Tone.BAD,
    Urgency.CORRECTION: Tone.WARN,
    Urgency.TIME_BARRED: Tone.MUTED,
}


def state_of(case: Case, today: date) -> tuple[str, Tone]:
    if case.settled:
        return _("settled late") if case.term and case.settled > case.term else _("settled"), Tone.MUTED
    urgency = Urgency.of_deadline(case.first_term, today)
    return labels.name(labels.URGENCIES, urgency) or _("open"), _TONES.get(urgency, Tone.INFO)


def cases(found: Iterable[Case], today: date) -> Listing:
    columns = [
        Column(_("Received"), "day", spare=2),
        Column(_("Kind")),
        Column(_("Customer")),
        Column(_("State"), is_status=True),
        Column(_("Deadline"), "day"),
        Column(_("Settled"), "day", spare=3),
        Column(_("Case number")),
        Column(_("PPE"), "ppe", spare=1),
    ]
    rows = []
    for each in found:
        state, tone = state_of(each, today)
        cells = (
            each.record.received,
            labels.case(each),
            each.contract.customer,
            state,
            (each.term if each.settled else each.first_term) or "",
            each.settled or "",
            each.number,
            each.point.ppe,
        )
        rows.append(Row(cells, each, tone))
    return Listing(_("Cases"), columns, rows)


def _matter(subject: Bonification | Case | Account, deadline: date | None) -> str:
    if isinstance(subject, Account):
        return _("entry by hand to be checked") if subject.stray_entries else _("granted too much")
    if isinstance(subject, Case):
        return f"{labels.case(subject)} ({subject.number})"
    basis = labels.basis(subject.basis)
    if deadline and deadline != subject.deadline:  # The reports judge by the later deadline, for granting.
        basis = _("answer: {basis}", basis=basis)
    return f"{basis} ({explain.status(subject)})" if subject.missing else basis


def _amount(subject: Bonification | Case | Account) -> Decimal | str | None:
    if isinstance(subject, Case):
        return ""
    return subject.balance if isinstance(subject, Account) else subject.difference


def work_list(found: Iterable[WorkItem]) -> Listing:
    columns = [
        Column(_("Urgency"), is_status=True),
        Column(_("Deadline"), "day"),
        Column(_("Customer")),
        Column(_("Amount"), "money"),
        Column(_("Matter"), is_wide=True),
        Column(_("PPE"), "ppe", spare=1),
        Column(_("Case number"), spare=2),
    ]
    rows = []
    for urgency, deadline, subject, case_number in found:
        cells = (
            labels.name(labels.URGENCIES, urgency),
            deadline,
            subject.contract.customer,
            _amount(subject),
            _matter(subject, deadline),
            subject.point.ppe,
            case_number,
        )
        rows.append(Row(cells, subject, _TONES.get(urgency, Tone.PLAIN)))
    return Listing(_("Work list"), columns, rows)


def of_customer(
    found: Iterable[Case], letters: Iterable[LetterEntry], titles: Mapping[DocumentType, str], today: date
) -> Listing:
    """Cases and letters together, the latest first."""
    columns = [
        Column(_("Date"), "day", spare=1),
        Column(_("Number")),
        Column(_("Kind")),
        Column(_("State"), is_status=True),
        Column(_("Amount"), "money"),
    ]
    dated = []
    for case in found:
        state, tone = state_of(case, today)
        dated.append(
            (case.record.received, Row((case.record.received, case.number, labels.case(case), state, ""), case, tone))
        )
    for each in letters:
        amount = "" if each.amount is None else each.amount
        cells = (each.day, each.number, labels.name(titles, each.document_type), letter_tables.fate(each), amount)
        dated.append((each.day, Row(cells, each.number)))
    dated.sort(key=lambda each: each[0])
    return Listing(_("Cases and letters"), columns, [row for _day, row in reversed(dated)])


def case_file(items: Iterable[CaseItem]) -> Listing:
    rows = []
    for each in items:
        if each.letter_number:
            what = _("Letter {number}", number=each.letter_number)
        else:
            what = _("Scan: {name}", name=each.file_name) if each.file_name else " ".join(each.text.split())
        rows.append(Row((day_of(each.at), what, each.who), each))
    return Listing(_("The case's file"), [Column(_("Date"), "day"), Column(_("Notes")), Column(_("Who"))], rows)
