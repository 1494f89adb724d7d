import pytest

from services.recording import outages
from tests.helpers import FAR, FIRM, FLAT, HOME
from tests.importers import workbooks


def log(titles, cells):
    return f"Rodzaj;Początek;Koniec;{titles}\nawaria;10.06.2025 8:00;10.06.2025 9:00;{cells}"


@pytest.mark.parametrize(
    ("titles", "cells", "points"),
    [
        ("Stacja", "Huta, lesna", [FIRM, FAR]),
        ("Stacja", '"Huta\nLeśna"', [FIRM, FAR]),
        ("Linia;Stacja", "L1 i L2;Huta/Leśna", [FIRM, FAR]),
        ("Linia;Stacja;Obwód", "L1;cała linia;-", [HOME, FLAT, FIRM]),
        ("Stacja;Obwód", "Łąkowa;1, 2", [HOME, FLAT]),
        ("PPE", f"{HOME}, {FAR}", [HOME, FAR]),
        ("Obiekt", f"L2, Huta, {HOME}", [HOME, FIRM, FAR]),
    ],
)
def test_a_cell_may_list_several_places(local, titles, cells, points):
    local.load("outages", log(titles, cells))
    assert sorted(each[0] for each in local.cuts()) == points
    assert local.load("outages", log(titles, cells)).added == 0


@pytest.mark.parametrize(
    ("titles", "cells", "value"),
    [("Stacja", "Huta, Nowa", "Nowa"), ("Stacja;Obwód", "Huta, Leśna;1", "1"), ("Obiekt", "Nowa", "Nowa")],
)
def test_one_unclear_place_refuses_the_row(local, titles, cells, value):
    assert local.problem("outages", log(titles, cells)).value == value


def test_numbers_that_restart_on_each_sheet_stay_separate_outages(local):
    titles = ["Numer", "Rodzaj", "Stacja", "Data", "Godziny"]
    sheets = {
        "maj": [titles, [1, "awaria", "Huta", "10.05.2025", "8-9"]],
        "czerwiec": [titles, [1, "awaria", "Huta", "10.06.2025", "8-9"], [2, "awaria", "Huta", "11.06.2025", "8-9"]],
    }
    path = workbooks.xlsx(local.folder / "a.xlsx", sheets)
    local.load("outages", path)
    numbers = [outages.detail(local.register, each).outage.number for each in (1, 2, 3)]
    assert (sorted(numbers), local.load("outages", path).unchanged) == (["1", "1 (czerwiec)", "2 (czerwiec)"], 3)
