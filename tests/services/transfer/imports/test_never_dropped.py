"""Columns and sheets that nothing claims."""

from datetime import date

import openpyxl
import pytest

from tests.helpers import FIRM, HOME, ppe
from tests.importers import workbooks

TIMES = "10.06.2025 8:00;10.06.2025 9:00"
TITLES = ["Rodzaj", "Stacja", "Początek", "Koniec"]
ROW = ["awaria", "Huta", "10.06.2025 8:00", "10.06.2025 9:00"]


def log(title, cell):
    return f"Rodzaj;Linia;Początek;Koniec;{title}\nawaria;L1;{TIMES};{cell}"


def book(office, **sheets):
    return workbooks.xlsx(office.folder / "a.xlsx", sheets)


@pytest.mark.parametrize(
    ("title", "cell", "field"),
    [
        ("Pole", "12.06.2025", ""),
        ("Pole", "9:45", ""),
        ("Pole", "2 godz.", ""),
        ("Pole", "huta", "station"),
        ("Uwagi", "tylko Huta bez napięcia", ""),
        ("Pole", HOME, "ppe"),
        ("Pole", "instalacja odbiorcy", "exclusion"),
        ("Czy powiadomiono", "nie", "public_notice"),
    ],
)
def test_a_column_that_could_matter_is_asked_about_until_it_is_left_out(local, title, cell, field):
    problem = local.problem("outages", log(title, cell))
    assert (problem.column, problem.value, problem.field, problem.question) == (title, cell, field, "mapping")
    assert local.load("outages", log(title, cell), mapping={title: ""}).added == 1


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Dyżurny", "A. Testowy"),
        ("Liczba odbiorców", "120"),
        ("Data wpisu", "12.06.2025"),
        ("Kopia", "10.06.2025 9:00"),
    ],
)
def test_a_column_that_cannot_matter_gets_a_note(local, title, cell):
    assert [each.message for each in local.load("outages", log(title, cell)).notes] == [f"Columns left out: {title}."]


def test_a_column_that_was_left_out_can_still_call_a_row_off(local):
    local.load("outages", log("Uwagi", "tylko Huta bez napięcia"), mapping={"Uwagi": ""})
    later = log("Uwagi", "odwołane").replace("10.06", "11.06")
    assert local.problem("outages", later).choices == ("odwołane",)
    assert local.load("outages", later, counts={"Uwagi:odwołane": "no"}).added == 0


def test_a_column_is_watched_to_its_last_row(local):
    content = "\n".join([log("Pole", ""), *[f"awaria;L1;{TIMES};"] * 30_000, f"awaria;L1;{TIMES};Huta"])
    assert local.problem("outages", content)[3:5] == (30_003, "Pole")


def test_a_column_without_a_title_can_be_mapped_by_its_letter(local):
    assert local.problem("outages", log("", "Huta")).column == "Kolumna E"
    local.load("outages", log("", "Huta"), mapping={"Kolumna E": "Stacja"})
    assert [each[0] for each in local.cuts()] == [FIRM]


def test_with_no_end_any_number_could_be_one(local):
    assert local.problem("outages", "Rodzaj;Linia;Początek;Pole\nawaria;L1;10.06.2025 8:00;14").column == "Pole"


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Pole", "12a"),
        ("Pole", "05-500"),
        ("Pole", "G11"),
        ("Pole", "ST-7"),
        ("Pole", "31.12.2025"),
        ("Zużycie T1", "5"),
        ("Pole", "Huta"),
    ],
)
def test_a_registers_spare_column_is_judged_too(local, title, cell):
    content = f"PPE;Odbiorca;Napięcie;Grupa;Ulica;{title}\n{ppe(9)};A;nN;V;Polna;{cell}"
    assert local.problem("points", content).column == title


@pytest.mark.parametrize("rows", [[["Rodzaj", "Stacja", "Pole", "Koniec"], ROW], [ROW]])
def test_a_sheet_that_could_matter_is_asked_about_until_it_is_left_out(local, rows):
    path = book(local, maj=[TITLES, ROW], luty=rows)
    assert [each.value for each in local.attempt("outages", path).problems if each.question == "sheet"] == ["luty"]
    assert local.load("outages", path, skipped_sheets=("luty",)).added == 1


def test_sheets_that_cannot_matter_are_left_out(local):
    others = {
        "Stacje": [["Linia", "Stacja"], ["L1", "Huta"]],
        "Info": [["Stan na", "10.06.2025"]],
        "Ceny": [["Od", "Do", "Cena"], ["01.01.2025", "31.12.2025", 500]],
    }
    assert len(local.load("outages", book(local, maj=[TITLES, ROW], **others)).notes) == 3


def test_a_hidden_sheet_of_outages_is_asked_about(local):
    opened = openpyxl.load_workbook(path := book(local, maj=[TITLES, ROW], stary=[TITLES, ROW]))
    opened["stary"].sheet_state = "hidden"
    opened.save(path)
    assert local.problem("outages", path)[5::2] == ("stary", "sheet")


def test_a_record_above_the_header_is_refused(local):
    assert local.problem("outages", "\n".join(map(";".join, (ROW, TITLES, ROW)))).row == 1


def test_a_sheets_name_gives_the_kind_or_the_station(local):
    local.load("outages", book(local, Planowane=[TITLES[1:], ROW[1:]]))
    local.load("outages", book(local, Leśna=[TITLES[2:], ROW[2:]]), constants={"Rodzaj": "awaria"})
    assert sorted((each[0], each[3]) for each in local.cuts()) == [(FIRM, True), (ppe(4), False)]


def test_a_constant_cannot_overrule_a_sheets_name(local):
    path = book(local, Planowane=[TITLES[1:], ROW[1:]])
    assert "contradicts" in local.problem("outages", path, constants={"Rodzaj": "awaria"}).message


def test_a_workbooks_plain_dates_are_not_midnights_while_hours_stand_beside_them(local):
    rows = [[*TITLES, "Pole"], ["awaria", "Huta", date(2025, 6, 10), date(2025, 6, 11), 8]]
    assert local.problem("outages", book(local, maj=rows)).column == "Pole"


def test_a_constant_kind_does_not_hide_a_column_of_ticks(local):
    content = f"Linia;Początek;Koniec;Planowane\nL1;{TIMES};x"
    assert local.problem("outages", content, constants={"Rodzaj": "awaria"}).column == "Planowane"


@pytest.mark.parametrize("cause", ["wyłączenie planowane", "załączono następnego dnia"])
def test_a_cause_that_contradicts_its_row_refuses_it(local, cause):
    content = "Linia;Data;Godziny;Przyczyna\nL1;10.06.2025;8-9;"
    assert local.problem("outages", content + cause, constants={"Rodzaj": "awaria"}).column == "Przyczyna"
    assert local.load("outages", content + "nieplanowane prace", constants={"Rodzaj": "awaria"}).added == 1


def test_a_meters_multiplier_is_asked_about_and_applied(local):
    content = f"PPE;Data odczytu;Stan;Mnożna\n{HOME};31.05.2025;100;20\n{HOME};30.06.2025;110,5;20"
    answers = {"mapping": {"Stan": "energy_kwh"}, "values": "total"}
    assert local.problem("consumption", content, **answers)[1::3] == ("multiplier", "Mnożna", "mapping")
    answers["mapping"]["Mnożna"] = "multiplier"
    local.load("consumption", content, **answers)
    assert local.energy("2025-05-31", "2025-06-30") == (210, 0)
    assert "previous state" in local.problem("consumption", content.rpartition("\n")[0]).message


@pytest.mark.parametrize("number", ["", "7"])
def test_an_open_row_yields_to_its_ended_twin(local, number):
    rows = [f"{number};awaria;Huta;10.06.2025 8:00;", f"{number};awaria;Huta;{TIMES}"]
    assert local.load("outages", "\n".join(["Numer;Rodzaj;Stacja;Początek;Koniec", *rows])).added == 1
    assert [cut[2] - cut[1] for cut in local.cuts()] == [3_600_000]


def test_two_ends_for_one_stage_are_asked_about(local):
    content = f"Numer;Rodzaj;Stacja;Początek;Koniec\n7;A;Huta;10.06.2025 8:00;11.06.2025 9:00\n7;A;Huta;{TIMES}"
    assert local.problem("outages", content)[5::2] == ("7", "harmless")
    local.load("outages", content, harmless=("7",))
