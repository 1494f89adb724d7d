"""The dialog that puts the gate's questions."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from desktop.widgets.basics import Label, button, column, scrolled
from desktop.widgets.dialog import Dialog
from desktop.widgets.table import Table
from models.results.questions import Question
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
        agree = button(next(filter(None, (each.action for each in questions)), _("Yes, save it")), self.accept)
        back = button(_("Go back"), self.reject, primary=True)
        self.arrange(area, None, agree, back, width=900 if effects else 620, height=0)
        self.grow_with(area)
        self.accepted.connect(confirmed)
        agree.setAutoDefault(False)
        back.setDefault(True)
        back.setFocus()
