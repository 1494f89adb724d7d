import os
from dataclasses import replace
from datetime import date

import pytest

from models.results.network import Sheet, Step
from models.rules.records import NO_NOTICE, Scope
from models.searching import Query
from models.store import outages as stored_outages
from presentation import pictures
from presentation.tables import call_tables, network_tables, outage_tables
from services import sheets
from services.dispatch import calls, diagram, journal, network, open_outages, restoring, stations
from services.recording import outages
from services.shift import handover
from services.shift.report import hand_over_report
from services.switching import editing, operating, state
from services.transfer import exports, watching
from services.transfer.imports import run, undo
from tests.helpers import FIRM, FLAT, HOME, asked, at, pdf_text, refused
from tests.services.switching.grid import NETWORK, off, switch


def outage_of(office, operation):
    return operating.outage_of(office.register, operation)


def test_an_operation_says_first_who_loses_supply_and_becomes_an_outage(office):
    office.load("network", NETWORK)
    office.amend(FLAT, dependence="aparatura medyczna")
    reach = operating.consequence(office.register, "q1", False, at("2025-07-01 08:00")).reach
    assert [(place.scope.station, place.points) for place in reach.areas] == [("Huta", 1), ("Łąkowa", 2)]
    assert [named.point.ppe for named in reach.dependent] == [FLAT]
    assert switch(office, "08:00", "Q1").number == "AW/2025/0001"
    switch(office, "08:30", "Q2")
    switch(office, "09:00", "T", True)
    assert [item.place for item in handover.out_of_normal(office.register)] == ["Q1", "Q2", "T"]
    switch(office, "11:00", "Q1", True)
    assert off(office) == [(1, "08:00", "11:00"), (2, "08:00", "11:00"), (3, "08:00", "09:00")]


def test_what_switching_gives_changes_only_by_switching_and_the_rest_stays(wired):
    outage = outage_of(wired, switch(wired, "08:00", "Q1"))
    assert "follow from switching" in str(refused(restoring.restore, wired.register, outage, at("2025-07-01 09:00")))
    assert "follow from switching" in str(refused(outages.set_cancelled, wired.register, outage, True, "x"))
    huta = [each for each in stations.of_outage(wired.register, outage.id) if each.scope.station == "Huta"]
    open_outages.expect_at(wired.register, outage.id, huta, at("2025-07-01 15:00"))
    operating.describe(wired.register, wired.opened(outage.id), {"cause": "drzewo"})
    switch(wired, "07:00", "Q3")
    kept = {stage.scope.station: (stage.cause, stage.expected_end) for stage in wired.opened(outage.id).stages}
    assert kept == {"Łąkowa": ("drzewo", None), "Huta": ("drzewo", at("2025-07-01 15:00"))}


def test_a_withdrawn_opening_cancels_its_outage_and_a_file_does_not_bring_it_back(wired):
    events = "Czas;Łącznik;Stan\n2025-07-01 08:00;Q3;WYŁ\n2025-07-01 09:00;Q3;ZAŁ"
    wired.load("switching", events)
    opening = operating.search(wired.register, Query()).items[-1]
    operating.set_withdrawn(wired.register, opening, True, "próba")
    assert outage_of(wired, opening).cancelled
    assert (wired.load("switching", events).added, off(wired)) == (0, [])


def test_the_switching_takes_over_a_typed_outage_that_is_still_open(wired):
    typed = wired.outage(Scope(station="Huta"), "2025-07-01 07:50", None)
    assert operating.consequence(wired.register, "Q2", False, at("2025-07-01 08:00")).likely == typed
    switch(wired, "08:00", "Q2", number=typed.number)
    switch(wired, "09:00", "Q2", True)
    assert off(wired) == [(3, "07:50", "09:00")]


def test_a_repeated_state_and_a_late_entry_are_asked_about_and_the_future_is_refused(wired):
    assert "already closed" in asked(switch, wired, "08:00", "Q1", True)[0]
    switch(wired, "10:00", "Q3")
    assert any("again later" in text for text in asked(switch, wired, "09:00", "Q3"))
    assert "future" in str(refused(switch, wired, "13:00", "Q1"))


def test_a_control_systems_time_replaces_the_typed_one(wired):
    switch(wired, "08:01", "Q3", cause="drzewo")
    wired.load("switching", "Data;Godzina;Obiekt;Stan\n01.07.2025;09:00:00;Q3;ZAŁ\n01.07.2025;08:00:30;Q3;WYŁ")
    (outage,) = (each for each in all_outages(wired) if not each.cancelled)
    assert (outage.start, outage.stages[0].cause, off(wired)) == (
        at("2025-07-01 08:00:30"),
        "drzewo",
        [(4, "08:00:30", "09:00")],
    )


@pytest.mark.parametrize(("state_text", "question"), [("0", "one_is"), ("brak stanu", "counts")])
def test_a_state_that_is_not_plain_is_asked_about(wired, state_text, question):
    assert wired.problem("switching", f"Czas;Łącznik;Stan\n2025-07-01 08:00;Q3;{state_text}").question == question


def test_undoing_a_list_derives_what_came_later_again(wired):
    report = wired.load("switching", "Czas;Łącznik;Stan\n2025-07-01 07:00;T;1", one_is="closed")
    switch(wired, "08:00", "Q3")
    assert off(wired) == []
    undo.undo(wired.register, report.batch_id)
    assert off(wired) == [(4, "08:00", "12:00")]


def test_an_export_keeps_the_networks_days_and_what_the_dispatcher_added(wired, make_office):
    opening = switch(wired, "2025-06-10 08:00", "Q2")
    switch(wired, "2025-06-10 12:00", "Q2", True)
    wired.correct(outage_of(wired, opening), planned=True, individual_notice=date(2025, 6, 2))
    wired.load("network", NETWORK.replace("Q2;", "Q2;otwarty").replace("T;otwarty", "T;"), since=date(2025, 6, 20))
    switch(wired, "08:00", "Q3")
    exports.export_all(wired.register, wired.folder / "all")
    other = make_office(filled=False)
    for office in (other, wired):
        assert run.run(office.register, run.in_folder(wired.folder / "all")).problems == []
    assert other.cuts() == wired.cuts() and [cut[3] for cut in other.cuts()] == [True, False, False]
    assert [len(outage.stages) for outage in all_outages(other)] == [1, 2]


def test_the_network_starts_from_the_register_and_follows_its_names(local):
    editing.start_from_areas(local.register)
    edge = next(edge for edge in editing.edges_of(local.register) if edge.to_node == "Huta")
    editing.save(local.register, edge, {"from_node": "łąkowa", "to_node": "Huta", "switch": "R1"})
    network.rename_area(local.register, Scope(station="Huta"), "Kuźnia")
    assert [named.point.ppe for named in state.supply(local.register, None, ["R1"]).off] == [FIRM]
    assert "Both are nodes" in str(refused(network.merge_areas, local.register, Scope(station="Kuźnia"), "Leśna", "x"))
    switch(local, "08:00", "R1")
    edge = next(edge for edge in editing.edges_of(local.register) if edge.switch == "R1")
    assert "was operated" in str(refused(editing.save, local.register, edge, edge_texts(edge, "R2"), None, "x"))


def edge_texts(edge, name):
    return {"from_node": edge.from_node, "to_node": edge.to_node, "switch": name}


def test_calls_point_to_the_nearest_switch_and_a_dark_section_is_isolated(wired):
    for code in (HOME, FIRM):
        calls.log(wired.register, calls.find_callers(wired.register, code)[0].point.id, {})
    assert diagram.suspect(wired.register)[:3] == ("Q1", 2, 2)
    assert [step[1:3] for step in diagram.isolation(wired.register, "Łąkowa")] == [
        ("T", True),
        ("Q1", False),
        ("Q2", False),
    ]
    switch(wired, "11:00", "Q1")
    assert diagram.suspect(wired.register) is None
    assert [step[1:3] for step in diagram.isolation(wired.register, "Huta")] == [("Q2", False), ("Q1", True)]


def test_calls_just_after_a_return_or_too_few_for_a_switch_point_to_no_fault(wired, monkeypatch):
    def ring(*point_ids):
        for point_id in point_ids:
            calls.log(wired.register, point_id, {})
        return diagram.suspect(wired.register), calls.suspected_faults(wired.register)

    switch(wired, "11:00", "Q1")
    switch(wired, "11:55", "Q1", True)
    assert ring(1, 2, 3) == (None, [])
    wired.clock.now = at("2025-07-01 12:30")
    monkeypatch.setattr(diagram, "_POINTS_PER_CALLER", 1.5)
    assert ring(1, 4)[0] is None
    assert ring(3)[0][:2] == ("WE", 3)


def planned(office, day="2025-07-10"):
    steps = [Step(at(f"{day} 08:00"), "Q2", False)]
    return [*steps, *sheets.way_back(steps, at(f"{day} 12:00"))]


def test_a_sheet_plans_its_outage_and_ticking_it_off_keeps_the_notice(office):
    office.load("network", NETWORK)
    register = office.register
    assert "still off" in str(refused(sheets.save, register, Sheet("słup"), planned(office)[:1]))
    sheet_id = sheets.save(register, Sheet("słup"), planned(office))
    office.correct(sheets.detail(register, sheet_id).outage, individual_notice=date(2025, 7, 1))
    assert "Notice was given" not in (text := pdf_text(sheets.printed(register, sheet_id))) and "Otwórz Q2" in text
    office.clock.now = at("2025-07-10 14:00")
    for time in ("08:10", "13:00"):
        sheets.tick(register, sheets.detail(register, sheet_id), at(f"2025-07-10 {time}"))
    (stage,) = sheets.detail(register, sheet_id).outage.stages
    assert (stage.individual_notice, stage.plan_end, stage.by_plan) == (date(2025, 7, 1), at("2025-07-10 12:00"), False)
    assert office.cuts() == [(FIRM, at("2025-07-10 08:10"), at("2025-07-10 13:00"), True)]


def fault_sheet(office, *times):
    """Q1 has tripped for a fault at Łąkowa. Huta is parted from it, and fed through T."""
    switch(office, "08:10", "Q1")
    sheet_id = sheets.save(office.register, Sheet("kabel", planned=False), diagram.isolation(office.register, "Łąkowa"))
    for time in times:
        sheets.tick(office.register, sheets.detail(office.register, sheet_id), at(f"2025-07-01 {time}"))
    return sheets.detail(office.register, sheet_id)


@pytest.mark.parametrize("times", [(), ("08:10", "08:28")])
def test_a_faults_sheet_counts_those_who_are_off_already_and_guards_its_section(wired, times):
    seen = fault_sheet(wired, *times)
    assert [result.off for result in seen.steps] == [3, 2] and seen.outage.number == "AW/2025/0001"
    assert [place.scope.station for place in seen.left_off.areas] == ["Łąkowa"]
    assert sheets.consequence(wired.register, "Q1", True, wired.clock.now).isolated_by == [seen.sheet] * bool(times)


def test_a_correction_that_reorders_operations_or_makes_or_ends_an_outage_says_so(wired):
    register = wired.register
    for time, name, closed in (("08:10", "Q1", False), ("08:20", "Q2", False), ("08:28", "T", True)):
        switch(wired, time, name, closed)

    def move(time):
        (old,) = operating.search(register, Query("T")).items
        operating.correct(register, old, old._replace(at=at(f"2025-07-01 {time}")), "pomyłka")

    assert asked(move, "08:27") == []
    order, made = asked(move, "08:15")
    assert "comes before Q2 (08:20)" in order and "another outage: AW/2025/0002" in made
    move("08:15")
    said = " ".join(asked(move, "08:25"))
    assert "comes after Q2" in said and "AW/2025/0002: 2 customers (Łąkowa) pass to outage AW/2025/0001" in said
    assert "as cancelled" in said and "no longer count" not in said
    move("08:25")
    assert [each.number for each in operating.search(register, Query()).items] == ["", "", "AW/2025/0001"]


def test_a_sheet_marks_a_ring_before_it_is_closed(wired):
    steps = diagram.isolation(wired.register, "Łąkowa")
    assert [result.closes_ring for result in sheets.preview(wired.register, Sheet(""), steps).steps] == [
        True,
        False,
        False,
    ]


def test_a_closing_warns_of_what_is_open_where_it_feeds_or_feeds_through(wired):
    register = wired.register
    wired.load("network", NETWORK + "Huta;Park;Q4;\nGPZ;Pole;Q5;\nGPZ;Las;Q6;", replace="rozbudowa")
    wired.amend(FLAT, station="Park")
    switch(wired, "08:00", "Q6")
    repair = wired.outage(Scope(station="Leśna"), "2025-07-01 08:00", None)
    seen = open_outages.work_form_values(outages.detail(register, repair.id))
    open_outages.update_work(register, repair.id, {"note": "Uziemiono"}, seen)
    calls.log(register, 2, {"hazard": "tak", "note": "przewód na płocie"})
    detail = sheets.preview(register, Sheet("", planned=False), diagram.isolation(register, "Łąkowa"))
    hazard, outage, note, *_rest = (text for text, _tone in network_tables.sheet_findings(detail))
    assert hazard.startswith("Close T") and "na płocie" in hazard and repair.number in outage and "Uziemiono" in note
    assert detail.left_abnormal == ["Q1", "Q2", "T", "Q6"]
    assert "Uziemiono" in network_tables.remarks(sheets.consequence(register, "T", True, wired.clock.now))[1]
    assert network_tables.remarks(sheets.consequence(register, "Q6", True, wired.clock.now)) == []


def test_a_sheet_foresees_what_a_missed_notice_will_cost(office):
    office.load("network", NETWORK)
    register, steps = office.register, [step._replace(switch="Q1") for step in planned(office, "2025-07-02")]
    seen = sheets.detail(register, sheets.save(register, Sheet("słup"), steps))
    risk = seen.forecast.unrecorded
    paper = pdf_text(sheets.printed(register, seen.sheet.id))
    assert seen.is_too_late and risk.customers == 3 and "1001,77 zł" in paper
    office.clock.now = at("2025-07-02 13:00")
    assert "1001.77 zł" in asked(sheets.tick, register, seen, steps[0].at)[0]
    untold = tuple(stage._replace(public_notice=NO_NOTICE, individual_notice=NO_NOTICE) for stage in seen.outage.stages)
    outages.save(register, replace(seen.outage, stages=untold), seen.outage, "brak")
    foreseen = sheets.detail(register, seen.sheet.id).forecast
    assert (foreseen.unannounced, foreseen.unrecorded.customers) == (risk, 0)
    assert sum(owed.amount for owed in office.owed()) == risk.cost.amount > 0


def test_a_moved_sheet_loses_its_notice_and_adopts_an_operation_from_the_event_list(wired):
    register = wired.register
    seen = sheets.detail(register, sheets.save(register, Sheet("słup"), planned(wired)))
    wired.correct(seen.outage, individual_notice=date(2025, 7, 1))
    seen = sheets.detail(register, seen.sheet.id)
    assert "no notice in time" in asked(sheets.save, register, seen.sheet, planned(wired, "2025-07-11"), seen)[0]
    wired.clock.now = at("2025-07-10 09:00")
    wired.load("switching", "Czas;Łącznik;Stan\n2025-07-10 08:02;Q2;WYŁ")
    sheets.tick(register, seen, at("2025-07-10 08:05"))
    assert wired.cuts() == [(FIRM, at("2025-07-10 08:02"), wired.clock.now, True)]


def test_the_days_log_has_the_switching_and_the_hand_over(wired):
    switch(wired, "08:00", "T", True)
    handover.hand_over(wired.register, {"start": "2025-07-01 06:00", "remarks": "podnośnik o 14"})
    paper = pdf_text(journal.days_log(wired.register, date(2025, 7, 1)))
    assert "01.07.2025 08:00 T zamknięty" in paper and "nie przyjęto podnośnik o 14" in paper


def test_the_days_log_has_what_earlier_days_left_and_the_corrections(wired):
    closing = switch(wired, "08:00", "T", True)
    calls.log(wired.register, 4, {"note": "mruga"})
    wired.clock.now = at("2025-07-02 12:00")
    operating.correct(wired.register, closing, closing._replace(at=at("2025-07-01 08:05")), "zegar")
    wired.outage(HOME, "2025-07-02 08:00", "2025-07-02 09:00")
    paper = pdf_text(journal.days_log(wired.register, date(2025, 7, 2)))
    for text in ("poza układem normalnym (1)", "Poprawki czynności (1)", "zegar", "mruga", "Odbiorca Żółty"):
        assert text in paper


def test_a_watched_folder_takes_good_lists_and_keeps_the_others(wired):
    (folder := wired.folder / "scada").mkdir()
    for name, row in (("a.csv", "Q3;WYŁ"), ("b.csv", "Drzwi;OTWARTE")):
        (folder / name).write_text(f"Czas;Obiekt;Stan\n2025-07-01 08:00;{row}", encoding="utf-8")
        os.utime(folder / name, (0, 0))
    watching.put_settings(wired.register, events_folder=str(folder))
    switch(wired, "08:02", "Q3")
    said = []
    assert [file.path.name for file in watching.event_lists(said.append).look(wired.register)] == ["b.csv"]
    assert len(said) == 1 and said[0].startswith("Taken in: a.csv.") and "Q3: the typed time 08:02" in said[0]
    assert (folder / "wczytane" / "a.csv").exists() and off(wired) == [(4, "08:00", "12:00")]
    assert [outage.number for outage in diagram.present(wired.register).undescribed] == ["AW/2025/0001"]


def all_outages(office):
    with office.register.read() as connection:
        return stored_outages.load(connection)


def test_work_that_stands_only_by_its_plan_is_counted_apart(wired):
    register = wired.register
    sheet_id = sheets.save(register, Sheet("słup"), [step._replace(switch="Q1") for step in planned(wired)])
    now = wired.clock.now = at("2025-07-10 09:00")
    calls.log(register, 1, {})

    def shown():
        running = open_outages.listed(register)
        return (
            pictures.without_supply_tile(running, None).remark,
            outage_tables.running(running, {}, now).footer,
            call_tables.state(calls.listed(register)[0]),
            "dark" in {item.concern for item in handover.present_items(register, now)},
        )

    apart = "3 points off by the plan only, unconfirmed"
    assert shown() == (apart, f"0 points without supply in all; {apart}", "plan only, unconfirmed", False)
    assert any(item.call_id for item in handover.present_items(register, now))
    assert "plan only" in network_tables.findings(diagram.present(register), now).rows[0].cells[0]
    assert "Ponadto 3 punkty" in pdf_text(hand_over_report(register, {"start": "2025-07-10 06:00"}))
    sheets.tick(register, sheets.detail(register, sheet_id), at("2025-07-10 08:00"))
    assert shown() == ("", "3 points without supply in all", "in an outage", True)


@pytest.mark.parametrize(("remarks", "is_shown"), [("Uziemnik na q-2.", True), ("Uziemnik na Q21", False)])
def test_closing_a_switch_shows_the_hand_overs_remarks_that_name_it(wired, remarks, is_shown):
    handover.hand_over(wired.register, {"start": "2025-07-01 06:00", "remarks": remarks})
    said = network_tables.remarks(sheets.consequence(wired.register, "Q2", True, wired.clock.now))
    assert any(remarks in text for text in said) == is_shown


def test_the_hand_over_lists_a_begun_sheet_with_its_next_step_until_it_is_done(wired):
    register, shift = wired.register, {"start": "2025-07-01 06:00"}
    sheets.save(register, Sheet("słup"), planned(wired))
    seen = fault_sheet(wired, "08:20")

    def listed():
        return [(item.place, item.remark) for item in handover.present_items(register, 0) if item.concern == "sheet"]

    assert listed() == [("kabel", "Next: Close T. Steps done: 1 of 2.")]
    assert "Zamknij T" in pdf_text(hand_over_report(register, shift))
    sheets.tick(register, seen, at("2025-07-01 08:28"))
    assert listed() == []


def test_a_sheet_that_leaves_points_off_says_when_the_first_limit_falls(wired):
    said = " ".join(text for text, _tone in network_tables.sheet_findings(fault_sheet(wired)))
    assert "Nobody passes" not in said and "the first limit falls on" in said and "08:10" in said
