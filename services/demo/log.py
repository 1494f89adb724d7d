"""The demo's log: past faults and works that follow the calendar, and the present shift with its calls and crews."""

import random
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from models.rules.calendar import DAY, HOUR, MINUTE, day_of, day_start
from models.rules.codes import Topic
from models.rules.records import NO_NOTICE, Outage, Scope
from models.store import outages as stored_outages
from presentation import formats
from services.demo.fiction import (
    OLD_STORM_DAYS_AGO,
    PER_STATION,
    STATIONS,
    STORM_DAYS_AGO,
    Facts,
    at,
    on_station,
    working_day_by,
    working_day_from,
)
from services.dispatch import calls, open_outages, restoring
from services.documents import archive, issuing
from services.documents.definition import Plan
from services.documents.types import advance_notice, cancellation, poster
from services.recording import outages
from services.register.register import Register

# The demo's log. Everyday faults and works follow the calendar's seasons; the stories are counted back from today.


_FAULTS_PER_WEIGHT = 0.3
_WORKS_PER_WEIGHT = 0.28
_RECLOSINGS = (1, 1, 1, 1, 2, 3, 3, 3, 1, 2, 1, 1)
"""By month."""
_WORSE_EACH_YEAR_BACK = 0.07
_SIZES = {"point": (30, 110), "circuit": (38, 85), "station": (25, 55), "line": (7, 28)}
"""How common a fault of each size is, and its usual minutes."""
_LONGEST_ROUTINE = 6 * 60
_PROFILE = (3, 3, 2, 2, 2, 3, 5, 7, 6, 5, 4, 4, 5, 5, 5, 6, 7, 9, 11, 12, 10, 8, 6, 4)
_EARLIER_GALES = {0: (2, 18), 1: (7, 14), 2: (10, 21), 3: (1, 30), 4: (8, 11)}
"""The month and day of a year's lesser storm, by the year's remainder."""


def add_log(facts: Facts) -> None:
    for year in range(facts.first_day.year, facts.today.year + 1):
        for month in range(1, 13):
            _add_month(facts, date(year, month, 1))
        if (day := date(year, *_EARLIER_GALES[year % len(_EARLIER_GALES)])) < facts.ago(STORM_DAYS_AGO + 30):
            _add_damage(facts, at(day, 15, 20), 6 * (year % 4), 70 + 25 * (year % 3))
    _add_long_outages(facts)
    _add_old_storm(facts)
    _add_last_storm(facts)
    _add_present(facts)


def _area(facts: Facts, size: str, pick: random.Random) -> dict[str, Any]:
    station = pick.randrange(STATIONS)
    if size == "point":
        return {"ppe": on_station(station, pick.randrange(1, PER_STATION))}
    if size == "line":
        return {"line": facts.line_name(station)}
    return {"station": facts.station_name(station), "circuit": str(pick.randint(1, 3)) if size == "circuit" else ""}


def _draw(pick: random.Random, kinds: list[dict[str, Any]], month: int, per_weight: float) -> list[dict[str, Any]]:
    weights = [kind["months"][month - 1] for kind in kinds]
    return pick.choices(kinds, weights, k=int(sum(weights) * per_weight + pick.random()))


def _add_month(facts: Facts, first: date) -> None:
    """Each month has a seed of its own, so that today only decides where the log ends."""
    pick = random.Random(first.toordinal())
    wear = 1 + _WORSE_EACH_YEAR_BACK * (facts.today.year - first.year)

    def some_day() -> date:
        return first + timedelta(days=pick.randrange(28))

    def add(start: int, minutes: float, cause: str, **values: Any) -> None:
        if start < facts.now - 30 * HOUR:  # The present shift has its own story.
            facts.add_outage(start, minutes, cause, **values)

    for fault in _draw(pick, facts.names["faults"], first.month, _FAULTS_PER_WEIGHT):
        sizes = list(_SIZES)[:2] if fault.get("local") else list(_SIZES)
        [size] = pick.choices(sizes, [_SIZES[size][0] for size in sizes])
        minutes = min(_LONGEST_ROUTINE, round(_SIZES[size][1] * wear * pick.lognormvariate(0, 0.45)))
        start = at(some_day(), int(pick.triangular(0, 24, 15)), pick.randrange(60))
        add(start, minutes, fault["cause"], **_area(facts, size, pick))
    for work in _draw(pick, facts.names["works"], first.month, _WORKS_PER_WEIGHT):
        start = at(working_day_from(some_day()), pick.randint(7, 10), pick.choice((0, 30)))
        area = _area(facts, "station" if work["cause"] == "przegląd stacji" else "circuit", pick)
        add(start, pick.randrange(60, 200, 5), work["cause"], planned=True, **area)
    for _reclosing in range(_RECLOSINGS[first.month - 1] + pick.choice((-1, 0, 0, 1))):
        start = at(some_day(), pick.randrange(24), pick.randrange(60))
        add(start, pick.choice((0.25, 1, 2)), "zadziałanie automatyki SPZ", **_area(facts, "line", pick))


def _add_long_outages(facts: Facts) -> None:
    """Repeated ones that near or pass a yearly limit. They share a calendar year: in its first weeks, the last one."""
    first = date(facts.ago(45).year, 1, 1)
    span = min(facts.ago(STORM_DAYS_AGO + 4), date(first.year, 12, 28)) - first
    for turn, share in enumerate((0.22, 0.55, 0.88)):
        day = first + span * share
        rebuilt: dict[str, Any] = {"station": facts.station_name(10), "circuit": "1"}
        facts.add_outage(at(working_day_from(day), 6), 12 * 60, "przebudowa linii", planned=True, **rebuilt)
        cable: dict[str, Any] = {"station": facts.station_name(16), "circuit": "3"}
        facts.add_outage(at(first + span * (share - 0.13), 3, 12), 16 * 60 + 17 * turn, "uszkodzenie kabla", **cable)
        trees: dict[str, Any] = {"station": facts.station_name(19), "circuit": "2"}
        facts.add_outage(at(first + span * (share + 0.1), 4, 47), 11 * 60 + 41 * turn, "drzewo na linii", **trees)
    day = working_day_by(facts.ago(140))
    changed: dict[str, Any] = {"station": facts.station_name(13), "circuit": "2"}
    facts.add_outage(at(day, 5), 18 * 60, "wymiana transformatora", planned=True, **changed)
    day = working_day_by(facts.ago(12))
    facts.add_outage(
        at(day, 8), 240, "pilna wymiana złącza", planned=True, ppe=on_station(7, 4), public_notice=NO_NOTICE
    )
    late = day - timedelta(days=2)
    facts.add_outage(at(day, 13), 180, "wymiana rozłącznika", planned=True, ppe=on_station(9, 0), public_notice=late)
    facts.add_outage(
        at(facts.ago(18), 11), 1800, "zwarcie w instalacji", ppe=on_station(8, 2), exclusion="installation"
    )


def _add_damage(facts: Facts, start: int, station: int, line_minutes: int, *worst: tuple[int, str, int]) -> None:
    """A storm takes out the station's line, and circuits elsewhere. `worst` are stations, circuits and minutes."""
    cause = facts.names["storms"]["causes"][day_of(start).month - 1]
    facts.add_outage(start, line_minutes, cause, line=facts.line_name(station))
    for station_number, circuit, minutes in worst:
        facts.add_outage(start, minutes, cause, more=True, station=facts.station_name(station_number), circuit=circuit)
    pick = facts.random
    for offset in (7, 11, 14, 17):
        area: dict[str, Any] = {
            "station": facts.station_name((station + offset) % STATIONS),
            "circuit": str(pick.randint(1, 3)),
        }
        facts.add_outage(start + pick.randrange(10, 200) * MINUTE, pick.randrange(90, 330), cause, **area)


def _add_old_storm(facts: Facts) -> None:
    day = facts.ago(OLD_STORM_DAYS_AGO)
    _add_damage(facts, at(day, 13, 5), 6, 130, (6, "1", 27 * 60 + 35), (8, "1", 33 * 60 + 10))
    for station, place, later in ((6, 1, 3), (6, 4, 6), (8, 1, 4), (8, 5, 9)):
        facts.add("claims", ppe=on_station(station, place), received=day + timedelta(days=later), topic=Topic.OUTAGE)


def _add_last_storm(facts: Facts) -> None:
    """The largest of all, whose letters are today's work."""
    day = facts.ago(STORM_DAYS_AGO)
    worst = ((0, "", 29 * 60 + 15), (0, "3", 58 * 60), (1, "2", 36 * 60 + 15), (3, "1", 19 * 60 + 45))
    _add_damage(facts, at(day, 17, 40), 0, 5 * 60 + 20, *worst)
    for place in (0, 1, 2, 15):
        scale = 4000 if place == 0 else facts.random.randrange(40, 90)
        for hour in range(day_start(facts.ago(STORM_DAYS_AGO + 7)), day_start(day), HOUR):
            kwh = Decimal(_PROFILE[(hour // HOUR + 1) % 24] * scale + facts.random.randrange(scale)).scaleb(-3)
            reading = {"start": hour, "end": hour + HOUR, "energy_kwh": kwh, "estimated": False}
            facts.add("consumption", ppe=on_station(0, place), **reading)
    for place, later in ((1, 3), (15, 5), (4, 14)):
        facts.add("claims", ppe=on_station(0, place), received=day + timedelta(days=later), topic=Topic.OUTAGE)


def _add_present(facts: Facts) -> None:
    now, name = facts.now, facts.station_name
    facts.add_outage(now - 21 * HOUR - 20 * MINUTE, None, "uszkodzenie kabla", station=name(14), circuit="1")
    facts.add_outage(now - 26 * HOUR, None, "uszkodzenie transformatora", ppe=on_station(15, 0))
    facts.add_outage(now - 35 * MINUTE, None, "drzewo na linii", station=name(22))
    unconfirmed = at(working_day_by(facts.ago(1)), 9)
    facts.add_outage(unconfirmed, 4 * 60, "przegląd linii", planned=True, station=name(5), circuit="2", by_plan=True)
    coming = (
        (6, 12, "przegląd stacji"),
        (9, 10, "przyłączenie odbiorcy"),
        (11, 17, "wymiana słupów"),
        (23, 21, "wymiana rozdzielnicy"),
    )
    for days, station, work in coming:
        start = at(working_day_from(facts.ago(-days)), 8)
        facts.add_outage(start, 5 * 60, work, planned=True, station=name(station), public_notice=None)


# The demo's present shift: calls, crews, and planned outages that were moved or cancelled.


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
        (caller,) = calls.find_callers(register, on_station(station, place))
        with _earlier(register, minutes):
            calls.log(register, caller.point.id, {"note": note, "hazard": "tak" if hazard else "nie"})


def _send_crews(register: Register, facts: Facts) -> None:
    by_station = {
        open_outage.stages[0].scope.station: open_outage.outage for open_outage in open_outages.listed(register)
    }
    cable, tree = (by_station[facts.station_name(number)] for number in (14, 22))
    with _earlier(register, 12):
        restoring.restore(register, tree, facts.now - 12 * MINUTE, [Scope(station=facts.station_name(22), circuit="3")])
    cable_crew, emergency_crew = facts.names["crews"]
    news = {
        cable.id: {"state": "repairing", "crew": cable_crew, "element": "mufa kablowa", "note": "Wykop gotowy"},
        tree.id: {"state": "sent", "crew": emergency_crew},
    }
    for hours, (outage_id, texts) in enumerate(news.items(), 2):
        seen = open_outages.work_form_values(outages.detail(register, outage_id))
        expected = formats.moment(facts.now - facts.now % HOUR + hours * HOUR)
        with _earlier(register, 10):
            open_outages.update_work(register, outage_id, texts | {"expected_end": expected}, seen)


def send_out(register: Register, plan: Plan) -> None:
    archive.mark_posted(register, [letter.id for letter in issuing.issue(register, plan)], register.when().today)


def _announced(register: Register, facts: Facts, station: int) -> Outage:
    with register.read() as connection:
        coming = stored_outages.unfinished(connection, facts.now)
    outage_id = next(outage.id for outage in coming if outage.stages[0].scope.station == facts.station_name(station))
    send_out(register, poster.plan(outage_id))
    return outages.detail(register, outage_id).outage


def _change_announced_work(register: Register, facts: Facts) -> None:
    moved = _announced(register, facts, 17)
    stages = tuple(
        stage._replace(start=stage.start + 7 * DAY, end=stage.end and stage.end + 7 * DAY) for stage in moved.stages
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
