"""Questions about a change that is possible, but large or unlikely. It is stored only once each has its yes.

The window and the commands give their answers with `confirming`, around the whole piece of work.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import NamedTuple

from models.errors import Problem, Refusal


class Effect(NamedTuple):
    """What a change does to an account that has a letter."""

    ppe: str
    customer: str
    before: Decimal
    after: Decimal
    """What is owed."""
    granted: Decimal
    """What the letters said."""
    waived: Decimal = Decimal("0.00")


class Question(NamedTuple):
    text: str
    """With its effect in customers, hours and złoty. It names no flag and no button."""
    subject: Hashable = None
    """What a yes is to, if the text moves with the clock. Otherwise a yes is to the text itself."""
    effects: tuple[Effect, ...] = ()
    action: str = ""
    """What a yes will do, if that is not saving."""
    instead: str = ""
    """The key of the import's answer that does what was more likely meant."""

    @property
    def key(self) -> Hashable:
        return self.subject or (self.text, self.effects)


class Unconfirmed(Refusal):
    """The same work goes through once these questions are confirmed."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__([Problem(question.text, question=question.instead) for question in questions])
        self.questions = questions


Answer = Callable[[Question], bool]
_answers: ContextVar[tuple[Answer, ...]] = ContextVar("answers", default=())


def yes_to(questions: Iterable[Question]) -> Answer:
    keys = {question.key for question in questions}
    return lambda question: question.key in keys


def yes_to_all(_question: Question) -> bool:
    return True


@contextmanager
def confirming(answer: Answer) -> Iterator[None]:
    """It adds to the answers already given, and holds in this thread alone."""
    token = _answers.set((*_answers.get(), answer))
    try:
        yield
    finally:
        _answers.reset(token)


def is_confirmed(question: Question) -> bool:
    return any(answer(question) for answer in _answers.get())


def require_yes(questions: Iterable[Question]) -> None:
    distinct = {question.key: question for question in questions}
    if unanswered := [question for question in distinct.values() if not is_confirmed(question)]:
        raise Unconfirmed(unanswered)
