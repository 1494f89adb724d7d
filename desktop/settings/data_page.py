"""Imports, exports and backups."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.settings.last_number import confirm_last_number
from desktop.widgets import ask
from desktop.widgets.basics import Label, MenuButton, button, column, row
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from models.results.soundness import Soundness
from models.roles import Role
from presentation import formats
from presentation.tables import import_tables
from resources.i18n import _
from services.documents import letter_numbers
from services.register import backups
from services.register.restore import Restored, restore
from services.transfer.imports import undo


class DataPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        register = desk.register
        self.table = Table(
            "imports",
            _("Imports"),
            source=lambda _query, _progress: import_tables.imports(undo.past(register)),
            empty=_("No imports yet. Drop a file on the window."),
            compact=True,
            identity=lambda key: key.id,
        )
        self.undo_button = button(_("Undo the import…"), self.undo_import)
        import_button = button(_("Import…"), lambda: desk.go("import"), primary=True)
        export = MenuButton(_("Export everything"))
        export.add(_("As CSV files…"), lambda: self.export(".csv"))
        export.add(_("As XLSX files…"), lambda: self.export(".xlsx"))
        self.backup_button = button(_("Back up…"), self.backup)
        self.check_button = button(_("Check"), self.check)
        self.restore_button = button(_("Restore a backup…"), self.restore)
        self._confirm_button = button(f"{_('Confirm the last number')}…", lambda: confirm_last_number(self, desk))
        self._confirm_button.hide()
        self._loader = tasks.Loader(self, lambda _refusal: None)  # The table shows the same fault.
        self.table.bottom.insertWidget(1, self.undo_button)
        self.table.chosen.connect(self._chosen)
        if register.on_server:
            automatic = _("On a server, backups are not automatic: schedule the command “backup”.")
        else:
            automatic = _("Daily backups are kept in {path}", path=backups.backup_folder(register))
        self.setLayout(
            column(
                row(
                    import_button,
                    export,
                    None,
                    self._confirm_button,
                    self.backup_button,
                    self.check_button,
                    self.restore_button,
                ),
                Label(automatic, "muted"),
                (self.table, 1),
            )
        )
        self.restore_button.setVisible(desk.can(Role.ADMINISTRATOR))
        import_button.setVisible(desk.can(Role.CARE) or desk.can(Role.DISPATCHER))

    def refresh(self) -> None:
        self.table.refresh()
        if self.desk.can(Role.ADMINISTRATOR):
            register = self.desk.register
            self._loader.load(lambda _progress: letter_numbers.is_blocked(register), self._confirm_button.setVisible)

    def _chosen(self) -> None:
        batch = self.table.current()
        self.undo_button.setVisible(
            batch is not None
            and not batch.undone
            and all(self.desk.can(DATASETS[dataset].role) for dataset in batch.datasets)
        )

    def undo_import(self) -> None:
        batch = self.table.current()
        intro = _("What {files} added is removed, and what it replaced is put back.", files=batch.files)
        ask_for_reason(
            self,
            title=_("Undo the import"),
            intro=intro,
            action=_("Undo the import"),
            work=lambda entry: undo.undo(self.desk.register, batch.id, entry.reason),
            saved=lambda _none: self.desk.done(_("The import was undone.")),
        )

    def export(self, suffix: str) -> None:
        from services.transfer import exports  # Loaded on use, so that the screen opens sooner.

        if folder := ask.folder(self):
            tasks.busy(
                self,
                lambda progress: exports.export_all(self.desk.register, folder, suffix, progress),
                lambda _paths: self.desk.wrote(folder),
            )

    def backup(self) -> None:
        if path := ask.save_path(self, f"bonifikata-{self.desk.register.when().today}", ".sqlite"):
            tasks.busy(self, lambda progress: backups.backup(self.desk.register, path, progress), self.desk.wrote)

    def check(self) -> None:
        def report(found: Soundness) -> None:
            ask.tell(
                self,
                "\n".join(found.problems[:20])
                or _("The register is sound. Letters checked: {count}.", count=found.letters),
                warning=bool(found.problems),
            )

        tasks.busy(self, lambda progress: backups.check(self.desk.register, progress), report)

    def restore(self) -> None:
        def restored(done: Restored) -> None:
            self.desk.done()
            ask.tell(self, str(done), warning=done.blocked or any(done.carried))

        def start(path: Path) -> None:
            tasks.busy(self, lambda progress: restore(self.desk.register, path, progress), restored)

        if paths := ask.open_paths(self, "*.sqlite"):
            question = _(
                "Replace the register's facts with those in {name}, of {time}? Letters and hand-overs stay. A copy "
                "of the present register is kept first.",
                name=paths[0].name,
                time=formats.moment(formats.to_minute(paths[0].stat().st_mtime_ns // 1_000_000)),
            )
            ask.confirm(self, question, _("Restore"), lambda: start(paths[0]))
