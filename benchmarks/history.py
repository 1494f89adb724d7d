"""The seeded operator after some years of work, with letters and their ledger, calls, cases and standard profiles."""

import random
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from benchmarks import network
from benchmarks.network import YEAR
from benchmarks.options import SEED
from models.results.calls import Call
from models.rules.calendar import DAY, HOUR, day_end, day_start
from models.rules.codes import RequestType
from models.rules.records import Request
from models.store import calls, profiles
from models.store import facts as stored_facts
from models.store.database import Connection
from services.documents import granting

_TARIFF_GROUP = "G11"


def _add_profile(connection: Connection, year: int, pick: random.Random) -> None:
    days = [
        date.fromordinal(ordinal) for ordinal in range(date(year, 1, 1).toordinal(), date(year + 1, 1, 1).toordinal())
    ]
    hours = {day: (day_end(day) - day_start(day)) // HOUR for day in days}
    values = {day: tuple(Decimal(pick.randrange(50, 200)).scaleb(-3) for _hour in range(hours[day])) for day in days}
    profiles.add(connection, _TARIFF_GROUP, values, since=None, source="profil przykładowy", batch_id=None)


def _add_calls(connection: Connection, size: int, year: int, pick: random.Random) -> None:
    """One point in ten calls."""
    first = day_start(date(year, 1, 1))
    for at in sorted(first + pick.randrange(360 * DAY) for _each in range(size // 10)):
        phone = f"500{pick.randrange(10**6):06}"
        calls.add(connection, Call(at, "dyspozytor", pick.randrange(1, size + 1), phone=phone, closed_at=at + HOUR))


def _add_complaints(connection: Connection, size: int, year: int, pick: random.Random) -> None:
    """One point in a hundred complains and is answered in time. Those of the last days still wait."""
    complaints = []
    for point_id in pick.sample(range(1, size + 1), size // 100):
        received = date(year, 1, 1) + timedelta(days=pick.randrange(362))
        answered = received + timedelta(days=pick.randrange(1, 13))
        complaints.append(
            Request(point_id, RequestType.BILLING, received, answered if answered < date(YEAR, 12, 30) else None)
        )
    stored_facts.add(connection, complaints, None)


def build(path: Path, size: int, years: int) -> None:
    """The last year is the same for any `years`. What the earlier ones made due was granted at their ends."""
    first_year = YEAR - years + 1
    with network.new_register(path) as register:
        with register.write(None) as change:
            network.add_points(change.connection, size, random.Random(SEED), first_year, _TARIFF_GROUP)
        for year in range(first_year, YEAR + 1):
            pick = random.Random(f"{SEED} {year}")
            with register.write(None) as change:
                network.add_year(change.connection, size, pick, network.unlucky_stations(size, pick), year)
                _add_profile(change.connection, year, pick)
                _add_calls(change.connection, size, year, pick)
                _add_complaints(change.connection, size, year, pick)
                change.log("added", "register", 0)
            if year < YEAR:
                granting.issue_due(register, None, as_of=date(year, 12, 30))
