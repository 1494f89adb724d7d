"""The automatic backups: their folder, how they went, and restoring one."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls, desk_buttons, row_buttons
from desktop.widgets.basics import Label, Notice, button, column
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.errors import Progress, Refusal
from models.inputs.fields import Field
from models.results.administration import BackupState, Copy
from models.roles import Role
from models.searching import Query
from presentation import backup_texts, formats
from presentation.listing import Listing
from resources.i18n import N_, _
from services.administration import auto_backups, backup_folder
from services.administration.backups import Restored, restore
from services.documents import letter_numbers


def confirm_restore(parent: QWidget, desk: Desk, path: Path, made: int) -> None:
    def restored(done: Restored) -> None:
        desk.done()
        ask.tell(parent, str(done), warning=done.blocked or any(done.carried))

    def start() -> None:
        busy(parent, lambda progress: restore(desk.register, path, progress), restored)

    question = _(
        "Replace the register's facts with those in {name}, of {time}? Letters and hand-overs stay. A copy "
        "of the present register is kept first.",
        name=path.name,
        time=formats.moment(formats.to_minute(made)),
    )
    ask.confirm(parent, question, _("Restore"), start)


class BackupsDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Automatic backups"))
        self.desk = desk
        self._summary = Notice("")
        self._concerns = Notice("warn")
        self._missing = ""
        self._loader = tasks.Loader(self, self.notice.say)
        self.table = Table("backups", _("Backups"), source=self._copies, empty=_("No backup was found."), compact=True)
        self._of_folder: Controls[str] = Controls(desk)
        choose: Action[Desk] = Action(
            _("Choose the folder…"), lambda _desk: self.choose(), Role.ADMINISTRATOR, primary=True
        )
        buttons = [
            *desk_buttons(desk, choose),
            self._of_folder.button(Action(_("Back up now"), lambda _folder: self._back_up())),
            self._of_folder.button(Action(_("Turn off…"), self._turn_off, Role.ADMINISTRATOR, hides=True)),
            *row_buttons(desk, self.table, Action(_("Restore the selected…"), self._restore, Role.ADMINISTRATOR)),
        ]
        how = _(
            "A copy is made and verified each day while the program is open on a computer that can reach the folder. "
            "The last 14 days are kept, and one copy from each of the last 12 months. Copies hold all personal data, "
            "so limit who can read the folder."
        )
        body = column(self._summary, self._concerns, Label(how, "muted"), (self.table, 1))
        self.arrange(body, *buttons, None, button(_("Close"), self.reject), width=900, height=520)
        self.table.loaded.connect(self._say_what_is_missing)
        desk.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self._loader.load(lambda _progress: auto_backups.state(self.desk.register), self._show)
        self.table.refresh()

    def _copies(self, _query: Query, progress: Progress) -> Listing:
        copies, self._missing = auto_backups.copies(self.desk.register, progress)
        return backup_texts.copies(copies)

    def _show(self, state: BackupState) -> None:
        self._summary.say_lines(backup_texts.summary(state))
        self._concerns.say_lines(concern.text for concern in backup_texts.concerns(state))
        self._say_what_is_missing()
        self._of_folder.present(state.folder or None)

    def _say_what_is_missing(self) -> None:
        self.notice.say("" if self._missing in self._concerns.text() else self._missing)

    def choose(self) -> None:
        if parent := ask.folder(self):
            register = self.desk.register
            busy(self, lambda progress: backup_folder.choose(register, parent, progress), self._chosen)

    def _chosen(self, _folder: Path) -> None:
        self.desk.done()
        self._back_up()

    def _back_up(self) -> None:
        def failed(refusal: Refusal) -> None:
            self.desk.changed.emit()
            ask.tell(self, str(refusal), warning=True)

        busy(
            self,
            lambda progress: auto_backups.run(self.desk.register, progress),
            lambda path: self.desk.done(_("Saved: {path}", path=path)),
            failed,
        )

    def _turn_off(self, folder: str) -> None:
        def stop() -> None:
            busy(self, lambda _progress: backup_folder.give_up(self.desk.register), lambda _none: self.desk.done())

        question = _("Stop making backups in {path}? Those already there stay.", path=folder)
        ask.confirm(self, question, _("Turn off"), stop)

    def _restore(self, copy: Copy) -> None:
        confirm_restore(self, self.desk, copy.path, copy.at)


_NUMBER = Field("number", "", N_("Last number"), hint=N_("as on the letter; one for each year, with commas"))


def confirm_last_number(parent: QWidget, desk: Desk) -> None:
    register = desk.register

    def show(known: str) -> None:
        lines = [
            _(
                "Look in the post book or the printed letters for the last number that went out. Then enter the "
                "letters that this register lacks as granted outside this program, so that they are not paid again."
            )
        ]
        if known:
            lines.append(_("The last number in this register is {number}.", number=known))
        FormDialog(
            parent,
            title=_("Confirm the last number"),
            groups=[[_NUMBER]],
            save=lambda entry: letter_numbers.confirm_last(register, entry.texts["number"].replace(",", " ").split()),
            saved=lambda _none: desk.done(),
            intro="\n".join(lines),
            action=_("Confirm"),
        ).open()

    busy(parent, lambda _progress: letter_numbers.last_known(register), show)
