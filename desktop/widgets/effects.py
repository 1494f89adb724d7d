"""Saving a change only after the user has seen whose granted amounts it moves."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.widgets.basics import Label, button, column
from desktop.widgets.dialog import Dialog
from desktop.widgets.table import Table
from models.errors import Progress, Refusal
from models.results.effects import Effect, Review, Unconfirmed, accepting
from presentation.tables import account_tables
from resources.i18n import _

Result = TypeVar("Result")


class EffectsDialog(Dialog):
    """Enter goes back."""

    def __init__(self, parent: QWidget, effects: Sequence[Effect], confirmed: Callable[[], object]) -> None:
        listing = account_tables.effects(effects)
        super().__init__(parent, listing.title)
        self.table = Table("effects", listing.title, source=lambda _query, _progress: listing, compact=True)
        intro = _(
            "Nothing is saved yet. These customers already have letters, and this changes what they are owed. "
            "The letters stay as they are; each difference goes to the work list."
        )
        back = button(_("Go back"), self.reject)
        self.arrange(
            column(Label(intro, "warn"), (self.table, 1)),
            None,
            button(_("Save; balances that change: {count}", count=len(effects)), self.accept),
            back,
            width=900,
            height=400,
        )
        self.accepted.connect(confirmed)
        self.table.refresh()
        back.setFocus()


def save_reviewed(
    parent: QWidget,
    work: Callable[[Review, Progress], Result],
    done: Callable[[Result], object],
    failed: tasks.Failed,
    seen: Sequence[Effect] = (),
) -> None:
    """If the effects have changed by the time that the user confirms them, they are shown again."""

    def refused(refusal: Refusal) -> None:
        if isinstance(refusal, Unconfirmed):
            effects = refusal.effects
            EffectsDialog(parent, effects, lambda: save_reviewed(parent, work, done, failed, effects)).open()
        else:
            failed(refusal)

    tasks.busy(parent, lambda progress: work(accepting(seen), progress), done, refused)
