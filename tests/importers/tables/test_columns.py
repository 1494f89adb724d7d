"""Reading by columns is only quicker."""

import random

import pytest

from importers.tables import columns
from tests.helpers import FIRM, HOME

DAYS = ["2025-06-10", "11.06.2025", "2025-03-30", "2025-10-26", "2025-02-30", "1899-01-01", "2999-01-01", "10.06", ""]
CLOCKS = [" 00:00", " 08:15:20", "T23:59", " 02:30", " 02:30+01:00", " 24:00", " 8:00", " 08:00-12:00", ""]


def row(pick):
    start, end = (pick.choice(DAYS[:2] * 9 + DAYS) + pick.choice(CLOCKS[:3] * 5 + CLOCKS) for _edge in range(2))
    kind, ppe = pick.choice(["awaria", "planowana"] * 9 + ["?"]), pick.choice([HOME, FIRM] * 9 + ["5,9E+17"])
    number, notice = pick.choice(["W/1", "brak", "a.2-3_", "007"]), pick.choice(["", "01.06", "brak"])
    line = f"{number};{kind};{ppe};{start};{end};{notice}"
    return pick.choice([line] * 30 + ["", "czerwiec 2024", "Razem;3", f"{line};x"])


@pytest.mark.parametrize("zone", ["", " [UTC]"])
@pytest.mark.parametrize("seed", range(3))
def test_columns_give_what_rows_give(files, monkeypatch, zone, seed):
    pick = random.Random(seed)
    lines = [
        "Rok 2025",
        f"Numer;Rodzaj;PPE;Początek{zone};Koniec{zone};Powiadomiono",
        *(row(pick) for _row in range(300)),
    ]
    values_of, counts = columns.plain_log_values, []

    def read(stand_in):
        monkeypatch.setattr(columns, "plain_log_values", stand_in)
        result = files.rows("outages", "\n".join(lines))
        return result.found, result.findings.problems, result.findings.notes

    def counted(*arguments):
        counts.append(sum(map(bool, values := values_of(*arguments))))
        return values

    assert read(counted) == read(lambda rows, *_rest: [None] * len(rows))
    assert sum(counts) > 50


def test_plain_numbers_stay_as_they_are_written(files):
    numbers = ["0", "007", "W/2025/1", "a.2-3_4"]
    lines = [f"{number};awaria;{HOME};2025-06-10 08:00;2025-06-10 09:00" for number in numbers]
    records = files.rows("outages", "\n".join(["Numer;Rodzaj;PPE;Początek;Koniec", *lines])).records
    assert [record["number"] for record in records] == numbers
