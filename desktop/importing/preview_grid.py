"""A file as it is, with each part marked by its meaning, its problems, and its first rows as they will be stored."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QSplitter, QTabBar, QTableWidget, QTableWidgetItem, QWidget

from desktop import theme
from desktop.importing.question_pane import Answers, FieldPicker
from desktop.widgets.basics import Label, Picture, button, column, panel, row
from desktop.widgets.table import Source, Table
from models.errors import Problem
from models.inputs.fields import Field
from models.results.history import StoredRow
from presentation import import_marks
from presentation.listing import Listing
from resources.i18n import _
from services.transfer.imports.run import Preview

_SHOWN_CHARACTERS = 120
_PICKERS_AHEAD = 40
"""A file may have thousands of columns, so their pickers are made as they are scrolled to."""
_NARROWEST, _WIDEST = 90, 240
_WIDEST_NAME = 520
"""A title or a chosen field gets more room than a value."""
_PICKER_FRAME = 56


def _invitation() -> QWidget:
    parts = (
        Picture("upload", "pale", 40),
        Label(_("Choose files, or drop them on the window."), "heading"),
        Label(_("You will see what they would change before anything is stored."), "muted"),
    )
    for part in parts:
        part.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return panel(column(None, *parts, None))


class PreviewGrid(QTableWidget):
    """One sheet, under a choice of the field that each column holds."""

    def __init__(self, answers: Answers) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setAccessibleName(_("Preview"))
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self._answers = answers
        self._preview: Preview | None = None
        self._fields: Sequence[Field] = ()
        self._asked: set[str] = set()
        self._deciding: set[str] = set()
        self.invitation = _invitation()
        self.viewport().setLayout(column(self.invitation))
        self.invitation.hide()
        self.horizontalScrollBar().valueChanged.connect(lambda _value: self._add_pickers())

    def present(self, preview: Preview | None, fields: Sequence[Field], problems: Sequence[Problem] = ()) -> None:
        """Without `fields`, the columns cannot be mapped."""
        is_same = bool(preview and self._preview and preview.titles == self._preview.titles)
        scrolled = self.horizontalScrollBar().value() if is_same else 0
        focused = self.focusWidget()
        focused_at = self.columnAt(focused.x() + 1) if isinstance(focused, FieldPicker) and focused.hasFocus() else -1
        self._preview = None
        self.setRowCount(0)
        self.setColumnCount(0)
        if preview is None or not preview.titles:
            return
        self._fill(preview, problems)
        self.setRowHidden(0, not fields)
        self._preview, self._fields = preview, fields
        self._asked = {
            problem.column for problem in problems if problem.question == "mapping" and problem.file == preview.label
        }
        self._deciding = preview.deciding | {problem.column for problem in problems if problem.question == "counts"}
        self.updateGeometries()
        self.horizontalScrollBar().setValue(scrolled)
        in_question = [problem.column for problem in problems if problem.question and problem.column in preview.titles]
        if title := next(filter(None, in_question), ""):
            self._add_pickers()  # They widen the columns.
            at = preview.titles.index(title)
            beyond = self.horizontalHeader().sectionPosition(at) + self.columnWidth(at) - self.viewport().width()
            self.updateGeometries()
            self.horizontalScrollBar().setValue(max(scrolled, beyond))
        self._add_pickers()
        if is_same and focused_at >= 0 and (picker := self.cellWidget(0, focused_at)):
            picker.setFocus()

    def _fill(self, preview: Preview, problems: Sequence[Problem]) -> None:
        lines = import_marks.lines(preview, problems)
        columns = import_marks.columns(preview, problems)
        self.setColumnCount(len(columns))
        self.setRowCount(1 + len(lines))
        self.setRowHeight(0, self.fontMetrics().height() + 14)
        self.setHorizontalHeaderLabels([mark.text for mark in columns])
        self.setVerticalHeaderLabels([_("Holds"), *(f"{line.number}  {line.mark.text}" for line in lines)])
        longest = dict.fromkeys(range(len(columns)), "")
        for down, line in enumerate(lines, 1):
            if line.is_title and len(columns) > 1:
                self.setSpan(down, 0, 1, len(columns))
            for at, (text, mark) in enumerate(zip(line.cells, columns, strict=False)):
                item = QTableWidgetItem(text if line.is_title else " ".join(text.split())[:_SHOWN_CHARACTERS])
                if tone := line.mark.tone or mark.tone:
                    item.setForeground(theme.colour(tone))
                    item.setBackground(theme.background(tone))
                self.setItem(down, at, item)
                longest[at] = max(longest[at], "" if line.is_title else item.text(), key=len)
        for at, text in longest.items():
            for_values = min(_WIDEST, self.fontMetrics().horizontalAdvance(text) + 24)
            for_title = min(_WIDEST_NAME, self.fontMetrics().horizontalAdvance(preview.titles[at]) + 24)
            self.setColumnWidth(at, max(_NARROWEST, for_values, for_title, self.horizontalHeader().sectionSizeHint(at)))

    def _add_pickers(self) -> None:
        preview = self._preview
        if preview is None or not self._fields:
            return
        first = max(0, self.columnAt(0))
        for at, title in enumerate(preview.titles[first : first + _PICKERS_AHEAD], first):
            if title and not self.cellWidget(0, at):
                is_asked, decides = title in self._asked, title in self._deciding
                current = None if is_asked else preview.mapping.get(title, None if preview.layout or decides else "")
                picker = FieldPicker(self._answers, preview, title, self._fields, current)
                if preview.layout and not is_asked:  # It reads columns that no one field stands for.
                    picker.setPlaceholderText(_("(by the layout)"))
                if decides and not is_asked:
                    picker.setPlaceholderText(_("(which rows count)"))
                picker.setProperty("asked", is_asked)
                picker.currentIndexChanged.connect(lambda _index, picker=picker: picker.answer())
                self.setCellWidget(0, at, picker)
                width = self.fontMetrics().horizontalAdvance(picker.currentText() or picker.placeholderText())
                self.setColumnWidth(at, max(self.columnWidth(at), min(_WIDEST_NAME, width + _PICKER_FRAME)))


class Sheets(QWidget):
    """The grid, with a tab for each sheet or file where there are several, and under it what it gives."""

    def __init__(self, answers: Answers) -> None:
        super().__init__()
        self._answers = answers
        self._previews: Sequence[Preview] = ()
        self._fields: Sequence[Field] = ()
        self._problems: Sequence[Problem] = ()
        self.grid = PreviewGrid(answers)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName(_("Sheet"))
        self.tabs.currentChanged.connect(lambda _index: self._show())
        self._skip = button(_("Leave this sheet out"), self._skip_current)
        self._first_rows: Mapping[str, Sequence[StoredRow]] = {}
        self._stored = Listing("", (), [])
        title = _("The first rows as they will be stored")
        self.stored = Table("", title, source=lambda _query, _progress: self._stored, compact=True)
        self.stored.export_button.hide()
        self._beside = panel(column(Label(title, "heading"), (self.stored, 1)))
        sides = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        sides.addWidget(panel(column(Label(_("The file as it is"), "heading"), self.grid)))
        sides.addWidget(self._beside)
        sides.setSizes([300, 220])
        self.setLayout(column((sides, 1), row((self.tabs, 1), self._skip), margin=4))
        self.present((), ())

    @property
    def current(self) -> Preview | None:
        return self._previews[self.tabs.currentIndex()] if self._previews else None

    def present(
        self,
        previews: Sequence[Preview],
        fields: Sequence[Field],
        problems: Sequence[Problem] = (),
        first_rows: Mapping[str, Sequence[StoredRow]] | None = None,
    ) -> None:
        """It stays on its sheet, unless only others have problems."""
        labels = [preview.label for preview in previews]
        troubled = {problem.file for problem in problems}
        shown = self.current.label if self.current else ""
        self._previews, self._fields, self._problems = previews, fields, problems
        self._first_rows = first_rows or {}
        is_one_file = len({preview.label.removesuffix(f" [{preview.sheet}]") for preview in previews}) == 1
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for preview in previews:
            name = (is_one_file and preview.sheet) or preview.label
            self.tabs.addTab(name.replace("&", "&&") + (" (?)" if preview.label in troubled else ""))
        if labels:
            self.tabs.setCurrentIndex(labels.index(max(labels, key=lambda label: (label in troubled, label == shown))))
        self.tabs.blockSignals(False)
        self.tabs.setVisible(len(previews) > 1)
        self._show()

    def _show(self) -> None:
        self.grid.present(self.current, self._fields, self._problems)
        self._skip.setVisible(len(self._previews) > 1 and bool(self.current and self.current.sheet))
        rows = self._first_rows.get(self.current.label) if self.current else None
        self._beside.setVisible(bool(rows))
        if self.current and rows:
            self._stored = import_marks.as_stored(self.current.dataset, rows)
            self.stored.refresh(fresh=True)

    def _skip_current(self) -> None:
        if self.current:
            self._answers.give("skipped_sheets", (self.current.sheet,))


def problems_table(source: Source) -> Table:
    table = Table("problems", _("Problems"), source=source, empty=_("No problems."), compact=True)
    table.view.setWordWrap(True)
    rows = table.view.verticalHeader()
    rows.setMinimumSectionSize(rows.defaultSectionSize())
    rows.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return table
