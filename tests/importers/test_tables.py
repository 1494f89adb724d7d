"""One log of outages, saved in every way, gives one result."""

import zipfile
from datetime import datetime, time

import pytest
import xlwt

from importers.containers import workbook_worker
from importers.tables import table
from models.searching import Query
from services.recording import lookups
from services.transfer.imports import run
from tests.helpers import FLAT, HOME, at, ppe
from tests.importers import workbooks

CLEAN = (
    f"Rodzaj;PPE;Początek;Koniec;Przyczyna\nnieplanowana;{HOME};2025-06-10 22:00;2025-06-11 06:00;śnieg, wąż\n"
    f"planowana;{FLAT};2025-06-12 08:00;2025-06-13 00:00;\n"
)
CUTS = [
    (HOME, at("2025-06-10 22:00"), at("2025-06-11 06:00"), False),
    (FLAT, at("2025-06-12 08:00"), at("2025-06-13 00:00"), True),
]
TYPED = [
    ["Rejestr przerw"],
    [],
    [None, "Lp.", "Nr PPE", "Rodzaj przerwy", "Data rozpoczęcia", "Data zakończenia", "Przyczyna"],
    [None, 1, HOME, "Awaria", datetime(2025, 6, 10, 22), datetime(2025, 6, 11, 6), "śnieg, wąż"],
    [None, 2, FLAT, "planowa", datetime(2025, 6, 12, 8), datetime(2025, 6, 13)],
    [None, "Razem", 2],
]
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250")},
    "tabs": CLEAN.replace(";", "\t"),
    "commas": CLEAN.replace("śnieg, wąż", '"śnieg, wąż"').replace(";", ","),
    "sep line": "sep=|\r\n" + CLEAN.replace(";", "|"),
    "old mac": CLEAN.replace("\n", "\r"),
    "title and totals": "Przerwy, czerwiec, rejon A\n\n" + CLEAN + ";;;;\nRAZEM: 2;;;;\n",
    "english": CLEAN.replace("Rodzaj;PPE;Początek;Koniec;Przyczyna", "TYPE;delivery_point;Start time;End time;cause"),
    "split times": (
        f"Rodzaj;PPE;Data;Od;Do;Przyczyna\nawaria;{HOME};10.06.2025;22:00;6:00;śnieg, wąż\nplanowa;{FLAT};"
        "12.06.2025;8:00;24:00;"
    ),
    "two split pairs": (
        f"Rodzaj;PPE;Początek;Godzina;Koniec;Godzina;Przyczyna\nawaria;{HOME};10.06.2025;22:00;10.06.2025;6:00;"
        f"śnieg, wąż\nplanowa;{FLAT};12.06.2025;8:00;13.06.2025;0:00;"
    ),
    "stacked header": (
        f"Rodzaj;PPE;Początek;;Koniec;;Przyczyna\n;;Data;Godzina;Data;Godzina;\nawaria;{HOME};10.06.2025;22:00;"
        f"11.06.2025;6:00;śnieg, wąż\nplanowa;{FLAT};12.06.2025;8:00;12.06.2025;24:00;"
    ),
    "durations": (
        f"Rodzaj;PPE;Początek;Czas trwania [min];Przyczyna\nawaria;{HOME};10.06.2025 22:00;480;śnieg, wąż\nplanowa;"
        f"{FLAT};12.06.2025 8:00;16 h;\n;;;1440;\nSporządził: dyspozytor"
    ),
    "utc": (
        f"Rodzaj;PPE;Początek [UTC];Koniec [UTC];Przyczyna\nawaria;{HOME};2025-06-10 20:00;2025-06-11 04:00;śnieg, "
        f"wąż\nplanowa;{FLAT};2025-06-12 06:00;2025-06-12 22:00;"
    ),
}


def assert_read(office):
    assert office.cuts() == CUTS
    assert lookups.search_outages(office.register, Query()).items[1].cause == "śnieg, wąż"


@pytest.mark.parametrize("name", SAVED)
def test_text_files(local, name):
    local.load("outages", SAVED[name])
    assert_read(local)
    assert local.load("outages", CLEAN).unchanged == 2


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.xls, workbooks.ods])
def test_workbooks_are_told_by_content(local, write):
    path = write(local.folder / "misnamed.csv", {"Opis": [["Wyciąg z systemu", "czerwiec"]], "Dane": TYPED})
    assert run.guess_dataset(local.register, [path]) == "outages"
    local.load("outages", path)
    assert_read(local)


def test_every_fitting_sheet_is_read_and_a_problem_names_its_sheet_and_row(local):
    bad = [*TYPED[:3], [None, 1, ppe(77), "awaria", datetime(2025, 1, 1, 8)]]
    problem = local.problem("outages", workbooks.xlsx(local.folder / "a.xlsx", {"VI": TYPED, "VII": bad}))
    assert (problem.file, problem.row, problem.column, problem.value) == ("a.xlsx [VII]", 4, "Nr PPE", ppe(77))


def test_the_preview_says_when_an_end_is_the_next_day(local):
    rows = [
        ["Rodzaj", "PPE", "Data", "Godzina od", "Godzina do"],
        ["awaria", HOME, datetime(2025, 6, 10), time(22), time(6)],
    ]
    report = local.load("outages", workbooks.xlsx(local.folder / "a.xlsx", {"A": rows}), dry_run=True)
    assert "next day" in report.notes[0].message and report.added == 1 and local.cuts() == []


@pytest.mark.parametrize(("cell", "words"), [("#N/A", "spreadsheet error"), ("x" * 300, "not a date")])
def test_a_spreadsheet_error_is_not_an_empty_end(local, cell, words):
    rows = [["Rodzaj", "PPE", "Początek", "Koniec"], ["awaria", HOME, datetime(2025, 6, 10, 8), cell]]
    assert words in local.problem("outages", workbooks.xlsx(local.folder / "a.xlsx", {"A": rows})).message


def test_an_unknown_header_is_asked_about_and_the_answer_is_remembered(local):
    content = CLEAN.replace("Koniec", "Naprawiono")
    assert local.problem("outages", content).question == "mapping"
    local.load("outages", content, mapping={"Naprawiono": "Koniec"})
    assert_read(local)
    assert local.load("outages", content.replace("2025-", "2024-")).added == 2


def test_units_in_a_header_are_converted(local):
    local.load(
        "points",
        f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne (MWh);Limit jednorazowy nieplanowany [min]\n{ppe(9)};A;nn;"
        "5;8,76;90",
    )
    local.outage(ppe(9), end="2025-06-10 10:00")
    assert local.states() == [("awaiting_claim", "2.50")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"%PDF-1.4", "not a table"),
        (b"<html><table>", "HTML"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (CLEAN.replace("śnieg", '"śnieg'), "quotation mark"),
        (CLEAN.replace("śnieg", "x" * 40_000), "longer than"),
        (CLEAN.replace("śnieg,", "śnieg;"), "more cells"),
        (CLEAN.encode() + b"\xff", "encoding"),
        ("Rodzaj;Müller".encode() + b"\xff", "encoding"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_bad_file_is_refused_with_its_cause(local, content, words):
    assert words in local.problem("outages", content).message


@pytest.mark.parametrize(("member", "words"), [(b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities"), (None, "Unpacked")])
def test_a_hostile_workbook_is_refused(local, member, words):
    path = workbooks.xlsx(local.folder / "a.xlsx", {"A": TYPED})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/extra.xml", member or b"0")
        if member is None:
            archive.getinfo("xl/extra.xml").file_size = workbook_worker.LARGEST_UNPACKED + 1
    assert words in local.problem("outages", path).message


def test_too_many_rows_are_refused_before_any_is_read(local, monkeypatch):
    monkeypatch.setattr(table, "MOST_RECORDS", 2)
    assert "more than 2 rows" in local.problem("outages", CLEAN).message


def test_units_in_a_row_of_their_own_are_used(local):
    local.load("consumption", f"PPE;Od;Do;Energia\n;;;[MWh]\n{HOME};2025-06-01 00:00;2025-06-01 01:00;0,5")
    assert local.energy("2025-06-01", "2025-06-01 01:00") == (500, 0)


@pytest.mark.parametrize(("day", "notes"), [("03/04/2025", 1), ("13/04/2025", 0)])
def test_slashed_dates_that_could_be_american_get_a_note(local, day, notes):
    assert len(local.load("claims", f"PPE;Data wpływu;Dotyczy\n{HOME};{day};przerwy").notes) == notes


def test_a_spreadsheet_error_is_seen_in_xls_and_ods_too(local):
    titles, cells = ["Rodzaj", "PPE", "Początek", "Koniec"], ["awaria", HOME, "2025-06-10 08:00"]
    sheet = (book := xlwt.Workbook()).add_sheet("A")
    for down, row in enumerate((titles, cells)):
        for across, text in enumerate(row):
            sheet.write(down, across, text)
    sheet.row(1).set_cell_error(3, "#N/A!")
    book.save(str(xls := local.folder / "a.xls"))
    calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    plain = workbooks.ods(local.folder / "plain.ods", {"A": [titles, cells]})
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(ods := local.folder / "a.ods", "w") as target:
        for name in source.namelist():
            head, mark, tail = source.read(name).rpartition(b"</table:table-row>")
            error = f'<table:table-cell xmlns:c="{calc}" c:value-type="error"/>'.encode() if mark else b""
            target.writestr(name, head + error + mark + tail)
    assert ["spreadsheet error" in local.problem("outages", path).message for path in (xls, ods)] == [True, True]


def test_the_narrowest_place_counts_but_an_unknown_wider_one_is_refused(local):
    content = f"Rodzaj;Linia;Stacja;PPE;Początek;Koniec\nawaria;L1;Łąkowa;{HOME};2025-06-10 22:00;2025-06-11 06:00"
    assert local.problem("outages", content.replace("L1", "L9")).column == "Linia"
    local.load("outages", content)
    assert local.cuts() == CUTS[:1]
