"""One write transaction, with its entries for the history."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from importers.cells.cell import tidy_lines
from models.errors import Refusal
from models.results.history import HistoryEntry, Image
from models.results.questions import Question
from models.roles import Role
from models.rules.records import Point
from models.store import closings, history
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _


class Change:
    def __init__(self, connection: Connection, who: str, at: int, reason: str = "") -> None:
        self.connection = connection
        self.read_before: Callable[[], Connection] = lambda: connection
        self.revision_before = history.revision(connection)
        self.who = who
        self.at = at
        self.reason = tidy_lines(reason)
        self.batch_id: int | None = None
        self.roles = frozenset(Role)
        self.is_bulk = False
        """Whether it is the rows of files."""
        self.entities: set[str] = set()
        self.outage_actions: dict[int, set[str]] = {}
        """These two are what it has logged."""
        self.questions: list[Question] = []
        self._entries: list[HistoryEntry] = []

    def log(
        self,
        action: str,
        entity: str,
        entity_id: int,
        *,
        before: Image | None = None,
        after: Image | None = None,
        point_id: int | None = None,
    ) -> None:
        entry = HistoryEntry(
            id=0,
            who=self.who,
            at=self.at,
            action=action,
            entity=entity,
            entity_id=entity_id,
            point_id=point_id,
            batch_id=self.batch_id,
            reason=self.reason,
            before=before or {},
            after=after or {},
        )
        self._entries.append(entry)
        self.entities.add(entity)
        if entity == "outage" and not self.is_bulk:
            self.outage_actions.setdefault(entity_id, set()).add(action)

    def log_record(self, old: Any, new: Any) -> None:
        """A declared record that was added, changed or removed. An import's own entry stands for all that it added."""
        if old is None and self.batch_id:
            return
        record = new or old
        self.log(
            "added" if old is None else "changed" if new else "removed",
            stored_facts.entity_of(type(record)),
            record.id,
            before=old and stored_facts.values_of(old),
            after=new and stored_facts.values_of(new),
            point_id=record.id if isinstance(record, Point) else getattr(record, "point_id", None),
        )
        if new is None:
            self.flush()  # Only then is its id safe from being given again.

    @cached_property
    def before(self) -> Connection:
        """The register as it was when this change began."""
        return self.read_before()

    def ask(self, *questions: Question) -> None:
        """The gate puts them, with its own, before the commit."""
        self.questions += questions

    def flush(self) -> None:
        history.add(self.connection, self._entries)
        self._entries.clear()

    @cached_property
    def closed_years(self) -> frozenset[int]:
        return closings.closed_years(self.connection)

    def need_reason(self) -> None:
        if not self.reason:
            raise Refusal(_("Give the reason for this change."), "reason")

    def touches(self, years: Iterable[int]) -> None:
        """A change to a closed year needs a reason."""
        if not self.reason and (closed := self.closed_years.intersection(years)):
            raise Refusal(_("The year {year} is closed. Give the reason for changing it.", year=min(closed)), "reason")
