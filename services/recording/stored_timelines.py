"""Loads points' timelines, and stores what was changed in them with its history."""

from collections.abc import Sequence
from datetime import date

from models.errors import Refusal
from models.results.network import Level
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import ONE_DAY
from models.rules.codes import OUTAGE_BASES
from models.rules.contracts import of_customer
from models.rules.identity import is_another_firm
from models.rules.records import Contract, FormerPlace, Point
from models.store import areas, customers, points
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import labels
from resources.i18n import _
from services.recording.fact_changes import existing
from services.recording.point_timeline import PointTimeline, Span, first_of, last_of
from services.register.change import Change


def load(connection: Connection, found: Sequence[Point]) -> dict[int, PointTimeline]:
    point_ids = [each.id for each in found]
    former = stored_facts.by_point(connection, FormerPlace, point_ids)
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    return {each.id: PointTimeline(each, former.get(each.id, ()), contracts.get(each.id, ())) for each in found}


def of_point_id(connection: Connection, point_id: int) -> PointTimeline:
    return load(connection, [existing(connection, Point, point_id)])[point_id]


def of_customer_id(connection: Connection, customer_id: int) -> tuple[PointTimeline, Contract]:
    """With the customer's last contract."""
    own = stored_facts.having(connection, Contract, "customer_id", [customer_id])
    if not own:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    timeline = of_point_id(connection, own[0].point_id)
    return timeline, of_customer(timeline.contracts, customer_id)[-1]


def _counted_in(timeline: PointTimeline | None, year: int) -> list[tuple[object, ...]]:
    """All of a year's terms that its figures depend on, with the days on which they change."""
    found: list[tuple[object, ...]] = []
    previous = None
    for point, contract in timeline.periods() if timeline else ():
        first = max(first_of(contract), date(year, 1, 1))
        last = min(last_of(contract), date(year, 12, 31))
        if first <= last:
            limits = map(contract.own_limit, OUTAGE_BASES)
            terms = (contract.voltage, contract.annual_kwh, contract.end_customer, point.feed_group, *limits)
            if previous == (terms, first - ONE_DAY):
                found[-1] = (terms, found[-1][1], last)
            else:
                found.append((terms, first, last))
            previous = (terms, last)
    return found


def _touch_closed_years(change: Change, old: PointTimeline | None, new: PointTimeline) -> None:
    change.touches(year for year in change.closed_years if _counted_in(old, year) != _counted_in(new, year))


def _name_customers(connection: Connection, timelines: Sequence[PointTimeline]) -> None:
    unnamed = [
        (at, each.customer_id) for at, own in enumerate(timelines) for each in own.contracts if each.customer_id < 0
    ]
    wanted = list(dict.fromkeys(unnamed))
    ids = dict(zip(wanted, customers.add(connection, len(wanted)), strict=True))
    for at, timeline in enumerate(timelines):
        timeline.contracts = [
            each._replace(point_id=timeline.point.id, customer_id=ids.get((at, each.customer_id), each.customer_id))
            for each in timeline.contracts
        ]
        timeline.former = [each._replace(point_id=timeline.point.id) for each in timeline.former]


def _log_added(change: Change, records: Sequence[Point | Contract | FormerPlace], ids: Sequence[int]) -> None:
    if change.batch_id is None:  # Spares an import the copies.
        for record, record_id in zip(records, ids, strict=True):
            change.log_record(None, record._replace(id=record_id))


def _spell(change: Change, timelines: Sequence[PointTimeline], names: areas.Names | None) -> None:
    """Lines, stations and circuits take the spelling of their records, and new ones get a record."""
    names = names or areas.Names(change.connection)
    for timeline in timelines:
        timeline.point = names.spell(timeline.point)
        timeline.former = [names.spell(each) for each in timeline.former]
    if names.new and not change.is_bulk:  # Where the network has any of its level, it is more often a slip.
        levels = {area.level for area in areas.load(change.connection)}
        for area in (area for area in names.new if area.level in levels and area.level != Level.CIRCUIT):
            change.ask(Question(_("{area} is not in the network yet. Add it?", area=labels.scope(area.scope))))
    names.record_new(change.connection, change.batch_id)


def add(change: Change, timelines: Sequence[PointTimeline], names: areas.Names | None = None) -> None:
    """Of new points. Passing the same `names` to many calls spares loading them for each."""
    connection = change.connection
    _spell(change, timelines, names)
    found = [each.point for each in timelines]
    point_ids = stored_facts.add(connection, found, change.batch_id)
    _log_added(change, found, point_ids)
    for timeline, point_id in zip(timelines, point_ids, strict=True):
        _touch_closed_years(change, None, timeline)
        timeline.point = timeline.point._replace(id=point_id)
    _name_customers(connection, timelines)
    contract_ids = points.add_contracts(
        connection, ((each.point, each.contracts) for each in timelines), change.batch_id
    )
    _log_added(change, [each for timeline in timelines for each in timeline.contracts], contract_ids)
    stored_facts.add(connection, [each for timeline in timelines for each in timeline.former], change.batch_id)


def _update_all(change: Change, old: Sequence[Span], new: Sequence[Span]) -> None:
    before = {each.id: each for each in old}
    changed = [each for each in new if each.id and each != before[each.id]]
    stored_facts.put_all(change.connection, changed)
    for each in changed:
        change.log_record(before[each.id], each)
    for record_id in before.keys() - {each.id for each in new}:
        stored_facts.remove(change.connection, before[record_id])
        change.log_record(before[record_id], None)
    added = [each for each in new if not each.id]
    _log_added(change, added, stored_facts.add(change.connection, added, change.batch_id))


def _keep_customers_with_letters(connection: Connection, pairs: Sequence[tuple[PointTimeline, PointTimeline]]) -> None:
    remaining = {each.customer_id for _old, new in pairs for each in new.contracts}
    gone = {
        each.customer_id: (old.point, each)
        for old, _new in pairs
        for each in old.contracts
        if each.customer_id not in remaining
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
        [each for old, _new in pairs for each in old.former],
        [each for _old, new in pairs for each in new.former],
    )
    _update_all(
        change,
        [each for old, _new in pairs for each in old.contracts],
        [each for _old, new in pairs for each in new.contracts],
    )
    points.renew_search(connection, [new.point.id for _old, new in pairs])
