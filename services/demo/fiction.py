"""The demo's facts: a fictitious operator with two years of history that ends today."""

import random
import tomllib
from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from stdnum import ean

from models import law_files
from models.rules.calendar import HOUR, MINUTE, day_of, day_start
from models.rules.codes import Parameter, RequestType, Topic
from models.rules.records import NO_NOTICE
from presentation import formats
from resources import ROOT

STORM_DAYS_AGO = 24
OLD_STORM_DAYS_AGO = 400
_STATIONS = 24
_PER_STATION = 21
_FIRST_FLAT = 15
_DEPENDENT = {(14, 3): "medical", (22, 9): "medical", (18, 0): "water", (21, 0): "water"}
_PROFILE = (3, 3, 2, 2, 2, 3, 5, 7, 6, 5, 4, 4, 5, 5, 5, 6, 7, 9, 11, 12, 10, 8, 6, 4)


def ppe(index: int) -> str:
    body = f"590000000000{index:05}"
    return body + ean.calc_check_digit(body)


def on_station(station: int, place: int) -> str:
    return ppe(station * _PER_STATION + place + 1)


def _is_firm(station: int, place: int) -> bool:
    """Firms are supplied above 1 kV."""
    return place == 0 and station % 3 == 0


class Facts:
    """`rows` holds field values by dataset."""

    def __init__(self, now: int) -> None:
        self.now = formats.to_minute(now)
        self.today = day_of(now)
        self.random = random.Random(7)
        self.names = tomllib.loads((ROOT / "demo.toml").read_text(encoding="utf-8"))
        self.rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.rows["operator"].append(self.names["operator"])
        self.add("settings", key="demo", value="tak")
        self.add("settings", key="out_of_court", value="tak")
        self._add_figures()
        for code, name in enumerate((*self.names["faults"], "wichura"), 1):
            self.add("cause-codes", code=f"A{code}", name=name)
        self._add_points()
        self._add_routine_outages()
        self._add_outages_near_limits()
        self._add_storms()
        self._add_current_outages()
        self._add_cases()
        self._number_outages()

    def _number_outages(self) -> None:
        """Replace the provisional numbers with a series for each kind and year, in order of start."""
        counters: Counter[str] = Counter()
        numbers: dict[int, str] = {}
        for row in sorted(self.rows["outages"], key=lambda row: row["start"]):
            if row["number"] not in numbers:
                series = f"{'PL' if row['planned'] else 'AW'}/{day_of(row['start']).year}"
                counters[series] += 1
                numbers[row["number"]] = f"{series}/{counters[series]:04}"
            row["number"] = numbers[row["number"]]

    def add(self, dataset: str, /, **values: object) -> None:
        self.rows[dataset].append(values)

    def ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def at(self, days_ago: int, hour: int) -> int:
        return day_start(self.ago(days_ago)) + hour * HOUR

    def station_name(self, index: int) -> str:
        return f"{self.names['towns'][index // 3]} {index % 3 + 1}"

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
        notice = {"public_notice": day_of(start) - timedelta(days=9)} if planned else {}
        end = None if minutes is None else start + int(minutes * MINUTE)
        self.add("outages", number=number, planned=planned, start=start, end=end, cause=cause, **notice | values)

    def _add_figures(self) -> None:
        for year in range(self.today.year - 3, self.today.year + 1):
            price = Decimal(480 + 20 * (year % 4))
            self.add(
                "prices",
                first_day=date(year, 4, 1),
                last_day=date(year + 1, 3, 31),
                price=price,
                source="cena przykładowa, nie jest ceną URE",
            )
            self.add(
                "tariffs",
                first_day=date(year, 1, 1),
                last_day=date(year, 12, 31),
                approved=date(year - 1, 12, 16),
                voltage_rate=Decimal(10),
            )
            if year - 2 not in {each.year for each in law_files.shipped().law.wages.values()}:
                self.add("wages", year=year - 2, wage=Decimal(9000), source="wartość przykładowa")

    def _point_values(self, station: int, place: int) -> dict[str, object]:
        index = station * _PER_STATION + place + 1
        town = station // 3
        firm = _is_firm(station, place)
        flat = station % 4 == 0 and place >= _FIRST_FLAT
        streets = self.names["streets"]
        if flat:
            address = f"{streets[(station + _FIRST_FLAT // 7) % 6]} 30/{place - _FIRST_FLAT + 1}"
        else:
            address = f"{streets[(station + place // 7) % 6]} {place + 1}"
        annual_kwh = self.random.randrange(200_000, 600_000, 1000) if firm else self.random.randrange(1200, 5200, 10)
        return {
            "ppe": ppe(index),
            "customer": f"{self.names['firms'][town]} Przykład Sp. z o.o." if firm else f"Odbiorca Przykładowy {index}",
            "address": address,
            "postcode": f"00-00{town}",
            "town": self.names["towns"][town],
            "voltage": "SN" if firm else "nN",
            "connection_group": "III" if firm else "V",
            "line": f"L{station // 6 + 1}",
            "station": self.station_name(station),
            "circuit": str(place // 7 + 1),
            "place": f"ZK-{station + 1}" if flat else "",
            "annual_kwh": Decimal(annual_kwh),
            "email": f"odbiorca{index}@poczta.example",
            "seller": self.random.choice(self.names["sellers"]),
            "tariff_group": "B21" if firm else "G11",
            "end_customer": True,
            "phone": f"000 000 {index:03}",
            "dependence": _DEPENDENT.get((station, place), ""),
        }

    def _add_points(self) -> None:
        for station in range(_STATIONS):
            for place in range(_PER_STATION):
                values = self._point_values(station, place)
                if (station, place) == (0, 5):
                    values["annual_kwh"] = None  # One bonification stays blocked.
                if _is_firm(station, place) and station == 3:
                    values |= {"single_unplanned": Decimal(8), "yearly_unplanned": Decimal(20)}
                if _is_firm(station, place) and station in (18, 21):
                    values |= {"customer": "Pompownia Przykład Sp. z o.o.", "feed_group": "Pompownia"}
                if (station, place) == (1, 3):
                    previous = values | {"customer": "Poprzedni Odbiorca Przykładowy", "last_day": self.ago(200)}
                    self.add("points", **previous)
                    values["first_day"] = self.ago(199)
                self.add("points", **values)

    def _add_routine_outages(self) -> None:
        pick = self.random
        for days in range(730, 2, -1):
            start = day_start(self.ago(days)) + pick.randrange(6 * 60, 15 * 60) * MINUTE
            area = self.station_name(pick.randrange(_STATIONS))
            chance = pick.random()
            if chance < 0.14:
                self.add_outage(start, pick.randrange(20, 260), pick.choice(self.names["faults"]), station=area)
            elif chance < 0.2:
                self.add_outage(
                    start - start % HOUR,
                    pick.randrange(2, 7) * 60,
                    pick.choice(self.names["works"]),
                    planned=True,
                    station=area,
                )
            elif chance < 0.24:
                self.add_outage(
                    start, pick.choice((0.25, 1, 2)), "zadziałanie automatyki SPZ", line=f"L{pick.randrange(1, 5)}"
                )

    def _add_outages_near_limits(self) -> None:
        for days in (75, 61, 47):
            self.add_outage(
                self.at(days, 7), 13 * 60, "przebudowa stacji", planned=True, station=self.station_name(10), circuit="1"
            )
        self.add_outage(
            self.at(40, 5), 18 * 60, "wymiana transformatora", planned=True, station=self.station_name(13), circuit="2"
        )
        for days in (90, 55, 33):
            self.add_outage(
                self.at(days, 3), 16 * 60 + days, "uszkodzenie kabla", station=self.station_name(16), circuit="3"
            )
            self.add_outage(
                self.at(days + 2, 4), 12 * 60 + days, "drzewo na linii", station=self.station_name(19), circuit="2"
            )
        self.add_outage(
            self.at(12, 8), 240, "pilna wymiana złącza", planned=True, ppe=on_station(7, 4), public_notice=NO_NOTICE
        )
        self.add_outage(
            self.at(13, 9), 180, "wymiana rozłącznika", planned=True, ppe=on_station(9, 0), public_notice=self.ago(15)
        )
        self.add_outage(self.at(18, 11), 1800, "zwarcie w instalacji", ppe=on_station(8, 2), exclusion="installation")

    def _add_storms(self) -> None:
        for days, line, stations in ((OLD_STORM_DAYS_AGO, "L2", (6, 8)), (STORM_DAYS_AGO, "L1", (0, 1, 3))):
            start = day_start(self.ago(days)) + 17 * HOUR + 40 * MINUTE
            self.add_outage(start, 9 * 60, "wichura", line=line)
            for position, station in enumerate(stations):
                self.add_outage(
                    start, (29 + 7 * position) * 60 + 15, "wichura", more=True, station=self.station_name(station)
                )
            self.add_outage(start, 58 * 60, "wichura", more=True, station=self.station_name(stations[0]), circuit="3")
            for place in (0, 1, 2, 15):
                scale = 4000 if place == 0 else self.random.randrange(40, 90)
                for at in range(day_start(self.ago(days + 28)), day_start(self.ago(days)), HOUR):
                    kwh = Decimal(_PROFILE[(at // HOUR + 1) % 24] * scale + self.random.randrange(scale)).scaleb(-3)
                    self.add(
                        "consumption",
                        ppe=on_station(stations[0], place),
                        start=at,
                        end=at + HOUR,
                        energy_kwh=kwh,
                        estimated=False,
                    )
            for place, later in ((1, 3), (15, 5), (4, 14)):
                self.add(
                    "claims", ppe=on_station(stations[0], place), received=self.ago(days - later), topic=Topic.OUTAGE
                )

    def _add_current_outages(self) -> None:
        self.add_outage(
            self.now - 21 * HOUR - 20 * MINUTE, None, "uszkodzenie kabla", station=self.station_name(14), circuit="1"
        )
        self.add_outage(self.now - 26 * HOUR, None, "uszkodzenie transformatora", ppe=on_station(15, 0))
        self.add_outage(self.now - 35 * MINUTE, None, "drzewo na linii", station=self.station_name(22))
        self.add_outage(
            self.at(1, 9),
            4 * 60,
            "wycinka gałęzi",
            planned=True,
            station=self.station_name(5),
            circuit="2",
            by_plan=True,
        )
        for days, station in ((6, 12), (9, 10), (11, 17), (16, 21)):
            self.add_outage(
                day_start(self.ago(-days)) + 8 * HOUR,
                6 * 60,
                "wymiana słupów",
                planned=True,
                station=self.station_name(station),
                public_notice=None,
            )

    def _add_cases(self) -> None:
        for station, request_type, received, settled in (
            (2, RequestType.BILLING, 70, 50),
            (4, RequestType.METER, 9, None),
            (5, RequestType.LABORATORY, 22, None),
            (7, RequestType.BILLING, 30, 21),
            (11, RequestType.METER, 45, 26),
        ):
            self.add(
                "requests",
                ppe=on_station(station, 6),
                kind=request_type,
                received=self.ago(received),
                settled=self.ago(settled) if settled else None,
            )
        for position, standard in enumerate((1, 2, 3, 6, 7, 8, 9, 10, 13)):
            code = on_station(12, 0) if standard in (6, 8) else on_station(position + 10, 8)
            self.add("breaches", ppe=code, standard=standard, day=self.ago(3 + 9 * position))
        for days, deviation, hours in ((20, "14.5", "3"), (19, "21.2", "2.5"), (18, "-12", "6")):
            self.add(
                "voltage",
                ppe=on_station(20, 9),
                day=self.ago(days),
                deviation=Decimal(deviation),
                hours=Decimal(hours),
                energy_kwh=Decimal(38),
            )
        self.add(
            "quality-amounts",
            ppe=on_station(20, 9),
            day=self.ago(19),
            parameter=Parameter.FLICKER,
            amount=Decimal(25),
            note="kwota przykładowa z umowy",
        )
        self.add("claims", ppe=on_station(20, 9), received=self.ago(10), topic=Topic.VOLTAGE)
        self.add("claims", ppe=on_station(23, 2), received=self.ago(8), topic=Topic.OUTAGE)
        self.add("claims", ppe=on_station(23, 5), received=self.ago(2), topic=Topic.OUTAGE)
