from dataclasses import replace
from datetime import date

import pytest

from models.rules.records import NO_NOTICE, Outage, Scope, Stage
from services.dispatch import addresses, calls, restoring
from services.documents import archive, issuing
from services.documents.types import cancellation, notice, poster
from services.recording import notices, outages, planning
from tests.helpers import FAR, FIRM, FLAT, HOME, asked, at
from tests.services.helpers import send_out

MEADOW, WORKS, LINE = Scope(station="Łąkowa"), Scope(station="Huta"), Scope(line="L1")


def logging(office, scope, start, end=None, planned=False, **more):
    stage = Stage(at(start), end and at(end), planned, scope=scope, **more)
    return " ".join(asked(outages.save, office.register, Outage("", (stage,))))


def editing(office, outage, position=0, **changes):
    outage = office.opened(outage.id)
    stages = list(outage.stages)
    stages[position] = stages[position]._replace(**changes)
    return " ".join(asked(outages.save, office.register, replace(outage, stages=tuple(stages)), outage, "pomyłka"))


@pytest.fixture
def storm(local):
    """Since 26 hours; Łąkowa is back, and Huta is still off."""
    outage = local.outage(LINE, "2025-06-30 10:00", None)
    restoring.restore(local.register, outage, at("2025-07-01 11:00"), [MEADOW])
    return local.opened(outage.id)


def test_an_ordinary_day_gets_no_question(office):
    assert logging(office, LINE, "2025-07-01 07:00") == ""
    assert asked(restoring.restore, office.register, office.opened(1), at("2025-07-01 08:00"), [WORKS]) == []
    assert asked(restoring.restore, office.register, office.opened(1), at("2025-07-01 12:00")) == []
    assert editing(office, office.opened(1), start=at("2025-07-01 06:40"), cause="drzewo") == ""
    assert logging(office, LINE, "2025-07-10 08:00", "2025-07-10 16:00", True, public_notice=date(2025, 7, 1)) == ""
    assert len(office.cuts()) == 3


def test_a_question_stores_nothing(office):
    assert logging(office, LINE, "2025-06-29 08:00") and office.cuts() == []


def test_a_restored_stage_given_to_another_station_is_asked_about(local, storm):
    question = editing(local, storm, scope=WORKS)
    assert "2 customers (Łąkowa) no longer count in this outage, and lose up to 25 h" in question
    assert "from about 15.00 zł to 5.00 zł" in question and "clear its end" in question
    assert "1 customer (Huta) has an ended stage, but another stage keeps them without supply" in question


@pytest.mark.parametrize(
    "slip",
    [
        lambda outage: replace(outage, stages=outage.stages[1:]),
        lambda outage: replace(outage, stages=tuple(each._replace(exclusion="suspension") for each in outage.stages)),
    ],
)
def test_a_removed_or_excluded_stage_is_asked_about(local, storm, slip):
    (question,) = asked(outages.save, local.register, slip(storm), storm, "pomyłka")
    assert "no longer count in this outage" in question and local.opened(storm.id) == storm


def test_cancelling_says_what_is_lost(local, storm):
    (question,) = asked(outages.set_cancelled, local.register, storm, True, "duplikat")
    assert "3 customers (Huta, Łąkowa)" in question and "to 0.00 zł" in question


def test_an_end_on_the_wrong_day_is_asked_about(local, storm):
    (question,) = asked(restoring.restore, local.register, storm, at("2025-06-30 12:17"))
    assert "For 1 customer the outage shrinks from 26 h to 2 h 17 min, ending 2025-06-30 12:17" in question


def test_a_mistyped_year_is_asked_about_with_its_cost(local):
    question = logging(local, Scope(HOME), "2024-07-01 10:00", "2025-07-01 11:00")
    assert "Is the year right?" in question and "8761 h" in question and "43 685.00 zł" in question


def test_a_start_corrected_to_the_wrong_side_of_midnight_is_asked_about(local):
    outage = local.outage(HOME, "2025-06-30 23:10", None)
    assert "it lasts 35 h 40 min" in editing(local, outage, start=at("2025-06-30 00:20"))


def test_another_kind_is_asked_about(local):
    assert "its kind becomes “planned”" in editing(local, local.outage(HOME), planned=True)


def test_a_second_fault_on_a_place_that_is_off_is_asked_about(local):
    local.outage(MEADOW, "2025-07-01 08:00", None)
    for scope in (MEADOW, Scope(HOME)):
        assert "AW/2025/0001 already has this place off" in logging(local, scope, "2025-07-01 12:00")
    assert logging(local, Scope(HOME), "2025-07-01 06:00", "2025-07-01 08:00") == ""
    assert logging(local, LINE, "2025-07-01 12:00") == ""


@pytest.mark.parametrize(
    ("point_id", "place", "is_asked"),
    [(2, "", True), (4, "", False), (None, "przy moście", True), (None, "Lublin", True), (None, "Kalisz", False)],
)
def test_restoring_asks_about_a_hazard_that_may_be_there(local, point_id, place, is_asked):
    outage = local.outage(Scope(HOME), "2025-07-01 11:00", None)
    calls.log(local.register, point_id, {"place": place, "hazard": "tak", "note": "przewód na ziemi"})
    questions = asked(restoring.restore, local.register, outage, local.clock.now)
    assert ["przewód na ziemi" in question for question in questions] == [True] * is_asked


@pytest.fixture
def planned(local):
    return local.outage(MEADOW, "2025-07-10 08:00", "2025-07-10 14:00", True)


def untold(office, outage):
    return {each.point.ppe for each in addresses.not_notified(office.register, outage.id)}


def test_work_moved_to_another_station_has_had_no_notice_there(local, planned):
    send_out(local, poster.plan(planned.id))
    question = editing(local, planned, scope=Scope(station="Leśna"))
    assert "1 customer has no notice in time" in question and "143.11 zł" in question
    assert "2 customers were told of this work, which no longer concerns them" in question
    local.correct(planned, scope=Scope(station="Leśna"))
    assert untold(local, planned) == {FAR}
    send_out(local, poster.plan(planned.id))
    assert untold(local, planned) == set()


def test_widened_work_keeps_the_notice_of_those_who_had_it(local, planned):
    send_out(local, notice.plan(planned.id, notice.Audience.ALL))
    local.correct(planned, scope=LINE)
    assert untold(local, planned) == {FIRM}


def test_a_notice_day_typed_with_the_move_speaks_for_the_new_place(local, planned):
    local.correct(planned, public_notice=date(2025, 6, 20))
    assert (
        editing(local, planned, scope=Scope(station="Leśna"), public_notice=date(2025, 6, 30)).count(" customer") == 1
    )
    local.correct(planned, scope=Scope(station="Leśna"), public_notice=date(2025, 6, 30))
    assert untold(local, planned) == set()


def test_taking_away_a_missed_notice_is_asked_about(local):
    outage = local.outage(HOME, "2025-06-20 08:00", "2025-06-20 10:00", True, public_notice=NO_NOTICE)
    assert "loses 143.11 zł" in editing(local, outage, public_notice=date(2025, 6, 1))


@pytest.mark.parametrize("plan", [poster.plan, lambda outage_id: notice.plan(outage_id, notice.Audience.ALL)])
def test_a_notice_counts_only_from_the_day_on_which_it_went_out(local, planned, plan):
    letter_ids = [letter.id for letter in issuing.issue(local.register, plan(planned.id))]
    assert untold(local, planned) == {HOME, FLAT} and outages.detail(local.register, planned.id).unsent == letter_ids
    local.clock.now = at("2025-07-07 09:00")
    archive.mark_posted(local.register, letter_ids, date(2025, 7, 3))
    (stage,) = local.opened(planned.id).stages
    assert (stage.public_notice or stage.individual_notice) == date(2025, 7, 3)
    assert outages.detail(local.register, planned.id).unsent == []
    archive.undo_posting(local.register, letter_ids, "leżą w szufladzie")
    assert untold(local, planned) == {HOME, FLAT}


def test_a_poster_of_another_place_or_day_counts_for_nothing(local, planned):
    (stale,) = issuing.issue(local.register, poster.plan(planned.id))
    local.correct(planned, scope=Scope(station="Leśna"))
    assert outages.detail(local.register, planned.id).unsent == []
    assert "counts as no notice" in asked(archive.mark_posted, local.register, [stale.id], date(2025, 7, 1))[0]
    archive.mark_posted(local.register, [stale.id], date(2025, 7, 1))
    assert untold(local, planned) == {FAR}


def test_a_cancellation_counts_only_once_it_has_gone_out(local, planned):
    send_out(local, poster.plan(planned.id))
    outages.set_cancelled(local.register, local.opened(planned.id), True, "pogoda")
    (issued,) = issuing.issue(local.register, cancellation.plan(planned.id))
    assert len(notices.due(local.register)) == 1
    archive.mark_posted(local.register, [issued.id], date(2025, 7, 1))
    assert notices.due(local.register) == []


def test_a_lapsed_plan_explains_no_later_call(local, planned):
    for now in ("2025-07-10 13:00", "2025-07-11 07:00"):
        local.clock.now = at(now)
        calls.log(local.register, 1, {})
    assert [entry.outage_id for entry in calls.listed(local.register)] == [planned.id, None]
    assert planning.next_in_plan(local.opened(planned.id))


@pytest.mark.parametrize(
    "row", ["awaria;2131-06-10 08:00;2131-06-10 09:00", "awaria;2025-06-10 08:00;2131-06-10 09:00"]
)
def test_a_file_holds_no_fault_in_the_future(local, command, row):
    path = local.file(f"PPE;Rodzaj;Początek;Koniec\n{HOME};{row}")
    ran = command("--db", local.register.name, "import", "outages", path, "--confirm-unlikely")
    assert ran.status == 1 and "row 2" in ran.err and "future" in ran.err


def test_a_file_holds_no_case_in_the_future(local):
    assert "future" in local.problem("claims", f"PPE;Data wpływu;Dotyczy\n{HOME};2026-06-20;przerwy").message


def test_a_caller_whose_supply_never_came_back_gets_no_gap(local):
    outage = local.outage(MEADOW, "2025-07-01 06:00", None)
    call_id = calls.log(local.register, 1, {})
    local.clock.now = at("2025-07-01 12:50")
    restoring.restore(local.register, outage, at("2025-07-01 12:35"))
    calls.still_no_supply(local.register, call_id)
    assert [entry.off_since for entry in calls.listed(local.register)] == [at("2025-07-01 12:35")]
    assert "records 15 min of supply" in logging(local, Scope(HOME), "2025-07-01 12:50")
    assert logging(local, Scope(HOME), "2025-07-01 12:35") == ""
    assert local.cuts()[0][1:3] == (at("2025-07-01 06:00"), local.clock.now)
    assert calls.find_callers(local.register, HOME)[0].off_since == at("2025-07-01 06:00")


def test_another_number_is_asked_about(local, storm):
    (question,) = asked(outages.save, local.register, replace(storm, number="AW/2025/0001nadal"), storm, "dziennik")
    assert "from “AW/2025/0001” to “AW/2025/0001nadal”" in question


def test_a_call_in_the_minute_of_the_restoration_is_rung_back(local):
    outage = local.outage(MEADOW, "2025-07-01 06:00", None)
    local.clock.now = at("2025-07-01 12:00:20")
    call_id = calls.log(local.register, 1, {})
    restoring.restore(local.register, outage, at("2025-07-01 12:00"))
    assert [entry.state for entry in calls.listed(local.register)] == ["call_back"]
    calls.still_no_supply(local.register, call_id)
    assert [entry.state for entry in calls.listed(local.register)] == ["waiting"]


def test_a_start_that_leaves_its_numbers_year_is_asked_about(local):
    outage = local.outage(HOME, "2025-01-01 00:10", "2025-01-01 01:00")
    moved = replace(outage, stages=(outage.stages[0]._replace(start=at("2024-12-31 23:50")),))
    (question,) = asked(outages.save, local.register, moved, outage, "dziennik")
    assert "begins in 2024, but keeps the number AW/2025/0001" in question
    outages.save(local.register, replace(moved, number=""), outage, "dziennik")
    assert local.opened(outage.id).number == "AW/2024/0001"
