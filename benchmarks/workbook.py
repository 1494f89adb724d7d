"""The peer: a LibreOffice workbook that sums the same year, as an operator without the program would.

It has a row for each stage at each point, sorted so that a running sum does what SUMIFS would take hours for. It finds
the time beyond the two limits, and does no merging, notices, contracts or money.
"""

import sqlite3
import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from xlsxwriter import Workbook

from benchmarks import clock
from models.rules.calendar import DAY

_ROWS = """SELECT point_id, planned, start, "end" FROM stage_point JOIN stage ON id = stage_id ORDER BY 1, 2, 3"""
_FORMULAS = (
    "=(D{row}-C{row})*24",
    "=IF(AND(A{row}=A{above},B{row}=B{above}),F{above},0)+IF(AND(E{row}>0.05,E{row}<=24),E{row},0)",
    "=MAX(0,E{row}-IF(B{row},16,24),MIN(E{row},F{row}-IF(B{row},35,48)))",
)
"""Hours, the yearly sum so far, and the excess."""


def _write(path: Path, rows: Iterable[tuple[int, int, int, int]]) -> None:
    with Workbook(path.with_suffix(".part"), {"constant_memory": True}) as book:
        sums, log = book.add_worksheet("Sumy"), book.add_worksheet("Przerwy")
        for index, (point_id, planned, start, end) in enumerate(rows, 1):
            log.write_row(index, 0, (point_id, planned, start / DAY, end / DAY))
            for column, formula in enumerate(_FORMULAS, 4):
                log.write_formula(index, column, formula.format(row=index + 1, above=index), value="")
        sums.write_formula(0, 0, "=SUM(Przerwy!G:G)", value="")
    path.with_suffix(".part").rename(path)


def file_of(register: Path) -> Path:
    if not (path := register.with_suffix(".xlsx")).exists():
        with closing(sqlite3.connect(register)) as connection:
            _write(path, connection.execute(_ROWS))
    return path


def _summed(path: Path, scratch: Path) -> tuple[float, float]:
    """The seconds, and the hours beyond a limit."""
    began = clock.now()
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "--outdir", str(scratch), str(path)]
    subprocess.run(command, capture_output=True, check=True)
    return clock.now() - began, float((scratch / f"{path.stem}.csv").read_text("utf-8").strip('"\n').replace(",", "."))


def seconds_to_sum(register: Path) -> float:
    """Opening and calculating, less what an empty workbook takes."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        _write(scratch / "empty.xlsx", ())
        start = min(_summed(scratch / "empty.xlsx", scratch)[0] for _run in range(2))
        seconds, hours = _summed(file_of(register), scratch)
    assert hours > 0
    return seconds - start
