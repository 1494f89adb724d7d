"""A case with its term and the next thing to do."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import PurePath

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from desktop import tasks
from desktop.desk import CardBalance, Desk, Section
from desktop.facts import fact_form
from desktop.facts.page import show_fact_history
from desktop.letters import grant_preview
from desktop.letters.offers import offers
from desktop.letters.viewer import Viewer
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Notice, button, column, row, scrolled
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FilledForm, FormDialog, ask_for_reason
from desktop.widgets.page import Page, PageView
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.inputs.fields import Field
from models.inputs.shared_fields import SETTLED
from models.results.cases import Case, CaseItem
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.codes import RequestType, Topic
from models.rules.records import Claim, Request
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.listing import Listing
from presentation.tables import case_tables
from resources.i18n import N_, _
from services import files, forms
from services.recording import case_files
from services.settlement import claiming
from services.settlement.claiming import Prospect

_NOTE = Field("text", "", N_("Case note"), required=True, longest=4000, lines=6)


class CaseFile(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "case_file",
            _("The case's file"),
            source=lambda _query, _progress: self._listing(),
            empty=_("No notes, scans or letters yet."),
            compact=True,
        )
        self._controls: Controls[Case] = Controls(desk)
        menu = self._controls.menu(
            _("Notes and scans"),
            Action(_("Add a note…"), self._add_note, Role.CARE),
            Action(_("Attach scans…"), self._attach, Role.CARE),
            Action(_("Open the selected one"), lambda _case: self.open(self.table.current())),
            Action(_("Remove the selected one…"), self._remove, Role.CARE),
        )
        self.table.bottom.insertWidget(1, menu)
        self.table.activated.connect(lambda key, _column: self.open(key))
        self.setLayout(column((self.table, 1)))

    def _listing(self) -> Listing:
        case = self._controls.subject
        return case_tables.case_file(case_files.whole_file(self.desk.register, case) if case else ())

    def present(self, case: Case | None) -> None:
        self._controls.present(case)
        self.setVisible(case is not None)
        self.table.refresh()

    def _add_note(self, case: Case) -> None:
        FormDialog(
            self,
            title=_("Case note"),
            groups=[[_NOTE]],
            save=lambda entry: case_files.add_note(
                self.desk.register, case.record, forms.value(_NOTE, entry.texts["text"])
            ),
            saved=lambda _none: self.desk.done(),
            intro=labels.case_heading(case),
        ).open()

    def _attach(self, case: Case) -> None:
        if paths := ask.open_paths(self, "*.pdf *.jpg *.jpeg *.png *.tif *.tiff", many=True):
            busy(
                self,
                lambda _progress: case_files.attach(self.desk.register, case.record, *paths),
                lambda _none: self.desk.done(),
            )

    def open(self, item: CaseItem | None) -> None:
        """A scan is never run: a PDF or a picture is shown here, and any other file is only saved."""
        if item is None:
            return
        register = self.desk.register
        name = PurePath(item.file_name)
        if item.letter_number:
            self.desk.go(Section.LETTERS, item.letter_number)
        elif not item.file_name:
            ask.tell(self, item.text)
        elif name.suffix.lower() == ".pdf":
            busy(
                self,
                lambda _progress: case_files.scan(register, item),
                lambda data: Viewer(self, self.desk, name.stem, data).open(),
            )
        else:
            busy(self, lambda _progress: case_files.scan(register, item), partial(self._show_picture, item))

    def _show_picture(self, item: CaseItem, data: bytes) -> None:
        picture = QPixmap()
        if not picture.loadFromData(data):
            self._save(item)
            return
        dialog = Dialog(self, item.file_name)
        view = QLabel()
        view.setPixmap(picture.scaledToWidth(min(picture.width(), 800), Qt.TransformationMode.SmoothTransformation))
        save = button(_("Save as"), lambda: self._save(item))
        dialog.arrange(scrolled(column(view)), None, save, button(_("Close"), dialog.reject), width=860, height=900)
        dialog.open()

    def _save(self, item: CaseItem) -> None:
        name = PurePath(item.file_name)
        if path := ask.save_path(self, files.safe_name(name.stem, ""), name.suffix.lower() or ".bin"):
            busy(self, lambda _progress: case_files.save_scan(self.desk.register, item, path), self.desk.wrote)

    def _remove(self, case: Case) -> None:
        if item := self.table.current():
            ask_for_reason(
                self,
                title=_("Remove from the case's file"),
                intro=_(
                    "Remove “{item}” from the file of case {number}?",
                    item=item.file_name or item.letter_number or textwrap.shorten(item.text, 200, placeholder="…"),
                    number=case.number,
                ),
                action=_("Remove"),
                work=lambda entry: case_files.remove(self.desk.register, case.record, item, entry.reason),
                saved=lambda _none: self.desk.done(),
            )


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


def _case_page(case: Case, today: date, prospect: Prospect) -> Page:
    record = case.record
    request = record if isinstance(record, Request) else None
    page = Page().title(f"{labels.case(case).capitalize()} · {case.number}", *case_tables.state_of(case, today))
    page.text(f"{case.contract.customer}\nPPE {case.point.ppe}", Tone.MUTED)
    if case.accepted_after and case.accepted_after <= (case.first_term or date.max) and not case.settled:
        warning = _(
            "A consumer's complaint that has no answer by {day} may count as accepted.",
            day=formats.day(case.accepted_after),
        )
        page.text(warning, Tone.BAD if case.accepted_after < today else Tone.WARN)
    days = (
        (_("Reached the seller"), record.reached_seller),
        (_("Received"), record.received),
        (_("Measurements ended"), request.measured if request else None),
        (_("Deadline"), case.first_term),
        (_("Settled"), case.settled),
    )
    page.facts(
        [
            *((name, formats.day(day)) for name, day in days if day),
            (_("Letter"), case.outcome.letter),
            (_("Granted"), formats.money(case.outcome.amount) if case.outcome.amount else ""),
            (_("Interruptions claimed"), "" if prospect.findings else explain.named_outages(record)),
            (_("Disputed letter"), request.disputed if request else ""),
            (_("Channel"), record.channel),
            (_("Notes"), record.note),
        ]
    )
    if case.settled:
        return page.heading(_("Outcome")).text(case.outcome.reason) if case.outcome.reason else page
    if prospect.findings:
        is_named = isinstance(record, Claim) and record.outages
        page.heading(_("Interruptions claimed") if is_named else _("The last interruption"))
    for finding in prospect.findings:
        page.text(explain.finding(finding))
    return page.text(_advice(case), Tone.MUTED)


def _owed_text(owed: Sequence[Bonification]) -> str:
    if not owed:
        return ""
    if any(bonification.amount is None for bonification in owed):
        return _("This claim covers a bonification whose amount is not known yet.")
    return _(
        "This claim covers {amount} that is not yet granted.",
        amount=formats.money(total(bonification.difference for bonification in owed)),
    )


def _later_text(later: Sequence[Bonification]) -> str:
    if not later:
        return ""
    return _(
        "A bonification for {day} awaits a claim, but this one is dated earlier. Check its date before you refuse it.",
        day=formats.day(later[0].day),
    )


def _letter_number(case: Case) -> str:
    return case.outcome.letter or (case.record.disputed if isinstance(case.record, Request) else "")


class CasePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.text = PageView(_("Case"))
        self.file = CaseFile(desk)
        self.owed: Sequence[Bonification] = ()
        self._owed_notice = Notice("warn")
        self._loader = tasks.Loader(self, lambda refusal: self._owed_notice.say(str(refusal)))
        self._controls: Controls[Case] = Controls(desk)
        self._steps = self._controls.buttons(*self._next_steps())
        letter = self._controls.button(
            Action(
                _("Show the letter"),
                lambda case: desk.go(Section.LETTERS, _letter_number(case)),
                applies=_letter_number,
                hides=True,
            )
        )
        self.more = self._controls.menu(
            _("More"),
            Action(_("Edit…"), self._edit, Role.CARE),
            Action(_("Close without a letter…"), self._close_without_letter, Role.CARE, lambda case: not case.settled),
            Action(_("Open the delivery point"), lambda case: desk.go(Section.POINTS, case.contract.customer_id)),
            Action(_("Show the balance"), lambda case: desk.go(Section.POINTS, CardBalance(case.contract.customer_id))),
            Action(_("History"), lambda case: show_fact_history(self, desk, case.dataset_name, case.record.id)),
            Action(
                _("Remove…"), lambda case: fact_form.remove_fact(self, desk, case.dataset_name, case.values), Role.CARE
            ),
        )
        buttons = row(*self._steps, letter, self.more, None)
        self.setLayout(column((self.text, 3), self._owed_notice, (self.file, 2), buttons))
        self.present(None)

    def _next_steps(self) -> Iterator[Action[Case]]:
        """A claim that made something due is answered by granting it."""

        def unless_owed(answer: Action[Case]) -> Action[Case]:
            return answer._replace(applies=lambda case: not self.owed and answer.applies(case), hides=True)

        def grantable() -> list[Bonification]:
            return [owed for owed in self.owed if owed.grantable and not owed.time_barred]

        yield Action(
            _("Preview and issue…"),
            lambda _case: grant_preview.preview_grants(self, self.desk, grantable()),
            Role.CARE,
            lambda _case: grantable(),
            hides=True,
            primary=True,
        )
        yield Action(
            _("Go to the bonification"),
            lambda _case: self.desk.go(Section.BONIFICATIONS, self.owed[0]),
            applies=lambda _case: self.owed and not grantable(),
            hides=True,
            primary=True,
        )
        yield from map(unless_owed, offers(self, self.desk, Case))

    def present(self, case: Case | None) -> None:
        self._show_prospect(case, Prospect())
        self._loader.stop()
        if case:
            self._loader.load(
                lambda _progress: claiming.prospect(self.desk.register, case), partial(self._show_prospect, case)
            )
        self.file.present(case)

    def _show_prospect(self, case: Case | None, prospect: Prospect) -> None:
        self.owed = prospect.covered
        self._controls.present(case)
        self.text.present(_case_page(case, self.desk.register.when().today, prospect) if case else Page())
        self._owed_notice.say(_owed_text(self.owed) or _later_text(prospect.later))

    def _edit(self, case: Case) -> None:
        named = {"claimant": case.contract.customer if case.record.customer_id else ""}
        fact_form.edit_fact(self, self.desk, case.dataset_name, values=named, original=case.values)

    def _close_without_letter(self, case: Case) -> None:
        register = self.desk.register
        fields = (replace(SETTLED, required=True), _HOW)

        def save(entry: FilledForm) -> None:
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
        step = next((step for step in self._steps if not step.isHidden()), self.more)
        step.setFocus()
