"""Lays one PPE's rows over its timeline: as further customers or terms, as a change from a day, or as corrections."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from importers.tables.table import Row
from models.errors import Problem
from models.rules.calendar import ONE_DAY
from models.rules.contracts import nearest_contract, of_customer
from models.rules.identity import is_same_customer
from models.rules.records import PLACE_FIELDS, Contract
from resources.i18n import _
from services.recording import points
from services.recording.timelines import (
    PERSON_FIELDS,
    POINT_FIELDS,
    TERM_FIELDS,
    PointTimeline,
    differing,
    first_of,
    last_of,
)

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
