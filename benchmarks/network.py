"""A seeded operator: ten interruptions a point in 2025, about 3 % of points over a limit, and a storm."""

import random
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from more_itertools import chunked
from stdnum import ean

from benchmarks.options import SEED, SIZE
from models import reading_blocks as blocks
from models.results.questions import confirming, yes_to_all
from models.rules.calendar import DAY, HOUR, MINUTE, SECOND, changes_clock, day_of, day_start, local
from models.rules.codes import Topic
from models.rules.records import Claim, Contract, Operator, Outage, Point, Price, Scope, Stage, Tariff
from models.store import customers, outages, points, readings
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation.formats import iso_moment
from services.administration.opening import open_register
from services.recording import outages as recording
from services.register.register import Register

YEAR = 2025
NOW = day_start(date(YEAR, 12, 30))
PER_LINE = min(2000, SIZE // 50)
PER_STATION = min(50, PER_LINE // 2)
PER_CIRCUIT = PER_STATION // 5
_CAUSES = ("uszkodzenie kabla", "drzewo na linii", "wyładowania", "przegląd", "automatyka SPZ")

Entry = tuple[Outage, list[range]]
"""An outage, and the ids of each stage's points."""


def ppe(number: int) -> str:
    body = f"5900000000{number:07}"
    return body + ean.calc_check_digit(body)


def _line(number: int) -> str:
    return f"L{(number - 1) // PER_LINE}"


def _station(number: int) -> str:
    return f"Stacja {(number - 1) // PER_STATION}"


def _contracts(size: int, pick: random.Random) -> Iterator[Contract]:
    """One point in a hundred is above 1 kV, and two change their customer during the year."""
    for number in range(1, size + 1):
        higher = number % 100 == 0
        contract = Contract(
            point_id=number,
            customer=f"Odbiorca {number}",
            voltage="SN" if higher else "nN",
            connection_group="III" if higher else "V",
            address=f"ul. Próbna {number % 300}",
            postcode="00-000",
            town=f"Wieś {number // 400}",
            annual_kwh=Decimal(pick.randrange(900, 6000)),
        )
        if number % 50 == 7:
            change = date(YEAR, 1, 1) + timedelta(days=pick.randrange(20, 340))
            yield contract._replace(last_day=change - timedelta(days=1))
            contract = contract._replace(first_day=change)
        yield contract


def _outages(size: int, pick: random.Random, unlucky: set[int], year: int) -> Iterator[Entry]:
    def stage(scope: Scope, start: int | None = None, minutes: int | None = None) -> Stage:
        start = start or day_start(date(year, 1, 2)) + pick.randrange(355 * 24 * 60) * MINUTE
        planned = minutes is None and pick.random() < 0.2
        notice = day_of(start) - timedelta(days=9) if planned else None
        length = minutes or pick.choice((1, 2, pick.randrange(10, 120), pick.randrange(10, 240)))
        return Stage(
            start,
            start + length * MINUTE,
            planned=planned,
            public_notice=notice,
            individual_notice=notice,
            cause=pick.choice(_CAUSES),
            scope=scope,
        )

    def single(ids: range, scope: Scope, minutes: int | None = None) -> Entry:
        return Outage("", (stage(scope, minutes=minutes),)), [ids]

    lines = [range(first, min(first + PER_LINE, size + 1)) for first in range(1, size + 1, PER_LINE)]
    struck = lines[: len(lines) // 5]
    storm = day_start(date(year, 10, 14)) + 17 * HOUR
    yield Outage("WICHURA", tuple(stage(Scope(line=_line(ids[0])), storm, 9 * 60) for ids in struck)), struck
    for ids in lines:
        yield from (single(ids, Scope(line=_line(ids[0]))) for _each in range(3))
    for first in range(1, size + 1, PER_STATION):
        ids = range(first, first + PER_STATION)
        name = _station(first)
        yield from (single(ids, Scope(station=name)) for _each in range(5))
        for circuit in range(5):
            part = ids[circuit * PER_CIRCUIT : (circuit + 1) * PER_CIRCUIT]
            yield from (
                single(part, Scope(station=name, circuit=str(circuit))) for _each in range(pick.choice((1, 2, 2, 2)))
            )
        if first in unlucky:
            yield single(ids, Scope(station=name), pick.randrange(26 * 60, 60 * 60))
    for number in pick.sample(range(1, size + 1), size // 25):
        yield single(range(number, number + 1), Scope(ppe(number)))


def _point_by_point(entries: Iterator[Entry], pick: random.Random) -> Iterator[Entry]:
    """The worst case: a row for each point, as its own meter would report it, so that no two points are alike."""
    for outage, members in entries:
        for stage, ids in zip(outage.stages, members, strict=True):
            for number in ids:
                at_point = stage._replace(start=stage.start + pick.randrange(5000), scope=Scope(ppe(number)))
                yield Outage("", (at_point,)), [range(number, number + 1)]


def unlucky_stations(size: int, pick: random.Random) -> set[int]:
    """The first point of each station that has a very long outage."""
    return set(pick.sample(range(1, size + 1, PER_STATION), size // PER_STATION * 3 // 100))


def add_points(connection: Connection, size: int, pick: random.Random, first_year: int, tariff_group: str = "") -> None:
    """With the operator, a price and a tariff."""
    days = date(first_year, 1, 1), date(YEAR + 5, 12, 31)
    stored_facts.add(connection, [Operator("Operator Próbny", "ul. Próbna 1", "00-000", "Przykładowo")], None)
    stored_facts.add(connection, [Price(*days, Decimal(500), "cena przykładowa")], None)
    stored_facts.add(connection, [Tariff(*days, date(first_year - 1, 12, 16))], None)
    network = [
        Point(ppe(number), _line(number), _station(number), str((number - 1) % PER_STATION // PER_CIRCUIT))
        for number in range(1, size + 1)
    ]
    stored_facts.add(connection, network, None)
    for part in chunked(_contracts(size, pick), 50_000):
        by_point = (
            (network[contract.point_id - 1], [contract._replace(customer_id=customer_id, tariff_group=tariff_group)])
            for contract, customer_id in zip(part, customers.add(connection, len(part)), strict=True)
        )
        points.add_contracts(connection, by_point, None)


def add_year(
    connection: Connection, size: int, pick: random.Random, unlucky: set[int], year: int, *, per_point: bool = False
) -> None:
    """Its outages, claims from two thirds of the points that are over a limit, and readings at a quarter of them."""
    over = sorted(number for first in unlucky for number in range(first, first + PER_STATION))
    entries = _outages(size, pick, unlucky, year)
    for chunk in chunked(_point_by_point(entries, pick) if per_point else entries, 100_000):
        outages.add(connection, chunk, None)
    stored_facts.add(
        connection, [Claim(point_id, date(year, 12, 29), Topic.OUTAGE) for point_id in over[: size // 50]], None
    )
    day = array("q", (blocks.slot(pick.randrange(500_000)) for _hour in range(24)))
    days = range(day_start(date(year, 1, 1)) // DAY * DAY, day_start(date(year, 12, 30)), DAY)
    readings.add(connection, (blocks.Block(point_id, start, HOUR, day) for point_id in over[::4] for start in days))


@contextmanager
def new_register(path: Path) -> Iterator[Register]:
    """It gets its name once it is whole."""
    unfinished = path.with_suffix(".part")
    unfinished.unlink(missing_ok=True)
    with open_register(str(unfinished), clock=lambda: NOW) as register, confirming(yes_to_all):
        yield register
    unfinished.rename(path)


def build(path: Path, size: int, *, per_point: bool = False) -> None:
    pick = random.Random(SEED)
    unlucky = unlucky_stations(size, pick)
    with new_register(path) as register, register.write(None) as change:
        add_points(change.connection, size, pick, YEAR)
        add_year(change.connection, size, pick, unlucky, YEAR, per_point=per_point)
        change.log("added", "register", 0)


def log_outage(register: Register, *, line: str = "", station: str = "") -> None:
    """One that ended yesterday. At a station it takes every point over its limit, and on a line none."""
    hours = 26 if station else 1
    stage = Stage(NOW - DAY - hours * HOUR, NOW - DAY, planned=False, scope=Scope(line=line, station=station))
    recording.save(register, Outage("", (stage,)))


def write_readings(path: Path, meters: int = 100) -> int:
    """A year of quarter-hours for each meter."""
    pick = random.Random(SEED)
    first = day_start(date(YEAR + 1, 1, 1))
    stamps = [iso_moment(at) for at in range(first, day_start(date(YEAR + 2, 1, 1)) + 1, 15 * MINUTE)]
    with path.open("w", encoding="utf-8") as file:
        file.write("PPE;Od;Do;Energia [kWh]\n")
        for code in map(ppe, range(1, meters + 1)):
            file.writelines(
                f"{code};{stamps[at]};{stamps[at + 1]};{pick.randrange(4)},{pick.randrange(10_000):04}\n"
                for at in range(len(stamps) - 1)
            )
    return meters * (len(stamps) - 1)


def write_points(path: Path, size: int) -> None:
    """The operator's register as a file. A point's second contract stands at the end, far from its first."""
    contracts = sorted(_contracts(size, random.Random(SEED)), key=lambda row: row.first_day is not None)
    with path.open("w", encoding="utf-8") as file:
        file.write(
            "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa przyłączeniowa;Linia;Stacja;Obwód;"
            "Zużycie roczne [kWh];Umowa od;Umowa do\n"
        )
        for contract in contracts:
            number = contract.point_id
            customer = (
                contract.customer,
                contract.address,
                contract.postcode,
                contract.town,
                contract.voltage,
                contract.connection_group,
            )
            place = (_line(number), _station(number), (number - 1) % PER_STATION // PER_CIRCUIT)
            terms = (contract.annual_kwh, contract.first_day or "", contract.last_day or "")
            file.write(";".join(map(str, (ppe(number), *customer, *place, *terms))) + "\n")


def write_outages(path: Path, size: int, rows: int, *, numbered: bool) -> None:
    """Separate outages of single points, in time order and to the second. One in five is planned."""
    pick = random.Random(SEED)
    codes = [ppe(number) for number in range(1, size + 1)]
    first = day_start(date(YEAR, 1, 2))
    starts = sorted(first + pick.randrange(355 * DAY // SECOND) * SECOND for _each in range(rows))
    with path.open("w", encoding="utf-8") as file:
        file.write("Numer;Rodzaj;PPE;Początek;Koniec;Powiadomiono;Przyczyna\n")
        for serial, start in enumerate(starts, 1):
            end = start + pick.randrange(60, 4 * 3600) * SECOND
            notice = day_of(start) - timedelta(days=9) if pick.random() < 0.2 else ""
            number = f"W/{YEAR}/{serial:07}" if numbered else ""
            kind = "planowana" if notice else "awaria"
            times = f"{_clock_time(start)};{_clock_time(end)}"
            file.write(f"{number};{kind};{pick.choice(codes)};{times};{notice};{pick.choice(_CAUSES)}\n")


def _clock_time(at: int) -> str:
    """With its offset only on the days on which the clocks change."""
    return local(at).isoformat(" ", "seconds")[: None if changes_clock(day_of(at)) else 19]
