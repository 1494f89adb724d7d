"""What the user has said so far about a file, and the lists from which it is picked."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from desktop.widgets.basics import ComboBox, button, row
from desktop.widgets.time_inputs import add_calendar
from models.inputs.fields import Field
from models.inputs.file_questions import UNANSWERED
from resources.i18n import _
from services.transfer.imports.run import Preview


class Answers(QObject):
    """The grid and the questions write here; their dialog reads the file again on `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.clear()

    def clear(self) -> None:
        """For another file. Nobody is told."""
        self.options = UNANSWERED
        self.forgets = False

    def give(self, key: str, answer: object) -> None:
        """Pairs and texts are added to those given before."""
        self.options = UNANSWERED.over({key: answer}).over(self.options.given())
        self.changed.emit()

    def map(self, preview: Preview, title: str, name: str, *, join: bool = False) -> None:
        """An empty `name` leaves the column out. So are the others that hold this field, unless they are joined."""
        held = {**preview.mapping, **self.options.mapping}
        rivals = [other for other in preview.titles if name and held.get(other) == name]
        self.options = self.options.without(UNANSWERED.over({"constants": {name: ""}}))
        self.give("mapping", {**dict.fromkeys(rivals, name if join else ""), title: name})

    def withdraw(self, answer: Mapping[str, Any]) -> None:
        self.options = self.options.without(UNANSWERED.over(answer))
        self.changed.emit()

    def forget(self, adopted: Iterable[Mapping[str, Any]] = ()) -> None:
        """Read without the remembered answers. The `adopted` ones become the user's own, under those given since."""
        for remembered in adopted:
            self.options = self.options.over(remembered)
        self.forgets = True
        self.changed.emit()


_JOINED = "+"
"""Before a field's name: as well as the columns that hold it already."""
_SAMPLES = 3
_SAMPLE_CHARACTERS = 22
_WIDEST_LIST = 640


class Picker(ComboBox):
    """Narrow, with a list as wide as its texts. The wheel scrolls past it and picks nothing."""

    def __init__(self, name: str, options: Iterable[tuple[str, str]], current: str | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(_("choose…"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(20)
        for value, text in options:
            self.addItem(text, value)
        self.setCurrentIndex(-1 if current is None else self.findData(current))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(_WIDEST_LIST, self.view().sizeHintForColumn(0) + 30))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def samples(preview: Preview, title: str) -> str:
    """A column's first few different values."""
    at = preview.titles.index(title)
    texts = dict.fromkeys(" ".join(cells[at].split()) for cells in preview.sample if at < len(cells) and cells[at])
    cut = [text if len(text) <= _SAMPLE_CHARACTERS else f"{text[:_SAMPLE_CHARACTERS]}…" for text in texts]
    return " · ".join(cut[:_SAMPLES])


def column_picker(preview: Preview, name: str) -> Picker:
    """The file's own columns with their values; those not yet understood come first."""
    titles = sorted(filter(None, preview.titles), key=lambda title: bool(preview.mapping.get(title)))
    return Picker(name, [(title, f"{title}:  {samples(preview, title) or _('(empty)')}") for title in titles])


class FieldPicker(Picker):
    """What a column holds. A field that another column has is offered twice: in its place, and joined with it."""

    def __init__(
        self, answers: Answers, preview: Preview, title: str, fields: Sequence[Field], current: str | None
    ) -> None:
        holders: dict[str, list[str]] = {}
        held = {**preview.mapping, **answers.options.mapping}
        for other in preview.titles:
            if other != title and held.get(other):
                holders.setdefault(held[other], []).append(other)
        free, taken = [("", _("(left out)"))], []
        for field in fields:
            label = _(field.label) if field.unit == "kWh" else field.title  # The file may have another unit.
            if field.name not in holders:
                free.append((field.name, label))
                continue
            named = {"field": label, "column": " + ".join(holders[field.name])}
            taken.append((_JOINED + field.name, _("{field}, joined with “{column}”", **named)))
            taken.append((field.name, _("{field}, in place of “{column}”", **named)))
        if current in holders and held.get(title) == current:
            current = f"{_JOINED}{current}"
        super().__init__(title, [*free, *taken], current)
        if taken:
            self.insertSeparator(len(free))
        self._answers, self._preview, self._title = answers, preview, title

    def answer(self) -> None:
        if (picked := self.currentData()) is not None:
            self._answers.map(self._preview, self._title, picked.removeprefix(_JOINED), join=picked.startswith(_JOINED))


class ConstantEdit(QWidget):
    """One value of a field, typed or picked."""

    def __init__(self, field: Field, chosen: Callable[[str], object]) -> None:
        super().__init__()
        self._chosen = chosen
        self.editor: Picker | QLineEdit
        if field.choices:
            self.editor = Picker(
                field.title, [(choice.word, _(choice.label)) for choice in field.choices if choice.word]
            )
        else:
            self.editor = QLineEdit(placeholderText=_("yyyy-mm-dd") if field.type == "day" else _(field.hint))
            self.editor.setAccessibleName(field.title)
            if field.type == "day":
                add_calendar(self.editor)
            self.editor.returnPressed.connect(self.answer)
        self.setLayout(row((self.editor, 1), button(_("Set"), self.answer)))

    def answer(self) -> None:
        text = self.editor.currentData() if isinstance(self.editor, Picker) else self.editor.text().strip()
        if text:
            self._chosen(text)
        else:
            self.editor.setFocus()
