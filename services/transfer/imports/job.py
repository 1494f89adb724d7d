"""One import in progress."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from importers.tables.findings import Findings
from importers.tables.table import Row
from models.errors import Problem, Progress
from models.store import points
from resources.i18n import _
from services.gate.unusual_energy import UnusualEnergy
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
        found = self.point_ids().get(row.values["ppe"])
        if found is None:
            problem = row.problem(_("There is no such delivery point in the register."), "ppe")
            self.findings.refuse(problem._replace(value=row.values["ppe"]))
        return found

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
