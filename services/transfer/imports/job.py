"""One import in progress, and the records that it holds on disk meanwhile."""

import pickle
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple, Self, TypeVar

from more_itertools import constrained_batches

from importers.tables.findings import Findings
from importers.tables.table import Row, Table
from models import paths
from models.errors import Problem, Progress
from models.store import points
from resources.i18n import _
from services.gate.unusual import UnusualEnergy
from services.register.change import Change


class Intent(NamedTuple):
    """What the user means by a file that meets stored values. With neither `replace` nor `since`, it is refused."""

    replace: str | None = None
    """The reason for which the stored values were wrong."""
    since: date | None = None
    """The day from which the file's values hold, where values have dates."""
    covers: tuple[date, date] | None = None
    """The days for which the file is the whole log of outages."""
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
    energy: UnusualEnergy = field(default_factory=UnusualEnergy)
    has_own_days: bool = False
    """Whether a file says itself from which day its values hold."""
    point_id: int | None = None
    """That of a typed reading, for the history."""
    _point_ids: dict[str, int] | None = None

    @property
    def replace(self) -> bool:
        return self.intent.replace is not None

    @property
    def reaches_back(self) -> bool:
        """Whether it may move what is stored, and not only add to it."""
        return self.replace or bool(self.intent.since) or self.intent.join_outages or self.has_own_days

    def point_ids(self) -> dict[str, int]:
        if self._point_ids is None:
            self._point_ids = points.ids_by_ppe(self.change.connection)
        return self._point_ids

    def forget_points(self) -> None:
        self._point_ids = None

    def point_of(self, row: Row) -> int | None:
        point_id = self.point_ids().get(row.values["ppe"])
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
        allowed = self.replace or self.intent.since is not None
        if not allowed:
            advice = _("If it changed, give the day. If it was wrong, give a reason.")
            self.findings.refuse(problem._replace(message=f"{problem.message} {advice}", question="since"))
        return allowed


T = TypeVar("T")

CHUNK_ROWS = 5000
"""About how many rows are worked on at a time."""
_HELD_IN_MEMORY = 4 * 2**20
_PAGE = 200


def chunks(items: Iterable[T], rows: Callable[[T], int] = lambda _item: 1) -> Iterator[tuple[T, ...]]:
    """`rows` says how many rows' worth of memory an item takes. An item is never split."""
    return constrained_batches(items, CHUNK_ROWS, get_len=rows, strict=False)


class Sources:
    """What many rows share stays in memory under a number: their table, and the fields that they have."""

    def __init__(self) -> None:
        self.listed: list[tuple[Table, tuple[str, ...]]] = []
        self._numbers: dict[tuple[Table, tuple[str, ...]], int] = {}

    def number_of(self, row: Row) -> int:
        source = (row.table, tuple(row.values))
        number = self._numbers.setdefault(source, len(self.listed))
        if number == len(self.listed):
            self.listed.append(source)
        return number


class Spool:
    """Groups are numbered from 0, in the order in which their keys first came. Add everything, `finish`, then read.

    Plain tuples are several times quicker to keep than records. The groups' first records, which are most of a file,
    are written and read a page at a time.
    """

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_HELD_IN_MEMORY)  # noqa: SIM115
        self._groups: dict[Hashable, int] = {}
        self._page: list[Any] = []
        self._page_number = -1
        self._page_offsets = array("q")
        self._last_offsets = array("q")
        """Of each group's last further record, which names the one before it. Zero is none."""
        self._file.write(b"\0")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        with suppress(OSError):  # What a full disk did not take is no longer needed.
            self._file.close()

    def __len__(self) -> int:
        return len(self._last_offsets)

    def __iter__(self) -> Iterator[Any]:
        """Every record, group by group."""
        return chain.from_iterable(map(self.group, range(len(self))))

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

    def _end_page(self) -> None:
        self._page_offsets.append(self._write(self._page))
        self._page = []

    def add(self, key: Hashable, record: object) -> None:
        count = len(self._last_offsets)
        group = self._groups.setdefault(key, count)
        if group < count:
            self._last_offsets[group] = self._write((self._last_offsets[group], record))
            return
        self._last_offsets.append(0)
        self._page.append(record)
        if len(self._page) == _PAGE:
            self._end_page()

    def finish(self) -> None:
        self._groups.clear()
        self._end_page()

    def group(self, number: int) -> list[Any]:
        """Its records, in the order in which they came. Groups are quickest read in their order."""
        page_number, at = divmod(number, _PAGE)
        if page_number != self._page_number:
            self._page_number, self._page = page_number, self._read(self._page_offsets[page_number])
        records = []
        offset = self._last_offsets[number]
        while offset:
            offset, record = self._read(offset)
            records.append(record)
        return [self._page[at], *reversed(records)]
