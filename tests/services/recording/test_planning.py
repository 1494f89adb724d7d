"""Today is 1 July 2025. The work is planned for the 10th, and announced today."""

from datetime import date

import pytest

from models.results.outages import NoticeTask, OutageState
from models.rules.records import NO_NOTICE, Scope
from models.searching import Query
from services.dispatch import addresses, open_outages, restoring
from services.documents.types import cancellation, notice, poster
from services.recording import lookups, notices, outages, planning
from services.register import settings
from services.transfer import exports
from services.transfer.imports import run
from tests.helpers import FIRM, FLAT, HOME, asked, at, ppe
from tests.services.helpers import amend, send_out, text_of


@pytest.fixture
def announced(office):
    outage = office.outage(Scope(station="Łąkowa"), "2025-07-10 08:00", "2025-07-10 14:00", True)
    send_out(office, poster.plan(outage.id))
    return office.opened(outage.id)


def state(office):
    return lookups.search_outages(office.register, Query()).items[0].state


def kinds(office):
    return {code: planned for code, _start, _end, planned in office.cuts()}


def move(office, outage, day):
    office.correct(outage, start=f"2025-07-{day} 08:00", end=f"2025-07-{day} 14:00")


def test_started_work_lasts_until_it_is_ended_and_an_overrun_stays_planned(office, announced):
    office.clock.now = at("2025-07-10 08:20")
    planning.confirm(office.register, announced, office.clock.now)
    office.clock.now = at("2025-07-10 15:20")
    (found,) = open_outages.listed(office.register)
    assert (found.is_overrun, len(found.point_ids), state(office)) == (True, 2, OutageState.OVERRUNNING)
    restoring.restore(office.register, office.opened(announced.id), office.clock.now)
    assert office.cuts()[0] == (HOME, at("2025-07-10 08:20"), at("2025-07-10 15:20"), True)
    assert state(office) == OutageState.OVERRAN and open_outages.listed(office.register) == []


def test_unconfirmed_work_counts_by_its_plan_and_is_flagged(office, announced):
    office.clock.now = at("2025-07-12 12:00")
    assert office.cuts()[0] == (HOME, at("2025-07-10 08:00"), at("2025-07-10 14:00"), True)
    assert state(office) == OutageState.UNCONFIRMED and open_outages.listed(office.register)[0].is_unconfirmed
    planning.confirm(office.register, announced, at("2025-07-10 08:00"), at("2025-07-10 13:00"))
    assert state(office) == OutageState.ENDED


def test_starting_on_another_day_is_asked_about_and_unplanned(office, announced):
    office.clock.now = at("2025-07-11 08:00")
    day, notice_lost = asked(planning.confirm, office.register, announced, office.clock.now)
    assert day == "It stood on 2025-07-10 08:00. Did it begin on 2025-07-11 08:00?"
    assert "2 customers have no notice in time" in notice_lost and "286.22 zł in all" in notice_lost
    planning.confirm(office.register, announced, office.clock.now)
    office.clock.now = at("2025-07-11 09:00")
    assert kinds(office) == {HOME: False, FLAT: False}


@pytest.mark.parametrize(("then", "planned"), [("nothing", False), ("poster", True), ("back", True)])
def test_a_moved_outage_needs_a_new_notice(office, announced, then, planned):
    move(office, announced, 20)
    assert [each.why for each in notices.due(office.register)] == [NoticeTask.MOVED]
    if then == "poster":
        (posted,) = send_out(office, poster.plan(announced.id))
        assert "wcześniej zapowiadaliśmy przerwę w czwartek 10.07.2025 od 08:00" in text_of(office, posted)
    elif then == "back":
        move(office, announced, 10)
    assert len(notices.due(office.register)) == (not planned)
    office.clock.now = at("2025-07-21 12:00")
    assert kinds(office)[HOME] is planned


def test_a_void_notice_stays_void_through_an_export(office, announced, make_office, tmp_path):
    move(office, announced, 20)
    exports.export_all(office.register, tmp_path / "out")
    copy = make_office(filled=False)
    assert run.run(copy.register, run.in_folder(tmp_path / "out")).problems == []
    assert run.run(office.register, run.in_folder(tmp_path / "out")).problems == []
    copy.clock.now = at("2025-07-21 12:00")
    assert kinds(copy)[HOME] is False and state(copy) == OutageState.UNCONFIRMED


def test_a_cancelled_outage_is_called_off_the_way_it_was_announced(office, announced):
    send_out(office, notice.plan(announced.id, notice.Audience.ALL))
    outages.set_cancelled(office.register, office.opened(announced.id), True, "mróz")
    assert [each.why for each in notices.due(office.register)] == [NoticeTask.CANCELLED]
    issued = send_out(office, cancellation.plan(announced.id))
    assert [each.ppe for each in issued] == ["", HOME, FLAT] and notices.due(office.register) == []
    assert "Nie będzie przerwy w czwartek 10.07.2025 od 08:00" in text_of(office, issued[1])
    outages.set_cancelled(office.register, office.opened(announced.id), False, "odwilż")
    assert len(addresses.not_notified(office.register, announced.id)) == 2


def test_a_future_outage_follows_the_network_and_a_newcomer_has_had_no_letter(office, announced):
    send_out(office, notice.plan(announced.id, notice.Audience.ALL))
    amend(office, FIRM, "", date(2025, 7, 5), station="Łąkowa")
    amend(office, FLAT, "", date(2025, 7, 5), station="Huta")
    amend(office, ppe(4), "", date(2025, 7, 11), station="Łąkowa")
    assert [each.point.ppe for each in addresses.not_notified(office.register, announced.id)] == [FIRM]
    issued = send_out(office, notice.plan(announced.id, notice.Audience.NOT_NOTIFIED))
    office.clock.now = at("2025-07-12 12:00")
    assert [each.ppe for each in issued] == [FIRM] and kinds(office) == {HOME: True, FIRM: True}
    assert [stage.public_notice for stage in office.opened(announced.id).stages] == [date(2025, 7, 1), NO_NOTICE]


def test_a_setting_demands_the_individual_notice_at_low_voltage(local):
    local.outage(
        HOME, end="2025-06-10 09:00", planned=True, public_notice=date(2025, 6, 1), individual_notice=NO_NOTICE
    )
    assert kinds(local) == {HOME: True}
    settings.save(local.register, {"individual_notice_at_low_voltage": "tak"}, settings.defaults())
    assert kinds(local) == {HOME: False} and local.states() == [("due", "143.11")]


def test_a_file_of_plans_stands_by_them_and_can_be_read_again_later(local):
    header = "Numer;Rodzaj;PPE;Początek;Planowany początek;Planowany koniec"
    content = f"{header}\n7;planowana;{HOME};;2025-07-10 08:00;2025-07-10 14:00"
    local.load("outages", content)
    local.clock.now = at("2025-07-12 12:00")
    assert local.load("outages", content).unchanged == 1 and state(local) == OutageState.UNCONFIRMED


@pytest.mark.parametrize("moved_to", ["20 08:00", "10 09:00"])
def test_a_poster_does_not_put_right_the_letters_that_gave_the_old_time(office, announced, moved_to):
    send_out(office, notice.plan(announced.id, notice.Audience.ALL))
    office.correct(announced, start=f"2025-07-{moved_to}", end=f"2025-07-{moved_to[:2]} 14:00")
    send_out(office, poster.plan(announced.id))
    assert [(each.why, each.needs_individual) for each in notices.due(office.register)] == [(NoticeTask.MOVED, True)]
    issued = send_out(office, notice.plan(announced.id, notice.Audience.NOT_NOTIFIED))
    assert len(issued) == 2 and "zastępuje" in text_of(office, issued[0]) and notices.due(office.register) == []


def test_starting_with_no_notice_on_record_is_asked_about(local):
    outage = local.outage(HOME, "2025-07-01 13:00", "2025-07-01 14:00", True)
    (question,) = asked(planning.confirm, local.register, outage, local.clock.now)
    assert "No notice is recorded for 1 customer." in question


@pytest.mark.parametrize("move", [{"scope": Scope(station="Leśna")}, {"end": "2025-07-10 15:00"}])
def test_announced_work_that_moved_needs_notice_in_the_log(local, move):
    outage = local.outage(Scope(station="Łąkowa"), "2025-07-10 08:00", "2025-07-10 14:00", True)
    send_out(local, poster.plan(outage.id))
    assert state(local) == OutageState.SCHEDULED
    local.correct(outage, **move)
    assert state(local) == OutageState.NOTICE_UNKNOWN
    send_out(local, poster.plan(outage.id))
    assert state(local) == OutageState.SCHEDULED
