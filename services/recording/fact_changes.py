"""Writes a change to one plain fact, with its history."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from models.errors import Conflict, Refusal
from models.inputs import validation
from models.results.cases import case_number
from models.results.hub import HubMessage
from models.results.questions import Question
from models.rules.calendar import ONE_DAY, day_of
from models.rules.declaring import DECLARED
from models.rules.records import (
    POINT_RECORDS,
    Claim,
    CustomerCount,
    Price,
    Request,
    Setting,
    Tariff,
    Wage,
)
from models.store import case_items
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services.register import settings
from services.register.change import Change

R = TypeVar("R")


Values = Mapping[str, Any]


def years_of(record: object, closed: Iterable[int]) -> Iterable[int]:
    """The years whose figures a record bears on. Claims for a past year are ordinary work, so they bear on none."""
    match record:
        case Price() | Tariff():
            return range(record.first_day.year, record.last_day.year + 1)
        case Wage():
            return (record.year + 1, record.year + 2)
        case CustomerCount():
            return (record.year,)
        case Setting() if record.key in settings.SWITCHES:
            return [year for year in closed if year >= (record.first_day or date.min).year]
        case _ if type(record) in POINT_RECORDS and not isinstance(record, Claim):
            when = getattr(record, DECLARED[type(record)].day_field)
            return ((when if isinstance(when, date) else day_of(when)).year,)
    return ()


def ask_if_unlikely(change: Change, old: object, new: object) -> None:
    """A figure that is stored already is not asked about again."""
    if (doubt := validation.unlikely_figure(new)) and doubt != validation.unlikely_figure(old):
        change.ask(Question(doubt))


def store(change: Change, old: Any, new: Any) -> int:
    """Write one change, where either side may be None, with its history. Gives the record's id."""
    for version in filter(None, (old, new)):
        change.touches(years_of(version, change.closed_years))
    ask_if_unlikely(change, old, new)
    return _write(change, old, new)


def _came_through_the_hub(connection: Connection, case: Claim | Request) -> bool:
    return bool(stored_facts.having(connection, HubMessage, f"{stored_facts.entity_of(type(case))}_id", [case.id]))


def _write(change: Change, old: Any, new: Any) -> int:
    if old is None:
        new = stored_facts.changed(new, id=stored_facts.add(change.connection, [new], change.batch_id)[0])
    elif new is None:
        if isinstance(old, Claim | Request) and case_items.of_case(change.connection, old):
            raise Refusal(
                _("Case {number} has notes, scans or letters, so it cannot be removed.", number=case_number(old))
            )
        if isinstance(old, Claim | Request) and _came_through_the_hub(change.connection, old):
            raise Refusal(_("Case {number} came through CSIRE, so it cannot be removed.", number=case_number(old)))
        stored_facts.remove(change.connection, old)
    else:
        stored_facts.put(change.connection, new)
    change.log_record(old, new)
    return int((new or old).id)


def existing(connection: Connection, record_type: type[R], record_id: int) -> R:
    if (record := stored_facts.get(connection, record_type, record_id)) is None:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    return record


def unchanged(current: Values, original: Values) -> None:
    if current != original:
        raise Conflict(_("Someone else has changed this record in the meantime."), current)


def give_way(change: Change, old: Price | Tariff, new: Price | Tariff) -> list[Price | Tariff]:
    """Take from a stored price or tariff the days that a new one names, and no others. Gives what is left of it."""
    parts = []
    if old.first_day < new.first_day:
        parts.append(replace(old, last_day=new.first_day - ONE_DAY))
    if old.last_day > new.last_day:
        parts.append(replace(old, first_day=new.last_day + ONE_DAY, id=0 if parts else old.id))
    change.touches(range(max(old.first_day, new.first_day).year, min(old.last_day, new.last_day).year + 1))
    _write(change, old, parts[0] if parts else None)
    return [part if part.id else replace(part, id=_write(change, None, part)) for part in parts]
