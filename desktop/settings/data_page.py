"""Imports, exports, backups and standard profiles."""

from PySide6.QtWidgets import QWidget

from desktop import commands, tasks
from desktop.desk import Desk
from desktop.settings.backups_dialog import BackupsDialog, confirm_last_number, confirm_restore
from desktop.widgets import ask
from desktop.widgets.actions import Action, desk_buttons, row_buttons
from desktop.widgets.basics import Label, MenuButton, button, column, row
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.questions import busy
from desktop.widgets.screen import section
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from models.inputs.datasets.energy import PROFILES
from models.results.administration import Soundness
from models.results.history import Batch
from models.roles import Role
from models.rules.records import Profile
from presentation import backup_texts, formats
from presentation.tables import fact_tables, history_tables
from resources.i18n import _, n_
from services.administration import auto_backups, backups
from services.documents import letter_numbers
from services.recording import energy
from services.transfer.imports import undo


class DataPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        register = desk.register
        self.table = Table(
            "imports",
            _("Imports"),
            source=lambda _query, _progress: history_tables.imports(undo.past(register)),
            empty=_("No imports yet. Drop a file on the window."),
            compact=True,
            identity=lambda key: key.id,
        )
        import_button, restore_button = desk_buttons(
            desk,
            commands.IMPORT._replace(primary=True, key=""),
            Action(_("Restore a backup…"), lambda _desk: self.restore(), Role.ADMINISTRATOR),
        )
        export = MenuButton(_("Export everything"), icon="download")
        export.add(_("As CSV files…"), lambda: self.export(".csv"))
        export.add(_("As XLSX files…"), lambda: self.export(".xlsx"))
        self.backup_button = button(_("Back up…"), self.backup)
        self.check_button = button(_("Check"), self.check)
        self._confirm_button = button(f"{_('Confirm the last number')}…", lambda: confirm_last_number(self, desk))
        self._confirm_button.hide()
        self._loader = tasks.Loader(self, lambda _refusal: None)  # The table shows the same fault.
        undoing = Action(_("Undo the import…"), self._undo_import, applies=self._may_undo, hides=True)
        self.table.bottom.insertWidget(1, row_buttons(desk, self.table, undoing)[0])
        self._automatic = Label("", "muted")
        self._state_loader = tasks.Loader(self, lambda _refusal: None)
        automatic = button(f"{_('Automatic backups')}…", lambda: BackupsDialog(self, desk).open())
        about = _("Files can be imported here, and the whole register exported as files that import again.")
        files = section(_("Import and export"), about, None, row(import_button, export, None))
        copies = section(
            _("Backups"),
            "",
            self._automatic,
            None,
            row(self.backup_button, automatic, None),
            row(restore_button, self.check_button, None),
        )
        self.setLayout(
            column(
                row((files, 1), (copies, 1)),
                row(Label(_("Imports"), "heading"), None, self._confirm_button),
                (self.table, 1),
            )
        )

    def refresh(self) -> None:
        self.table.refresh()
        register = self.desk.register
        self._state_loader.load(
            lambda _progress: " · ".join(backup_texts.summary(auto_backups.state(register))), self._automatic.setText
        )
        if self.desk.can(Role.ADMINISTRATOR):
            self._loader.load(lambda _progress: letter_numbers.is_blocked(register), self._confirm_button.setVisible)

    def _may_undo(self, batch: Batch) -> bool:
        return not batch.undone and all(self.desk.can(DATASETS[dataset].role) for dataset in batch.datasets)

    def _undo_import(self, batch: Batch) -> None:
        intro = _(
            "Undo the import of {files}, made on {time}? What it added is removed, and what it replaced is put back.",
            files=batch.files,
            time=formats.moment(formats.to_minute(batch.at)),
        )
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
            busy(
                self,
                lambda progress: exports.export_all(self.desk.register, folder, suffix, progress),
                lambda _paths: self.desk.wrote(folder),
            )

    def backup(self) -> None:
        if path := ask.save_path(
            self, f"bonifikata-{self.desk.register.when().today}", ".sqlite", confirm_overwrite=True
        ):
            busy(self, lambda progress: backups.backup(self.desk.register, path, progress), self.desk.wrote)

    def check(self) -> None:
        def report(soundness: Soundness) -> None:
            ask.tell(
                self,
                "\n".join(soundness.problems[:20])
                or n_(
                    "The register is sound. {count} letter was checked.",
                    "The register is sound. {count} letters were checked.",
                    soundness.letters,
                ),
                warning=bool(soundness.problems),
            )

        busy(self, lambda progress: backups.check(self.desk.register, progress), report)

    def restore(self) -> None:
        if paths := ask.open_paths(self, "*.sqlite"):
            confirm_restore(self, self.desk, paths[0], paths[0].stat().st_mtime_ns // 1_000_000)


class ProfilesPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "profiles",
            _("Standard profiles"),
            source=lambda _query, _progress: fact_tables.profiles(energy.profiles_on_record(desk.register)),
            empty=_("No profiles yet, so estimated energy is spread evenly over the hours."),
            identity=lambda key: key.id,
        )
        importing = commands.importing(PROFILES.name, PROFILES.role)._replace(primary=True, icon="")
        remove = Action(_("Remove…"), self._remove, PROFILES.role)
        history: Action[Profile] = Action(_("History"), lambda profile: show_history(self, desk, "profile", profile.id))
        self.table.tools.addLayout(row(*desk_buttons(desk, importing), *row_buttons(desk, self.table, remove, history)))
        intro = _(
            "Where a point has no hourly or daily readings, its tariff group's profile says how much of its "
            "consumption falls in the hours without supply. Import the profiles of each year."
        )
        self.setLayout(column(Label(intro, "muted"), (self.table, 1)))

    def refresh(self) -> None:
        self.table.refresh()

    def _remove(self, profile: Profile) -> None:
        ask_for_reason(
            self,
            title=_("Remove the profile"),
            intro=_(
                "Estimates that used the profile {group} for {year} are worked out again without it. Letters already "
                "issued do not change.",
                group=profile.tariff_group,
                year=profile.year,
            ),
            action=_("Remove"),
            work=lambda entry: energy.remove_profile(self.desk.register, profile, entry.reason),
            saved=lambda _none: self.desk.done(),
        )
