from models.results.lists import Origin
from services.recording import facts
from services.transfer.imports.undo import undo
from tests.helpers import FIRM, HOME, ppe


def test_a_repeated_row_counts_once_and_a_contradicting_one_names_the_first(local):
    assert "row 2" in local.problem("wages", "Rok;Wynagrodzenie\n2030;9000\n2030;9001").message
    report = local.load("wages", "Rok;Wynagrodzenie\n2030;9000\n2031;9500\n2030;9000")
    assert (report.added, report.unchanged, [each.row for each in report.notes]) == (2, 1, [4])


def test_a_price_replaces_all_that_it_overlaps_and_undoing_brings_them_back(local):
    def prices():
        found = facts.listed_facts(local.register, "prices")
        return [each.values["price"] for each in found if each.origin == Origin.ENTERED]

    local.load("prices", "Od;Do;Cena\n2027-01-01;2027-06-30;600\n2027-07-01;2027-12-31;700")
    year = "Od;Do;Cena\n2027-01-01;2027-12-31;650"
    assert "overlaps the period" in local.problem("prices", year).message
    report = local.load("prices", year, replace="jedna cena")
    assert (report.replaced, prices()) == (1, [650, 500])
    undo(local.register, report.batch_id)
    assert prices() == [700, 600, 500]


def test_a_standard_must_fit_the_points_voltage(local):
    report = local.attempt(
        "breaches", f"PPE;Punkt;Data\n{FIRM};5;2025-06-01\n{HOME};5;2025-06-01\n{ppe(9)};1;2025-06-01"
    )
    assert [(each.row, each.column) for each in report.problems] == [(3, "Punkt"), (4, "PPE")]
