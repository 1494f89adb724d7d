"""The rules over columns give, at every point, what the plain rules in `reference` give."""

import os
import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest

from models.errors import no_progress
from models.results.summary import Cell, Selection
from models.rules import columns, limits
from models.rules.calendar import DAY, HOUR, MINUTE, SECOND, day_of, year_start
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.contracts import contract_at, contract_on, nearest_contract, place_on
from models.rules.indices import LASTING, Tally
from models.rules.interruptions import derive, stage_spans
from models.rules.records import NO_NOTICE, Contract, FormerPlace, Outage, Point, Scope, Settings, Stage
from models.store import customers, outages, points, supply
from models.store import facts as stored_facts
from services.register.cache import When
from services.settlement import dossiers
from services.settlement.years import Years
from services.yearly import counting
from tests.helpers import at, ppe
from tests.models.rules import reference
from tests.models.rules.build import law

SIZE = 40
NOW = at("2026-01-03 12:00")
TURNS = (year_start(2025), at("2025-03-30 03:00"), at("2025-10-26 04:00"), year_start(2026), NOW)
"""New Years, both clock changes, and the present."""
LENGTHS = (SECOND, 3 * MINUTE, 3 * MINUTE + 1, 4 * HOUR, 12 * HOUR, 16 * HOUR, 20 * HOUR, 24 * HOUR, 28 * HOUR, 3 * DAY)
SEEDS = range(int(os.environ.get("BONIFIKATA_SEEDS", 4)))


class Network:
    """Times lie on a coarse grid, so that spans often tie, touch and meet a limit exactly."""

    def __init__(self, seed):
        pick = self.pick = random.Random(seed)
        switches = [Settings(pick.random() < 0.5, individual_notice_at_low_voltage=pick.random() < 0.5) for _ in "abc"]
        later = dict(zip((date(2025, 3, 30), date(2026, 1, 1)), switches[1:], strict=True))
        self.law = replace(law(), settings=switches[0], later_settings=later)
        self.points = [
            Point(ppe(key), "L", f"S{key % 4}", feed_group=self._group(), id=key) for key in range(1, SIZE + 1)
        ]
        self.former = [
            FormerPlace(key, self._day(), "L", "Dawna", feed_group=self._group()) for key in range(1, SIZE, 4)
        ]
        self.contracts = {point.id: self._contracts(point.id) for point in self.points}
        self.outages = [self._outage() for _each in range(110)]

    def _group(self):
        return self.pick.choice(["A", "B", "C", "D", *[""] * 10])

    def _day(self):
        return day_of(self.pick.choice(TURNS)) + timedelta(self.pick.randrange(-3, 3))

    def _contracts(self, key):
        pick, turn = self.pick, self._day()
        next_from = turn + timedelta(pick.choice([1, 3]))
        days = pick.choice(
            [[(None, None)]] * 2 + [[(turn, None)], [(None, turn)], *[[(None, turn), (next_from, None)]] * 2]
        )
        return [
            Contract(
                key,
                "O",
                *pick.choice([("nN", "V"), ("nN", "V"), ("SN", "III")]),
                annual_kwh=pick.choice([None, Decimal(1000), Decimal(10**9)]),
                first_day=first,
                last_day=last,
                **{basis: pick.choice([None] * 4 + [Decimal("2.5"), Decimal(60)]) for basis in map(str, OUTAGE_BASES)},
            )
            for first, last in days
        ]

    def _outage(self):
        pick, around, stages = self.pick, self.pick.choice(TURNS), []
        for _each in range(pick.choice([1, 1, 2])):
            start = around + pick.randrange(-30, 20) * 4 * HOUR
            notices = [None, NO_NOTICE, *(day_of(start) - timedelta(days) for days in (4, 5, 9))]
            announced = pick.choice([None, start, start - HOUR, start - 2 * DAY])
            stage = Stage(
                start,
                None if pick.random() < (0.15 if around == NOW else 0.003) else start + pick.choice(LENGTHS),
                pick.random() < 0.4,
                pick.choice(notices),
                pick.choice(notices),
                cause=pick.choice(["a", 'b,"', "ż", ""]),
                exclusion=pick.choice([""] * 15 + ["suspension"]),
                scope=Scope(line="L"),
                announced_start=announced,
                announced_end=announced and pick.choice([None, announced + 3 * DAY]),
            )
            stages.append(stage)
        members = [pick.sample(range(1, SIZE + 1), pick.choice([1, 5, 15])) for _stage in stages]
        return Outage("", tuple(stages), cancelled=pick.random() < 0.05), members

    def store(self, connection):
        stored_facts.add(connection, self.points, None)
        stored_facts.add(connection, self.former, None)
        for point in self.points:
            (customer_id,) = customers.add(connection, 1)
            signed = [contract._replace(customer_id=customer_id) for contract in self.contracts[point.id]]
            points.add_contracts(connection, [(point, signed[::-1])], None)
        outages.add(connection, self.outages, None)
        self.contracts = stored_facts.by_point(connection, Contract, self.contracts)
        self.stages = {point.id: [] for point in self.points} | outages.stages_of_points(connection, self.contracts)
        self.history = {point.id: self._interruptions(point) for point in self.points}

    def on(self, point, day):
        return place_on(point, [place for place in self.former if place.point_id == point.id], day)

    def _interruptions(self, point):
        def other_feeds(day):
            group = self.on(point, day).feed_group
            feeds = [
                feed.id for feed in self.points if group and feed != point and self.on(feed, day).feed_group == group
            ]
            return [reference.time_off(self.stages[key], self.contracts[key], self.law, NOW) for key in feeds]

        return reference.derive(self.stages[point.id], self.contracts[point.id], self.law, NOW, other_feeds)

    def excesses(self, key):
        return reference.excesses(self.history[key], self.contracts[key], self.law)

    def unannounced(self, key):
        begun = (stage for stage in self.stages[key] if stage.start < NOW)
        low = lambda stage: contract_at(self.contracts[key], stage.start).low  # noqa: E731
        return {stage for stage in begun if reference.is_unannounced(stage, low(stage), self.law)}


def assert_timelines(network, connection):
    for chosen in (range(1, SIZE + 1), [1], [5, 9]):
        for key, timeline in dossiers.timelines(connection, chosen, network.law, NOW).items():
            assert timeline.interruptions == network.history[key]
            assert timeline.excesses == network.excesses(key)
            assert set(timeline.unannounced) == network.unannounced(key)
            assert limits.yearly_use(timeline.interruptions, 2025) == reference.yearly_use(
                network.history[key], 2025, network.law
            )


def assert_next_limits(network, connection):
    log = supply.Reader(connection, None).all_years()
    cuts = derive(stage_spans(log, network.law, NOW), log, network.law)
    for position in range(4):
        chosen = [key for key, history in network.history.items() if len(history) > 2 * position]
        rows = np.searchsorted(cuts.point, chosen) + 2 * position
        last, is_yearly = limits.next_limits(cuts, rows, cuts.contract[rows], log, network.law)
        for key, limit_at, yearly in zip(chosen, last, is_yearly, strict=True):
            others = list(network.history[key])
            current = others.pop(2 * position)
            expected = reference.next_limit(
                current, others, contract_at(network.contracts[key], current.start), network.law
            )
            assert (limit_at, limits.basis_of(current.planned, yearly)) == expected


def assert_year(network, connection, year, chosen):
    years = Years(connection, network.law, When(NOW, day_of(NOW)), no_progress, chosen)
    keys = chosen or list(network.history)
    begun = [(key, cut) for key in keys for cut in network.history[key] if day_of(cut.start).year == year]
    cuts, log = years.interruptions(year)
    assert sorted(zip(cuts.point.tolist(), cuts.records(log), strict=True)) == begun
    starts = {key: [over.interruption for over in network.excesses(key)] + [*network.unannounced(key)] for key in keys}
    assert years.tally(year).owed == {
        key for key in keys if any(day_of(event.start).year == year for event in starts[key])
    }

    count = counting.count_year(years, Selection(year))
    cells, stations, use_by_time, lasting_outages = {}, Counter(), 0, set()
    for key, cut in begun:
        cell = Cell(day_of(cut.start), cut.kind, network.law.terms_at(cut.start).classify(cut.length), cut.cause)
        cells[cell] = cells.get(cell, Tally()).plus(Tally(1, cut.length))
        if cell.duration_class in LASTING:
            stations[network.on(network.points[key - 1], date(year, 12, 31)).station] += cut.length
            use_by_time += int((contract_on(network.contracts[key], cell.day).annual_kwh or 0) * 10**6) * cut.length
            lasting_outages.add(cut.outage_id)
    assert count.sums.cells == cells
    assert {name: tally.length for name, tally in count.sums.by_station.items()} == stations
    assert (count.sums.undelivered.use_by_time, count.sums.outages.total) == (use_by_time, len(lasting_outages))
    near = set()
    for key in keys if year == day_of(NOW).year else ():
        for planned, used in reference.yearly_use(network.history[key], year, network.law).items():
            contract = nearest_contract(network.contracts[key], day_of(NOW))
            if used * 10 > 8 * (allowed := network.law.terms_at(NOW).limit(contract, Basis.yearly(planned))):
                near.add((key, planned, used, allowed))
    assert year != day_of(NOW).year or set(years.this_year().near_limits) == near


@pytest.mark.parametrize("seed", SEEDS)
def test_columns_give_what_the_plain_rules_do(make_office, location, seed, monkeypatch):
    network, register = Network(seed), make_office(location, filled=False).register
    with register.write(None) as change:
        network.store(change.connection)
    monkeypatch.setattr(supply, "FEW_POINTS", 3)
    monkeypatch.setattr(supply, "_LONGEST_GAP", 4)
    monkeypatch.setattr(supply, "_STAGES_AT_ONCE", 64)
    monkeypatch.setattr(columns, "POINTS_AT_ONCE", 16)
    with register.read() as connection:
        assert_timelines(network, connection)
        assert_next_limits(network, connection)
        for year in (2023, 2024, 2025, 2026):
            for chosen in (None, list(range(1, SIZE, 2)), [5]):
                assert_year(network, connection, year, chosen)
