"""Who holds the write lock, with the way to end their connection."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, card, column, row
from desktop.widgets.questions import busy
from models.errors import Refusal
from models.results.administration import LockHolder
from resources.i18n import _
from services.administration import users


class LockCard(QWidget):
    """It looks for itself, since a held lock is no change to the register."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._controls: Controls[LockHolder] = Controls(desk)
        self._state = Label(_("Loading…"))
        end = self._controls.button(Action(_("End this connection…"), self._confirm))
        self._loader = tasks.Loader(self, self._failed)
        self.setLayout(column(card(Label(_("Write lock"), "heading"), row((self._state, 1), end))))
        timer = QTimer(self, interval=2000)
        timer.timeout.connect(self._look_again)
        timer.start()

    def refresh(self) -> None:
        self._loader.load(lambda _progress: users.lock_holder(self.desk.register), self._show)

    def _look_again(self) -> None:
        if self.isVisible() and self._loader.task is None:
            self.refresh()

    def _show(self, holder: LockHolder | None) -> None:
        self._controls.present(holder)
        self._state.setText(str(holder or _("Nobody holds the write lock.")))

    def _failed(self, refusal: Refusal) -> None:
        self._show(None)
        self._state.setText(str(refusal))

    def _confirm(self, seen: LockHolder) -> None:
        def end() -> None:
            busy(
                self,
                lambda _progress: users.end_connection(self.desk.register, seen),
                lambda ended: self.desk.done(str(ended)),
            )

        warning = _("Ending the connection undoes all of its unfinished work. A long import may still be running.")
        ask.confirm(self, f"{seen} {warning}", _("End the connection"), end)
