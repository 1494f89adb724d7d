"""A file as it is, each part marked in words by what it was taken for, and the answers given about it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from operator import itemgetter
from typing import Any, NamedTuple, Protocol

from models.errors import Problem
from models.inputs.analyser import ANALYSER, OTHER_COLUMNS
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import QUESTIONS
from models.results.history import StoredRow
from presentation import field_text
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import N_, _

_MARKS = {
    "TITLE": ("", N_("title"), Tone.MUTED),
    "STATEMENT": ("", N_("title"), Tone.INFO),
    "HEADER": ("", N_("header"), Tone.INFO),
    "READ": ("✓", "", Tone.PLAIN),
    "LEFT_OUT": ("×", N_("not read"), Tone.MUTED),
    "DECIDING": ("✓", N_("decides"), Tone.INFO),
    "LEFT_OVER": ("?", N_("to settle"), Tone.WARN),
}
_TOPICS = {
    "unit": N_("unit"),
    "length_unit": N_("unit"),
    "zone": N_("time zone"),
    "multiplier": N_("multiplier"),
    "year": N_("year"),
    "month": N_("month"),
    "ppe": "PPE",
}


class Described(Protocol):
    """The part of a sheet's preview that is shown here."""

    @property
    def head(self) -> Sequence[tuple[str, ...]]: ...
    @property
    def layout(self) -> str: ...
    @property
    def first_row(self) -> int: ...
    @property
    def stated(self) -> Any: ...
    @property
    def row_marks(self) -> Mapping[int, Enum]: ...
    def marks_of_rows(self, problems: Sequence[Problem]) -> Sequence[Enum]: ...
    def marks_of_columns(self, problems: Sequence[Problem]) -> Sequence[Enum]: ...


class Marked(NamedTuple):
    text: str
    tone: Tone


class Line(NamedTuple):
    number: int
    mark: Marked
    cells: tuple[str, ...]
    is_title: bool
    """Then its cells are one text, which belongs to no column."""


def _marked(mark: Enum) -> Marked:
    sign, label, tone = _MARKS[mark.name]
    return Marked(f"{sign} {label and _(label)}".strip(), tone)


def columns(preview: Described, problems: Sequence[Problem]) -> list[Marked]:
    """A known layout also reads columns that no field stands for, so those get no mark."""
    marks = preview.marks_of_columns(problems)
    return [Marked("", Tone.PLAIN) if preview.layout and mark.name == "LEFT_OUT" else _marked(mark) for mark in marks]


def lines(preview: Described, problems: Sequence[Problem]) -> list[Line]:
    """The first rows that are not empty. None is ticked while a question is open, since its answer may change them."""
    is_open = any(problem.question for problem in problems)
    shown = []
    for at, (cells, mark) in enumerate(zip(preview.head, preview.marks_of_rows(problems), strict=True)):
        number = preview.first_row + at
        text, tone = Marked("", Tone.PLAIN) if is_open and mark.name == "READ" else _marked(mark)
        topics = [_(_TOPICS.get(topic, topic)) for topic, line in preview.stated.sources.items() if line.row == number]
        if topics and mark.name == "STATEMENT":
            text = f"{text}: {', '.join(topics)}"
        is_title = preview.row_marks.get(number, mark).name in ("TITLE", "STATEMENT")
        if any(cells):
            texts = (" ".join(filter(None, cells)),) if is_title else cells
            shown.append(Line(number, Marked(text, tone), texts, is_title))
    return shown


def as_stored(dataset: str, rows: Sequence[StoredRow]) -> Listing:
    """Only the fields that some row fills, and an outage's end even if none does."""
    fields = [
        field
        for field in DATASETS[dataset].fields
        if (not field.helper or field.name == "area")
        and any(row.values.get(field.name, field.empty) != field.empty or field.name == "end" for row in rows)
    ]
    columns: list[Column[Mapping[str, Any]]] = [Column(_("Row"), itemgetter("#")), *map(field_text.column, fields)]
    if any((row.points or 0) > 1 for row in rows):
        columns.insert(1, Column(_("Points"), itemgetter("#points"), "integer"))
    numbered = [{**row.values, "#": str(row.number or ""), "#points": row.points} for row in rows]
    return Listing.of(_("The first rows as they will be stored"), columns, numbered, key=None)


class Said(NamedTuple):
    answer: Mapping[str, Any]
    """Under its question's key: one word, text or pair."""
    text: str


class Answered(Protocol):
    @property
    def dataset(self) -> str: ...
    @property
    def remembered(self) -> Mapping[str, Any]: ...


def _of_pair(key: str, name: str, text: str, titles: Mapping[str, str]) -> str:
    if key == "constants":
        return _("{field} in every row: {value}", field=titles.get(name, name), value=text)
    if key != "mapping":
        column, _colon, value = name.partition(":")
        return f"{column}: {value or _('(empty)')} – {_(QUESTIONS[key].choices.get(text, text))}"
    if text:
        return _("Column “{column}” → {field}", column=name, field=titles.get(text, text))
    if name == OTHER_COLUMNS:
        return _("Columns that are not understood are left out")
    return _("Column “{column}” is left out", column=name)


def described_answer(answers: Mapping[str, Any], dataset: str) -> Iterator[Said]:
    titles = {field.name: field.title for field in DATASETS.get(dataset, ANALYSER).fields}
    for key, question in QUESTIONS.items():
        answer, label = answers.get(key), _(question.label)
        if isinstance(answer, Mapping):
            yield from (Said({key: {name: text}}, _of_pair(key, name, text, titles)) for name, text in answer.items())
        elif isinstance(answer, list | tuple):
            yield from (Said({key: (text,)}, f"{label}: {text}") for text in answer)
        elif answer:
            yield Said(
                {key: answer}, label if answer is True else f"{label}: {_(question.choices.get(answer, answer))}"
            )


def remembered_answers(previews: Iterable[Answered]) -> list[str]:
    """Each once, however many sheets it was applied to."""
    answers = (
        said for sheet in previews if sheet.remembered for said in described_answer(sheet.remembered, sheet.dataset)
    )
    return list(dict.fromkeys(said.text for said in answers))
