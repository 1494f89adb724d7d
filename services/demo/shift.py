"""The demo's present shift: calls, crews, and planned outages that were moved or cancelled."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

from models.rules.calendar import DAY, HOUR, MINUTE
from models.rules.records import Outage, Scope
from models.store import outages as stored_outages
from presentation import formats
from services.demo.fiction import Facts, on_station
from services.dispatch import callers, calls, open_outages, restoring, work
from services.documents import issuing, post
from services.documents.definition import Plan
from services.documents.types import advance_notice, cancellation, poster
from services.recording import outages
from services.register.register import Register

_CALLS = (
    (20 * 60, 14, 3, "Koncentrator tlenu, akumulator na kilka godzin", False),
    (31, 22, 4, "", False),
    (29, 22, 16, "", False),
    (26, 22, 11, "Przewód leży na ogrodzeniu", True),
    (9, 7, 8, "U sąsiadów też ciemno", False),
    (4, 7, 12, "", False),
)
"""Minutes ago, station, place, note and hazard."""


@contextmanager
def acting_at(register: Register, moment: int) -> Iterator[None]:
    clock = register.clock
    register.clock = lambda: moment
    register.backed_up_on = register.when().today  # Days that are only acted need no daily copy.
    try:
        yield
    finally:
        register.clock = clock
        register.backed_up_on = register.when().today


def _earlier(register: Register, minutes: int) -> AbstractContextManager[None]:
    return acting_at(register, register.clock() - minutes * MINUTE)


def _take_calls(register: Register) -> None:
    for minutes, station, place, note, hazard in _CALLS:
        (caller,) = callers.find(register, on_station(station, place))
        with _earlier(register, minutes):
            calls.log(register, caller.point.id, {"note": note, "hazard": "tak" if hazard else "nie"})


def _send_crews(register: Register, facts: Facts) -> None:
    by_station = {each.stages[0].scope.station: each.outage for each in open_outages.listed(register)}
    cable, tree = (by_station[facts.station_name(each)] for each in (14, 22))
    with _earlier(register, 12):
        restoring.restore(register, tree, facts.now - 12 * MINUTE, [Scope(station=facts.station_name(22), circuit="3")])
    cable_crew, emergency_crew = facts.names["crews"]
    news = {
        cable.id: {"state": "repairing", "crew": cable_crew, "element": "mufa kablowa", "note": "Wykop gotowy"},
        tree.id: {"state": "sent", "crew": emergency_crew},
    }
    for hours, (outage_id, texts) in enumerate(news.items(), 2):
        seen = work.form_values(outages.detail(register, outage_id))
        expected = formats.moment(facts.now - facts.now % HOUR + hours * HOUR)
        with _earlier(register, 10):
            work.update(register, outage_id, texts | {"expected_end": expected}, seen)


def send_out(register: Register, plan: Plan) -> None:
    post.mark_posted(register, [letter.id for letter in issuing.issue(register, plan)], register.when().today)


def _announced(register: Register, facts: Facts, station: int) -> Outage:
    with register.read() as connection:
        coming = stored_outages.unfinished(connection, facts.now)
    outage_id = next(each.id for each in coming if each.stages[0].scope.station == facts.station_name(station))
    send_out(register, poster.plan(outage_id))
    return outages.detail(register, outage_id).outage


def _change_announced_work(register: Register, facts: Facts) -> None:
    moved = _announced(register, facts, 17)
    stages = tuple(
        each._replace(start=each.start + 7 * DAY, end=each.end and each.end + 7 * DAY) for each in moved.stages
    )
    outages.save(register, replace(moved, stages=stages), moved, "opóźniona dostawa słupów")
    dropped = _announced(register, facts, 10)
    outages.set_cancelled(register, dropped, True, "odbiorca nie przygotował przyłącza")
    send_out(register, cancellation.plan(dropped.id))


def work_a_shift(register: Register, facts: Facts) -> None:
    _take_calls(register)
    _send_crews(register, facts)
    _change_announced_work(register, facts)
    change = {
        "standard": 6,
        "day": facts.ago(-14),
        "description": "Skracamy zwłokę zabezpieczenia (przykład).",
        "late": False,
    }
    issuing.issue(register, advance_notice.plan(Scope(on_station(9, 0)), change))
