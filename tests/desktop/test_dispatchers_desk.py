"""The dispatcher's dashboard, an outage's stations and the hand-over. It is noon on 1 July 2025."""

import pytest
from PySide6.QtCore import Qt

from models.roles import Role
from models.rules.records import Scope
from services.dispatch import calls, restoring
from services.shift import handover
from tests.helpers import FIRM, at

Key = Qt.Key
ENTER, DOWN = Key.Key_Return, Key.Key_Down


@pytest.fixture
def storm(local):
    return local.outage(Scope(line="L1"), "2025-07-01 08:00", None)


def test_a_dispatcher_restores_supply_from_a_dashboard_with_calls_and_limits(local, storm, sit):
    calls.log(local.register, 1, {})
    local.register.roles = frozenset({Role.DISPATCHER})
    clerk = sit(local.register)
    dashboard = clerk.window.screens["dashboard"]
    assert not dashboard.tiles.isVisible() and "ul. Polna 1" in clerk.rows(dashboard.calls)[0][1]
    assert clerk.rows(dashboard.limits)[0][:2] == ["02.07 08:00", "3 points: Huta, Łąkowa"]
    clerk.select("L1").press("Restore supply… (F7)").click_row("Station Huta").save("Restore 1 of 3 points")
    assert "2 of 3" in clerk.rows()[0]


def test_a_station_is_taken_back_given_a_time_and_put_on_a_generator(local, storm, sit):
    restoring.restore(local.register, storm, at("2025-07-01 10:00"), [Scope(station="Łąkowa")])
    clerk = sit(local.register).go("outages")
    table = clerk.window.screens["outages"].pane.stations

    def lakowa():
        row = next(row for row, cells in enumerate(clerk.rows(table)) if cells[0] == "Łąkowa")
        table.view.selectRow(row)
        return clerk.wait().rows(table)[row][3]

    assert lakowa() == "back 10:00" and "1 of 3 without supply" in clerk.text()
    assert "Duration 2 h · 2 points" in clerk.text()
    clerk.press("Take back the restoration…").save("2 points are still off")
    assert lakowa() == "off, no time yet"
    assert "after the limits" in clerk.press("Expected return…").fill(expected_end="jutro 9:00").press("Save").text()
    clerk.press("Yes, save it")
    assert lakowa() == "expected 02.07 09:00"
    clerk.press("On a generator…").fill(end="11:30").save("2 points are on the generator")
    assert lakowa() == "generator 11:30"
    clerk.press("Stop the generator…").save()
    assert lakowa() == "back 11:30"


def test_a_call_is_taken_over_an_open_form_and_rung_back_when_its_time_slips(local, storm, sit):
    local.correct(storm, expected_end=at("2025-07-01 14:00"))
    clerk = sit(local.register).go("outages").keys(Key.Key_F6, "16:00")
    assert "Expected back today 14:00" in clerk.keys(Key.Key_F2, "polna 1").text()
    assert clerk.keys(ENTER).top.texts()["expected_end"] == "2025-07-01 16:00"
    assert "now expected at 2025-07-01 16:00" in clerk.save().go("calls").text()
    assert clerk.press("The caller knows of the delay").rows()[0][0] == "in an outage"


def test_enter_takes_no_station_while_several_match(local, sit):
    local.amend(FIRM, station="Łąkowa Górna")
    clerk = sit(local.register).go("new_outage")
    assert "Several places match" in clerk.keys("łąk", ENTER).text() and local.cuts() == []
    clerk.keys("łąkowa", ENTER, ENTER)
    assert local.opened(1).stages[0].scope == Scope(station="Łąkowa")


def test_a_shift_is_handed_over_accepted_and_found_again(local, storm, sit):
    clerk = sit(local.register).keys(Key.Key_F9).fill(leaving="Zmiana A", remarks="podnośnik o 14")
    assert "Zmiana A handed the shift over at 12:00" in clerk.save("Hand the shift over").text()
    assert [row[1] for row in clerk.keys(Key.Key_F9).rows()] == ["Huta", "Łąkowa"]
    assert "handed the shift" not in clerk.fill(arriving="Zmiana B").save("I take over the shift").text()
    assert handover.latest(local.register).arriving == "Zmiana B"
    assert "podnośnik o 14" in clerk.go("search").keys("podnosnik", ENTER).text() and len(clerk.rows()) == 2
