"""What reading a file found: how each sheet was understood, its problems and its notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from importers.limits import MOST_PROBLEMS
from importers.tables.stated import Stated
from models.errors import Problem, Refusal
from resources.i18n import _, n_

_SHOWN_NOTES = 200


class Mark(Enum):
    """What a row or a column was taken for."""

    TITLE = auto()
    STATEMENT = auto()
    """A title line that gives a unit, zone, multiplier, year or PPE."""
    HEADER = auto()
    READ = auto()
    LEFT_OUT = auto()
    """Totals, a banner, a row that does not count, or a column that cannot change a result."""
    LEFT_OVER = auto()
    """It is asked about, or at fault."""


class Preview(NamedTuple):
    """What a sheet was taken for."""

    label: str
    dataset: str
    layout: str
    form: str
    titles: tuple[str, ...] = ()
    mapping: Mapping[str, str] = {}
    """From a title to the field that its column is read as."""
    signature: str = ""
    sheet: str = ""
    remembered: Mapping[str, Any] = {}
    head: tuple[tuple[str, ...], ...] = ()
    """The first rows as they are, title lines included."""
    first_row: int = 1
    stated: Stated = Stated()
    row_marks: dict[int, Mark] = {}  # noqa: RUF012
    """By row number, but for the rows that are read."""

    @property
    def sample(self) -> tuple[tuple[str, ...], ...]:
        """The first rows below the header."""
        above = (Mark.TITLE, Mark.STATEMENT, Mark.HEADER)
        rows = enumerate(self.head, self.first_row)
        return tuple(row for number, row in rows if any(row) and self.row_marks.get(number) not in above)

    def marks_of_rows(self, problems: Sequence[Problem]) -> list[Mark]:
        """One for each row of `head`."""
        faulty = {problem.row for problem in problems if problem.file == self.label}
        numbers = range(self.first_row, self.first_row + len(self.head))
        return [Mark.LEFT_OVER if number in faulty else self.row_marks.get(number, Mark.READ) for number in numbers]

    def marks_of_columns(self, problems: Sequence[Problem]) -> list[Mark]:
        """One for each of `titles`."""
        asked = {problem.column for problem in problems if problem.file == self.label and problem.question} - {""}
        return [
            Mark.LEFT_OVER if title in asked else Mark.READ if title in self.mapping else Mark.LEFT_OUT
            for title in self.titles
        ]


@dataclass
class Findings:
    previews: list[Preview] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    skipped: list[Preview] = field(default_factory=list)
    """The sheets that the user left out."""

    def preview_of(self, label: str) -> Preview:
        """Of the sheet that is being read."""
        known = (preview for preview in reversed(self.previews) if preview.label == label)
        return next(known, Preview(label, "", "", "", row_marks={}))

    def refuse(self, problem: Problem) -> None:
        self.problems.append(problem)
        if len(self.problems) >= MOST_PROBLEMS:
            message = n_(
                "Reading stopped after {count} problem.", "Reading stopped after {count} problems.", MOST_PROBLEMS
            )
            raise Refusal(message)

    def note(self, problem: Problem) -> None:
        if len(self.notes) < _SHOWN_NOTES:
            self.notes.append(problem)
        elif len(self.notes) == _SHOWN_NOTES:
            self.notes.append(Problem(_("Further notes are not shown.")))
