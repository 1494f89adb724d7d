"""What remarks, titles, sheets, comments and colours say beside a log's or a register's rows."""

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

from models.rules.records import Scope
from tests import helpers
from tests.helpers import FIRM, at, ppe
from tests.importers import workbooks

TITLES = "Rodzaj;Stacja;Początek;Koniec"
ROW = "planowa;Huta;10.06.2025 8:00;10.06.2025 10:00"
POINTS = "PPE;Odbiorca;Napięcie;Grupa;Stacja"


def asked(local, dataset, content, **options):
    return [(problem.question, problem.value) for problem in local.attempt(dataset, content, **options).problems]


def book(local, **sheets):
    rows = {name: [line.split(";") for line in text.splitlines()] for name, text in sheets.items()}
    return workbooks.xlsx(local.folder / "a.xlsx", rows)


@pytest.mark.parametrize(
    ("remark", "question"),
    [
        ("brygada nie dojechała", "counts"),
        ("zasilanie wróciło o 9:15", "counts"),
        ("przełączono po 20 min", "counts"),
        ("dot. st. Leśna", "mapping"),
        ("obw. 2", "mapping"),
        ("odłączony za długi", "mapping"),
        ("awaria kabla", "harmless"),
        ("wymiana izolatora, zgłosił sołtys o 8:05", ""),
        ("przegląd stacji Huta od 8:00 do 10:00", ""),
        ("przyczyny nie ustalono, bez uwag", ""),
        ("bocian na linii 15 kV, słup 12", ""),
    ],
)
def test_a_remark_that_says_more_than_a_cause_is_asked_about(local, remark, question):
    assert asked(local, "outages", f"{TITLES};Uwagi\n{ROW};{remark}") == ([(question, remark)] if question else [])


@pytest.mark.parametrize(
    ("above", "below", "question"),
    [
        ("Dziennik (na czerwono)", "", "harmless"),
        ("Harmonogram - projekt", "", "harmless"),
        ("", "WYŁĄCZENIA ODWOŁANE", "harmless"),
        ("", "* godziny wg UTC", "time_zone"),
        ("Zakład Energetyczny Amperowo - rejestr przerw (czerwiec 2025)", "Dane z dziennika RDM Amperowo", ""),
    ],
)
def test_a_title_or_a_footer_that_says_more_is_asked_about(local, above, below, question):
    expected = [(question, above or below)] if question else []
    assert asked(local, "outages", f"{above}\n{TITLES}\n{ROW}\n{below}") == expected


@pytest.mark.parametrize(
    ("title", "days", "value"),
    [("styczeń 2025", ["30.12"], "30.12"), ("grudzień 2024", ["2.01"], "2.01"), ("2024", ["30.12", "2.01"], "2.01")],
)
def test_a_titles_year_is_not_carried_over_new_year(local, title, days, value):
    content = f"Awarie {title}\nStacja;Data;Od;Do;Rodzaj" + "".join(f"\nHuta;{day};8;9;A" for day in days)
    assert asked(local, "outages", content) == [("year", value)]


@pytest.mark.parametrize("read_as", ["cause", ""])
def test_a_remark_that_narrows_the_place_is_answered_knowingly_and_each_time(local, read_as):
    content = f"{TITLES};Uwagi\n{ROW.replace('Huta', 'Łąkowa')};tylko obwód 1"
    answers = {"mapping": {"Uwagi": read_as}, "counts": {"Uwagi:tylko obwód 1": "yes"}}
    assert (
        "whole of: Station Łąkowa (2 points)" in local.problem("outages", content, mapping=answers["mapping"]).message
    )
    assert local.attempt("outages", content, dry_run=True, **answers).first_rows["file.csv"][0].points == 2
    local.load("outages", content, **answers)
    assert asked(local, "outages", content) == [("counts", "tylko obwód 1")]


def test_a_row_that_would_widen_a_stored_outage_is_marked_and_asked_about(local):
    local.outage(Scope(station="Łąkowa", circuit="1"), "2025-06-10 08:05", "2025-06-10 10:00")
    content = f"{TITLES}\n{ROW.replace('Huta', 'Łąkowa')}\n{ROW}"
    (preview,) = local.attempt("outages", content, dry_run=True).previews
    assert [mark.name for mark in preview.marks_of_rows([])] == ["HEADER", "LEFT_OVER", "READ"]
    (question,) = helpers.asked(local.load, "outages", content)
    assert "Station Łąkowa (2 points) while outage" in question and "circuit 1" in question
    assert helpers.asked(local.load, "outages", content.replace("10.06", "11.06")) == []


def test_a_fault_begins_when_it_is_reported(local):
    local.load("outages", "Rodzaj;Stacja;Data zgłoszenia;Data usunięcia\n" + ROW.replace("planowa", "awaria"))
    assert local.cuts() == [(FIRM, at("2025-06-10 08:00"), at("2025-06-10 10:00"), False)]


def test_a_sheets_name_and_its_other_version_of_an_outage_are_asked_about(local):
    path = book(local, Czerwiec=f"{TITLES}\n{ROW}", Poprawiony=f"{TITLES}\n{ROW.replace('10:00', '9:00')}")
    assert asked(local, "outages", path) == [("harmless", "Poprawiony"), ("sheet", "Poprawiony")]
    assert asked(local, "outages", path, harmless=("Poprawiony",)) == [("harmless", "10.06.2025 10:00")]


def test_a_comment_and_a_colour_are_asked_about_but_stripes_are_not(local):
    path = book(local, Log="\n".join([TITLES, *(ROW.replace("10.06", f"{day}.06") for day in range(10, 14))]))
    sheet = openpyxl.load_workbook(path).active
    sheet["A3"].fill = sheet["A5"].fill = PatternFill("solid", fgColor="EEEEEE")
    sheet.parent.save(path)
    assert not local.attempt("outages", path, dry_run=True).problems
    sheet["B2"].font, sheet["D3"].comment = Font(color="FF0000"), Comment("do wyjaśnienia", "")
    sheet.parent.save(path)
    assert dict(map(reversed, asked(local, "outages", path))) == {
        "do wyjaśnienia": "counts",
        "tekst FF0000 | tło EEEEEE": "counts",
    }
    counts = {"Komentarz:do wyjaśnienia": "no", "Kolor:tekst FF0000": "no", "Kolor:tło EEEEEE": "yes"}
    assert local.load("outages", path, counts=counts).added == 2


@pytest.mark.parametrize(
    ("title", "first", "second", "question"),
    [
        ("Status", "aktywny", "zawieszony", "counts"),
        ("Umowa", "czynna", "stara", "counts"),
        ("Uwagi", "", "licznik zdjęty 03.2025", "counts"),
        ("Uwagi", "", "respirator", "mapping"),
        ("Układ", "bezpośredni", "pośredni", ""),
    ],
)
def test_a_registers_statuses_and_remarks_are_asked_about(local, title, first, second, question):
    content = f"{POINTS};{title}\n{ppe(8)};A;nN;V;Huta;{first}\n{ppe(9)};B;nN;V;Huta;{second}"
    assert asked(local, "points", content) == ([(question, second)] if question else [])


@pytest.mark.parametrize("name", ["Lesna", "St. Huta"])
def test_a_station_named_nearly_as_another_is_asked_about(local, name):
    content = f"{POINTS}\n{ppe(9)};A;nN;V;{name}"
    assert asked(local, "points", content) == [("harmless", name)]
    assert local.load("points", content, harmless=(name,)).added == 1
