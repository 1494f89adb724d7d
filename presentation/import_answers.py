"""The answers given about a file, in words."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from models.inputs.analyser import ANALYSER, OTHER_COLUMNS
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import QUESTIONS
from resources.i18n import _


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
        return f"{name} – {_(QUESTIONS[key].choices.get(text, text))}"
    if text:
        return _("Column “{column}” → {field}", column=name, field=titles.get(text, text))
    if name == OTHER_COLUMNS:
        return _("Columns that are not understood are left out")
    return _("Column “{column}” is left out", column=name)


def described(answers: Mapping[str, Any], dataset: str) -> Iterator[Said]:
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


def remembered(previews: Iterable[Answered]) -> list[str]:
    """Each once, however many sheets it was applied to."""
    answers = (said for sheet in previews if sheet.remembered for said in described(sheet.remembered, sheet.dataset))
    return list(dict.fromkeys(said.text for said in answers))
