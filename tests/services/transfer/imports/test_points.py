from datetime import date

import pytest

from models.searching import Query
from services.recording import points
from tests.helpers import ppe

HEADER = "PPE;Odbiorca;Napięcie;Grupa;Stacja;Umowa od;Umowa do"
FIRST = f"{ppe(9)};Pierwszy;nN;V;Stara;;2024-12-31"
SECOND = f"{ppe(9)};Drugi;nN;V;Nowa;2025-01-01;"


def customers(office):
    return {
        each.customer: (each.station, each.last_day) for each in points.search(office.register, Query(ppe(9))).items
    }


@pytest.mark.parametrize(("second", "station"), [(SECOND, "Nowa"), (SECOND.replace("Nowa", ""), "Stara")])
def test_rows_of_one_point_are_its_customers_and_the_latest_place_given_counts(local, second, station):
    content = "\n".join((HEADER, second, FIRST, FIRST))
    report = local.load("points", content)
    assert (report.added, report.unchanged) == (2, 1)
    assert customers(local) == {"Pierwszy": (station, date(2024, 12, 31)), "Drugi": (station, None)}
    again = local.load("points", content)
    assert (again.added, again.replaced, again.unchanged) == (0, 0, 3)


def test_contracts_that_overlap_in_a_file_are_refused(local):
    problem = local.problem("points", "\n".join((HEADER, FIRST, SECOND.replace("2025-01-01", "2024-12-31"))))
    assert (problem.row, problem.column) == (3, "Umowa od")


def test_a_row_cannot_stretch_a_contract_over_a_stored_one(local):
    local.load("points", "\n".join((HEADER, FIRST, SECOND)))
    stretched = FIRST.replace("2024-12-31", "2025-01-01")
    assert "contract of Drugi" in local.problem("points", f"{HEADER}\n{stretched}", replace="data").message


def test_a_row_without_dates_speaks_of_its_namesake_or_else_of_the_latest_contract(local):
    local.load("points", "\n".join((HEADER, FIRST, SECOND)))
    short = f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(9)};{{}};nN;V"
    assert local.load("points", short.format("Pierwszy")).unchanged == 1
    assert "“Drugi”" in local.problem("points", short.format("Trzeci")).message
