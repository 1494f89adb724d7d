"""Adding, changing and removing the plain facts: prices, tariffs, claims, requests, breaches and the like."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

from models.errors import Conflict, Problem, Refusal
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract
from models.rules.records import (
    Breach,
    Contract,
    CustomerCount,
    ManualEntry,
    Point,
    Price,
    QualityAmount,
    Request,
    Setting,
    Tariff,
    VoltageDay,
    Wage,
)
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services import forms
from services.register import settings
from services.register.change import Change
from services.register.register import Register

R = TypeVar("R")
Values = Mapping[str, Any]


def key_of(dataset: Dataset, record: Any) -> tuple[Any, ...]:
    return tuple(getattr(record, name) for name in dataset.key)


def build(dataset: Dataset, values: Values, base: Any = None) -> Any:
    """A record from field values; what they lack comes from `base`."""
    assert dataset.record is not None
    known = {name: values[name] for name in stored_facts.field_names(dataset.record) if name in values}
    return stored_facts.changed(base, **known) if base else dataset.record(**known)


def years_of(record: object, closed: Iterable[int]) -> Iterable[int]:
    """The years whose figures a record bears on. Claims for a past year are ordinary work, so they bear on none."""
    match record:
        case Price() | Tariff():
            return range(record.first_day.year, record.last_day.year + 1)
        case Wage():
            return (record.year + 1, record.year + 2)
        case CustomerCount():
            return (record.year,)
        case Request():
            return (record.received.year,)
        case Breach() | VoltageDay() | QualityAmount():
            return (record.day.year,)
        case ManualEntry():
            return (day_of(record.start).year,)
        case Setting() if record.key in settings.SWITCHES:
            return closed
    return ()


def related(connection: Connection, dataset: Dataset, point_ids: Iterable[int]) -> list[Any]:
    """The stored records that new ones could repeat or contradict."""
    assert dataset.record is not None
    return (
        stored_facts.having(connection, dataset.record, "point_id", point_ids)
        if "ppe" in dataset.by_name
        else stored_facts.load(connection, dataset.record)
    )


def problems(record: Any, others: Iterable[Any], contracts: Sequence[Contract]) -> Iterator[Problem]:
    yield from validation.problems(record)
    if isinstance(record, Breach):
        yield from validation.standard_problems(record, nearest_contract(contracts, record.day))
    if isinstance(record, Price | Tariff):
        for other in others:
            if validation.overlap(record, other):
                yield Problem(_("It overlaps the period {period}.", period=validation.period(other)), "first_day")
    if isinstance(record, Setting):
        try:
            settings.check(record.key, record.value)
        except Refusal as refusal:
            yield Problem(str(refusal), "value")


def store(change: Change, old: Any, new: Any) -> int:
    """Write one change, where either side may be None, with its history. Gives the record's id."""
    for each in filter(None, (old, new)):
        change.touches(years_of(each, change.closed_years))
    if old is None:
        action = "added"
        new = stored_facts.changed(new, id=stored_facts.add(change.connection, [new], change.batch_id)[0])
    elif new is None:
        action = "removed"
        stored_facts.remove(change.connection, old)
    else:
        action = "changed"
        stored_facts.put(change.connection, new)
    record = new or old
    change.log(
        action,
        stored_facts.entity_of(type(record)),
        record.id,
        before=old and stored_facts.values_of(old),
        after=new and stored_facts.values_of(new),
        point_id=record.id if isinstance(record, Point) else getattr(record, "point_id", None),
    )
    return int(record.id)


def _values(connection: Connection, record: Any) -> dict[str, Any]:
    point = stored_facts.get(connection, Point, record.point_id) if hasattr(record, "point_id") else None
    return stored_facts.values_of(record) | ({"ppe": point.ppe} if point else {})


def form_values(register: Register, dataset_name: str, record_id: int) -> dict[str, Any]:
    """A record's values for its form. Saving needs them back, to notice others' changes."""
    with register.read() as connection:
        return _values(connection, _stored(connection, DATASETS[dataset_name], record_id))


def existing(connection: Connection, record_type: type[R], record_id: int) -> R:
    if (found := stored_facts.get(connection, record_type, record_id)) is None:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    return found


def _stored(connection: Connection, dataset: Dataset, record_id: int) -> Any:
    assert dataset.record is not None
    return existing(connection, dataset.record, record_id)


def unchanged(current: Values, original: Values) -> None:
    if current != original:
        raise Conflict(_("Someone else has changed this record in the meantime."), current)


def _future(record: Any, today: date) -> Iterator[Problem]:
    for name in ("received", "settled", "day"):
        if (getattr(record, name, None) or today) > today:
            yield Problem(_("This day is in the future."), name)


def apply(change: Change, dataset: Dataset, values: Values, original: Values | None) -> int:
    connection = change.connection
    old = _stored(connection, dataset, original["id"]) if original else None
    if original:
        unchanged(_values(connection, old), original)
    point_ids = [forms.point_id(connection, values["ppe"])] if "ppe" in dataset.by_name else []
    record = build(dataset, {**values, "point_id": point_ids[0]} if point_ids else values, old)
    others = [each for each in related(connection, dataset, point_ids) if each.id != record.id]
    contracts = stored_facts.by_point(connection, Contract, point_ids)[point_ids[0]] if point_ids else []
    found = [*problems(record, others, contracts), *_future(record, day_of(change.at))]
    if (
        not found
        and (old is None or key_of(dataset, old) != key_of(dataset, record))
        and any(key_of(dataset, each) == key_of(dataset, record) for each in others)
    ):
        advice = " " + _("If it is another case, give it its own number.") if "reference" in dataset.key else ""
        found.append(Problem(_("This is already recorded.") + advice, dataset.key[-1] if dataset.key else ""))
    if found:
        raise Refusal(found)
    return int(record.id) if record == old else store(change, old, record)


def save(
    register: Register, dataset_name: str, texts: Mapping[str, str], original: Values | None = None, reason: str = ""
) -> int:
    dataset = DATASETS[dataset_name]
    values = forms.parse(dataset.fields, texts)
    if not reason and "note" in values and dataset.by_name["note"].required:
        reason = values["note"]  # The record's own justification.
    with register.write(dataset.role, reason) as change:
        return apply(change, dataset, values, original)


def save_all(register: Register, dataset_name: str, rows: Iterable[Values], reason: str = "") -> None:
    """Add several records, all or none."""
    with register.write(DATASETS[dataset_name].role, reason) as change:
        for values in rows:
            apply(change, DATASETS[dataset_name], values, None)


def remove(register: Register, dataset_name: str, original: Values, reason: str) -> None:
    dataset = DATASETS[dataset_name]
    with register.write(dataset.role, reason) as change:
        change.need_reason()
        old = _stored(change.connection, dataset, original["id"])
        unchanged(_values(change.connection, old), original)
        store(change, old, None)


def set_up(register: Register, texts: Mapping[str, Mapping[str, str]], logo: str = "") -> None:
    """The first start: the operator, with a tariff and a price where given. Fields are named `kind.field`."""
    with register.write(Role.ADMINISTRATOR) as change:
        found = []
        for name, typed in texts.items():
            try:
                apply(change, DATASETS[name], forms.parse(DATASETS[name].fields, typed), None)
            except Refusal as refusal:
                found += [each._replace(field=f"{name}.{each.field}") for each in refusal.problems]
        if found:
            raise Refusal(found)
        settings.put(change, "logo", logo)
