"""A form made from field descriptions. Errors appear beside their fields, and nothing typed is discarded."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from desktop.widgets.basics import Label, Notice, choice, column, restyle, row
from desktop.widgets.place_inputs import PointEdit
from desktop.widgets.time_inputs import TimeEdit, add_calendar
from models.errors import Problem
from models.inputs.fields import YES_NO, Field
from presentation import field_text, formats
from resources.i18n import _
from services.register.register import Register

_MARGIN = 6
_FRAME = 2 * _MARGIN + 4
_MOST_LINES = 10


class LinesEdit(QPlainTextEdit):
    """It grows with its text. Enter breaks the line and Ctrl+Enter presses the form's main button.

    Where every second counts, `enter_saves`, and Shift+Enter breaks the line.
    """

    def __init__(self, lines: int, hint: str) -> None:
        super().__init__(placeholderText=hint, tabChangesFocus=True)
        self.enter_saves = False
        self._lines = lines
        self._keys = Label("", "muted", wrap=False)
        self._keys.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setLayout(column(None, row(None, self._keys), margin=5))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.document().setDocumentMargin(_MARGIN)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()

    def _fit(self) -> None:
        used = max(1, round(self.document().size().height()))
        shown = max(self._lines, min(used, _MOST_LINES))
        self.setFixedHeight(shown * (self.fontMetrics().lineSpacing() + 1) + _FRAME)
        self._keys.setVisible(used < shown)

    def _main_button(self) -> QPushButton | None:
        window = self.window()
        defaults = (control for control in window.findChildren(QPushButton) if control.isDefault())
        return next(
            (control for control in defaults if control.isVisibleTo(window) and control.window() is window), None
        )

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if self.enter_saves:
            self._keys.setText(_("Shift+Enter: new line"))
        elif main := self._main_button():
            self._keys.setText(f"Ctrl+Enter: {main.text()}")

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._keys.clear()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        held = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        saves = held == Qt.KeyboardModifier.ControlModifier or (self.enter_saves and not held)
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not saves:
            super().keyPressEvent(event)
        elif main := self._main_button():
            main.click()


TICKED, UNTICKED = (answer.word for answer in YES_NO)
"""A check box's texts."""
_WIDEST_LABEL = 230
_SHORT_TYPES = ("day", "number", "integer")
_SHORT_DIGITS = 18
_INPUT_FRAME = 12
_CHANGE_SIGNALS = ("changed", "currentIndexChanged", "toggled", "textChanged")


def _combo_box(field: Field) -> QComboBox:
    options = [("", _("choose…"))] if field.required else []
    for offered in field.choices:
        options.append(
            (offered.word, f"{offered.word}. {_(offered.label)}" if offered.word.isdigit() else _(offered.label))
        )
    combo = choice(field.title, options, current=field_text.typed(field, field.default))
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return combo


class Form(QWidget):
    changed = Signal()

    def __init__(
        self,
        fields: Sequence[Field],
        register: Register | None = None,
        *,
        custom: Mapping[str, QWidget] | None = None,
        headings: Mapping[str, str] | None = None,
    ) -> None:
        """With `register`, a PPE field searches it. `custom` supplies editors by field name.

        Each of the `headings` stands above the field whose name is its key.
        """
        super().__init__()
        self.fields = {spec.name: spec for spec in fields}
        self._register = register
        self.editors: dict[str, Any] = {}
        self.errors: dict[str, Notice] = {}
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._rows.setVerticalSpacing(6)
        self._rows.setHorizontalSpacing(12)
        self._rows.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        self._labels: dict[str, Label] = {}
        custom = custom or {}
        for field in fields:
            if headings and field.name in headings:
                heading = Label(headings[field.name], "section", wrap=False)
                heading.setContentsMargins(0, 8 if self._labels else 0, 0, 0)
                self._rows.addRow(heading)
            self._add_row(field, custom.get(field.name) or self._editor(field))
        self.limit_labels(_WIDEST_LABEL)

    def limit_labels(self, widest: int) -> None:
        """All get one width, so that no input moves when a field appears. A longer one wraps."""
        metrics = self.fontMetrics()
        longest = max((metrics.horizontalAdvance(caption.text()) for caption in self._labels.values()), default=0)
        width = min(longest + 4, widest)
        for label in self._labels.values():
            label.setMinimumSize(0, 0)  # A label never measures itself as smaller than this.
            label.setFixedSize(width, max(metrics.height() + _INPUT_FRAME, label.heightForWidth(width)))

    def _add_row(self, field: Field, editor: QWidget) -> None:
        self.editors[field.name] = editor
        self.errors[field.name] = Notice("error")
        (editor.focusProxy() or editor).setAccessibleName(field.title)
        caption = f"{field.title}{formats.NBSP}*" if field.required else field.title
        label = Label("" if isinstance(editor, QCheckBox) else caption)
        label.setContentsMargins(0, 3, 0, 0)
        self._labels[field.name] = label
        is_short = isinstance(editor, QLineEdit) and field.type in _SHORT_TYPES and not field.hint
        if is_short:
            editor.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _SHORT_DIGITS))
        if isinstance(editor, QCheckBox):
            editor.setMinimumHeight(self.fontMetrics().height() + _INPUT_FRAME)
        cell = column(row(editor, None) if is_short else editor, self.errors[field.name])
        if isinstance(editor, PointEdit):
            cell.insertWidget(1, editor.chosen)
        cell.setSpacing(3)
        self._rows.addRow(label, cell)
        signal = next(getattr(editor, name) for name in _CHANGE_SIGNALS if hasattr(editor, name))
        signal.connect(lambda *_value: self._edited(field.name))

    def _edited(self, name: str) -> None:
        """An error goes when the user starts to mend it."""
        if self.errors[name].text() and self.editors[name].hasFocus():
            self._mark(name, "")
        self.changed.emit()

    def _mark(self, name: str, message: str) -> None:
        editor = self.editors[name].focusProxy() or self.editors[name]
        self.errors[name].say(message)
        editor.setAccessibleDescription(message)
        restyle(editor, "invalid", bool(message))

    def _editor(self, field: Field) -> QWidget:
        if field.choices == YES_NO:
            box = QCheckBox(field.title)
            box.setChecked(bool(field.default))
            return box
        if field.choices:
            return _combo_box(field)
        if field.type == "time" and self._register:
            timed = TimeEdit(field.name, self._register.clock)
            timed.edit.setPlaceholderText(_(field.hint) or _("yyyy-mm-dd hh:mm"))
            return timed
        if field.lines > 1:
            return LinesEdit(field.lines, _(field.hint))
        if field.type == "ppe" and self._register:
            return PointEdit(self._register)
        edit = QLineEdit(placeholderText=_(field.hint))
        if field.type in ("day", "notice", "time"):
            edit.setPlaceholderText(
                _(field.hint) or (_("yyyy-mm-dd hh:mm") if field.type == "time" else _("yyyy-mm-dd"))
            )
            add_calendar(edit, self._today, with_time=field.type == "time")
        if field.type == "password":
            edit.setEchoMode(QLineEdit.EchoMode.Password)
        return edit

    def save_on_enter(self) -> None:
        """For a dispatcher's forms: Enter saves even from a text of several lines."""
        for editor in self.editors.values():
            if isinstance(editor, LinesEdit):
                editor.enter_saves = True

    def _today(self) -> date:
        return self._register.when().today if self._register else date.today()

    def text(self, name: str) -> str:
        editor = self.editors[name]
        if isinstance(editor, QCheckBox):
            return TICKED if editor.isChecked() else UNTICKED
        if isinstance(editor, QComboBox):
            return str(editor.currentData() or "")
        return str(editor.toPlainText() if isinstance(editor, QPlainTextEdit) else editor.text())

    def texts(self) -> dict[str, str]:
        return {
            name: self.text(name)
            for name, editor in self.editors.items()
            if hasattr(editor, "text") or isinstance(editor, QComboBox | QPlainTextEdit)
        }

    def set_text(self, name: str, text: str) -> None:
        editor = self.editors[name]
        if isinstance(editor, QCheckBox):
            editor.setChecked(text == TICKED)
        elif isinstance(editor, QComboBox):
            editor.setCurrentIndex(max(0, editor.findData(text)))
        elif isinstance(editor, QPlainTextEdit):
            editor.setPlainText(text)
        else:
            editor.setText(text)
            if isinstance(editor, QLineEdit):
                editor.setCursorPosition(0)

    def fill(self, values: Mapping[str, Any]) -> None:
        for name in self.fields.keys() & values.keys():
            self.set_text(name, field_text.typed(self.fields[name], values[name]))

    def show_field(self, name: str, shown: bool) -> None:
        self._rows.setRowVisible(self._labels[name], shown)
        self.errors[name].say(self.errors[name].text() if shown else "")
        if shown and isinstance(editor := self.editors[name], PointEdit):
            editor.chosen.say(editor.chosen.text())  # Qt shows the whole row, even an empty notice.

    def show_problems(self, problems: Iterable[Problem], *, focus: bool = True) -> list[Problem]:
        """Gives back those that belong to no field here."""
        messages = dict.fromkeys(self.fields, "")
        others = []
        for problem in problems:
            if problem.field in messages:
                messages[problem.field] = f"{messages[problem.field]} {problem.message}".strip()
            else:
                others.append(problem)
        for name, message in messages.items():
            if message and focus:
                self.show_field(name, True)
                self._reveal(name)
                focus = False
            self._mark(name, message)
        return others

    def _reveal(self, name: str) -> None:
        self.editors[name].setFocus()
        parent = self.parentWidget()
        while parent and not isinstance(parent, QScrollArea):
            parent = parent.parentWidget()
        if isinstance(parent, QScrollArea):
            parent.ensureWidgetVisible(self.editors[name], 0, 60)

    def merge(self, original: Mapping[str, Any], current: Mapping[str, Any]) -> list[str]:
        """Take in another person's changes, except where this user typed something. Gives them in words."""
        changes = []
        for name, field in self.fields.items():
            if name in current and current[name] != original.get(name):
                was = field_text.shown(field, original.get(name)) or formats.UNKNOWN
                now = field_text.shown(field, current[name]) or formats.UNKNOWN
                changes.append(f"{field.title}: {was} → {now}")
                if self.text(name) == field_text.typed(field, original.get(name)):
                    self.set_text(name, field_text.typed(field, current[name]))
        return changes
