"""A case's notes, scans and letters."""

import textwrap
from functools import partial
from pathlib import PurePath

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from desktop.desk import Desk, Section
from desktop.letters.viewer import Viewer
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import button, column, scrolled
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.inputs.fields import Field
from models.results.cases import Case, CaseItem
from models.roles import Role
from presentation import labels
from presentation.listing import Listing
from presentation.tables import case_tables
from resources.i18n import N_, _
from services import files, forms
from services.recording import case_files

_NOTE = Field("text", "", N_("Case note"), required=True, longest=4000, lines=6)


class CaseFile(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "case_file",
            _("The case's file"),
            source=lambda _query, _progress: self._listing(),
            empty=_("No notes, scans or letters yet."),
            compact=True,
        )
        self._controls: Controls[Case] = Controls(desk)
        menu = self._controls.menu(
            _("Notes and scans"),
            Action(_("Add a note…"), self._add_note, Role.CARE),
            Action(_("Attach scans…"), self._attach, Role.CARE),
            Action(_("Open the selected one"), lambda _case: self.open(self.table.current())),
            Action(_("Remove the selected one…"), self._remove, Role.CARE),
        )
        self.table.bottom.insertWidget(1, menu)
        self.table.activated.connect(lambda key, _column: self.open(key))
        self.setLayout(column((self.table, 1)))

    def _listing(self) -> Listing:
        case = self._controls.subject
        return case_tables.case_file(case_files.items(self.desk.register, case.record) if case else ())

    def present(self, case: Case | None) -> None:
        self._controls.present(case)
        self.setVisible(case is not None)
        self.table.refresh()

    def _add_note(self, case: Case) -> None:
        FormDialog(
            self,
            title=_("Case note"),
            groups=[[_NOTE]],
            save=lambda entry: case_files.add_note(
                self.desk.register, case.record, forms.value(_NOTE, entry.texts["text"])
            ),
            saved=lambda _none: self.desk.done(),
            intro=labels.case_heading(case),
        ).open()

    def _attach(self, case: Case) -> None:
        if paths := ask.open_paths(self, "*.pdf *.jpg *.jpeg *.png *.tif *.tiff", many=True):
            busy(
                self,
                lambda _progress: case_files.attach(self.desk.register, case.record, *paths),
                lambda _none: self.desk.done(),
            )

    def open(self, item: CaseItem | None) -> None:
        """A scan is never run: a PDF or a picture is shown here, and any other file is only saved."""
        if item is None:
            return
        register = self.desk.register
        name = PurePath(item.file_name)
        if item.letter_number:
            self.desk.go(Section.LETTERS, item.letter_number)
        elif not item.file_name:
            ask.tell(self, item.text)
        elif name.suffix.lower() == ".pdf":
            busy(
                self,
                lambda _progress: case_files.scan(register, item),
                lambda data: Viewer(self, self.desk, name.stem, data).open(),
            )
        else:
            busy(self, lambda _progress: case_files.scan(register, item), partial(self._show_picture, item))

    def _show_picture(self, item: CaseItem, data: bytes) -> None:
        picture = QPixmap()
        if not picture.loadFromData(data):
            self._save(item)
            return
        dialog = Dialog(self, item.file_name)
        view = QLabel()
        view.setPixmap(picture.scaledToWidth(min(picture.width(), 800), Qt.TransformationMode.SmoothTransformation))
        save = button(_("Save as"), lambda: self._save(item))
        dialog.arrange(scrolled(column(view)), None, save, button(_("Close"), dialog.reject), width=860, height=900)
        dialog.open()

    def _save(self, item: CaseItem) -> None:
        name = PurePath(item.file_name)
        if path := ask.save_path(self, files.safe_name(name.stem, ""), name.suffix.lower() or ".bin"):
            busy(self, lambda _progress: case_files.save_scan(self.desk.register, item, path), self.desk.wrote)

    def _remove(self, case: Case) -> None:
        if item := self.table.current():
            ask_for_reason(
                self,
                title=_("Remove from the case's file"),
                intro=_(
                    "Remove “{item}” from the file of case {number}?",
                    item=item.file_name or item.letter_number or textwrap.shorten(item.text, 200, placeholder="…"),
                    number=case.number,
                ),
                action=_("Remove"),
                work=lambda entry: case_files.remove(self.desk.register, case.record, item, entry.reason),
                saved=lambda _none: self.desk.done(),
            )
