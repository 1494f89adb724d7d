"""The side of a dialog that reads files: their questions, the answers so far, and those that nobody asked for."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from desktop.importing import question_cards
from desktop.importing.answers import Answers
from desktop.importing.pickers import Picker
from desktop.importing.renewed import Renewed
from desktop.widgets.basics import Label, Part, button, card, column, row, scrolled
from models.errors import Problem
from models.inputs.fields import Dataset
from models.inputs.file_questions import IMPORTS, UNANSWERED, asked_of
from presentation import import_answers
from resources.i18n import _
from services.transfer.imports.run import Preview

_WIDTH = 440


class QuestionPane(QWidget):
    def __init__(self, answers: Answers, form: QWidget, *outcome: QWidget) -> None:
        """The `form` stays in its place, whatever the questions above it."""
        super().__init__()
        self._answers = answers
        self._dataset: Dataset | None = None
        self.cards, self._remembered, self._given, self.unasked = Renewed(), Renewed(), Renewed(), Renewed()
        answers.changed.connect(self._show_given)
        parts = (self.cards, *outcome, self._remembered, self._given, self.unasked)
        self.setLayout(column((scrolled(column(*parts, None, margin=4)), 1), column(card(form), margin=4)))
        self.setFixedWidth(_WIDTH)

    def present(self, dataset: Dataset | None, previews: Sequence[Preview], problems: Sequence[Problem]) -> None:
        """With no `dataset`, the files are of every kind, and their columns cannot be mapped."""
        self._dataset = dataset
        self.cards.renew(question_cards.cards(self._answers, previews, dataset.fields if dataset else (), problems))
        self._show_remembered(previews)
        self._show_given()
        self.unasked.renew([self._unasked(previews)] if previews or problems else [])

    def _show_given(self) -> None:
        lines: list[Part] = []
        for said in import_answers.described(
            self._answers.options.given(), self._dataset.name if self._dataset else ""
        ):
            withdraw = button(_("Withdraw"), partial(self._answers.withdraw, said.answer))
            withdraw.setAccessibleDescription(said.text)
            lines.append(row((Label(said.text), 1), withdraw))
        self._given.renew([card(Label(_("Your answers"), "heading"), *lines)] if lines else [])

    def _show_remembered(self, previews: Sequence[Preview]) -> None:
        texts = import_answers.remembered(previews)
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
            _(question.label): partial(question_cards.controls, self._answers, key)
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
                offers[label]() if label in offers else [question_cards.constant_edit(self._answers, lacking[label])]
            )
        )
        return card(picker, editor)
