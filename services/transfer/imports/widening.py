"""New rows that overlap a stored outage of only a part of their area, and so may undo its narrowing."""

from collections.abc import Collection

from more_itertools import map_reduce

from importers.tables.findings import Mark
from models.results.questions import Question
from models.rules.calendar import FOREVER
from models.rules.records import Stage
from models.store import history, outages
from presentation import labels
from resources.i18n import _, n_
from services.transfer.imports.job import Job
from services.transfer.imports.outage_rows import FileStage, sized

_NAMED = 5


class Widening:
    def __init__(self, job: Job, last_old_id: int) -> None:
        self._job, self._last_old_id = job, last_old_id
        self.fresh: list[FileStage] = []
        """The rows of areas that this chunk adds."""
        self._found: dict[int, tuple[FileStage, Stage]] = {}
        """By the id of the stored outage."""

    def end_chunk(self) -> None:
        fresh, self.fresh = [entry for entry in self.fresh if not entry.stage.exclusion], []
        if not fresh:
            return
        connection = self._job.change.connection
        start, end = min(entry.stage.start for entry in fresh), max(entry.stage.end or FOREVER for entry in fresh)
        point_ids = set().union(*(entry.point_ids for entry in fresh))
        stored = outages.stages_during(connection, point_ids, start, end, self._last_old_id)
        members = list(map(frozenset, outages.members(connection, stored)))
        pairs = ((point_id, at) for at, there in enumerate(members) for point_id in there & point_ids)
        by_point = map_reduce(pairs, lambda pair: pair[0], lambda pair: pair[1])
        for area, entries in map_reduce(fresh if stored else (), lambda entry: frozenset(entry.point_ids)).items():
            near = {at for point_id in area for at in by_point.get(point_id, ())}
            for known in (stored[at] for at in sorted(near) if not area <= members[at]):
                for entry in entries:
                    if known.start < (entry.stage.end or FOREVER) and entry.stage.start < (known.end or FOREVER):
                        self._found.setdefault(known.outage_id, (entry, known))

    def report(self, in_file: Collection[int]) -> None:
        """Each is marked. Rows of logs may overlap, so one that an import left at another start is not asked about."""
        connection, asked = self._job.change.connection, []
        for old in (old for old in outages.by_ids(connection, self._found.keys() - in_file) if not old.cancelled):
            (stage, point_ids, row), known = self._found[old.id]
            text = _(
                "It covers {place} while outage {outage} is stored for a part of that. Both will count.",
                place=sized(stage.scope, len(point_ids)),
                outage=labels.outage(old),
            )
            row.table.preview.row_marks[row.number] = Mark.LEFT_OVER
            row.note(text)
            last = history.last_of_record(connection, "outage", old.id)
            if known.start == stage.start or (last and not last.batch_id):
                asked.append(str(row.problem(text)))
        if asked:
            heading = n_(
                "{count} stored outage may be in the file again, with a wider area. Is the file's another one?",
                "{count} stored outages may be in the file again, with wider areas. Are the file's other ones?",
                len(asked),
            )
            self._job.change.ask(Question("\n".join((heading, *asked[:_NAMED]))))
