"""Previewing, issuing and sending on documents."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import Label, MenuButton, button, column
from desktop.widgets.dialog import REASON, Dialog, Entry, FormDialog
from desktop.widgets.form import Form
from desktop.widgets.pdf import PdfView, print_pdf
from models.errors import Progress, Refusal
from models.inputs.fields import Field
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY
from models.rules.bonifications import Bonification, total
from models.rules.records import Contract
from presentation import formats
from resources.i18n import N_, _
from services import files, forms
from services.documents import archive, granting, plans
from services.documents.issuing import Issued

Issue = Callable[[str, Progress], Sequence[Issued]]
"""Issues the documents, given the clerk's reason."""


def sending_buttons(
    owner: QWidget, desk: Desk, chosen: Callable[[], Sequence[int]]
) -> tuple[QPushButton, QPushButton, MenuButton]:
    """Print, Save and the rest, for the issued letters that `chosen` gives."""
    register = desk.register

    def printed(duplex: bool = False) -> None:
        ids = chosen()
        tasks.busy(owner, lambda _progress: archive.pdf(register, ids, duplex), lambda data: print_pdf(owner, data))

    def as_one(duplex: bool = False) -> None:
        ids = chosen()

        def save(name: str) -> None:
            if path := ask.save_path(owner, name, ".pdf"):
                tasks.busy(owner, lambda _progress: files.write(path, archive.pdf(register, ids, duplex)), desk.wrote)

        tasks.busy(owner, lambda _progress: archive.suggested_name(register, ids), save)

    def each(as_mail: bool) -> None:
        ids, write = chosen(), archive.save_drafts if as_mail else archive.save_each
        if folder := ask.folder(owner):
            tasks.busy(owner, lambda _progress: write(register, ids, folder), lambda _paths: desk.wrote(folder))

    def copy(text: str) -> None:
        if text:
            QApplication.clipboard().setText(text)
        desk.said.emit(_("The text is on the clipboard.") if text else _("Only a poster has a text for the website."))

    def web_text() -> None:
        first = chosen()[0]
        tasks.busy(owner, lambda _progress: archive.web_text(register, first), copy)

    more = MenuButton(_("More"))
    more.add(_("E-mail drafts (.eml)…"), lambda: each(True))
    more.add(_("Save each as its own PDF…"), lambda: each(False))
    more.add(_("Save for two-sided printing…"), lambda: as_one(True))
    more.add(_("Copy the poster's text for the website"), web_text)
    return button(_("Print…"), printed, True), button(_("Save PDF…"), as_one), more


class Viewer(Dialog):
    """A PDF that is no letter."""

    def __init__(self, parent: QWidget, desk: Desk, title: str, data: bytes) -> None:
        super().__init__(parent, title)
        self.view = PdfView()
        self.view.present(data)

        def save() -> None:
            if path := ask.save_path(self, files.safe_name(title, ""), ".pdf"):
                tasks.busy(self, lambda _progress: files.write(path, data), desk.wrote)

        self.arrange(
            self.view,
            None,
            button(_("Print…"), lambda: print_pdf(self, data), True),
            button(_("Save PDF…"), save),
            button(_("Close"), self.reject),
            width=860,
            height=900,
        )


class IssueDialog(Dialog):
    """Shows the drafts; after issuing, shows the numbered documents."""

    def __init__(
        self, parent: QWidget, desk: Desk, about: str, preview: bytes, issue: Issue, decision: str = ""
    ) -> None:
        super().__init__(parent, _("Preview"))
        self.desk, self._issue, self.issued = desk, issue, list[Issued]()
        self.about, self.view, self.form = Label(about), PdfView(), Form([REASON])
        self.view.present(preview)
        self.issue_button = button(_("Issue"), self.submit, True)
        self._sending = sending_buttons(self, desk, lambda: [each.id for each in self.issued])
        self._decision = Label(decision, "warn")
        body = column(self.about, (self.view, 1), self._decision, self.form)
        self.arrange(
            body, None, self.issue_button, *self._sending, button(_("Close"), self.reject), width=860, height=900
        )
        for widget in self._sending:
            widget.hide()
        for part in (self.form, self._decision):
            part.setVisible(bool(decision))
        (self.form.editors["reason"] if decision else self.issue_button).setFocus()

    def submit(self) -> None:
        reason = self.form.text("reason")

        def work(progress: Progress) -> tuple[Sequence[Issued], bytes]:
            issued = self._issue(reason, progress)
            return issued, archive.pdf(self.desk.register, [each.id for each in issued[: granting.PREVIEWED]])

        tasks.busy(self, work, lambda result: self._issued(*result), self._refused)

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say("\n".join(map(str, self.form.show_problems(refusal.problems))))

    def _issued(self, issued: Sequence[Issued], data: bytes) -> None:
        self.issued = list(issued)
        numbers = issued[0].number if len(issued) == 1 else f"{issued[0].number} – {issued[-1].number}"
        self.about.setText(_("Issued: {numbers}", numbers=numbers))
        self.setWindowTitle(numbers)
        self.view.present(data)
        for widget in (self.issue_button, self.form, self._decision, self.notice):
            widget.hide()
        for sending in self._sending:
            sending.show()
        self._sending[0].setFocus()
        self.desk.done(self.about.text())


def _about(count: int | None = None) -> str:
    shown = (
        " " + _("The first {count} are shown.", count=granting.PREVIEWED)
        if count and count > granting.PREVIEWED
        else ""
    )
    return _("Issuing gives each document its number. It cannot be changed afterwards.") + shown


def grant(parent: QWidget, desk: Desk, chosen: Sequence[Bonification]) -> None:
    register, count = desk.register, len(granting.by_customer(chosen))
    if not chosen:
        ask.tell(parent, _("Nothing is due now."))
        return
    about = _(
        "Letters: {count}, for {amount}.", count=count, amount=formats.money(total(each.difference for each in chosen))
    )
    decision = (
        ""
        if all(each.routine for each in chosen)
        else _("This grants without a claim, or lowers an amount. That is your decision, so give the reason.")
    )

    def show(data: bytes) -> None:
        IssueDialog(
            parent,
            desk,
            f"{about} {_about(count)}",
            data,
            lambda reason, progress: granting.issue(register, chosen, reason, progress),
            decision,
        ).open()

    tasks.busy(parent, lambda _progress: granting.preview(register, chosen), show)


def _show_plan(parent: QWidget, desk: Desk, plan: plans.Plan, count: int, data: bytes) -> None:
    about = f"{_('Documents: {count}.', count=count)} {_about(count)}"
    IssueDialog(parent, desk, about, data, lambda _reason, progress: plans.issue(desk.register, plan, progress)).open()


def from_plan(parent: QWidget, desk: Desk, plan: plans.Plan) -> None:
    tasks.busy(
        parent,
        lambda _progress: plans.preview(desk.register, plan),
        lambda found: _show_plan(parent, desk, plan, *found),
    )


def _after_form(
    parent: QWidget,
    desk: Desk,
    title: str,
    fields: Sequence[Field],
    values: dict[str, date],
    make: Callable[..., plans.Plan],
) -> None:
    def prepare(entry: Entry) -> tuple[plans.Plan, int, bytes]:
        plan = make(*forms.parse(fields, entry.texts).values())
        return plan, *plans.preview(desk.register, plan)

    FormDialog(
        parent,
        None,
        title,
        [fields],
        prepare,
        lambda found: _show_plan(parent, desk, *found),
        values,
        action=_("Preview"),
    ).open()


def certificate(parent: QWidget, desk: Desk, contract: Contract, year: int) -> None:
    last = min(date(year, 12, 31), desk.register.when().today, contract.last_day or date.max)
    values = {"first_day": max(date(last.year, 1, 1), contract.first_day or date.min), "last_day": last}
    _after_form(
        parent,
        desk,
        _("Certificate of interruptions"),
        (FIRST_DAY, LAST_DAY),
        values,
        lambda first, last: plans.certificate(contract.id, first, last),
    )


def refusal(parent: QWidget, desk: Desk, claim_id: int, received: date) -> None:
    fields = (FIRST_DAY, Field("note", "", N_("Further explanation"), longest=2000))
    _after_form(
        parent,
        desk,
        _("Refusal"),
        fields,
        {"first_day": date(received.year - 1, 1, 1)},
        lambda first, note: plans.refusal(claim_id, first, note),
    )
