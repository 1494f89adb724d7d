"""What the targets are measured against. Each times only its own work."""

import csv
import sqlite3
from contextlib import closing
from pathlib import Path
from statistics import median

from pypdf import PdfReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from benchmarks import clock
from resources import ROOT

BARE_WINDOW = """
import time
import sqlalchemy
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = QMainWindow()
window.show()
application.processEvents()
print(time.process_time(), flush=True)
"""


def fetch(folder: Path) -> float:
    """F: the median of three bare fetches of a million rows."""
    return median(_fetch(folder) for _run in range(3))


def _fetch(folder: Path) -> float:
    with closing(sqlite3.connect(folder / "baseline.sqlite")) as connection:
        with connection:
            connection.execute("CREATE TABLE IF NOT EXISTS rows (a INTEGER, b INTEGER, c INTEGER)")
            if not connection.execute("SELECT 1 FROM rows").fetchone():
                rows = (
                    (number // 10, 1_735_000_000_000 + number, 1_736_000_000_000 + number)
                    for number in range(1_000_000)
                )
                connection.executemany("INSERT INTO rows VALUES (?, ?, ?)", rows)
        began = clock.now()
        fetched = connection.execute("SELECT a, b, c FROM rows").fetchall()
        took = clock.now() - began
    assert len(fetched) == 1_000_000
    return took


def iterate(path: Path) -> float:
    began = clock.now()
    with path.open(encoding="utf-8", newline="") as file:
        for _row in csv.reader(file, delimiter=";"):
            pass
    return clock.now() - began


def letters(sample: Path, count: int, folder: Path) -> float:
    """The text of one real letter, line by line in one font, a file each."""
    pages = [page.extract_text().splitlines() for page in PdfReader(sample).pages]
    pdfmetrics.registerFont(TTFont("Bare", ROOT / "fonts" / "Lato-Regular.ttf"))
    began = clock.now()
    for number in range(count):
        canvas = Canvas(str(folder / f"bare-{number}.pdf"))
        for lines in pages:
            text = canvas.beginText(50, 800)
            text.setFont("Bare", 8)
            text.textLines(lines)
            canvas.drawText(text)
            canvas.showPage()
        canvas.save()
    return clock.now() - began
