"""A flag for each question about a file, and the flags that a problem names."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Literal, TypeVar

import typer

from models.errors import Problem
from models.inputs.file_questions import QUESTIONS, UNANSWERED, Options, asked_of, counts_key, settling
from presentation import import_marks
from resources.i18n import _

Command = TypeVar("Command", bound=Callable[..., None])

_OF_INTENT = {
    "replace": ["--replace REASON"],
    "since": ["--from DAY", "--replace REASON"],
    "join_outages": ["--join-outages"],
    "reason": ["--reason TEXT"],
}


def _parameter(key: str) -> inspect.Parameter:
    question, empty = QUESTIONS[key], getattr(UNANSWERED, key)
    shape: Any = type(empty)
    if isinstance(empty, Mapping | tuple):
        shape, empty = list[str] | None, None
    elif question.choices and not question.metavar:
        shape, empty = Literal[tuple(question.choices)] | None, None
    option = typer.Option(question.flag, metavar=question.metavar or None, help=question.help, case_sensitive=False)
    return inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=empty, annotation=Annotated[shape, option])


def for_kinds(*kinds: str) -> Callable[[Command], Command]:
    """Gives a command the flags of these kinds of file, in place of its `**answers`."""

    def add_flags(command: Command) -> Command:
        *parameters, _answers = inspect.signature(command).parameters.values()
        vars(command)["__signature__"] = inspect.Signature([*parameters, *map(_parameter, asked_of(*kinds))])
        return command

    return add_flags


def _pair(key: str, text: str) -> tuple[str, str]:
    """The part that comes from the file may itself hold an equals sign."""
    question = QUESTIONS[key]
    name, sign, answer = text.partition("=") if question.metavar.endswith("=VALUE") else text.rpartition("=")
    if not (sign and name.strip()) or (question.choices and answer.strip() not in question.choices):
        raise typer.BadParameter(f"{question.flag} takes {question.metavar}")
    return name.strip(), answer.strip()


def options(answers: Mapping[str, Any]) -> Options:
    given = {key: answer for key, answer in answers.items() if answer}
    for key, answer in given.items():
        if isinstance(answer, list | tuple):
            has_pairs = isinstance(getattr(UNANSWERED, key), Mapping)
            given[key] = dict(_pair(key, text) for text in answer) if has_pairs else tuple(answer)
    return Options(**given)


def _usages(problem: Problem) -> list[str]:
    """As far as may be, ready to be copied."""
    if problem.question == "mapping" and problem.column:
        return [f'--map "{problem.column}=COLUMN"', f'--map "{problem.column}="']
    if problem.question == "counts" and problem.choices:
        return [f'--counts "{counts_key(problem.column, value)}=yes|no"' for value in problem.choices]
    questions = settling(problem.question) | (settling("constants") if problem.question == "mapping" else {})
    usages = []
    for key, question in questions.items():
        if problem.value and (key == "sheet" or isinstance(getattr(UNANSWERED, key), tuple)):
            usages.append(f'{question.flag} "{problem.value}"')
        elif key != "constants" or problem.field or problem.question == key:
            usages.append(f"{question.flag} {question.metavar or '|'.join(question.choices)}".strip())
    return usages or _OF_INTENT.get(problem.question, [])


def with_flags(problem: Problem) -> Problem:
    usages = _usages(problem)
    return problem._replace(message=f"{problem.message} ({', '.join(usages)})") if usages else problem


def remembered_note(previews: Iterable[import_marks.Answered]) -> list[str]:
    listed = "; ".join(import_marks.remembered_answers(previews))
    return [_("Remembered answers were applied (--forget drops them): {answers}.", answers=listed)] if listed else []
