"""One point's contracts and places over time: an editable copy, loading it, and storing what changed."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any, TypeVar

from models.errors import Refusal
from models.inputs import validation
from models.results.points import Level, NamedPoint
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import ONE_DAY
from models.rules.codes import OUTAGE_BASES
from models.rules.contracts import contract_on, of_customer, place_on
from models.rules.declaring import DECLARED, Is
from models.rules.identity import is_another_firm
from models.rules.records import PLACE_FIELDS, Contract, FormerPlace, Point
from models.store import areas, customers, points
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import labels
from resources.i18n import _
from services.recording.fact_changes import existing
from services.register.change import Change

# One point's contracts and places over time, as an editable copy. Nothing here touches the register.


POINT_FIELDS = tuple(name for name in Point._fields if name not in (*PLACE_FIELDS, "id"))
"""They belong to the point and have no days."""
PERSON_FIELDS = DECLARED[Contract].marked(Is.UNDATED)
"""They belong to the customer and have no days."""
TERM_FIELDS = tuple(
    name
    for name in Contract._fields
    if name not in (*PERSON_FIELDS, "id", "point_id", "customer_id", "first_day", "last_day")
)
Span = TypeVar("Span", Contract, FormerPlace)
Changes = Mapping[str, Any]


def first_of(contract: Contract) -> date:
    return contract.first_day or date.min


def last_of(contract: Contract) -> date:
    return contract.last_day or date.max


def differing(record: object, values: Changes, names: Iterable[str]) -> dict[str, Any]:
    return {name: values[name] for name in names if name in values and values[name] != getattr(record, name)}


def _spread(periods: Sequence[Span], origin: int, changes: Changes) -> list[Span]:
    """Change the period at `origin`, and with it the neighbours that merely continued each old value."""
    result = list(periods)
    for name, value in changes.items():
        old = getattr(periods[origin], name)
        for direction in (range(origin, len(periods)), range(origin - 1, -1, -1)):
            for index in direction:
                if getattr(periods[index], name) != old:
                    break
                result[index] = result[index]._replace(**{name: value})
    return result


class PointTimeline:
    """Contracts are in time order and never overlap. A new customer has a negative id until it is stored."""

    def __init__(self, point: Point, former: Iterable[FormerPlace] = (), contracts: Iterable[Contract] = ()) -> None:
        self.point = point
        self.former = sorted(former, key=lambda place: place.last_day)
        self.contracts = sorted(contracts, key=first_of)

    def copy(self) -> "PointTimeline":
        return PointTimeline(self.point, self.former, self.contracts)

    def same_as(self, other: "PointTimeline") -> bool:
        return (self.point, self.former, self.contracts) == (other.point, other.former, other.contracts)

    def place_on(self, day: date) -> Point:
        return place_on(self.point, self.former, day)

    def periods(self) -> list[NamedPoint]:
        """The contracts, cut wherever the place changed."""
        cut = self.copy()
        for former in self.former:
            cut.cut(former.last_day + ONE_DAY)
        return [NamedPoint(self.place_on(last_of(contract)), contract) for contract in cut.contracts]

    def new_customer_id(self) -> int:
        return min([0, *(contract.customer_id for contract in self.contracts)]) - 1

    def stay_of(self, contract: Contract) -> list[Contract]:
        """The contracts of the same customer that follow on each other with it, with no gap."""
        stays: list[list[Contract]] = []
        for other in of_customer(self.contracts, contract.customer_id):
            if stays and stays[-1][-1].last_day == first_of(other) - ONE_DAY:
                stays[-1].append(other)
            else:
                stays.append([other])
        return next(stay for stay in stays if contract in stay)

    def _put(self, old: Sequence[Contract], new: Iterable[Contract]) -> None:
        self.contracts = sorted([*(contract for contract in self.contracts if contract not in old), *new], key=first_of)

    def cut(self, day: date) -> None:
        """Make the contract that runs on the day begin on it, by leaving its earlier days to one of their own."""
        running = contract_on(self.contracts, day)
        if running and first_of(running) < day:
            self._put([running], [running._replace(last_day=day - ONE_DAY), running._replace(first_day=day, id=0)])

    def set_person(self, customer_id: int, changes: Changes) -> None:
        contracts = of_customer(self.contracts, customer_id)
        self._put(contracts, [contract._replace(**changes) for contract in contracts])

    def correct_terms(self, contract: Contract, changes: Changes, among: Sequence[Contract]) -> None:
        """A value that was wrong was so for as long as it held, within the customer's contracts given."""
        self._put(among, _spread(among, among.index(contract), changes))

    def change_terms(self, customer_id: int, day: date, values: Changes, until: date = date.max) -> None:
        """From the day on, up to each value's next change. Nothing earlier moves."""

        def later() -> list[Contract]:
            return [
                contract
                for contract in of_customer(self.contracts, customer_id)
                if last_of(contract) >= day and first_of(contract) <= until
            ]

        if later() and (changes := differing(later()[0], values, TERM_FIELDS)):
            if later()[0].runs_on(day):
                self.cut(day)
            self._put(later(), _spread(later(), 0, changes))

    def end_stay(self, contract: Contract, last_day: date | None) -> None:
        """The customer's later terms go with it."""
        stay = self.stay_of(contract)
        kept = [period for period in stay if first_of(period) <= (last_day or date.max)] or stay[:1]
        self._put(stay, [*kept[:-1], kept[-1]._replace(last_day=last_day)])

    def replace(self, old: Contract, new: Contract) -> None:
        self._put([old], [new])

    def remove(self, contracts: Sequence[Contract]) -> None:
        self._put(contracts, [])

    def overlapping(self, contract: Contract) -> list[Contract]:
        return [other for other in self.contracts if other is not contract and validation.overlap(other, contract)]

    def occupy(self, contract: Contract) -> None:
        """Give the contract its days. One that began before ends; one that begins within it gives way."""
        rivals = self.overlapping(contract)
        kept = []
        for rival in rivals:
            if first_of(rival) < first_of(contract):
                kept.append(rival._replace(last_day=first_of(contract) - ONE_DAY))
            elif last_of(rival) > last_of(contract):
                kept.append(rival._replace(first_day=last_of(contract) + ONE_DAY))
        self._put([*rivals, contract], [*kept, contract])

    def set_place(self, changes: Changes, on: date, since: date | None = None, until: date | None = None) -> None:
        """Change the place of the day `on`, for as long as each old value held between `since` and `until`."""
        if not changes:
            return
        latest = FormerPlace(self.point.id, date.max, **{name: getattr(self.point, name) for name in PLACE_FIELDS})
        places = {former.last_day: former for former in (*self.former, latest)}
        for last_day in filter(None, (since and since - ONE_DAY, until)):
            holding = places[min(day for day in places if day >= last_day)]
            places.setdefault(last_day, holding._replace(last_day=last_day, id=0))
        days = [day for day in sorted(places) if (since or date.min) <= day <= (until or date.max)]
        origin = next((at for at, day in enumerate(days) if day >= on), len(days) - 1)
        places |= zip(days, _spread([places[day] for day in days], origin, changes), strict=True)
        ordered = [places[day] for day in sorted(places)]
        self.former = [
            former for former, following in pairwise(ordered) if differing(former, following._asdict(), PLACE_FIELDS)
        ]
        self.point = self.point._replace(**{name: getattr(ordered[-1], name) for name in PLACE_FIELDS})


# Loads points' timelines, and stores what was changed in them with its history.


def load(connection: Connection, stored: Sequence[Point]) -> dict[int, PointTimeline]:
    point_ids = [point.id for point in stored]
    former = stored_facts.by_point(connection, FormerPlace, point_ids)
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    return {point.id: PointTimeline(point, former.get(point.id, ()), contracts.get(point.id, ())) for point in stored}


def of_point_id(connection: Connection, point_id: int) -> PointTimeline:
    return load(connection, [existing(connection, Point, point_id)])[point_id]


def of_customer_id(connection: Connection, customer_id: int) -> tuple[PointTimeline, Contract]:
    """With the customer's last contract."""
    contracts = stored_facts.having(connection, Contract, "customer_id", [customer_id])
    if not contracts:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    timeline = of_point_id(connection, contracts[0].point_id)
    return timeline, of_customer(timeline.contracts, customer_id)[-1]


def _counted_in(timeline: PointTimeline | None, year: int) -> list[tuple[object, ...]]:
    """All of a year's terms that its figures depend on, with the days on which they change."""
    counted: list[tuple[object, ...]] = []
    previous = None
    for point, contract in timeline.periods() if timeline else ():
        first = max(first_of(contract), date(year, 1, 1))
        last = min(last_of(contract), date(year, 12, 31))
        if first <= last:
            limits = map(contract.own_limit, OUTAGE_BASES)
            terms = (contract.voltage, contract.annual_kwh, contract.end_customer, point.feed_group, *limits)
            if previous == (terms, first - ONE_DAY):
                counted[-1] = (terms, counted[-1][1], last)
            else:
                counted.append((terms, first, last))
            previous = (terms, last)
    return counted


def _touch_closed_years(change: Change, old: PointTimeline | None, new: PointTimeline) -> None:
    change.touches(year for year in change.closed_years if _counted_in(old, year) != _counted_in(new, year))


def _name_customers(connection: Connection, timelines: Sequence[PointTimeline]) -> None:
    unnamed = [
        (at, contract.customer_id)
        for at, point_timeline in enumerate(timelines)
        for contract in point_timeline.contracts
        if contract.customer_id < 0
    ]
    wanted = list(dict.fromkeys(unnamed))
    ids = dict(zip(wanted, customers.add(connection, len(wanted)), strict=True))
    for at, timeline in enumerate(timelines):
        timeline.contracts = [
            contract._replace(
                point_id=timeline.point.id, customer_id=ids.get((at, contract.customer_id), contract.customer_id)
            )
            for contract in timeline.contracts
        ]
        timeline.former = [former._replace(point_id=timeline.point.id) for former in timeline.former]


def _log_added(change: Change, records: Sequence[Point | Contract | FormerPlace], ids: Sequence[int]) -> None:
    if change.batch_id is None:  # Spares an import the copies.
        for record, record_id in zip(records, ids, strict=True):
            change.log_record(None, record._replace(id=record_id))


def _spell(change: Change, timelines: Sequence[PointTimeline], names: areas.Names | None) -> None:
    """Lines, stations and circuits take the spelling of their records, and new ones get a record."""
    names = names or areas.Names(change.connection)
    for timeline in timelines:
        timeline.point = names.spell(timeline.point)
        timeline.former = [names.spell(former) for former in timeline.former]
    if names.new and not change.is_bulk:  # Where the network has any of its level, it is more often a slip.
        levels = {area.level for area in areas.load(change.connection)}
        for area in (area for area in names.new if area.level in levels and area.level != Level.CIRCUIT):
            change.ask(Question(_("{area} is not in the network yet. Add it?", area=labels.scope(area.scope))))
    names.record_new(change.connection, change.batch_id)


def add(change: Change, timelines: Sequence[PointTimeline], names: areas.Names | None = None) -> None:
    """Of new points. Passing the same `names` to many calls spares loading them for each."""
    connection = change.connection
    _spell(change, timelines, names)
    added = [point_timeline.point for point_timeline in timelines]
    point_ids = stored_facts.add(connection, added, change.batch_id)
    _log_added(change, added, point_ids)
    for timeline, point_id in zip(timelines, point_ids, strict=True):
        _touch_closed_years(change, None, timeline)
        timeline.point = timeline.point._replace(id=point_id)
    _name_customers(connection, timelines)
    contract_ids = points.add_contracts(
        connection, ((point_timeline.point, point_timeline.contracts) for point_timeline in timelines), change.batch_id
    )
    _log_added(change, [contract for timeline in timelines for contract in timeline.contracts], contract_ids)
    stored_facts.add(connection, [former for timeline in timelines for former in timeline.former], change.batch_id)


def _update_all(change: Change, old: Sequence[Span], new: Sequence[Span]) -> None:
    before = {record.id: record for record in old}
    changed = [record for record in new if record.id and record != before[record.id]]
    stored_facts.put_all(change.connection, changed)
    for record in changed:
        change.log_record(before[record.id], record)
    for record_id in before.keys() - {record.id for record in new}:
        stored_facts.remove(change.connection, before[record_id])
        change.log_record(before[record_id], None)
    added = [record for record in new if not record.id]
    _log_added(change, added, stored_facts.add(change.connection, added, change.batch_id))


def _keep_customers_with_letters(connection: Connection, pairs: Sequence[tuple[PointTimeline, PointTimeline]]) -> None:
    remaining = {contract.customer_id for _old, new in pairs for contract in new.contracts}
    gone = {
        contract.customer_id: (old.point, contract)
        for old, _new in pairs
        for contract in old.contracts
        if contract.customer_id not in remaining
    }
    for customer_id in customers.written_to(connection, gone):
        point, contract = gone[customer_id]
        raise Refusal(
            _(
                "{customer} at PPE {ppe} has letters, and would be left with no contract.",
                customer=contract.customer,
                ppe=point.ppe,
            )
        )


def _ask_about_other_firms(change: Change, old: PointTimeline, new: PointTimeline) -> None:
    before = {contract.customer_id: contract for contract in old.contracts}
    for contract in new.contracts:
        if contract.customer_id in before and is_another_firm(was := before[contract.customer_id], contract):
            text = _(
                "PPE {ppe}: {old} (NIP {old_nip}) and {new} (NIP {new_nip}) are different firms. As a correction, the "
                "second inherits all the first one's letters, amounts and data. If it took the point over, record it "
                "as the next customer, from its first day.",
                ppe=new.point.ppe,
                old=was.customer,
                old_nip=was.nip,
                new=contract.customer,
                new_nip=contract.nip,
            )
            change.ask(Question(text, instead="since"))


def update(
    change: Change, pairs: Sequence[tuple[PointTimeline, PointTimeline]], names: areas.Names | None = None
) -> None:
    """Each pair is a stored timeline and what it has become."""
    connection = change.connection
    _keep_customers_with_letters(connection, pairs)
    _spell(change, [new for _old, new in pairs], names)
    for old, new in pairs:
        _touch_closed_years(change, old, new)
        _ask_about_other_firms(change, old, new)
        if old.point != new.point:
            change.log_record(old.point, new.point)
    _name_customers(connection, [new for _old, new in pairs])
    changed = [new.point for old, new in pairs if old.point != new.point]
    if Role.CARE in change.roles:
        stored_facts.put_all(connection, changed)
    else:
        areas.put_locations(connection, changed)
    _update_all(
        change,
        [former for old, _new in pairs for former in old.former],
        [former for _old, new in pairs for former in new.former],
    )
    _update_all(
        change,
        [contract for old, _new in pairs for contract in old.contracts],
        [contract for _old, new in pairs for contract in new.contracts],
    )
    points.renew_search(connection, [new.point.id for _old, new in pairs])
