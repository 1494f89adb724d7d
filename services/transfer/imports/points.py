"""Rows of delivery points, laid over each PPE's timeline: as further customers or terms, changes or corrections."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from datetime import date
from typing import Any, NamedTuple

from importers.tables.table import Row
from models.errors import Problem
from models.inputs.datasets import DATASETS
from models.rules.calendar import ONE_DAY
from models.rules.contracts import nearest_contract, of_customer
from models.rules.identity import is_same_customer
from models.rules.records import PLACE_FIELDS, Contract, Point, Scope
from models.store import facts as stored_facts
from models.store import outages
from models.store import points as stored_points
from models.store.areas import Names
from presentation import field_text, formats
from resources.i18n import _, n_
from services.gate import money
from services.recording import joining, planning, points
from services.recording import timelines as stored_timelines
from services.recording.joining import Joining
from services.recording.timelines import (
    PERSON_FIELDS,
    POINT_FIELDS,
    TERM_FIELDS,
    PointTimeline,
    differing,
    first_of,
    last_of,
)
from services.transfer.imports.job import Job, Spool, chunks

# Lays one PPE's rows over its timeline: as further customers or terms, as a change from a day, or as corrections.


NOWHERE = "(brak)"
"""In one of a point's several rows, where an empty cell would continue the other rows' line or station."""


class Difference(NamedTuple):
    """A stored value that a row does not agree with."""

    row: Row
    field: str
    stored: object
    is_correction: bool = False
    """Whether it can only be a correction, and no change from a day."""


def _places(rows: Sequence[Row]) -> list[dict[str, str]]:
    places = [{name: row.values[name] for name in PLACE_FIELDS if name in row.values} for row in rows]
    for name in ("line", "station", "circuit", "place"):
        known = next((place[name] for place in places if place.get(name)), "")
        for place in places:
            if name in place:
                known = place[name] or known
                place[name] = "" if known == NOWHERE else known
    return places


class Overlay:
    def __init__(self, timeline: PointTimeline, rows: Sequence[Row], since: date | None) -> None:
        """`rows` are distinct and in time order."""
        self.timeline = timeline
        self.differences: list[Difference] = []
        self.problems: list[tuple[Row, list[Problem]]] = []
        self.additions: list[Row] = []
        self.next_customers: list[Row] = []
        self._rows = rows
        self._since = since
        self._is_new = not timeline.contracts

    def apply(self) -> None:
        places = _places(self._rows)
        checked: list[Contract] = []
        for row, place in zip(self._rows, places, strict=True):
            _point, given, problems = points.point_and_contract(row.values | place, self.timeline.point, None)
            if problems := problems or list(points.overlaps(given, checked)):
                self.problems.append((row, problems))
                return
            checked.append(given)
        for position, (row, given) in enumerate(zip(self._rows, checked, strict=True)):
            opened = self._take_contract(row, row.values | {"voltage": given.voltage}, given)
            self._take_place(position, places[position], opened)
        self._take_point()

    def _take_point(self) -> None:
        """What has no days must be the same in all of its rows."""
        first, stored = self._rows[0], self.timeline.point
        if changes := differing(stored, first.values, POINT_FIELDS):
            self._differ(first, stored, changes)
            self.timeline.point = stored._replace(**changes)
        for row in self._rows[1:]:
            for name in differing(self.timeline.point, row.values, POINT_FIELDS):
                self.problems.append((row, [Problem(_("It contradicts row {row}.", row=first.number), name)]))

    def _differ(self, row: Row, record: object, changes: Iterable[str], is_correction: bool = False) -> None:
        if not self._is_new:
            self.differences += [Difference(row, name, getattr(record, name), is_correction) for name in changes]

    def _is_named(self, contract: Contract) -> bool:
        """Whether the file has a row for its customer."""
        return any(is_same_customer(contract, row.values["customer"], "") for row in self._rows)

    def _take_contract(self, row: Row, values: Mapping[str, Any], given: Contract) -> date | None:
        """Gives the day on which the row opens a new contract after an earlier one, if it does."""
        timeline = self.timeline
        during = timeline.overlapping(given)
        theirs = [contract for contract in during if is_same_customer(contract, given.customer, given.nip)]
        if theirs and (
            given.first_day
            or not self._since
            or any(last_of(contract) >= self._since for contract in theirs)
            or theirs[-1] is during[-1]
        ):
            return self._take_known(row, values, given, of_customer(theirs, theirs[-1].customer_id))
        if given.first_day is None and self._since and last_of(given) >= self._since:
            given = given._replace(first_day=self._since)
            during = timeline.overlapping(given)
        if not during:
            return self._add(row, values, given)
        previous = during[0] if given.first_day else during[-1]
        stay = timeline.stay_of(previous)
        if self._since and first_of(given) <= first_of(stay[0]) < self._since <= last_of(given):
            given = given._replace(first_day=self._since)
        is_named = self._is_named(previous)
        if is_named or first_of(given) > first_of(stay[0]):
            self._differ(row, stay[-1], ["last_day"] if stay[-1].last_day or is_named else [])
            self.next_customers.append(row)
            return self._follow(row, values, given, previous)
        self._differ(row, previous, ["customer"], is_correction=True)
        return self._take_known(row, values, given, of_customer(during, previous.customer_id))

    def _add(self, row: Row, values: Mapping[str, Any], given: Contract) -> date | None:
        """What the file has no column for continues from the contract before."""
        timeline = self.timeline
        same = [contract for contract in timeline.contracts if is_same_customer(contract, given.customer, given.nip)]
        before = [contract for contract in timeline.contracts if first_of(contract) < first_of(given)]
        if same:
            names = [name for name in (*TERM_FIELDS, *PERSON_FIELDS) if name not in values]
            continued = {name: getattr(nearest_contract(same, first_of(given)), name) for name in names}
        else:
            names = [name for name in TERM_FIELDS if name not in (*values, *points.NOT_INHERITED)]
            continued = {name: getattr(before[-1], name) for name in names} if before else {}
        timeline.occupy(
            given._replace(customer_id=same[-1].customer_id if same else timeline.new_customer_id(), **continued)
        )
        self.additions.append(row)
        return given.first_day if before else None

    def _follow(self, row: Row, values: Mapping[str, Any], given: Contract, previous: Contract) -> date | None:
        """The next customer ends the contract before, and gives way to a later customer's."""
        timeline = self.timeline
        if first_of(timeline.stay_of(previous)[0]) < first_of(given):
            timeline.end_stay(previous, min(first_of(given) - ONE_DAY, last_of(timeline.stay_of(previous)[-1])))
        later = timeline.overlapping(given)
        if later and given.last_day is None and first_of(later[0]) > first_of(given):
            given = given._replace(last_day=first_of(later[0]) - ONE_DAY)
        elif later:
            self._differ(row, later[0], ["first_day"], is_correction=True)
        return self._add(row, values, given)

    def _take_known(
        self, row: Row, values: Mapping[str, Any], given: Contract, theirs: Sequence[Contract]
    ) -> date | None:
        """`own` are the customer's contracts that the row's days reach."""
        timeline = self.timeline
        customer_id = theirs[0].customer_id
        opened = None
        starts_later = first_of(given) > first_of(theirs[0])
        if self._since or (starts_later and differing(theirs[0], values, TERM_FIELDS)):
            day = max(first_of(given), self._since or date.min)
            if day <= last_of(given):
                held = nearest_contract(theirs, day)
                self._differ(row, held, differing(held, values, TERM_FIELDS))
                timeline.change_terms(customer_id, day, values, until=last_of(given))
            opened = given.first_day if starts_later else None
        else:
            changes = differing(theirs[-1], values, TERM_FIELDS)
            self._differ(row, theirs[-1], changes)
            timeline.correct_terms(theirs[-1], changes, among=theirs)
            if "first_day" in values:
                self._take_first_day(row, given, customer_id)
        if "last_day" in values:
            self._take_last_day(row, given, customer_id)
        person = differing(theirs[-1], values, PERSON_FIELDS)
        self._differ(row, theirs[-1], person)
        timeline.set_person(customer_id, person)
        return opened

    def _take_first_day(self, row: Row, given: Contract, customer_id: int) -> None:
        first = of_customer(self.timeline.overlapping(given), customer_id)[0]
        if first.first_day != given.first_day:
            self._differ(row, first, ["first_day"])
            self.timeline.remove([first])
            self.timeline.occupy(first._replace(first_day=given.first_day))

    def _take_last_day(self, row: Row, given: Contract, customer_id: int) -> None:
        timeline = self.timeline
        last = of_customer(timeline.overlapping(given), customer_id)[-1]
        if last.last_day == given.last_day:
            return
        following = self._rows[self._rows.index(row) + 1 :]
        others = [contract for contract in timeline.overlapping(given) if first_of(contract) > first_of(last)]
        if given.last_day is None and (others or (self._since and last_of(last) < self._since)):
            return  # An empty cell does not undo an end that the register knows better.
        if unnamed := [other for other in others if not self._is_named(other)]:
            self.problems.append((row, list(points.overlaps(given, unnamed))))
            return
        self._differ(row, last, ["last_day"])
        if (
            given.last_day
            and given.last_day < last_of(last)
            and not any(is_same_customer(last, later.values["customer"], "") for later in following)
        ):
            timeline.end_stay(last, given.last_day)
        else:
            timeline.remove([last])
            timeline.occupy(last._replace(last_day=given.last_day))

    def _take_place(self, position: int, place: Mapping[str, str], opened: date | None) -> None:
        """A row's place holds until the next row's first day; that of the last row also afterwards."""
        timeline = self.timeline
        values = self._rows[position].values
        since = values.get("first_day") if position else opened
        until = None
        if position + 1 < len(self._rows):
            until = self._rows[position + 1].values["first_day"] - ONE_DAY
        elif values.get("last_day") and last_of(timeline.contracts[-1]) > values["last_day"]:
            until = values["last_day"]
        day = values.get("last_day") or until or date.max
        if self._since and not self._is_new:
            day = since = max(since or date.min, self._since)
            if since > (until or date.max):
                return
        held = timeline.place_on(day)
        changes = differing(held, place, PLACE_FIELDS)
        self._differ(self._rows[position], held, changes)
        timeline.set_place(changes, day, since, until)


# Rows of delivery points. A further row for a PPE, with other contract days, is its next customer or next terms.


_LOCATION = ("line", "station", "circuit")


def _spell(row: Row, names: Names) -> None:
    """Gives the row's places the register's spelling, and asks about a new one that is nearly another."""
    values, seen = row.values, len(names.new)
    spelt = names.spell(Scope("", *(values.get(name, "") for name in _LOCATION)))
    for area in names.new[seen:]:
        if (twin := names.twin_of(area)) and not row.table.options.is_harmless(area.name):
            message = _("This is nearly the same as “{name}”. Correct it, unless it is another place.", name=twin)
            row.refuse(message, area.level.value, "harmless")
    values.update({name: getattr(spelt, name) for name in _LOCATION if name in values})


def _missed(job: Job, positions: Mapping[int, int]) -> Iterator[Joining]:
    """An outage may come several times. Neighbours are taken together, so that few do."""
    connection = job.change.connection
    for point_ids in chunks([point_id for point_id in stored_points.ids_by_place(connection) if point_id in positions]):
        job.progress(0, 0)
        timelines = stored_timelines.load(connection, stored_facts.having(connection, Point, "id", point_ids))
        yield from joining.missed(connection, timelines.values())


def _merge(whole: Joining, part: Joining) -> None:
    whole.point_ids.update(part.point_ids)
    for members, more in zip(whole.members, part.members, strict=True):
        members += [point_id for point_id in more if point_id in part.point_ids]


def _offer_joining(job: Job, file: Spool, positions: Mapping[int, int]) -> None:
    """`positions` are those in the file, by point id. The note names the first of these points that it concerns."""
    point_ids: set[int] = set()
    outage_ids: set[int] = set()
    to_join: dict[int, Joining] = {}
    for missed in _missed(job, positions):
        point_ids |= missed.point_ids
        outage_ids.add(missed.outage.id)
        if job.intent.join_outages and to_join.setdefault(missed.outage.id, missed) is not missed:
            _merge(to_join[missed.outage.id], missed)
    in_order = sorted(to_join.values(), key=lambda missed: missed.outage.stages[0].id)
    for chunk in chunks(in_order, lambda missed: sum(map(len, missed.members))):
        joining.join(job.change, chunk)
        job.change.flush()
    job.replaced += len(to_join)
    if point_ids:
        row = file.group(min(positions[point_id] for point_id in point_ids))[0]
        past = n_("{count} past outage", "{count} past outages", len(outage_ids))
        if job.intent.join_outages:
            message = n_(
                "{count} point joins its area's outages: {outages}.",
                "{count} points join their area's outages: {outages}.",
                len(point_ids),
                outages=past,
            )
        else:
            message = n_(
                "{count} point is missing from its area's outages: {outages}. If it was without supply too, let it "
                "join.",
                "{count} points are missing from their area's outages: {outages}. If they were without supply too, "
                "let them join.",
                len(point_ids),
                outages=past,
            )
        job.findings.note(row.problem(message)._replace(question="join_outages"))


_FIELDS = DATASETS["points"].by_name


def _distinct(job: Job, rows: Sequence[Row]) -> list[Row]:
    distinct: list[Row] = []
    for row in sorted(rows, key=lambda row: row.values.get("first_day") or date.min):
        if any(row.values == earlier.values for earlier in distinct):
            job.unchanged += 1
        else:
            distinct.append(row)
    return distinct


def _is_allowed(job: Job, overlay: Overlay) -> bool:
    if not overlay.differences:
        return True
    first = min(overlay.differences, key=lambda difference: not difference.is_correction)
    value = field_text.typed(_FIELDS[first.field], first.stored)
    message = f"PPE {overlay.timeline.point.ppe}: {_('The register holds “{value}” here.', value=value)}"
    problem = first.row.problem(message, first.field)
    return job.may_replace(problem) if first.is_correction and job.intent.since else job.may_change(problem)


def _overlaid(job: Job, rows: Sequence[Row], stored: PointTimeline) -> Overlay | None:
    overlay = Overlay(stored.copy(), rows, job.intent.since)
    overlay.apply()
    for row, problems in overlay.problems:
        job.refuse(row, problems)
    if overlay.problems or not _is_allowed(job, overlay):
        return None
    if (
        stored.contracts
        and not overlay.timeline.same_as(stored)
        and job.refuse(rows[-1], points.timeline_problems(overlay.timeline))
    ):
        return None
    changed = [] if overlay.timeline.same_as(stored) else [difference.row for difference in overlay.differences]
    for row in rows:
        if row in overlay.additions:
            job.added += 1
        elif row in changed:
            job.replaced += 1
        else:
            job.unchanged += 1
    for row in overlay.next_customers:
        row.note(_("It is the next customer, and ends the contract before it."), "customer")
    return overlay


class _Importer:
    def __init__(self, job: Job, file: Spool) -> None:
        self.job = job
        self.file = file
        self.connection = job.change.connection
        self.names = Names(self.connection)
        self.has_outages = bool(outages.highest_id(self.connection))
        self.to_join: dict[int, int] = {}
        """The points that may have missed past outages: their groups in the file, by their ids."""
        self._additions: dict[str, tuple[int, int, int]] = {}
        """By PPE, where a stored point gains a contract: its id, its group, and the row's place in that."""

    def take(self, groups: Sequence[int]) -> None:
        job = self.job
        chunk = {group: self.file.group(group) for group in groups}
        registered = stored_facts.having(
            self.connection, Point, "ppe", (rows[0].values["ppe"] for rows in chunk.values())
        )
        known = {stored.point.ppe: stored for stored in stored_timelines.load(self.connection, registered).values()}
        new, changed = {}, []
        for group, rows in chunk.items():
            job.tally(rows)
            ppe = rows[0].values["ppe"]
            stored = known.get(ppe) or PointTimeline(Point(ppe))
            if (overlay := _overlaid(job, _distinct(job, rows), stored)) is None:
                continue
            if ppe not in known:
                new[group] = overlay.timeline
                continue
            if not overlay.timeline.same_as(stored):
                changed.append((stored, overlay.timeline))
            if overlay.additions:
                self._additions[ppe] = (stored.point.id, group, rows.index(overlay.additions[0]))
            if self.has_outages and (job.intent.join_outages or overlay.timeline.point != stored.point):
                self.to_join[stored.point.id] = group
        if new:
            stored_timelines.add(job.change, list(new.values()), self.names)
            self.to_join |= {timeline.point.id: group for group, timeline in new.items() if self.has_outages}
        if changed:
            stored_timelines.update(job.change, changed, self.names)
        job.change.flush()

    def check_additions(self) -> None:
        """The next customer needs no word from the user, unless it takes over what the last one was granted."""
        point_ids = [point_id for point_id, _group, _at in self._additions.values()]
        for effect in money.effects(self.job.change, point_ids) if point_ids and not self.job.reaches_back else ():
            if effect.ppe in self._additions:
                _point_id, group, at = self._additions[effect.ppe]
                message = _(
                    "It changes what {customer} is owed, from {before} to {after}.",
                    customer=effect.customer,
                    before=formats.money(effect.before),
                    after=formats.money(effect.after),
                )
                self.job.may_replace(self.file.group(group)[at].problem(message, "first_day"))


def take(job: Job, rows: Iterable[Row]) -> None:
    with closing(Spool(job.progress)) as file:
        names, before = Names(job.change.connection), job.added + job.replaced
        for row in rows:
            _spell(row, names)
            file.add(row.values["ppe"], row)
        importer = _Importer(job, file)
        for groups in chunks(file.finish()):
            importer.take(groups)
        importer.check_additions()
        if job.added + job.replaced > before and not job.findings.problems:
            planning.follow_network(job.change)
        if importer.to_join and not job.findings.problems:
            _offer_joining(job, file, importer.to_join)
