import pytest

from tests.importers.reading import lines, readings_from

DAY = "2025-06-10"


@pytest.mark.parametrize("second", [1, 2])
@pytest.mark.parametrize(
    ("titles", "row"),
    [
        ("Od;Do;Energia", f"{DAY} 0:00;{DAY} 1:00;{{}}"),
        ("Data;Wartość;Rodzaj", f"{DAY} 1:00;{{}};pobór"),
    ],
)
def test_a_column_that_tells_rows_apart_is_asked_about(files, titles, row, second):
    content = lines(f"Lp.;{titles};Miasto;Licznik", f"1;{row.format(1)};Ełk;A7", f"2;{row.format(second)};Ełk;B9")
    problem = files.readings(content).problem
    assert (problem.question, problem.column, problem.row) == ("mapping", "Licznik", 3)


def test_the_answer_settles_it(files):
    rows = [f"{DAY} {hour}:00;1;{meter}" for meter in ("A7", "B9") for hour in (1, 2)]
    content = lines("Do;Energia [kWh];Licznik", *rows)
    assert files.readings(content, mapping={"Licznik": "zone"}).records == readings_from(DAY, 60, 2, 2)
    assert files.readings(content, mapping={"Licznik": ""}).records == readings_from(DAY, 60, 1, 1)


def test_a_column_that_never_changes_is_not_asked_about(files):
    content = lines("Do;Energia [kWh];Licznik", f"{DAY} 1:00;1;A7", f"{DAY} 2:00;2;A7", f"{DAY} 2:00;2;A7")
    assert files.readings(content).records == readings_from(DAY, 60, 1, 2)


def test_the_question_comes_even_far_down(files):
    span = f"{DAY} 0:00;{DAY} 1:00"
    content = lines("Od;Do;Energia;Licznik", *[f"{span};1;A7"] * 2500, *[f"{span};2;B9"] * 3)
    assert files.readings(content).problem.column == "Licznik"
