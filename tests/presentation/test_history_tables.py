from datetime import date
from types import SimpleNamespace

from models.searching import Paged
from presentation import formats
from presentation.tables import history_tables


def test_a_day_is_named_and_written_as_everywhere_else():
    after = {"number": "BON/2026/00001", "day": "2026-03-02"}
    entry = SimpleNamespace(id=1, at=0, who="ala", reason="", entity="letter", action="posted", before={}, after=after)
    (row,) = history_tables.history(Paged([entry], 1)).rows
    assert row.cells[-1] == f"Number: BON/2026/00001; Date: {formats.day(date(2026, 3, 2))}"
