"""Pisma: every issued document, exactly as it was issued."""

from PySide6.QtWidgets import QCheckBox

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.sending import sending_buttons
from desktop.letters.viewer import Viewer
from desktop.widgets.basics import button, column, panel, row
from desktop.widgets.history import show_history
from desktop.widgets.pdf import PdfView
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.errors import Refusal
from presentation.tables import letter_tables
from resources.i18n import _
from services.documents import archive, catalogue


class Letters(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        views = [("", _("All")), *((name, _(label)) for name, label in catalogue.titles().items())]
        self.table = Table(
            "letters",
            _("Letters"),
            source=lambda query, _progress: letter_tables.letters(
                archive.search(self.register, query), catalogue.titles()
            ),
            empty=_("No letters yet. Issue them under Bonifications."),
            views=views,
        )
        self.view = PdfView()
        self._found: list[int] = []
        self.all_found = QCheckBox(_("Use all letters found, not only the selected"))
        self._loader = tasks.Loader(self, self._not_shown)
        self._finder = tasks.Loader(self, self._failed)
        self.buttons = sending_buttons(
            self, desk, lambda: self._found if self.all_found.isChecked() else self.table.selected()
        )
        self.buttons.more.add(_("History"), lambda: show_history(self, desk, "letter", self.table.current()))
        self.table.chosen.connect(self._load)
        self.all_found.toggled.connect(lambda _checked: self._load())
        self.table.activated.connect(lambda _key, _column: self._open_viewer())
        self.arrange(
            _("Letters"),
            split("letters", self.table, panel(column((self.view, 1), self.all_found, row(*self.buttons, None)))),
            button(_("Outbox"), lambda: desk.go("outbox")),
        )

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: str) -> None:
        self.table.views.setCurrentIndex(0)
        self.table.search.setText(target)

    def _failed(self, refusal: Refusal) -> None:
        self.desk.said.emit(str(refusal))

    def _not_shown(self, refusal: Refusal) -> None:
        self.view.present(b"")
        self._failed(refusal)

    def _open_viewer(self) -> None:
        if self.view.data:
            Viewer(self, self.desk, _("Letter"), self.view.data).open()

    def _enable(self, enabled: bool) -> None:
        for each in self.buttons:
            each.setEnabled(enabled)

    def _take_found(self, found: list[int]) -> None:
        self._found = found
        self._enable(bool(found))

    def _load(self) -> None:
        letter_id = self.table.current()
        all_rows = self.table.all_rows_work()
        self._loader.load(
            lambda _progress: archive.pdf(self.register, [letter_id]) if letter_id else b"", self.view.present
        )
        self._enable(letter_id is not None and not self.all_found.isChecked())
        if self.all_found.isChecked():
            self._finder.load(lambda progress: [each.key for each in all_rows(progress).rows], self._take_found)
