"""The demo's operator, with fictitious legal figures, and its customer care, with something to grant each month."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import cycle

from models import law_files
from models.rules.codes import Parameter, RequestType, Topic
from models.rules.records import NO_NOTICE
from models.text import fold
from services.demo.fiction import (
    IN_USE_FOR_DAYS,
    PER_CIRCUIT,
    PER_STATION,
    STATIONS,
    STORM_DAYS_AGO,
    Facts,
    Reply,
    at,
    on_station,
    working_day_by,
    working_day_from,
)

_EIC = "19XPRZYKLADOWY0G"
_BUSINESS_PLACE = 13
_FIRST_FLAT = 15
_DEPENDENT = {(14, 3): "medical", (22, 9): "medical", (18, 0): "water", (21, 0): "water"}
_PUMPS = (18, 21)
WITH_OWN_LIMITS = (3, 9)
"""The stations whose firms have shorter limits by contract."""


def add_operator(facts: Facts) -> None:
    facts.add("operator", **facts.names["operator"], eic=_EIC)
    facts.add("settings", key="demo", value="tak")
    facts.add("settings", key="out_of_court", value="tak")
    causes = [*(fault["cause"] for fault in facts.names["faults"]), *dict.fromkeys(facts.names["storms"]["causes"])]
    for code, name in enumerate(causes, 1):
        facts.add("cause-codes", code=f"A{code}", name=name)
    _add_figures(facts)
    _add_points(facts)


def _add_figures(facts: Facts) -> None:
    for year in range(facts.first_day.year - 1, facts.today.year + 2):
        if date(year, 4, 1) <= facts.ago(-60):  # The next period's too, so that nothing is about to run out.
            facts.add(
                "prices",
                first_day=date(year, 4, 1),
                last_day=date(year + 1, 3, 31),
                price=Decimal(480 + 20 * (year % 4)),
                source="cena przykładowa, nie jest ceną URE",
            )
        if facts.first_day.year <= year and (approved := date(year - 1, 11, 25)) <= facts.today:
            days = {"first_day": date(year, 1, 1), "last_day": date(year, 12, 31), "approved": approved}
            facts.add("tariffs", **days, voltage_rate=Decimal(10))
            if year - 2 not in law_files.shipped().law.wages:
                facts.add("wages", year=year - 2, wage=Decimal(9000), source="wartość przykładowa")


def _people(facts: Facts) -> Iterator[str]:
    """No name comes twice."""
    names = facts.names
    people = [f"{first} {last}" for last in names["surnames"] for first in names["men"]]
    for last in names["surnames"]:
        feminine = f"{last[:-1]}a" if last.endswith("ki") else last
        people += [f"{first} {feminine}" for first in names["women"]]
    facts.random.shuffle(people)
    return iter(people)


def _place(facts: Facts, station: int, place: int) -> dict[str, object]:
    """A street to a circuit, and a block of flats at every fourth station."""
    circuit = place // PER_CIRCUIT
    streets = facts.names["streets"]
    street = streets[(station * 3 + circuit + station // 6) % len(streets)]
    is_flat = station % 4 == 0 and place >= _FIRST_FLAT
    house = f"30/{place - _FIRST_FLAT + 1}" if is_flat else place % PER_CIRCUIT * 3 + facts.random.randint(1, 3)
    return {
        "ppe": on_station(station, place),
        "address": f"{street} {house}",
        "postcode": "00-000",
        "town": facts.village(station)["name"],
        "line": facts.line_name(station),
        "station": facts.station_name(station),
        "circuit": str(circuit + 1),
        "place": f"ZK-{station + 1}" if is_flat else "",
        "phone": f"000 000 {station * PER_STATION + place + 1:03}",
        "dependence": _DEPENDENT.get((station, place), ""),
        "seller": facts.random.choice(facts.names["sellers"]),
        "end_customer": True,
    }


def _household(facts: Facts, name: str) -> dict[str, object]:
    has_email = facts.random.random() < 0.7
    return {
        "customer": name,
        "email": f"{fold(name).replace(' ', '.')}@poczta.example" if has_email else "",
        "voltage": "nN",
        "connection_group": "V",
        "tariff_group": facts.random.choice(("G11", "G11", "G11", "G12")),
        "annual_kwh": Decimal(facts.random.randrange(1200, 5200, 10)),
    }


def _business(facts: Facts, name: str, station: int) -> dict[str, object]:
    return {
        "customer": name,
        "email": f"biuro@{fold(name).split()[0]}-{station + 1}.example",
        "voltage": "nN",
        "connection_group": "V",
        "tariff_group": "C11",
        "consumer": False,
        "annual_kwh": Decimal(facts.random.randrange(6000, 30_000, 100)),
    }


def _firm(facts: Facts, station: int) -> dict[str, object]:
    name = facts.names["pumping_station"] if station in _PUMPS else facts.village(station)["firm"]
    values = _business(facts, name, station) | {
        "voltage": "SN",
        "connection_group": "III",
        "tariff_group": "B21",
        "annual_kwh": Decimal(facts.random.randrange(150_000, 300_000, 1000)),
    }
    if station in WITH_OWN_LIMITS:
        values |= {"single_unplanned": Decimal(8), "yearly_unplanned": Decimal(40)}
    if station in _PUMPS:
        values["feed_group"] = "Ujęcie wody"
    return values


def _add_points(facts: Facts) -> None:
    people = _people(facts)
    for station in range(STATIONS):
        for place in range(PER_STATION):
            where = _place(facts, station, place)
            if place == 0 and station % 3 == 0:
                who = _firm(facts, station)
            elif place == _BUSINESS_PLACE and station % 3:
                who = _business(facts, facts.village(station)["businesses"][station % 3 - 1], station)
            else:
                who = _household(facts, next(people))
            if (station, place) == (0, 5):
                who["annual_kwh"] = None  # One bonification stays blocked.
            if (station, place) == (1, 3):
                facts.add("points", **where, **_household(facts, next(people)), last_day=facts.ago(200))
                who["first_day"] = facts.ago(199)
            facts.add("points", **where, **who)


_LAST_YEAR = range(52, IN_USE_FOR_DAYS - 10, 25)
"""Days ago. Each has its letter, so more of them would slow the demo's building."""
_EARLIER_STEP = 33
_FIRM_STANDARDS = (6, 8)
_CHANNELS = ("e-mail", "list", "telefon", "osobiście")


def add_cases(facts: Facts) -> None:
    _add_settled_incidents(facts)
    _add_requests_answered_in_time(facts)
    _add_open_cases(facts)


def _add_request(facts: Facts, code: str, kind: RequestType, received: date, settled: date | None) -> None:
    pick = facts.random
    details = {"note": pick.choice(facts.names["complaints"][kind]), "channel": pick.choice(_CHANNELS)}
    facts.add("requests", ppe=code, kind=kind, received=received, settled=settled, **details)


def _add_answered(facts: Facts, code: str, kind: RequestType, received: date, settled: date) -> None:
    """Since the program came into use, a letter settles each."""
    by_letter = settled >= facts.ago(IN_USE_FOR_DAYS)
    _add_request(facts, code, kind, received, None if by_letter else settled)
    if by_letter:
        facts.replies.append(Reply(settled, code, received))


# An incident is over by its day, and gives the point that is owed for it.


def _late_answer(kind: RequestType, facts: Facts, day: date, station: int) -> str:
    code = on_station(station, 12)
    _add_answered(facts, code, kind, working_day_by(day - timedelta(days=facts.random.randint(21, 25))), day)
    return code


def _unannounced_work(facts: Facts, day: date, station: int) -> str:
    code = on_station(station, 11)
    facts.add_outage(at(day, 9), 150, "wymiana przyłącza", planned=True, ppe=code, public_notice=NO_NOTICE)
    return code


def _broken_service_cable(facts: Facts, day: date, station: int) -> str:
    code = on_station(station, 14)
    start = at(day - timedelta(days=4), 6, facts.random.randrange(60))
    facts.add_outage(start, facts.random.randrange(29 * 60, 40 * 60), "uszkodzenie kabla", ppe=code)
    facts.add("claims", ppe=code, received=day, topic=Topic.OUTAGE, channel=facts.random.choice(_CHANNELS))
    return code


def _firms_fault(facts: Facts, day: date, station: int) -> str:
    code = on_station(WITH_OWN_LIMITS[station % 2], 0)
    start = at(day, 4, facts.random.randrange(60))
    facts.add_outage(start, facts.random.randrange(10 * 60, 13 * 60), "uszkodzenie głowicy kablowej", ppe=code)
    return code


def _breach(standard: int, facts: Facts, day: date, station: int) -> str:
    code = on_station(12, 0) if standard in _FIRM_STANDARDS else on_station(station, 8)
    facts.add("breaches", ppe=code, standard=standard, day=day)
    return code


_INCIDENTS: tuple[Callable[[Facts, date, int], str], ...] = (
    partial(_breach, 10),
    _firms_fault,
    partial(_late_answer, RequestType.METER),
    partial(_breach, 7),
    _broken_service_cable,
    partial(_breach, 6),
    _unannounced_work,
    partial(_breach, 13),
    partial(_late_answer, RequestType.BILLING),
    _firms_fault,
    partial(_breach, 9),
    _broken_service_cable,
    partial(_breach, 8),
)


def _add_settled_incidents(facts: Facts) -> None:
    earlier = range(IN_USE_FOR_DAYS + 10, (facts.today - facts.first_day).days - 30, _EARLIER_STEP)
    for turn, (days, incident) in enumerate(zip((*_LAST_YEAR, *earlier), cycle(_INCIDENTS))):
        day = working_day_by(facts.ago(days))
        code = incident(facts, day, 4 + turn * 7 % (STATIONS - 4))
        if days in _LAST_YEAR:
            facts.write_to(code, day + timedelta(days=facts.random.randint(6, 12)))


def _add_requests_answered_in_time(facts: Facts) -> None:
    pick = facts.random
    for days in range(30, 730, 19):
        received = working_day_from(facts.ago(days))
        settled = working_day_by(min(received + timedelta(days=pick.randint(4, 13)), facts.ago(STORM_DAYS_AGO - 5)))
        kind = pick.choice((RequestType.BILLING, RequestType.BILLING, RequestType.METER))
        _add_answered(facts, on_station(pick.randrange(STATIONS), pick.randint(16, 20)), kind, received, settled)


def _add_open_cases(facts: Facts) -> None:
    _add_request(facts, on_station(2, 6), RequestType.BILLING, facts.ago(74), facts.ago(50))
    facts.write_to(on_station(2, 6), facts.ago(44))
    _add_request(facts, on_station(4, 6), RequestType.METER, facts.ago(9), None)
    _add_request(facts, on_station(5, 6), RequestType.LABORATORY, facts.ago(22), None)
    for standard, days in ((1, 3), (2, 12), (3, 21)):
        _breach(standard, facts, facts.ago(days), 9 + standard)
    sunny = on_station(20, 9)
    for days, deviation, hours in ((20, "14.5", "3"), (19, "21.2", "2.5"), (18, "-12", "6")):
        measured = {"deviation": Decimal(deviation), "hours": Decimal(hours), "energy_kwh": Decimal(38)}
        facts.add("voltage", ppe=sunny, day=facts.ago(days), **measured)
    agreed = {"parameter": Parameter.FLICKER, "amount": Decimal(25), "note": "kwota przykładowa z umowy"}
    facts.add("quality-amounts", ppe=sunny, day=facts.ago(19), **agreed)
    facts.add("claims", ppe=sunny, received=facts.ago(10), topic=Topic.VOLTAGE)
    facts.add("claims", ppe=on_station(23, 2), received=facts.ago(8), topic=Topic.OUTAGE)
    facts.add("claims", ppe=on_station(23, 5), received=facts.ago(2), topic=Topic.OUTAGE)
