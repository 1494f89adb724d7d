"""What the dashboard warns of, each with a button for whoever can act on it. Their dialogs load when first used."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from desktop import commands, tasks
from desktop.desk import Desk, Section
from desktop.widgets.actions import CLERKS, Action, desk_buttons
from desktop.widgets.basics import Label, column, panel, row
from models.roles import Role
from models.rules.codes import Fate
from presentation import backup_texts
from resources.i18n import _, n_
from services.administration import auto_backups, first_steps
from services.administration.first_steps import Step
from services.documents import letter_numbers
from services.mail import backlog
from services.register import legal_figures, settings


class _Warning(NamedTuple):
    text: str
    remedy: Action[Desk] | None = None


def _confirm_last_number(desk: Desk) -> None:
    from desktop.settings.last_number import confirm_last_number

    confirm_last_number(desk.window, desk)


def _choose_out_of_court(desk: Desk) -> None:
    from desktop.settings.out_of_court import choose_out_of_court

    choose_out_of_court(desk.window, desk)


def _show_backups(needs_folder: bool, desk: Desk) -> None:
    from desktop.settings.backups_dialog import BackupsDialog

    dialog = BackupsDialog(desk.window, desk)
    dialog.open()
    if needs_folder:
        dialog.choose()


def _show_outside_grants(desk: Desk) -> None:
    from desktop.accounts.outside_grants import OutsideGrantsDialog

    OutsideGrantsDialog(desk.window, desk).open()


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
            yield _Warning(text, Action(f"{_('Confirm the last number')}…", _confirm_last_number, Role.ADMINISTRATOR))
        if loss := letter_numbers.loss_warning(desk.register):
            yield _Warning(loss, Action(_("Enter…"), _show_outside_grants, Role.CARE))
        if unsent := backlog.unfinished(desk.register):
            text = n_(
                "{count} e-mail is not sent, or its result is unknown.",
                "{count} e-mails are not sent, or their result is unknown.",
                unsent,
            )
            yield _Warning(text, commands.OUTBOX._replace(role=CLERKS, icon=""))

        if returned := backlog.returned_by_post(desk.register):
            text = n_(
                "{count} letter came back and waits for a duplicate.",
                "{count} letters came back and wait for a duplicate.",
                returned,
            )
            yield _Warning(text, Action(_("Letters"), lambda desk: desk.go(Section.LETTERS, Fate.RETURNED), Role.CARE))

    def _of_the_set_up(self) -> Iterator[_Warning]:
        """Not what the first steps are asking for."""
        register = self.desk.register
        steps = first_steps.checklist(register)
        if steps.asks_for(Step.OPERATOR):
            return  # Its form asks for the price and the tariff too.
        if Step.OPERATOR not in steps.done:
            text = _("Letters need the operator's name and address.")
            yield _Warning(text, commands.SET_UP)
        elif text := settings.out_of_court_warning(register):
            yield _Warning(text, Action(_("Choose…"), _choose_out_of_court, Role.ADMINISTRATOR))
        if Step.POINTS not in steps.done and not steps.is_shown:
            text = _("Start by adding or importing your delivery points.")
            yield _Warning(text, commands.importing("points", Role.CARE)._replace(icon=""))
        for each in legal_figures.expiries(register):
            if not (each.dataset_name == "prices" and steps.asks_for(Step.PRICE)):
                enter = partial(commands.open_figure_form, dataset=each.dataset_name, day=each.day)
                yield _Warning(each.message, Action(_("Enter…"), enter, Role.CARE))

    def _of_backups(self) -> Iterator[_Warning]:
        if concerns := backup_texts.concerns(auto_backups.state(self.desk.register)):
            needs_folder = all(each.needs_folder for each in concerns)
            caption = _("Choose the folder…") if needs_folder else f"{_('Automatic backups')}…"
            text = " ".join(each.text for each in concerns)
            yield _Warning(text, Action(caption, partial(_show_backups, needs_folder), Role.ADMINISTRATOR))

    def _show(self, warnings: Sequence[_Warning]) -> None:
        while item := self._lines.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for text, remedy in warnings:
            buttons = desk_buttons(self.desk, remedy) if remedy else []
            self._lines.addWidget(panel(row((Label(text, "warn"), 1), *buttons)))
