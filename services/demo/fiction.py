"""The demo's facts as rows to import, and the network and calendar that they share."""

import random
import tomllib
from collections import Counter, defaultdict
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from stdnum import ean

from models.rules.calendar import MINUTE, ONE_DAY, by_clock, day_of, term_end
from presentation import formats
from resources import ROOT

EARLIER_YEARS = 4
IN_USE_FOR_DAYS = 370
"""Earlier bonifications were paid outside the program."""
STORM_DAYS_AGO = 24
OLD_STORM_DAYS_AGO = 400
STATIONS = 24
STATIONS_PER_LINE = 6
PER_STATION = 21
PER_CIRCUIT = 7


def ppe(index: int) -> str:
    body = f"590000000000{index:05}"
    return body + ean.calc_check_digit(body)


def on_station(station: int, place: int) -> str:
    return ppe(station * PER_STATION + place + 1)


def at(day: date, hour: int, minute: int = 0) -> int:
    return by_clock(datetime.combine(day, time(hour, minute)))


def working_day_from(day: date) -> date:
    return term_end(day, 0, roll=True)


def working_day_by(day: date) -> date:
    while working_day_from(day) != day:
        day -= ONE_DAY
    return day


class Reply(NamedTuple):
    """An answer that a clerk wrote to a request."""

    day: date
    ppe: str
    received: date


class Facts:
    """`rows` holds field values by dataset, and `letters` the days on which clerks wrote to which points."""

    def __init__(self, now: int) -> None:
        self.now = formats.to_minute(now)
        self.today = day_of(now)
        self.first_day = date(self.today.year - EARLIER_YEARS, 1, 1)
        self.random = random.Random(7)
        self.names = tomllib.loads((ROOT / "demo.toml").read_text(encoding="utf-8"))
        self.rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.letters: list[tuple[date, str]] = []
        self.replies: list[Reply] = []

    def add(self, dataset: str, /, **values: object) -> None:
        self.rows[dataset].append(values)

    def ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def write_to(self, code: str, day: date) -> None:
        self.letters.append((working_day_by(day), code))

    def village(self, station: int) -> dict[str, Any]:
        described: dict[str, Any] = self.names["villages"][station // 3]
        return described

    def station_name(self, station: int) -> str:
        village = self.village(station)
        return f"{village['name']} {village['stations'][station % 3]}"

    def line_name(self, station: int) -> str:
        return str(self.names["lines"][station // STATIONS_PER_LINE])

    def add_outage(
        self,
        start: int,
        minutes: float | None,
        cause: str,
        *,
        planned: bool = False,
        more: bool = False,
        **values: object,
    ) -> None:
        """With `more`, it is another stage of the previous outage."""
        number = self.rows["outages"][-1]["number"] if more else len(self.rows["outages"])
        notice = {"public_notice": working_day_by(day_of(start) - timedelta(days=9))} if planned else {}
        end = None if minutes is None else start + int(minutes * MINUTE)
        self.add("outages", number=number, planned=planned, start=start, end=end, cause=cause, **notice | values)

    def number_outages(self) -> None:
        """Replace the provisional numbers with a series for each kind and year, in order of start."""
        counters: Counter[str] = Counter()
        numbers: dict[int, str] = {}
        for row in sorted(self.rows["outages"], key=lambda row: row["start"]):
            if row["number"] not in numbers:
                series = f"{'PL' if row['planned'] else 'AW'}/{day_of(row['start']).year}"
                counters[series] += 1
                numbers[row["number"]] = f"{series}/{counters[series]:04}"
            row["number"] = numbers[row["number"]]
