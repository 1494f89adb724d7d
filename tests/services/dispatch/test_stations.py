"""An outage station by station. It is noon on 1 July 2025."""

import pytest

from models.rules.records import Scope
from models.searching import Query
from presentation.tables import outage_tables, shift_tables
from services.dispatch import calls, generators, open_outages, restoring, stations
from services.recording import lookups, outages
from services.settlement import forecast
from tests.helpers import FAR, FIRM, FLAT, HOME, asked, at, refused

HUTA, LAKOWA = Scope(station="Huta"), Scope(station="Łąkowa")
START, TEN, ELEVEN = (at(f"2025-07-01 {time}") for time in ("08:00", "10:00", "11:00"))


@pytest.fixture
def storm(local):
    return local.outage(Scope(line="L1"), "2025-07-01 08:00", None)


def state(office, scope):
    return next(station for station in stations.of_outage(office.register, 1) if station.scope == scope)


def shown(listing):
    return [
        [column.show(cell) for column, cell in zip(listing.columns, row.cells, strict=True)] for row in listing.rows
    ]


def table(office):
    limits = forecast.of_outage(office.register, 1).limits
    return shown(shift_tables.stations(stations.of_outage(office.register, 1), limits, office.clock.now))


def running(office):
    with office.register.read() as connection:
        return generators.running(connection, office.register.when())


def test_dark_stations_come_first_with_their_calls_and_limits(local, storm):
    restoring.restore(local.register, storm, TEN, [HUTA])
    calls.log(local.register, 1, {})
    assert table(local) == [
        ["Łąkowa", "2", "08:00", "off, no time yet", "1", "02.07 08:00"],
        ["Huta: Firma Testowa, ul. Długa 3", "1", "08:00", "back 10:00", "", ""],
    ]


def test_the_log_says_how_many_are_still_off_and_names_a_single_customer(local, storm):
    restoring.restore(local.register, storm, TEN, [HUTA])
    local.outage(FAR)
    line, single = shown(outage_tables.outages(lookups.search_outages(local.register, Query())))
    assert "2 of 3" in line and "Odbiorca Daleki, ul. Leśna 4" in single and FAR in single


def test_a_station_has_its_own_expected_return_which_its_callers_hear(local, storm):
    open_outages.expect_at(local.register, storm.id, [state(local, HUTA)], at("2025-07-01 15:00"))
    assert [calls.find_callers(local.register, code)[0].expected_return for code in (FIRM, HOME)] == [
        at("2025-07-01 15:00"),
        None,
    ]
    assert {cut[1] for cut in local.cuts()} == {START}
    assert "has passed" in str(refused(open_outages.expect_at, local.register, storm.id, [state(local, HUTA)], TEN))


def test_an_expected_return_after_a_limit_is_asked_about_once(local, storm):
    def expect(time):
        return local.register, storm.id, [state(local, LAKOWA)], at(f"2025-07-02 {time}")

    assert asked(open_outages.expect_at, *expect("08:00")) == []
    (question,) = asked(open_outages.expect_at, *expect("10:00"))
    assert "2 customers (Łąkowa)" in question and "2025-07-02 08:00" in question and "20.00" in question
    open_outages.expect_at(*expect("10:00"))
    assert asked(open_outages.expect_at, *expect("11:00")) == []
    assert table(local)[1][-1] == "(!) 02.07 08:00"


def test_a_restoration_that_is_taken_back_leaves_one_unbroken_interruption(local, storm):
    restoring.restore(local.register, storm, TEN)
    restoring.take_back(local.register, local.opened(1), [state(local, HUTA)])
    assert [(stage.start, stage.end) for stage in local.opened(1).stages] == [(START, TEN), (START, None)]
    assert restoring.still_off(local.register, 1).point_ids == [3]
    assert "No return" in str(refused(restoring.take_back, local.register, local.opened(1), [state(local, HUTA)]))


def test_a_generator_ends_the_interruption_and_its_failure_begins_another(office):
    storm = office.outage(Scope(line="L1"), "2025-07-01 08:00", None)
    restoring.start_generator(office.register, storm, "Łąkowa", TEN, "paliwo do 18")
    (generator,) = running(office)
    assert state(office, LAKOWA).generator == generator
    assert calls.find_callers(office.register, HOME)[0].is_on_generator
    assert "after the start" in str(
        refused(restoring.stop_generator, office.register, generator, TEN, is_dark_again=True)
    )
    restoring.stop_generator(office.register, generator, ELEVEN, is_dark_again=True)
    restoring.restore(office.register, office.opened(1), office.clock.now)
    assert [cut[1:3] for cut in office.cuts() if cut[0] == FLAT] == [(START, TEN), (ELEVEN, office.clock.now)]
    earlier = next(station for station in stations.of_outage(office.register, 1) if station.end == TEN)
    assert "again later" in str(refused(restoring.take_back, office.register, office.opened(1), [earlier]))
    assert running(office) == []


def test_a_generator_that_was_taken_back_does_not_run_after_the_real_restoration(local, storm):
    restoring.start_generator(local.register, storm, "Huta", TEN, "")
    outages.take_back(local.register, outages.last_change(local.register, 1))
    assert running(local) == []
    restoring.restore(local.register, local.opened(1), ELEVEN)
    assert running(local) == []


def test_those_who_are_back_do_not_set_the_countdown(local):
    local.amend(FIRM, single_unplanned="6")
    storm = local.outage(Scope(line="L1"), "2025-07-01 08:00", None)
    assert forecast.of_outage(local.register, storm.id).first_limit.at == at("2025-07-01 14:00")
    restoring.restore(local.register, storm, TEN, [HUTA])
    assert forecast.of_outage(local.register, storm.id).first_limit.at == at("2025-07-02 08:00")


def test_the_most_urgent_outage_is_first_and_the_next_limit_names_who_reaches_it(local):
    local.outage(HOME, "2025-06-29 08:00", "2025-06-29 09:00", True, by_plan=True)
    local.outage(LAKOWA, "2025-07-01 09:00", None)
    local.outage(FAR, "2025-06-30 13:00", None)
    now, forecasts = local.clock.now, forecast.running(local.register)
    under_way = open_outages.listed(local.register)
    assert [row.key.outage.id for row in outage_tables.running(under_way, forecasts, now).rows] == [3, 2, 1]
    assert [row.key.outage.id for row in outage_tables.running(under_way, forecasts, now, {2}).rows] == [2, 3, 1]
    assert [row[:2] for row in shown(outage_tables.next_limits(forecasts, now))] == [
        ["13:00", "Odbiorca Daleki, ul. Leśna 4"],
        ["02.07 09:00", "2 points: Łąkowa"],
    ]
