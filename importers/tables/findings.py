"""The one pass over a file's sheets, and what it found. A sheet is read, asked about, or cannot matter."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from importers.cells.cell import Unreadable, shown
from importers.containers import sheets
from importers.containers.sheet import MOST_PROBLEMS, Sheet
from importers.tables import stated
from importers.tables.headers import HOURS, Header, signature
from importers.tables.stated import Stated
from models.errors import Problem, Progress, Refusal
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options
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
    DECIDING = auto()
    """A column whose values say which rows count."""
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
    deciding: set[str] = set()  # noqa: RUF012
    """The titles of the columns whose values say which rows count."""

    @property
    def sample(self) -> tuple[tuple[str, ...], ...]:
        """The first rows below the header."""
        above = (Mark.TITLE, Mark.STATEMENT, Mark.HEADER)
        rows = enumerate(self.head, self.first_row)
        return tuple(row for number, row in rows if any(row) and self.row_marks.get(number) not in above)

    def marks_of_rows(self, problems: Sequence[Problem]) -> list[Mark]:
        """One for each row of `head`."""
        faulty = {problem.row for problem in problems if problem.file == self.label}
        asked = {(problem.column, value) for problem in problems for value in problem.choices}
        rows = enumerate(self.head, self.first_row)
        faulty |= {
            number for number, row in rows if any(row) and not asked.isdisjoint(zip(self.titles, row, strict=False))
        }
        numbers = range(self.first_row, self.first_row + len(self.head))
        return [Mark.LEFT_OVER if number in faulty else self.row_marks.get(number, Mark.READ) for number in numbers]

    def marks_of_columns(self, problems: Sequence[Problem]) -> list[Mark]:
        """One for each of `titles`."""
        asked = {problem.column for problem in problems if problem.file == self.label and problem.question} - {""}
        marks = dict.fromkeys(self.deciding, Mark.DECIDING) | dict.fromkeys(self.mapping, Mark.READ)
        return [Mark.LEFT_OVER if title in asked else marks.get(title, Mark.LEFT_OUT) for title in self.titles]


@dataclass
class Findings:
    previews: list[Preview] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    skipped: list[Preview] = field(default_factory=list)
    """The sheets that the user left out."""

    def refuse(self, problem: Problem) -> None:
        self.problems.append(problem)
        if len(self.problems) >= MOST_PROBLEMS:
            message = n_(
                "Reading stopped after {count} problem.", "Reading stopped after {count} problems.", MOST_PROBLEMS
            )
            raise Refusal(message)

    def note(self, problem: Problem) -> None:
        if len(self.notes) < _SHOWN_NOTES and problem not in self.notes:
            self.notes.append(problem)
        elif len(self.notes) == _SHOWN_NOTES:
            self.notes.append(Problem(_("Further notes are not shown.")))


T = TypeVar("T")
_PREVIEWED_ROWS = 50


@dataclass(frozen=True, eq=False)
class Attempt(Generic[T]):
    """What one kind of file makes of a sheet, before any row is read."""

    preview: Preview
    options: Options
    """With the answers remembered for its header."""
    open: Callable[[], T]
    could_matter: Callable[[], bool]
    """Whether it may hold records, should it not be read."""
    problems: Sequence[Problem] = ()
    """Why it does not fit."""


def describe(
    sheet: Sheet, dataset: Dataset, header: Header, remembered: Mapping[str, Any], layout: str = ""
) -> Preview:
    """Rows below the header are marked as they are read, and what is left over as it is asked about."""
    said = stated.of_lines(stated.lines_above(sheet, header.first))
    head = tuple(tuple(map(shown, row)) for row in sheet.head[: header.index + 1 + _PREVIEWED_ROWS])
    marks = {
        number: Mark.TITLE if index < header.first else Mark.HEADER
        for index, number in enumerate(range(sheet.first_row, sheet.first_row + header.index + 1))
    }
    marks |= {line.row: Mark.STATEMENT for line in said.sources.values() if line.row}
    mapping = {header.titles[at]: name for name in header.columns if name != HOURS for at in header.places(name)}
    return Preview(
        label=sheet.label,
        dataset=dataset.name,
        layout=layout,
        form=sheet.form,
        titles=header.titles,
        mapping=mapping,
        signature=signature(dataset, header.titles),
        sheet=sheet.name,
        remembered=remembered,
        head=head,
        first_row=sheet.first_row,
        stated=said,
        row_marks=marks,
        deciding=set(),
    )


def _account_for(unread: Sequence[tuple[Sheet, Attempt[T]]], read_any: bool, findings: Findings) -> None:
    asked = [(sheet, tried) for sheet, tried in unread if tried.could_matter()]
    if not read_any and (visible := [pair for pair in unread if pair[1].problems and not pair[0].hidden]):
        closest = max(visible, key=lambda pair: (pair in asked, len(pair[1].preview.mapping)))
        asked = asked if closest in asked else [closest, *asked]
    elif not read_any and not asked:
        raise Unreadable(_("The file is empty."))
    for sheet, tried in unread:
        if (sheet, tried) not in asked:
            findings.note(Problem(_("This sheet is not of this kind and was left out."), file=sheet.label))
            continue
        findings.previews.append(tried.preview)
        findings.problems += [] if sheet.hidden else tried.problems
        place = Problem("", file=sheet.label, value=sheet.name, question="sheet")
        if sheet.hidden:
            message = _("This hidden sheet may hold records. Leave it out, or import it apart.")
            findings.refuse(place._replace(message=message))
        elif read_any or len({other.preview.titles for _sheet, other in asked}) > 1:
            message = _("This sheet may hold records, but it was not understood. Map it, or leave it out.")
            findings.refuse(place._replace(message=message))


def survey(
    path: Path, options: Options, findings: Findings, progress: Progress, attempt: Callable[[Sheet], Attempt[T] | None]
) -> Iterator[T]:
    """Each sheet that fits, opened; read it before asking for the next. Call it within `sheets.naming`."""
    unread: list[tuple[Sheet, Attempt[T]]] = []
    skipped: set[str] = set()
    read_any = False
    for sheet in sheets.sheets(path, options, progress):
        if not any(map(any, sheet.head)) or (tried := attempt(sheet)) is None:
            continue
        skipped.update(name for name in tried.options.skipped_sheets if name != options.sheet)
        if tried.problems or sheet.hidden or sheet.name in skipped:
            unread.append((sheet, tried))
        else:
            read_any = True
            findings.previews.append(tried.preview)
            yield tried.open()
    for preview in (tried.preview for sheet, tried in unread if sheet.name in skipped):
        findings.note(Problem(_("This sheet was left out, as you said."), file=preview.label))
        findings.skipped.append(preview)
    _account_for([pair for pair in unread if pair[0].name not in skipped], read_any, findings)
