"""One import in progress, and the rows that it holds on disk meanwhile."""

import pickle
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple, TypeVar

from more_itertools import constrained_batches

from importers.tables.findings import Findings
from importers.tables.table import Row, Table
from models import paths
from models.errors import Problem, Progress
from models.rules.calendar import DAY, FOREVER
from models.store import points
from resources.i18n import _
from services.gate.unusual import UnusualEnergy
from services.register.change import Change
from services.transfer.imports.tallies import Tallies


class Intent(NamedTuple):
    """What the user means by a file that meets stored values. With neither `replace` nor `since`, it is refused."""

    replace: str | None = None
    """The reason for which the stored values were wrong."""
    since: date | None = None
    """The day from which the file's values hold, where values have dates."""
    covers: tuple[date, date] | None = None
    """The days for which the file is the whole log of outages or of switching."""
    join_outages: bool = False
    reason: str = ""
    """Why a closed year is being added to."""


@dataclass
class Job:
    change: Change
    intent: Intent
    progress: Progress
    findings: Findings = field(default_factory=Findings)
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    tallies: Tallies | None = None
    """Of a dry run."""
    energy: UnusualEnergy = field(default_factory=UnusualEnergy)
    has_own_days: bool = False
    """Whether a file says itself from which day its values hold."""
    point_id: int | None = None
    """That of a typed reading, for the history."""
    bears_from: int = FOREVER
    """What it adds moves nothing that ended before this."""

    def reaches(self, start: int | None) -> None:
        """With a margin, since an event list may move a typed time back. None is any time."""
        self.bears_from = min(self.bears_from, -FOREVER if start is None else start - DAY)

    @property
    def replace(self) -> bool:
        return self.intent.replace is not None

    @property
    def reaches_back(self) -> bool:
        """Whether it may move what is stored, and not only add to it."""
        return self.replace or bool(self.intent.since) or self.intent.join_outages or self.has_own_days

    @cached_property
    def point_ids(self) -> dict[str, int]:
        """By PPE. Points come first in an import, and nothing asks for this until they are stored."""
        return points.ids_by_ppe(self.change.connection)

    def tally(self, rows: Sequence[Row]) -> None:
        """Those of one outage, point or other record."""
        if self.tallies:
            self.tallies.add(rows)

    def point_of(self, row: Row) -> int | None:
        point_id = self.point_ids.get(row.values["ppe"])
        if point_id is None:
            problem = row.problem(_("There is no such delivery point in the register."), "ppe")
            self.findings.refuse(problem._replace(value=row.values["ppe"]))
        return point_id

    def refuse(self, row: Row, problems: Iterable[Problem]) -> bool:
        """Record a row's problems. True if there were any."""
        before = len(self.findings.problems)
        for problem in problems:
            row.refuse(problem.message, problem.field)
        return len(self.findings.problems) > before

    def may_replace(self, problem: Problem) -> bool:
        """`problem` says what is stored. It is recorded unless the user gave a reason to replace."""
        if not self.replace:
            advice = _("To replace what is stored, give a reason.")
            self.findings.refuse(problem._replace(message=f"{problem.message} {advice}", question="replace"))
        return self.replace

    def may_change(self, problem: Problem) -> bool:
        """The same for a value that has dates."""
        if not (allowed := self.replace or self.intent.since is not None):
            advice = _("If it changed, give the day. If it was wrong, give a reason.")
            self.findings.refuse(problem._replace(message=f"{problem.message} {advice}", question="since"))
        return allowed


T = TypeVar("T")

CHUNK_ROWS = 2000
"""About how many rows are worked on at a time."""
_HELD_IN_MEMORY = 4 * 2**20
_PAGE, _RUN = 200, 50
"""Groups on a page, and rows of each."""


def chunks(items: Iterable[T], rows: Callable[[T], int] = lambda _item: 1) -> Iterator[tuple[T, ...]]:
    """`rows` says how many rows' worth of memory an item takes. An item is never split."""
    return constrained_batches(items, CHUNK_ROWS, get_len=rows, strict=False)


class Spool:
    """A file's rows on disk, in groups numbered as their keys first came. Add every row, then read.

    The groups' first rows, which are most of a file, are written and read a page at a time.
    """

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._file = SpooledTemporaryFile(_HELD_IN_MEMORY)  # noqa: SIM115
        self._tables: dict[int, Table] = {}
        self._groups: dict[Hashable, int] = {}
        self._page: list[list[Any]] = []
        self._page_number: int | None = None
        self._page_offsets = array("q")
        self._further: dict[int, list[int]] = {}
        """By group, the offsets of its rows that are not on its page."""

    def close(self) -> None:
        with suppress(OSError):  # What a full disk did not take is no longer needed.
            self._file.close()

    def _write(self, value: object) -> int:
        offset = self._file.tell()
        try:
            pickle.dump(value, self._file)
            self._file.flush()
        except OSError as error:
            raise paths.scratch_unusable(error) from None
        return offset

    def _read(self, offset: int) -> Any:
        self._file.seek(offset)
        return pickle.load(self._file)

    def add(self, key: Hashable, row: Row) -> None:
        table, number, cells, values = row
        self._tables[id(table)] = table
        record = (id(table), number, "\0".join(map(str, cells)), values)
        group = self._groups.setdefault(key, len(self._groups))
        at = group - _PAGE * len(self._page_offsets)
        if at < 0 or (at < len(self._page) and len(self._page[at]) == _RUN):
            self._further.setdefault(group, []).append(self._write(record))
        elif at < len(self._page):
            self._page[at].append(record)
        elif at < _PAGE:
            self._page.append([record])
        else:
            self._page_offsets.append(self._write(self._page))
            self._page = [[record]]

    def group(self, number: int) -> list[Row]:
        """Its rows, in the order in which they came. Groups are quickest read in their order."""
        page_number, at = divmod(number, _PAGE)
        if page_number != self._page_number:
            self._progress(page_number, len(self._page_offsets))
            self._page_number, self._page = page_number, self._read(self._page_offsets[page_number])
        records = self._page[at]
        if number in self._further:
            records = [*records, *map(self._read, self._further[number])]
        return [
            tuple.__new__(Row, (self._tables[table], row_number, cells.split("\0"), values))
            for table, row_number, cells, values in records
        ]

    def finish(self) -> range:
        """Gives the groups' numbers."""
        numbers = range(len(self._groups))
        self._groups.clear()
        self._page_offsets.append(self._write(self._page))
        return numbers
