"""Refusals are for users: they name the cause, and nothing was changed. Any other exception is a bug."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from resources.i18n import _, n_

SHOWN_PROBLEMS = 30

Progress = Callable[[int, int], None]
"""Told how much of how much is done. It raises `Cancelled` to stop the work."""


def no_progress(done: int, total: int) -> None:
    """For callers that neither watch nor cancel."""


class Problem(NamedTuple):
    message: str
    field: str = ""
    file: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""
    cells: tuple[str, ...] = ()
    question: str = ""
    """The key of the question whose answer would settle it. The message names no flag: commands add that."""
    choices: tuple[str, ...] = ()
    """The file's own values that it asks about."""

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.row is not None:
            place.append(_("row {row}", row=self.row))
        if self.column:
            place.append(_("column “{column}”", column=self.column))
        if self.value:
            place.append(_("value “{value}”", value=self.value[:80]))
        return f"{', '.join(place)}: {self.message}" if place else self.message


class Refusal(Exception):
    def __init__(self, problems: str | Sequence[Problem], field: str = "") -> None:
        self.problems = [Problem(problems, field)] if isinstance(problems, str) else list(problems)
        lines = [str(problem) for problem in self.problems[:SHOWN_PROBLEMS]]
        if len(self.problems) > SHOWN_PROBLEMS:
            lines.append(
                n_("And {count} more problem.", "And {count} more problems.", len(self.problems) - SHOWN_PROBLEMS)
            )
        super().__init__("\n".join(lines))


class Unavailable(Refusal):
    """A fault of the surroundings (locked, full, read-only, disconnected). The same work can be tried again."""


class Conflict(Refusal):
    """Someone else changed the record after it was opened. `current` is what is stored now."""

    def __init__(self, message: str, current: Mapping[str, object]) -> None:
        super().__init__(message)
        self.current = current


class Cancelled(Exception):
    """The user stopped the work, and it was rolled back."""


class FilesNotWritten(Refusal):
    """The one exception to "nothing was changed": the register holds the work, but its files could not be put in
    place. The message says what was recorded and how to write them again."""
