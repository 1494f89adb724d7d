import pytest

from tests.helpers import FLAT, HOME, ppe


def hours(*values):
    rows = [f"{HOME};2025-06-01 {hour:02}:00;2025-06-01 {hour + 1:02}:00;{value}" for hour, value in enumerate(values)]
    return "\n".join(["PPE;Od;Do;Energia", *rows])


def test_a_second_file_counts_each_reading_as_added_replaced_or_unchanged(local):
    assert local.load("consumption", hours(0, 2, 0)).added == 3
    problem = local.problem("consumption", hours(0, 2, 5, 0, 7))
    assert (problem.row, problem.question) == (4, "replace") and "stored as 0" in problem.message
    report = local.load("consumption", hours(0, 2, 5, 0, 7), replace="korekta")
    assert (report.added, report.replaced, report.unchanged) == (2, 1, 2)
    assert local.energy("2025-06-01 00:00", "2025-06-01 06:00") == (14, 3600)


@pytest.mark.parametrize(
    ("first", "last", "fits"), [(2, 5, False), (6, 9, False), (1, 4, True), (7, 10, True), (5, 7, True)]
)
def test_equally_long_readings_may_touch_but_not_overlap(local, first, last, fits):
    def reading(code, first, last):
        return f"PPE;Od;Do;Energia\n{code};2025-06-{first:02} 08:00;2025-06-{last:02} 08:00;30"

    local.load("consumption", reading(HOME, 4, 7))
    local.load("consumption", reading(FLAT, first, last))
    problems = local.attempt("consumption", reading(HOME, first, last)).problems
    assert ["equally long" in each.message for each in problems] == ([] if fits else [True])


def test_an_unknown_point_is_named_once_at_its_first_row(local):
    (problem,) = local.attempt("consumption", hours(1, 2, 3).replace(HOME, ppe(9))).problems
    assert (problem.row, problem.value) == (2, ppe(9))
