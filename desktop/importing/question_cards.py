"""A card for each question that a file raises, answered by picking."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import Signal

from desktop.importing import pickers
from desktop.importing.answers import Answers
from desktop.importing.pickers import ConstantEdit, FieldPicker
from desktop.importing.renewed import Renewed
from desktop.widgets.basics import Label, Part, button, card, row
from models.errors import Problem
from models.inputs.fields import Field
from models.inputs.file_questions import QUESTIONS
from resources.i18n import _, n_
from services.transfer.imports.run import Preview

ASKED_ON_CARDS = ("mapping", "sheet", "tariff", "dashes", "fractions", "harmonics")
_SHOWN_CARDS = 12


def distinct_questions(problems: Iterable[Problem]) -> list[Problem]:
    """Twelve monthly sheets, or a thousand rows, raise one question once."""
    found: dict[tuple[str, ...], Problem] = {}
    for each in problems:
        if each.question in ASKED_ON_CARDS:
            about = {"mapping": (each.column, "" if each.column else each.field), "sheet": (each.value,)}
            found.setdefault((each.question, *about.get(each.question, ())), each)
    return list(found.values())


class QuestionCards(Renewed):
    sheet_wanted = Signal(str)
    """The label of a sheet whose columns the user wants to see."""

    def __init__(self, answers: Answers) -> None:
        super().__init__()
        self._answers = answers

    def present(self, previews: Sequence[Preview], fields: Sequence[Field], problems: Sequence[Problem]) -> None:
        by_label = {each.label: each for each in previews}
        questions = distinct_questions(problems)
        cards: list[Part] = (
            [Label(n_("{count} question", "{count} questions", len(questions)), "heading")] if questions else []
        )
        for each in questions[:_SHOWN_CARDS]:
            place = [Label(each.file, "muted")] if len(previews) > 1 and each.question != "sheet" else []
            heading, *rest = self._parts(each, by_label.get(each.file), fields)
            cards.append(card(heading, *place, *rest))
        self.renew(cards)

    def _parts(self, problem: Problem, preview: Preview | None, fields: Sequence[Field]) -> list[Part]:
        if problem.question == "sheet":
            return self._about_sheet(problem, preview)
        if problem.question == "tariff":
            agree = partial(self._answers.give, "groups_from_tariff", True)
            return [Label(problem.message), button(_("Work them out from the tariff group"), agree)]
        if problem.question in ("dashes", "fractions", "harmonics"):
            return self._about_spelling(problem)
        if preview and fields and problem.column in filter(None, preview.titles):
            return self._about_column(problem, preview, fields)
        field = next((each for each in fields if each.name == problem.field), None)
        return self._about_field(problem, preview, field) if preview and field else [Label(str(problem))]

    def _about_column(self, problem: Problem, preview: Preview, fields: Sequence[Field]) -> list[Part]:
        title = problem.column
        picker = FieldPicker(self._answers, preview, title, fields, problem.field or None)
        samples = pickers.samples(preview, title)
        if problem.value[:20] not in samples:  # The telling value may stand far down.
            samples = f"{samples} · {problem.value[:60]}".removeprefix(" · ")
        return [
            Label(_("What is in the column “{column}”?", column=title), "heading"),
            Label(samples),
            Label(problem.message, "muted"),
            row(
                (picker, 1),
                button(_("Use"), picker.answer),
                button(_("Leave out"), partial(self._answers.map, preview, title, "")),
            ),
        ]

    def _about_field(self, problem: Problem, preview: Preview, field: Field) -> list[Part]:
        picker = pickers.column_picker(preview, field.title)

        def use() -> None:
            if title := picker.currentData():
                self._answers.map(preview, title, field.name)

        parts: list[Part] = [
            Label(_("Which column holds “{field}”?", field=field.title), "heading"),
            Label(problem.message, "muted"),
            row((picker, 1), button(_("Use"), use)),
        ]
        if field.type not in ("time", "clock"):
            parts += [Label(_("Or one value for every row:")), ConstantEdit(field, self._answers.set_constant)]
        return parts

    def _about_sheet(self, problem: Problem, preview: Preview | None) -> list[Part]:
        buttons = [
            button(_("Leave the sheet out"), partial(self._answers.skip, problem.value)),
            button(_("Read only this one"), partial(self._answers.give, "sheet", problem.value)),
        ]
        if preview:
            buttons.insert(0, button(_("Show it"), partial(self.sheet_wanted.emit, preview.label)))
        return [
            Label(_("What about the sheet “{sheet}”?", sheet=problem.value), "heading"),
            Label(problem.message, "muted"),
            row(*buttons),
        ]

    def _about_spelling(self, problem: Problem) -> list[Part]:
        readings = QUESTIONS[problem.question].choices.items()
        return [
            Label(_("What does “{value}” mean?", value=problem.value[:60]), "heading"),
            Label(str(problem._replace(file="", value="")), "muted"),
            *(button(_(text), partial(self._answers.give, problem.question, word)) for word, text in readings),
        ]
