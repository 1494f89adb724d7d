"""One import in progress."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from importers.tables.table import Findings, Row
from models.errors import Problem, Progress
from models.store import points
from resources.i18n import _
from services.register.change import Change


@dataclass
class Job:
    change: Change
    replace: bool
    progress: Progress
    findings: Findings = field(default_factory=Findings)
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    _point_ids: dict[str, int] | None = None

    def point_ids(self) -> dict[str, int]:
        if self._point_ids is None:
            self._point_ids = points.ids_by_ppe(self.change.connection)
        return self._point_ids

    def forget_points(self) -> None:
        self._point_ids = None

    def point_of(self, row: Row) -> int | None:
        found = self.point_ids().get(row.values["ppe"])
        if found is None:
            self.findings.refuse(
                row.problem(_("There is no such delivery point in the register."), "ppe")._replace(
                    value=row.values["ppe"]
                )
            )
        return found

    def refuse(self, row: Row, problems: Iterable[Problem]) -> bool:
        """Record a row's problems. True if there were any."""
        before = len(self.findings.problems)
        for problem in problems:
            self.findings.refuse(row.problem(problem.message, problem.field))
        return len(self.findings.problems) > before

    def may_replace(self, problem: Problem) -> bool:
        """`problem` says what is stored. It is recorded unless the user gave a reason to replace."""
        if not self.replace:
            advice = _("To replace what is stored, give a reason (--replace).")
            self.findings.refuse(problem._replace(message=f"{problem.message} {advice}", question="replace"))
        return self.replace
