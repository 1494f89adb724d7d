"""Opening and printing PDFs."""

import sys

from more_itertools import chunked
from PySide6.QtCore import QBuffer, QByteArray, QObject, QSize
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from desktop.widgets import ask
from desktop.widgets.questions import busy
from models.errors import Progress, Unavailable
from resources.i18n import _


def opened_pdf(data: bytes, owner: QObject | None) -> QPdfDocument:
    document = QPdfDocument(owner) if owner else QPdfDocument()
    buffer = QBuffer(document)
    buffer.setData(QByteArray(data))
    buffer.open(QBuffer.OpenModeFlag.ReadOnly)
    document.load(buffer)
    return document


def _sides(page_count: int, printer: QPrinter) -> list[int | None]:
    """The pages in the order of printing, with the copies that the printer does not make itself. None is blank."""
    ranges = printer.pageRanges()
    pages: list[int | None] = [page for page in range(page_count) if ranges.isEmpty() or ranges.contains(page + 1)]
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    if copies == 1:
        return pages
    per_sheet = 1 if printer.duplex() == QPrinter.DuplexMode.DuplexNone else 2
    pages += [None] * (len(pages) % per_sheet)  # No copy begins on the back of another.
    if printer.collateCopies():
        return pages * copies
    return [page for sheet in chunked(pages, per_sheet) for page in sheet * copies]


def paint(data: bytes, printer: QPrinter, progress: Progress) -> None:
    """At full size, so that the address meets the envelope's window."""
    document = opened_pdf(data, None)
    sides = _sides(document.pageCount(), printer)
    painter = QPainter()
    printer.setFullPage(True)
    if not painter.begin(printer):
        raise Unavailable(_("The printer did not accept the document."))
    try:
        for done, page in enumerate(sides):
            progress(done, len(sides))
            if done:
                printer.newPage()
            if page is None:
                continue
            size = document.pagePointSize(page)
            scale = printer.resolution() / 72
            image = document.render(page, QSize(round(size.width() * 300 / 72), round(size.height() * 300 / 72)))
            painter.save()
            painter.scale(scale * size.width() / image.width(), scale * size.height() / image.height())
            painter.drawImage(0, 0, image)
            painter.restore()
    except BaseException:
        printer.abort()
        raise
    finally:
        painter.end()


def print_pdf(parent: QWidget, data: bytes) -> None:
    if sys.platform == "win32" and not QPrinterInfo.availablePrinterNames():  # Its dialog would silently not open.
        ask.tell(parent, _("This computer has no printer. Add one in Windows, or save the PDF."), warning=True)
        return
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    dialog = QPrintDialog(printer, parent)
    if dialog.exec():
        busy(parent, lambda progress: paint(data, printer, progress))
    dialog.deleteLater()
