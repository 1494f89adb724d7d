from models.rules.calendar import day_of
from models.rules.records import Scope
from presentation import field_text
from services.dispatch import calls, journal, open_outages
from services.recording import outages
from services.shift.report import hand_over_report
from tests.helpers import FIRM, HOME, at, pdf_text
from tests.services.helpers import amend, fields_of


def update(office, outage, seen=None, **texts):
    seen = seen or open_outages.work_form_values(outages.detail(office.register, outage.id))
    shown = {
        each.name: field_text.typed(each, seen[each.name])
        for each in (open_outages.EXPECTED, *open_outages.WORK_FIELDS)
    }
    open_outages.update_work(office.register, outage.id, shown | texts, seen)
    return outages.detail(office.register, outage.id)


def test_two_dispatchers_entries_both_stay_and_each_is_noted(office):
    office.load("cause-codes", "Kod przyczyny;Nazwa przyczyny\nA1;drzewo")
    outage = office.outage(HOME, "2025-07-01 08:00", None)
    seen = open_outages.work_form_values(outages.detail(office.register, outage.id))
    update(office, outage, seen, crew="Brygada 1", expected_end="2025-07-01 15:00")
    detail = update(office, outage, seen, cause_code="A1 drzewo", note="na miejscu")
    assert detail.work == ("", "Brygada 1", "A1 drzewo", "") and detail.outage.stages[0].cause == "drzewo"
    assert [each.text for each in detail.notes] == [
        "Przewidywany powrót: 01.07.2025 15:00; Brygada: Brygada 1",
        "na miejscu; Kod przyczyny: A1 drzewo",
    ]
    assert fields_of(update, office, outage, expected_end="2025-07-01 11:00") == ["expected_end"]


def test_open_outages_lead_with_those_who_depend_on_supply_and_count_each_point_once(local):
    amend(local, FIRM, dependence="woda")
    local.outage(Scope(station="Łąkowa"), "2025-07-01 07:00", None)
    local.outage(Scope(line="L1"), "2025-07-01 08:00", None)
    found = open_outages.listed(local.register)
    assert [(each.outage.id, each.dependent) for each in found] == [(2, 1), (1, 0)]
    assert len(open_outages.points_off(found)) == 3


def test_the_reports_hold_what_happened_and_what_is_left(local):
    amend(local, FIRM, dependence="woda")
    local.outage(HOME, "2025-06-30 06:00", "2025-06-30 07:00", cause="dawna")
    local.outage(HOME, "2025-07-01 06:00", "2025-07-01 07:00", cause="ptak")
    update(local, local.outage(FIRM, "2025-06-30 22:00", None), note="<b>wykop</b>")
    calls.log(local.register, None, {"place": "działki", "hazard": "tak"})
    log = pdf_text(journal.days_log(local.register, day_of(at("2025-07-01"))))
    report = pdf_text(hand_over_report(local.register, {"start": "2025-07-01 05:00", "arriving": "Zmiana B"}))
    assert all(part in text for part in ("ptak", "<b>wykop</b>", "działki") for text in (log, report))
    assert "dawna" not in log + report and "przyjmuje: Zmiana B" in report
    assert "Wyłączeni odbiorcy zależni od zasilania (1)" in report and "Zakończone podczas zmiany (1)" in report
