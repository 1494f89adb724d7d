"""Work that may meet the gate's questions, and the dialog that puts them."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from desktop.tasks import Failed, T, Work, wait_for
from desktop.widgets import ask
from desktop.widgets.basics import Label, button, column, scrolled
from desktop.widgets.dialog import Dialog
from desktop.widgets.table import Table
from models.errors import Progress, Refusal
from models.results.questions import Question, Unconfirmed, confirming, yes_to
from presentation.tables import account_tables
from resources.i18n import _


class QuestionsDialog(Dialog):
    """Enter and Esc go back."""

    def __init__(self, parent: QWidget, questions: Sequence[Question], confirmed: Callable[[], object]) -> None:
        super().__init__(parent, _("Is this right?"))
        body = column(*(Label(question.text, "warn") for question in questions))
        body.setSpacing(12)
        if effects := [effect for question in questions for effect in question.effects]:
            listing = account_tables.effects(effects)
            self.table = Table("effects", listing.title, source=lambda _query, _progress: listing, compact=True)
            self.table.setMinimumHeight(220)
            body.addWidget(self.table, 1)
            self.table.refresh()
        body.addWidget(Label(_("Nothing is saved yet."), "muted"))
        area = scrolled(body)
        agree = button(next(filter(None, (question.action for question in questions)), _("Yes, save it")), self.accept)
        back = button(_("Go back"), self.reject, primary=True)
        self.arrange(area, None, agree, back, width=900 if effects else 620, height=0)
        self.grow_with(area)
        self.accepted.connect(confirmed)
        agree.setAutoDefault(False)
        back.setDefault(True)
        back.setFocus()


def busy(
    parent: QWidget,
    work: Work[T],
    done: Callable[[T], object] = lambda _result: None,
    failed: Failed | None = None,
    confirmed: Sequence[Question] = (),
) -> None:
    """Work that the user waits for. The gate's questions are put to them, and after a yes it is run again."""
    window = parent.window()

    def attempt(progress: Progress) -> T:
        with confirming(yes_to(confirmed)):
            return work(progress)

    def refused(refusal: Refusal) -> None:
        if isinstance(refusal, Unconfirmed):
            asked = (*confirmed, *refusal.questions)
            QuestionsDialog(window, refusal.questions, lambda: busy(parent, work, done, failed, asked)).open()
        elif failed:
            failed(refusal)
        else:
            ask.tell(window, str(refusal), warning=True)

    wait_for(parent, attempt, done, refused)
