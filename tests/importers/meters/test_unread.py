from decimal import Decimal

import pytest

from tests.importers import workbooks
from tests.importers.reading import lines, reading, readings_from

DAY = "2025-06-10"
HEADER, FIRST, SECOND = "Od;Do;Energia", f"{DAY} 0:00;{DAY} 1:00;12", f"{DAY} 1:00;{DAY} 2:00;7"
TABLE = lines(HEADER, FIRST, SECOND)
AS_WRITTEN = readings_from(DAY, 60, 12, 7)
HOURS = ";".join(map(str, range(1, 25)))


@pytest.mark.parametrize(
    "title",
    [
        "Zużycie energii elektrycznej za czerwiec 2025 r.",
        "Amperowo Energia Sp. z o.o.",
        "ZAKŁAD ENERGETYCZNY AMPEROWO",
        "Odbiorca: piekarnia Kłos, ul. Polna 5, 05-100 Nowy Dwór",
        "Raport zużycia – Jan Kowalski",
        "Nr licznika;A7-12345",
        "Okres: 01.06.2025 - 30.06.2025",
        "Dane 15-minutowe, taryfa C12a",
        "Wygenerowano 2025-07-01 08:15",
        "Hourly consumption report",
    ],
)
def test_who_what_and_when_get_no_question(files, title):
    assert files.readings(lines(title, TABLE)).records == AS_WRITTEN


@pytest.mark.parametrize(
    "text",
    [
        "Stała licznika: 1000 imp/kWh",
        "DANE W IMPULSACH",
        "Zużycie Gazu",
        "Średnie zużycie dobowe",
        "Zużycie od początku roku",
        "Raport z falownika - uzysk",
        "Współczynnik 40",
        "Zużycie w 0,1 kWh",
        "Zużycie od stycznia",
        "Rodzaj danych: Symulacja",
        "Strona wtórna przekładników",
    ],
)
def test_any_other_line_is_asked_about_wherever_it_stands(files, text):
    sheets = {"Dane": [row.split(";") for row in TABLE.splitlines()], "Opis": [[text]]}
    for content in (lines(text, TABLE), lines(TABLE, text), workbooks.xlsx(files.folder / "a.xlsx", sheets)):
        assert text in [problem.value for problem in files.readings(content).findings.problems]
        assert files.readings(content, harmless=(text,)).records == AS_WRITTEN


@pytest.mark.parametrize(("text", "is_asked"), [("Jednostka: Wh", True), ("Mnożna 40", True), ("Dane w kWh", False)])
def test_another_sheet_may_give_the_scale(files, text, is_asked):
    sheets = {"Dane": [row.split(";") for row in TABLE.splitlines()], "Info": [[text]]}
    assert bool(files.readings(workbooks.xlsx(files.folder / "a.xlsx", sheets)).findings.problems) == is_asked


@pytest.mark.parametrize(
    ("title", "factor"),
    [
        ("Przekładnia prądowa 50/5, napięciowa 15000/100", 1500),
        ("Przekładnia prądowa 50/5\nPrzekładnia napięciowa 15000/100", 1500),
        ("Mnożna: 1 200", 1200),
    ],
)
def test_the_question_states_the_multiplier(files, title, factor):
    assert f"is {factor}." in files.readings(lines(title, TABLE)).problem.message
    applied = files.readings(lines(title, TABLE), multiplier="apply")
    assert applied.records == readings_from(DAY, 60, 12 * factor, 7 * factor)


def test_what_a_title_or_a_footer_says_is_applied(files):
    assert files.readings(lines(TABLE, "Wartości podano w Wh")).records == readings_from(DAY, 60, "0.012", "0.007")
    by_hours = files.readings(f"Data;{HOURS}\n{DAY}{';500' * 24}\nDane w Wh")
    assert by_hours.records == readings_from(DAY, 60, *["0.5"] * 24)
    assert files.readings(lines(TABLE, "Cena w zł/MWh"), harmless=("Cena w zł/MWh",)).records == AS_WRITTEN
    assert [each.estimated for each in files.readings(lines("Odczyty szacunkowe", TABLE)).records] == [True, True]
    winter = files.readings(lines("Czas letni nie jest stosowany", TABLE), time_zone="winter")
    assert winter.records == readings_from(f"{DAY} 01:00", 60, 12, 7)


@pytest.mark.parametrize(
    ("content", "question"),
    [
        *((f"{HEADER};{title}\n{FIRST};40\n{SECOND};40", "mapping") for title in ("Wsp.", "k", "Stała licznika")),
        (f"{HEADER};Typ\n{FIRST};narastająco\n{SECOND};narastająco", "mapping"),
        (f"{HEADER};Uwagi\n{FIRST};\n{SECOND};brak dostępu do licznika", "counts"),
        (lines("Czas letni nie jest stosowany", TABLE), "time_zone"),
        (lines(HEADER, FIRST, "Oddanie do sieci", HEADER, SECOND), "harmless"),
        (lines(TABLE, ";Suma;30"), "harmless"),
        (lines(HEADER, *(f"01.0{month}.2025;28.0{month}.2025;{month * 190}" for month in range(1, 7))), "values"),
        (
            lines("Grudzień 2025", "Data;Godzina od;Godzina do;Energia", "31.12;8:00;9:00;1", "01.01;8:00;9:00;2"),
            "year",
        ),
        (f"Data;{HOURS};Suma\n{DAY};{'1;' * 24}30", "mapping"),
    ],
)
def test_what_is_left_over_is_a_question(files, content, question):
    assert files.readings(content).problem.question == question


def test_a_daily_mean_is_asked_about_even_when_mapped(files):
    content = "Od;Do;Zużycie kWh/dobę\n01.01.2025;31.01.2025;6,5"
    assert files.readings(content, mapping={"Zużycie kWh/dobę": "energy_kwh"}).problem.question == "harmless"


def test_totals_that_agree_and_harmless_columns_get_no_question(files):
    rows = [f"{FIRST};123;9,60", ";Razem;12", f"{SECOND};123;5,60", ";Razem;7", ";Ogółem;19", "Sporządził: Jan Kot"]
    assert files.readings(lines(f"{HEADER};Nr licznika;Koszt [zł]", *rows)).records == AS_WRITTEN


def test_a_meters_states_are_left_out_and_its_multiplier_is_asked_about(files):
    header = "Od;Do;Stan poprzedni;Stan bieżący;Mnożna;Zużycie [kWh]"
    assert files.readings(f"{header}\n01.01.2025;31.01.2025;100;110;20;200").problem.column == "Mnożna"


@pytest.mark.parametrize(
    ("content", "options", "kwh"),
    [
        *((f"Miesiąc;Zużycie [kWh]\n{month};744", {}, 744) for month in ("styczeń 2025", "2025-01", "01.2025")),
        ("Data odczytu;Wskazanie\n2025-01-01 0:00;100\n2025-02-01 0:00;844", {"values": "total"}, 744),
        ("Od;Do;Moc średnia [kW]\n01.01.2025;31.01.2025;0,5", {}, 372),
    ],
)
def test_ordinary_headers_need_no_mapping(files, content, options, kwh):
    assert files.readings(content, **options).records == [reading("2025-01-01", "2025-02-01", Decimal(kwh))]
