"""The register of cases, and the work list."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from models.document_types import DocumentType
from models.results.cases import Case, CaseItem, Claimable, Urgency, WorkItem
from models.results.hub import FollowUp
from models.results.letters import LetterEntry
from models.rules.accounts import Account
from models.rules.bonifications import Bonification, total
from models.rules.calendar import day_of
from presentation import explain, formats, hub_words, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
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
        is_late = case.is_late_on(case.settled)
        if verdict := labels.name(labels.VERDICTS, case.outcome.verdict):
            return f"{verdict}, {_('overdue')}" if is_late else verdict, Tone.MUTED
        if not case.outcome.letter and not is_late:
            return _("closed without a letter"), Tone.MUTED
        return _("settled late") if is_late else _("settled"), Tone.MUTED
    urgency = case.urgency(today)
    return labels.name(labels.URGENCIES, urgency) or _("open"), _TONES.get(urgency, Tone.INFO)


def cases(cases: Iterable[Case], today: date) -> Listing:
    columns: list[Column[Case]] = [
        Column(_("Received"), lambda case: case.record.received, "day", spare=2),
        Column(_("Kind"), labels.case),
        Column(_("Customer"), lambda case: case.contract.customer),
        Column(_("State"), lambda case: state_of(case, today)[0], is_status=True),
        Column(_("Deadline"), lambda case: case.first_term or "", "day"),
        Column(_("Settled"), lambda case: case.settled or "", "day", spare=3),
        Column(_("Case number"), lambda case: case.number),
        Column(_("PPE"), lambda case: case.point.ppe, "ppe", spare=1),
    ]
    return Listing.of(_("Cases"), columns, cases, tone=lambda case: state_of(case, today)[1])


def claimable(entries: Iterable[Claimable]) -> Listing:
    def amount(entry: Claimable) -> Decimal | str | None:
        if any(owed.amount is None for owed in entry.earned):
            return None
        return total(owed.amount for owed in entry.earned) if entry.earned else ""

    def state(entry: Claimable) -> str:
        if entry.earned:
            return explain.status(entry.earned[0])
        return _("ongoing") if entry.interruption.ongoing else _("within the limits")

    columns: list[Column[Claimable]] = [
        Column(_("Start"), lambda entry: formats.to_minute(entry.interruption.start), "time"),
        Column(_("Duration"), lambda entry: formats.to_minute(entry.interruption.length), "duration"),
        Column(_("Amount"), amount, "money"),
        Column(_("Status"), state),
    ]
    return Listing.of(_("Interruptions claimed"), columns, entries, key=lambda entry: entry.name)


def _matter(subject: Bonification | Case | Account, deadline: date | None) -> str:
    if isinstance(subject, Account):
        return _("entry by hand to be checked") if subject.stray_entries else _("granted too much")
    if isinstance(subject, Case):
        return f"{labels.case(subject)} ({subject.number})"
    basis = labels.basis(subject.basis)
    if deadline and deadline != subject.deadline:  # The reports judge by the later deadline, for granting.
        basis = _("answer: {basis}", basis=basis)
    return f"{basis} ({explain.status(subject)})" if subject.missing else basis


def _work(item: WorkItem) -> str:
    if isinstance(item.subject, FollowUp):
        waiting = item.subject.item
        return f"CSIRE: {_(hub_words.STATES[waiting.state])} ({hub_words.kind(waiting.message.number)})"
    if item.rejected is None:
        return _matter(item.subject, item.deadline)
    return _("not handed over: see CSIRE")


def _amount(subject: Bonification | Case | Account | FollowUp) -> Decimal | str | None:
    if isinstance(subject, Case | FollowUp):
        return ""
    return subject.balance if isinstance(subject, Account) else subject.difference


def work_list(items: Iterable[WorkItem]) -> Listing:
    columns: list[Column[WorkItem]] = [
        Column(_("Urgency"), lambda item: labels.name(labels.URGENCIES, item.urgency), is_status=True),
        Column(_("Deadline"), lambda item: item.deadline, "day"),
        Column(_("Customer"), lambda item: item.subject.contract.customer),
        Column(_("Amount"), lambda item: item.rejected or _amount(item.subject), "money"),
        Column(_("Matter"), _work, is_wide=True),
        Column(_("PPE"), lambda item: item.subject.point.ppe, "ppe", spare=1),
        Column(_("Case number"), lambda item: item.case_number, spare=2),
    ]
    return Listing.of(
        _("Work list"),
        columns,
        items,
        key=lambda item: item.subject,
        tone=lambda item: _TONES.get(item.urgency, Tone.PLAIN),
    )


def of_customer(
    cases: Iterable[Case], letters: Iterable[LetterEntry], titles: Mapping[DocumentType, str], today: date
) -> Listing:
    """Cases and letters together, the latest first. A row's key is its case, or its letter's number."""

    def either(
        of_case: Callable[[Case], Any], of_letter: Callable[[LetterEntry], Any]
    ) -> Callable[[Case | LetterEntry], Any]:
        return lambda item: of_case(item) if isinstance(item, Case) else of_letter(item)

    day = either(lambda case: case.record.received, lambda letter: letter.day)
    columns: list[Column[Case | LetterEntry]] = [
        Column(_("Date"), day, "day", spare=1),
        Column(_("Number"), lambda item: item.number),
        Column(_("Kind"), either(labels.case, lambda letter: labels.name(titles, letter.document_type))),
        Column(_("State"), either(lambda case: state_of(case, today)[0], letter_tables.fate), is_status=True),
        Column(_("Amount"), either(lambda _case: "", letter_tables.amount), "money"),
    ]
    items: list[Case | LetterEntry] = [*cases, *letters]
    tone = either(lambda case: state_of(case, today)[1], lambda _letter: Tone.PLAIN)
    key = either(lambda case: case, lambda letter: letter.number)
    return Listing.of(_("Cases and letters"), columns, sorted(items, key=day)[::-1], key=key, tone=tone)


def _filed(item: CaseItem) -> str:
    if item.letter_number:
        return _("Letter {number}", number=item.letter_number)
    return _("Scan: {name}", name=item.file_name) if item.file_name else " ".join(item.text.split())


def case_file(items: Iterable[CaseItem]) -> Listing:
    columns: list[Column[CaseItem]] = [
        Column(_("Date"), lambda item: day_of(item.at), "day"),
        Column(_("Notes"), _filed),
        Column(_("Who"), lambda item: item.who),
    ]
    return Listing.of(_("The case's file"), columns, items)
