"""A case with its term and the next thing to do."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.cases.case_file import CaseFile
from desktop.desk import CardBalance, Desk
from desktop.facts import fact_form
from desktop.facts.page import show_fact_history
from desktop.letters.offers import Offers
from desktop.widgets.basics import MenuButton, Notice, button, column, row
from desktop.widgets.form_dialog import Entry, FormDialog
from desktop.widgets.page import Page, PageView
from models.inputs.fields import Field
from models.inputs.shared_fields import SETTLED
from models.results.cases import Case
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.codes import RequestType, Topic
from models.rules.records import Claim, Request
from presentation import formats, labels
from presentation.colours import Tone
from presentation.tables import case_tables
from resources.i18n import N_, _
from services import forms
from services.recording import case_files
from services.settlement import work_list
from services.settlement.work_list import NotGranted

_HOW = Field("text", "", N_("How the customer was answered"), required=True, longest=2000, lines=4)


def _advice(case: Case) -> str:
    record = case.record
    if isinstance(record, Claim):
        if record.topic == Topic.VOLTAGE:
            return _("Measure, and record the days out of range. If there are none, refuse the claim.")
        return _("If it covers a bonification, the letter that grants it settles the claim. Otherwise refuse it.")
    if record.kind == RequestType.QUALITY:
        return _("The term runs from the end of the measurements. Enter that day, attach the protocol, and answer.")
    return _("Each day after the deadline earns the customer a bonification.") if case.earns_when_late else ""


def _case_page(case: Case, today: date) -> Page:
    record = case.record
    request = record if isinstance(record, Request) else None
    page = Page().title(f"{labels.case(case).capitalize()} · {case.number}", *case_tables.state_of(case, today))
    page.text(f"{case.contract.customer}\nPPE {case.point.ppe}", Tone.MUTED)
    if case.accepted_after and not case.settled:
        warning = _(
            "A consumer's complaint that has no answer by {day} may count as accepted.",
            day=formats.day(case.accepted_after),
        )
        page.text(warning, Tone.BAD if case.accepted_after < today else Tone.WARN)
    days = (
        (_("Reached the seller"), record.reached_seller),
        (_("Received"), record.received),
        (_("Measurements ended"), request.measured if request else None),
        (_("Deadline"), case.term),
        (_("Settled"), case.settled),
    )
    page.facts(
        [
            *((name, formats.day(day)) for name, day in days if day),
            (_("Letter"), case.granting_letter),
            (_("Disputed letter"), request.disputed if request else ""),
            (_("Channel"), record.channel),
            (_("Notes"), record.note),
        ]
    )
    return page if case.settled else page.text(_advice(case), Tone.MUTED)


def _owed_text(owed: Sequence[Bonification]) -> str:
    if not owed:
        return ""
    if any(each.amount is None for each in owed):
        return _("This claim covers a bonification whose amount is not known yet.")
    return _(
        "This claim covers {amount} that is not yet granted.",
        amount=formats.money(total(each.difference for each in owed)),
    )


def _later_text(later: Sequence[Bonification]) -> str:
    if not later:
        return ""
    return _(
        "A bonification for {day} awaits a claim, but this one is dated earlier. Check its date before you refuse it.",
        day=formats.day(later[0].day),
    )


class CasePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        care = desk.can(Role.CARE)
        self.case: Case | None = None
        self.text = PageView(_("Case"))
        self.file = CaseFile(desk)
        self.more = MenuButton(_("More"))
        self.letter = button(_("Show the letter"), lambda: desk.go("letters", self._letter_number()))
        self.owed: Sequence[Bonification] = ()
        self._owed_notice = Notice("warn")
        self._loader = tasks.Loader(self, lambda refusal: self._owed_notice.say(str(refusal)))
        self.grant = button(_("Go to the bonification"), lambda: desk.go("bonifications", self.owed[0]), primary=True)
        self._offers = Offers(self, desk, Case)
        self._answers = self._offers.buttons()
        self.more.add(_("Edit…"), self.edit, allowed=care)
        self._close = self.more.add(_("Close without a letter…"), self.close_without_letter, allowed=care)
        self.more.add(_("Open the delivery point"), self._open_point)
        self.more.add(_("Show the balance"), self._show_balance)
        self.more.add(_("History"), self._show_history)
        self.more.add(_("Remove…"), self._remove, allowed=care)
        self.setLayout(
            column(
                (self.text, 3),
                self._owed_notice,
                (self.file, 2),
                row(self.grant, *self._answers, self.letter, self.more, None),
            )
        )
        self.present(None)

    def present(self, case: Case | None) -> None:
        self.case = case
        self._show_owed(NotGranted())
        self._loader.stop()
        if case:
            self._loader.load(lambda _progress: work_list.not_granted(self.desk.register, case), self._show_owed)
        self.letter.setVisible(bool(self._letter_number()))
        self.more.setEnabled(case is not None)
        self._close.setEnabled(case is not None and not case.settled and self.desk.can(Role.CARE))
        self.text.present(_case_page(case, self.desk.register.when().today) if case else Page())
        self.file.present(case)

    def _show_owed(self, found: NotGranted) -> None:
        """A claim that made something due is answered by granting it."""
        self.owed = owed = found.covered
        self.grant.setVisible(bool(owed))
        self._offers.present(None if owed else self.case)
        self._owed_notice.say(_owed_text(owed) or _later_text(found.later))

    def _letter_number(self) -> str:
        if self.case is None:
            return ""
        return self.case.record.disputed if isinstance(self.case.record, Request) else self.case.granting_letter

    def _show_balance(self) -> None:
        if self.case:
            self.desk.go("points", CardBalance(self.case.contract.customer_id))

    def _open_point(self) -> None:
        if self.case:
            self.desk.go("points", self.case.contract.customer_id)

    def _show_history(self) -> None:
        if self.case:
            show_fact_history(self, self.desk, self.case.dataset_name, self.case.record.id)

    def _remove(self) -> None:
        if self.case:
            fact_form.remove_fact(self, self.desk, self.case.dataset_name, self.case.values)

    def edit(self) -> None:
        if (case := self.case) and self.desk.can(Role.CARE):
            named = {"claimant": case.contract.customer if case.record.customer_id else ""}
            fact_form.edit_fact(self, self.desk, case.dataset_name, values=named, original=case.values)

    def close_without_letter(self) -> None:
        register = self.desk.register
        if (case := self.case) is None:
            return
        fields = (replace(SETTLED, required=True), _HOW)

        def save(entry: Entry) -> None:
            values = forms.parse(fields, entry.texts)
            case_files.close_without_letter(register, case.record, values["settled"], values["text"])

        FormDialog(
            self,
            title=_("Close without a letter"),
            groups=[fields],
            save=save,
            saved=lambda _none: self.desk.done(),
            values={"settled": register.when().today},
            intro=f"{labels.case_heading(case)}\n{_owed_text(self.owed)}".strip(),
        ).open()

    def act(self) -> None:
        """Enter on a case only moves to its next step, so that no run of keys can close it unanswered."""
        step = next((each for each in (self.grant, *self._answers) if not each.isHidden()), self.more)
        step.setFocus()
