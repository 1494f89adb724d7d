"""What the dashboard warns of, each with a button for whoever can act on it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk, ImportTarget
from desktop.widgets.basics import Label, button, column, panel, row
from models.roles import Role
from models.rules.codes import Fate
from presentation import backup_texts
from resources.i18n import _, n_
from services.documents import letter_numbers
from services.mail import backlog
from services.register import auto_backups, first_steps, legal_figures, settings
from services.register.first_steps import Step


class _Warning(NamedTuple):
    text: str
    role: Role | None = None
    caption: str = ""
    action: Callable[[], object] = lambda: None


class Warnings(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._lines = column()
        self._loader = tasks.Loader(self, lambda refusal: self._show([_Warning(str(refusal))]))
        self.setLayout(self._lines)

    def refresh(self) -> None:
        self._loader.load(
            lambda _progress: [*self._of_the_ledger(), *self._of_the_set_up(), *self._of_backups()], self._show
        )

    def _of_the_ledger(self) -> Iterator[_Warning]:
        desk = self.desk
        yield from map(_Warning, desk.register.warnings())
        if text := letter_numbers.block_warning(desk.register):
            confirm = partial(desk.go, "last_number")
            yield _Warning(text, Role.ADMINISTRATOR, f"{_('Confirm the last number')}…", confirm)
        if loss := letter_numbers.loss_warning(desk.register):
            yield _Warning(loss, Role.CARE, _("Enter…"), self._show_outside_grants)
        if unsent := backlog.unfinished(desk.register):
            text = n_(
                "{count} e-mail is not sent, or its result is unknown.",
                "{count} e-mails are not sent, or their result is unknown.",
                unsent,
            )
            role = Role.CARE if desk.can(Role.CARE) else Role.DISPATCHER
            yield _Warning(text, role, _("Outbox"), partial(desk.go, "outbox"))

        if returned := backlog.returned_by_post(desk.register):
            text = n_(
                "{count} letter came back and waits for a duplicate.",
                "{count} letters came back and wait for a duplicate.",
                returned,
            )
            yield _Warning(text, Role.CARE, _("Letters"), partial(desk.go, "letters", Fate.RETURNED))

    def _of_the_set_up(self) -> Iterator[_Warning]:
        """Not what the first steps are asking for."""
        register = self.desk.register
        go = self.desk.go
        steps = first_steps.checklist(register)
        if steps.asks_for(Step.OPERATOR):
            return  # Its form asks for the price and the tariff too.
        if Step.OPERATOR not in steps.done:
            text = _("Letters need the operator's name and address.")
            yield _Warning(text, Role.ADMINISTRATOR, _("Set up…"), partial(go, "set_up"))
        elif text := settings.out_of_court_warning(register):
            yield _Warning(text, Role.ADMINISTRATOR, _("Choose…"), partial(go, "out_of_court"))
        if Step.POINTS not in steps.done and not steps.is_shown:
            text = _("Start by adding or importing your delivery points.")
            yield _Warning(text, Role.CARE, _("Import…"), partial(go, "import", ImportTarget("points")))
        for each in legal_figures.expiries(register):
            if not (each.dataset_name == "prices" and steps.asks_for(Step.PRICE)):
                yield _Warning(each.message, Role.CARE, _("Enter…"), partial(go, "figure", each))

    def _of_backups(self) -> Iterator[_Warning]:
        if concerns := backup_texts.concerns(auto_backups.state(self.desk.register)):
            needs_folder = all(each.needs_folder for each in concerns)
            caption = _("Choose the folder…") if needs_folder else f"{_('Automatic backups')}…"
            text = " ".join(each.text for each in concerns)
            yield _Warning(text, Role.ADMINISTRATOR, caption, partial(self._show_backups, needs_folder))

    def _show_backups(self, needs_folder: bool) -> None:
        from desktop.settings.backups_dialog import BackupsDialog  # Not needed at start-up.

        dialog = BackupsDialog(self, self.desk)
        dialog.open()
        if needs_folder:
            dialog.choose()

    def _show_outside_grants(self) -> None:
        from desktop.accounts.outside_grants import OutsideGrantsDialog  # Not needed at start-up.

        OutsideGrantsDialog(self, self.desk).open()

    def _show(self, warnings: Sequence[_Warning]) -> None:
        while item := self._lines.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for each in warnings:
            line = row((Label(each.text, "warn"), 1))
            if each.role and self.desk.can(each.role):
                line.addWidget(button(each.caption, each.action))
            self._lines.addWidget(panel(line))
