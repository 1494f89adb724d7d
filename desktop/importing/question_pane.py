"""What the user has said so far about a file, and the pane where it is said: a card for each question."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton, QWidget

from desktop.widgets.basics import ComboBox, Label, Part, button, card, column, panel, row, scrolled
from desktop.widgets.time_inputs import add_calendar
from models.errors import Problem
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import IMPORTS, QUESTIONS, UNANSWERED, asked_of, counts_key, settling
from presentation import import_marks
from resources.i18n import _, n_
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


def first_values(preview: Preview, title: str) -> str:
    """A column's first few different values."""
    at = preview.titles.index(title)
    texts = dict.fromkeys(" ".join(cells[at].split()) for cells in preview.sample if at < len(cells) and cells[at])
    cut = [text if len(text) <= _SAMPLE_CHARACTERS else f"{text[:_SAMPLE_CHARACTERS]}…" for text in texts]
    return " · ".join(cut[:_SAMPLES])


def column_picker(preview: Preview, name: str) -> Picker:
    """The file's own columns with their values; those not yet understood come first."""
    titles = sorted(filter(None, preview.titles), key=lambda title: bool(preview.mapping.get(title)))
    return Picker(name, [(title, f"{title}:  {first_values(preview, title) or _('(empty)')}") for title in titles])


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


def _carry_over(old: QWidget, new: QWidget) -> None:
    picked = {picker.accessibleName(): picker.currentData() for picker in old.findChildren(Picker)}
    for picker in new.findChildren(Picker):
        if (value := picked.get(picker.accessibleName())) is not None and picker.findData(value) >= 0:
            picker.setCurrentIndex(picker.findData(value))
    typed = {edit.accessibleName(): edit.text() for edit in old.findChildren(QLineEdit)}
    for edit in new.findChildren(QLineEdit):
        edit.setText(typed.get(edit.accessibleName(), ""))


class Renewed(QWidget):
    """Its content is replaced whole, and it takes no room while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self._box = column()
        self._content: QWidget | None = None
        self.setLayout(self._box)
        self.hide()

    def renew(self, parts: Sequence[Part]) -> None:
        """What was picked or typed and not yet used is kept, and so is the focus."""
        old, self._content = self._content, panel(column(*parts))
        self._box.addWidget(self._content)
        self._content.show()
        if old:
            _carry_over(old, self._content)
            if old.isAncestorOf(self.window().focusWidget()):
                self._keep_focus(self._content)
            old.hide()
            old.setParent(None)
            old.deleteLater()
        self.setVisible(bool(parts))

    def _keep_focus(self, content: QWidget) -> None:
        """On the same control, else on the first, else on the pane, from where Tab goes on."""
        name = self.window().focusWidget().accessibleName()
        controls = [
            child for child in content.findChildren(QWidget) if isinstance(child, Picker | QLineEdit | QPushButton)
        ]
        same = [control for control in controls if name and control.accessibleName() == name]
        next(iter([*same, *controls]), self.parentWidget() or self).setFocus()


_SHOWN_CARDS = 12
_SHOWN_CHARACTERS = 120


def is_on_a_card(problem: Problem) -> bool:
    """A point is searched for in the dialog's form."""
    return bool(settling(problem.question)) and problem.question != "ppe"


def _distinct(problems: Iterable[Problem]) -> list[Problem]:
    """Twelve monthly sheets, or a thousand rows, raise one question once."""
    questions: dict[tuple[str, str], Problem] = {}
    for problem in filter(is_on_a_card, problems):
        if problem.question == "counts":
            subject = f"{problem.column} {problem.message}"
        elif problem.question in ("mapping", "constants"):
            subject = problem.column or problem.field
        else:
            subject = problem.value if problem.question in ("sheet", "harmless") else ""
        first = questions.setdefault((problem.question, subject), problem)
        choices = tuple(dict.fromkeys(first.choices + problem.choices))
        questions[problem.question, subject] = first._replace(choices=choices)
    return list(questions.values())


def controls(answers: Answers, key: str, text: str = "") -> list[Part]:
    """Those that its declaration calls for. `text` is what the file says, where the answer is about that."""
    question, empty, give = QUESTIONS[key], getattr(UNANSWERED, key), partial(answers.give, key)
    if isinstance(empty, bool | tuple):
        return [button(_(question.label), partial(give, empty is False or (text,)))]
    parts: list[Part] = [button(_(label), partial(give, word)) for word, label in question.choices.items()]
    if question.metavar or not parts:
        parts.append(ConstantEdit(Field(key, "", question.label), give))
    return parts


def constant_edit(answers: Answers, field: Field) -> ConstantEdit:
    return ConstantEdit(field, lambda text: answers.give("constants", {field.name: text}))


def _about_column(answers: Answers, problem: Problem, preview: Preview, fields: Sequence[Field]) -> list[Part]:
    title = problem.column
    picker = FieldPicker(answers, preview, title, fields, problem.field or None)
    samples = first_values(preview, title)
    if problem.value[:20] not in samples:  # The telling value may stand far down.
        samples = f"{samples} · {problem.value[:60]}".removeprefix(" · ")
    leave_out = button(_("Leave out"), partial(answers.map, preview, title, ""))
    return [
        Label(_("What is in the column “{column}”?", column=title), "heading"),
        Label(samples),
        Label(problem.message, "muted"),
        row((picker, 1), button(_("Use"), picker.answer), leave_out),
        *([] if problem.field else [button(_("It is only a remark: do not store it"), leave_out.click)]),
    ]


def _about_field(answers: Answers, problem: Problem, preview: Preview, field: Field) -> list[Part]:
    picker = column_picker(preview, field.title)

    def use() -> None:
        if title := picker.currentData():
            answers.map(preview, title, field.name)

    parts: list[Part] = [
        Label(_("Which column holds “{field}”?", field=field.title), "heading"),
        Label(problem.message, "muted"),
        row((picker, 1), button(_("Use"), use)),
    ]
    if field.type not in ("time", "clock"):
        parts += [Label(_("Or one value for every row:")), constant_edit(answers, field)]
    return parts


def _about_values(answers: Answers, problem: Problem) -> list[Part]:
    """Nothing is picked beforehand, so that no rows are kept or dropped by default."""
    question = QUESTIONS["counts"]
    choices = [(word, _(label)) for word, label in question.choices.items()]
    keys = {value or _("(empty)"): counts_key(problem.column, value) for value in problem.choices}
    picked = {value: Picker(key, choices, answers.options.counts.get(key)) for value, key in keys.items()}

    def use() -> None:
        answers.give(
            "counts", {keys[value]: word for value, picker in picked.items() if (word := picker.currentData())}
        )

    return [
        Label(f"{problem.column}: {_(question.label)}".removeprefix(": "), "heading"),
        Label(problem.message),
        *(row((Label(value[:_SHOWN_CHARACTERS]), 1), (picker, 1)) for value, picker in picked.items()),
        row(None, button(_("Use"), use)),
    ]


def _about_sheet(answers: Answers, problem: Problem, sheet: str) -> list[Part]:
    return [
        Label(_("What about the sheet “{sheet}”?", sheet=sheet), "heading"),
        Label(problem.message, "muted"),
        row(
            button(_("Leave the sheet out"), partial(answers.give, "skipped_sheets", (sheet,))),
            button(_("Read only this one"), partial(answers.give, "sheet", sheet)),
        ),
    ]


def _parts(answers: Answers, problem: Problem, preview: Preview | None, fields: Sequence[Field]) -> list[Part]:
    if problem.question == "sheet":
        return _about_sheet(answers, problem, preview.sheet if preview else problem.value)
    if problem.question == "counts":
        return _about_values(answers, problem)
    if problem.question in ("mapping", "constants"):
        if preview and fields and problem.column in filter(None, preview.titles):
            return _about_column(answers, problem, preview, fields)
        field = next((field for field in fields if field.name == problem.field), None)
        return _about_field(answers, problem, preview, field) if preview and field else [Label(str(problem))]
    about = _("What does “{value}” mean?", value=problem.value[:_SHOWN_CHARACTERS])
    return [
        *([Label(about, "heading")] if problem.value else []),
        Label(str(problem._replace(file="", value="")), "muted" if problem.value else ""),
        *(part for key in settling(problem.question) for part in controls(answers, key, problem.value)),
    ]


def cards(
    answers: Answers, previews: Sequence[Preview], fields: Sequence[Field], problems: Sequence[Problem]
) -> list[Part]:
    by_label = {preview.label: preview for preview in previews}
    questions = _distinct(problems)
    made: list[Part] = [Label(n_("{count} question", "{count} questions", len(questions)), "heading")]
    for problem in questions[:_SHOWN_CARDS]:
        place = [Label(problem.file, "muted")] if len(previews) > 1 and problem.question != "sheet" else []
        heading, *rest = _parts(answers, problem, by_label.get(problem.file), fields)
        made.append(card(heading, *place, *rest))
    return made if questions else []


_WIDTH = 440


class QuestionPane(QWidget):
    def __init__(self, answers: Answers, form: QWidget, *outcome: QWidget) -> None:
        """The `form` scrolls with the rest, so that the questions and answers have the whole height."""
        super().__init__()
        self._answers = answers
        self._dataset: Dataset | None = None
        self.cards, self._remembered, self._given, self.unasked = Renewed(), Renewed(), Renewed(), Renewed()
        answers.changed.connect(self._show_given)
        parts = (self.cards, *outcome, self._remembered, self._given, card(form), self.unasked)
        self.setLayout(column(scrolled(column(*parts, None, margin=4))))
        self.setFixedWidth(_WIDTH)

    def present(self, dataset: Dataset | None, previews: Sequence[Preview], problems: Sequence[Problem]) -> None:
        """With no `dataset`, the files are of every kind, and their columns cannot be mapped."""
        self._dataset = dataset
        self.cards.renew(cards(self._answers, previews, dataset.fields if dataset else (), problems))
        self._show_remembered(previews)
        self._show_given()
        self.unasked.renew([self._unasked(previews)] if previews or problems else [])

    def _show_given(self) -> None:
        lines: list[Part] = []
        for said in import_marks.described_answer(
            self._answers.options.given(), self._dataset.name if self._dataset else ""
        ):
            withdraw = button(_("Withdraw"), partial(self._answers.withdraw, said.answer))
            withdraw.setAccessibleDescription(said.text)
            lines.append(row((Label(said.text), 1), withdraw))
        self._given.renew([card(Label(_("Your answers"), "heading"), *lines)] if lines else [])

    def _show_remembered(self, previews: Sequence[Preview]) -> None:
        texts = import_marks.remembered_answers(previews)
        change = partial(self._answers.forget, [preview.remembered for preview in previews])
        buttons = [button(_("Change them"), change)] if self._dataset else []
        heading = Label(_("Remembered answers were applied"), "heading")
        made = card(
            heading, Label("\n".join(texts)), row(*buttons, button(_("Forget them"), self._answers.forget), None)
        )
        self._remembered.renew([made] if texts else [])

    def _unasked(self, previews: Sequence[Preview]) -> QWidget:
        """Any question that a word answers, and one value for a field that the file lacks."""
        asked = asked_of(*([self._dataset.name] if self._dataset else IMPORTS))
        offers = {
            _(question.label): partial(controls, self._answers, key)
            for key, question in asked.items()
            if key != "ppe" and isinstance(getattr(UNANSWERED, key), str | bool)
        }
        lacking = {
            _("{field} in every row: {value}", field=field.title, value="…"): field
            for field in (self._dataset.fields if self._dataset and "constants" in asked else ())
            if (field.type == "day" or not field.helper)
            and any(field.name not in preview.mapping.values() for preview in previews)
        }
        picker, editor = Picker(_("More options"), [(label, label) for label in (*offers, *lacking)]), Renewed()
        picker.setPlaceholderText(_("More options"))
        picker.currentTextChanged.connect(
            lambda label: editor.renew(
                offers[label]() if label in offers else [constant_edit(self._answers, lacking[label])]
            )
        )
        return card(picker, editor)
