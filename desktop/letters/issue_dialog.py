"""The preview from which documents are issued."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.after_issue import mark_notices_sent
from desktop.letters.mailing import send_now
from desktop.letters.sending import sending_buttons
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, Notice, button, column
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import Form
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.pdf import PdfView
from desktop.widgets.questions import busy
from models.document_types import DocumentType
from models.errors import Progress, Refusal
from models.inputs.fields import Field
from models.results.letters import Issued
from presentation import explain, formats
from resources.i18n import N_, _, n_
from services import forms
from services.documents import archive, issuing
from services.documents.types import duplicate

Issue = Callable[[str, Progress], Sequence[Issued]]
"""Issues the documents, given the clerk's reason."""

_OF_OUTAGES = (DocumentType.NOTICE, DocumentType.POSTER, DocumentType.CANCELLATION)


class IssueDialog(Dialog):
    """Shows the drafts; after issuing, shows the numbered documents."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        *,
        about: str,
        preview: bytes,
        issue: Issue,
        decision: str = "",
        caution: str = "",
        by_email: bool = False,
        quotes: Sequence[str] = (),
        reworded: Callable[[Mapping[str, str]], bytes] = lambda _rewording: b"",
    ) -> None:
        """`quotes` are others' words that the documents print. `reworded` gives the preview with the clerk's own."""
        super().__init__(parent, _("Preview"))
        self.desk = desk
        self._issue = issue
        self._by_email = by_email
        self.issued: list[Issued] = []
        self.rewording = {quote: quote for quote in quotes}
        self._reworded = reworded
        self._reword_button = button(_("Reword the reason…"), self._reword, icon="pencil")
        self.about = Label(about)
        self.view = PdfView()
        self.form = Form([REASON])
        self.view.present(preview)
        self.issue_button = button(_("Issue and send") if by_email else _("Issue"), self.submit, primary=True)
        self._controls: Controls[Sequence[int]] = Controls(desk)
        self._sending = sending_buttons(self, desk, self._controls, duplicating(self, desk))
        self._decision = Label(decision, "warn")
        self._caution = Notice("warn")
        self._caution.say(caution)
        self._sent = button(
            f"{_('Record as posted')}…", lambda: mark_notices_sent(self, desk, self._controls.subject or ())
        )
        body = column(self.about, self._caution, (self.view, 1), self._decision, self.form)
        self.arrange(
            body,
            self._reword_button,
            None,
            self.issue_button,
            *self._sending,
            self._sent,
            button(_("Close"), self.reject),
            width=860,
            height=900,
        )
        for widget in (*self._sending, self._sent):
            widget.hide()
        self._reword_button.setVisible(bool(quotes))
        for part in (self.form, self._decision):
            part.setVisible(bool(decision))
        if decision:
            self.form.editors["reason"].setFocus()
        else:
            self.view.setFocus()  # The Enter that opened it, pressed twice, must not issue it unseen.

    def _reword(self) -> None:
        quotes = {f"quote{position}": quote for position, quote in enumerate(self.rewording)}
        fields = [Field(name, "", N_("To be printed"), longest=2000, lines=2) for name in quotes]

        def prepare(entry: FilledForm) -> tuple[dict[str, str], bytes]:
            rewording = {quotes[name]: text for name, text in forms.parse(fields, entry.texts).items()}
            return rewording, self._reworded(rewording)

        def show(prepared: tuple[dict[str, str], bytes]) -> None:
            self.rewording, preview = prepared
            self.view.present(preview)

        FormDialog(
            self,
            title=_("Reword the reason"),
            groups=[fields],
            save=prepare,
            saved=show,
            values={name: self.rewording[quote] for name, quote in quotes.items()},
            intro=_("The customer will read this. The log and the history keep the words as they were written."),
            action=_("Preview"),
        ).open()

    def open_over(self, form: Dialog | None) -> None:
        """The form that led here stays behind, with what was typed, until the documents are issued."""
        if form:
            self.finished.connect(lambda _result: form.accept() if self.issued else None)
        self.open()

    def has_unsaved_work(self) -> bool:
        return not self.issued and bool(self.form.text("reason"))

    def submit(self) -> None:
        reason = self.form.text("reason")

        def work(progress: Progress) -> tuple[Sequence[Issued], bytes]:
            issued = self._issue(reason, progress)
            return issued, archive.pdf(self.desk.register, [letter.id for letter in issued[: issuing.PREVIEWED]])

        busy(self, work, lambda result: self._issued(*result), self._refused)

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.form.show_problems(refusal.problems))

    def _issued(self, issued: Sequence[Issued], data: bytes) -> None:
        self.issued = list(issued)
        numbers = issued[0].number if len(issued) == 1 else f"{issued[0].number} – {issued[-1].number}"
        self.about.setText(_("Issued: {numbers}", numbers=numbers))
        self.setWindowTitle(numbers)
        self.view.present(data)
        for widget in (self.issue_button, self._reword_button, self.form, self._decision, self.notice):
            widget.hide()
        on_paper = [letter for letter in issued if not letter.by_email]
        routes = explain.by_email(issued)
        if self._by_email:  # They go at once, and the results are shown then.
            names = formats.first_few([letter.recipient for letter in on_paper])
            routes = _("To be printed, since their address was refused before: {names}.", names=names) if names else ""
        self._caution.say(f"{routes} {explain.without_address(issued)}".strip())
        self._controls.present([letter.id for letter in on_paper or issued])
        self._sending.more.show()
        if issued[0].document_type in _OF_OUTAGES and on_paper:
            told = _("Customers count as told only once it is recorded as posted, or sent by e-mail.")
            self._caution.say(f"{told} {self._caution.text()}".strip())
            self._sent.show()
        (self._sending.print if on_paper else self._sending.mail).setFocus()
        self.desk.done(self.about.text())
        if self._by_email:
            send_now(self, self.desk, [letter.id for letter in issued])


def warning_text(count: int) -> str:
    text = _("Issuing gives each document its number. It cannot be changed afterwards.")
    if count > issuing.PREVIEWED:
        text += " " + n_("The first one is shown.", "The first {count} are shown.", issuing.PREVIEWED)
    return text


def _preview_duplicate(parent: QWidget, desk: Desk, letter_ids: Sequence[int]) -> None:
    if len(letter_ids) != 1:
        ask.tell(parent, _("Select the one letter that needs a duplicate."))
        return
    plan = duplicate.plan(letter_ids[0])
    about = _("The duplicate has today's name and address, and moves no money.")

    def show(preview: bytes) -> None:
        IssueDialog(
            parent,
            desk,
            about=f"{about} {warning_text(1)}",
            preview=preview,
            issue=lambda _reason, progress: issuing.issue(desk.register, plan, progress),
        ).open()

    busy(parent, lambda _progress: issuing.preview(desk.register, plan).pdf, show)


def duplicating(parent: QWidget, desk: Desk) -> Action[Sequence[int]]:
    return Action(_("Issue a duplicate…"), partial(_preview_duplicate, parent, desk), DocumentType.DUPLICATE.role)
