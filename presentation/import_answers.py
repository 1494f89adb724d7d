"""The answers given about a file, in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from models.inputs.analyser import OTHER_COLUMNS
from models.inputs.fields import Field
from models.inputs.file_questions import QUESTIONS
from resources.i18n import _


class Answer(NamedTuple):
    name: str
    """Of the import option."""
    key: str
    """The column, field or sheet, where the option has several."""
    text: str


def _of_mapping(mapping: Mapping[str, str], titles: Mapping[str, str]) -> Iterator[Answer]:
    for column, name in mapping.items():
        if name:
            text = _("Column “{column}” → {field}", column=column, field=titles.get(name, name))
        elif column == OTHER_COLUMNS:
            text = _("Columns that are not understood are left out")
        else:
            text = _("Column “{column}” is left out", column=column)
        yield Answer("mapping", column, text)


def described(answers: Mapping[str, Any], fields: Sequence[Field]) -> Iterator[Answer]:
    """`answers` are by the names of the import options."""
    titles = {each.name: each.title for each in fields}
    for name, value in answers.items():
        if not value:
            continue
        question = QUESTIONS[name]
        if name == "mapping":
            yield from _of_mapping(value, titles)
        elif name == "constants":
            for key, text in value.items():
                yield Answer(name, key, _("{field} in every row: {value}", field=titles.get(key, key), value=text))
        elif isinstance(value, Mapping):
            yield from (Answer(name, key, f"“{key}” – {_(question.choices[word])}") for key, word in value.items())
        elif isinstance(value, list | tuple):
            yield from (Answer(name, text, f"{_(question.label)}: “{text}”") for text in value)
        elif value is True:
            yield Answer(name, "", _(question.label))
        else:
            yield Answer(name, "", f"{_(question.label)}: {_(question.choices.get(value, value))}")
