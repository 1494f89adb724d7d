import pytest

from importers.containers.sheet import Chunk, Sheet
from importers.tables import headers
from importers.tables.claims import name_and_unit, titles_of
from models.inputs.datasets import DATASETS


def find(dataset, *lines, mapping=None):
    chunks = iter([Chunk(1, [line.split(";") for line in lines])])
    sheet = Sheet(file="a.csv", name="", form="CSV", height=len(lines), chunks=chunks)
    return headers.find(DATASETS[dataset], sheet, mapping or {})


@pytest.mark.parametrize(
    ("title", "name", "unit"),
    [
        ("Energia (czynna) [MWh]*", "energia", "mwh"),
        ("Cena [EUR/MWh]", "cena", "eur/mwh"),
        ("Zużycie w kWh:", "zuzycie", "kwh"),
        ("czas_min", "czas", "min"),
        ("Liczba godzin", "liczba godzin", ""),
        ("Nr PPE", "nr ppe", ""),
        ("MWh", "mwh", "mwh"),
        ("Początek UTC", "poczatek", "utc"),
    ],
)
def test_a_titles_name_and_unit(title, name, unit):
    assert name_and_unit(title) == (name, unit)


def test_titles_are_distinct_and_bounded():
    assert titles_of(["a", "", "", "'a", "a", "x" * 300]) == ("a", "", "", "a (4)", "a (5)", "x" * 200)


@pytest.mark.parametrize(
    ("titles", "fields"),
    [
        ("Rodzaj;Początek;Koniec;Czas trwania", "planned start end length"),
        ("Rodzaj;Początek;Czas trwania", "planned start length"),
        ("Początek data;Początek godzina;Koniec data;Koniec czas", "start start_clock end end_clock"),
        ("Początek;Godzina;Koniec;Godzina;Rodzaj;Godzina", "start start_clock end end_clock planned"),
        ("Data rozpoczęcia;Czas rozpoczęcia;Data zakończenia;Czas zakończenia", "start start_clock end end_clock"),
        ("Czas rozpoczęcia;Czas zakończenia", "start end"),
        ("Start time;End time", "start end"),
        ("Data;Godzina od;Godzina do", "date start_clock end_clock"),
        ("Rodzaj;Przyczyna data", "planned"),
        ("Początek;Od;Rozpoczęcie", "start"),
    ],
)
def test_which_field_each_column_holds(titles, fields):
    header = find("outages", titles)
    assert header.columns == {name: at for at, name in enumerate(fields.split())}
    assert header.rivals == {}


@pytest.mark.parametrize(
    ("titles", "rivals"),
    [
        ("Od;Rozpoczęcie", (0, 1)),
        ("Czas od;Czas rozpoczęcia", (0, 1)),
        ("Od;Czas od;Rozpoczęcie", (0, 1, 2)),
        ("Od;Czas od;Godzina od", (0, 1)),
    ],
)
def test_equal_claims_are_rivals(titles, rivals):
    header = find("outages", titles)
    assert (header.rivals, header.columns["start"]) == ({"start": rivals}, 0)


def test_the_users_mapping_beats_a_clean_header():
    header = find("outages", "Początek;Kiedy;Rodzaj;", mapping={"KIEDY": "start", "Rodzaj": ""})
    assert (header.columns, header.rivals, header.unused) == ({"start": 1}, {}, [0, 2])


@pytest.mark.parametrize(
    ("lines", "index"),
    [
        (["a;b;c;d", "Od;Cena"], 1),
        (["Cena", "a;b", "1;2;4", "c;d"], 1),
        (["title"] * 49 + ["", "Od;Cena"], 50),
        (["title"] * 50 + ["Od;Cena"], 0),
    ],
)
def test_which_row_is_the_header(lines, index):
    assert find("prices", *lines).index == index


def test_a_header_of_two_rows():
    header = find("outages", "Tytuł", "Rodzaj;Początek;;Koniec;", ";Data;Godzina;Data;Godz.;PPE")
    assert header.index == 2
    assert header.titles == ("Rodzaj", "Początek Data", "Początek Godzina", "Koniec Data", "Koniec Godz.", "PPE")


@pytest.mark.parametrize(
    ("below", "index", "unit"),
    [("dzień;(gr/kWh)", 4, "gr/kwh"), ("h;netto", 4, "zl/kwh"), ("2025;zł", 3, "zl/kwh"), ("a;b", 3, "zl/kwh")],
)
def test_a_row_of_units(below, index, unit):
    header = find("prices", "", "", "", "Od;Cena [zł/kWh];Do;Źródło", below)
    assert (header.index, header.units["price"]) == (index, unit)


@pytest.mark.parametrize(
    ("dataset", "titles", "has_ppe", "missing"),
    [
        ("outages", "Rodzaj;Początek", False, ["ppe"]),
        ("outages", "Rodzaj;Początek", True, []),
        ("outages", "Stacja;Data;Godzina od", False, ["planned"]),
        ("outages", "Linia;Rodzaj;Data", False, ["start"]),
        ("outages", "Linia;Rodzaj;Koniec;Godzina od", False, ["start"]),
        ("consumption", "Data;Energia", False, ["ppe"]),
        ("consumption", "PPE;Energia", False, ["start", "end"]),
        ("manual-entries", "Podstawa;Początek;Uzasadnienie", True, ["end"]),
        ("outages", "Linia;Rodzaj;Koniec", False, ["start"]),
        ("prices", "Od;Do", False, ["price"]),
    ],
)
def test_missing_fields(dataset, titles, has_ppe, missing):
    assert [each.name for each in headers.missing_fields(DATASETS[dataset], find(dataset, titles), has_ppe)] == missing
