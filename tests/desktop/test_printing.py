import io
from pathlib import Path
from types import SimpleNamespace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QSize
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter
from reportlab.pdfgen.canvas import Canvas

from desktop.widgets import pdf
from desktop.widgets.pdf import paint
from models.errors import no_progress


class Printer(QPrinter):
    """Prints to a file, as one that makes copies itself or one that does not."""

    makes_copies = False
    sides = QPrinter.DuplexMode.DuplexNone

    def supportsMultipleCopies(self):
        return self.makes_copies

    def duplex(self):
        return self.sides


def three_pages():
    """Each is as many inches wide as its number."""
    canvas = Canvas(output := io.BytesIO())
    for number in (1, 2, 3):
        canvas.setPageSize((72 * number, 72))
        canvas.showPage()
    canvas.save()
    return output.getvalue()


@pytest.fixture
def printer(tmp_path):
    printer = Printer()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setCopyCount(2)
    printer.setCollateCopies(True)
    return printer


def printed(printer):
    """The pages' numbers; 0 is a blank one."""
    paint(three_pages(), printer, no_progress)
    pages = PdfReader(printer.outputFileName()).pages
    pictures = ([page["/Resources"]["/XObject"][name] for name in page["/Resources"]["/XObject"]] for page in pages)
    return [each[0]["/Width"] // 300 if each else 0 for each in pictures]


@pytest.mark.parametrize(
    ("collated", "sides", "pages"),
    [
        (True, "DuplexNone", [1, 2, 3, 1, 2, 3]),
        (False, "DuplexNone", [1, 1, 2, 2, 3, 3]),
        (True, "DuplexLongSide", [1, 2, 3, 0, 1, 2, 3, 0]),
        (False, "DuplexLongSide", [1, 2, 1, 2, 3, 0, 3, 0]),
    ],
)
def test_every_copy_is_printed_on_sheets_of_its_own(printer, collated, sides, pages):
    printer.setCollateCopies(collated)
    printer.sides = QPrinter.DuplexMode[sides]
    assert printed(printer) == pages


def test_copies_are_left_to_a_printer_that_makes_them(printer):
    printer.makes_copies = True
    assert printed(printer) == [1, 2, 3]


def test_copies_hold_only_the_chosen_pages(printer):
    printer.setFromTo(2, 9)
    assert printed(printer) == [2, 3, 2, 3]


def test_windows_with_no_printer_says_so(clerk, monkeypatch):
    monkeypatch.setattr(pdf, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(pdf.QPrinterInfo, "availablePrinterNames", list)
    pdf.print_pdf(clerk.window, three_pages())
    assert "no printer" in clerk.wait().text()


@pytest.mark.parametrize("size", [(842, 595), (2400, 1700), (1200, 1700)])
def test_a_landscape_or_large_scan_prints_whole(printer, size):
    canvas = Canvas(output := io.BytesIO(), size)
    canvas.rect(0, 0, *size, fill=1)
    canvas.save()
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    paint(output.getvalue(), printer, no_progress)
    sheet = pdf.opened_pdf(Path(printer.outputFileName()).read_bytes(), None).render(0, QSize(210, 297))
    inked = [sheet.pixelColor(*place).alpha() > 0 for place in ((1, 148), (208, 148), (105, 295), (12, 14), (198, 283))]
    assert inked == [False, False, False, True, True]
