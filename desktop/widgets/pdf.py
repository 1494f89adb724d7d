"""Showing, opening and printing PDFs."""

import sys
from collections.abc import Callable

from more_itertools import chunked
from PySide6.QtCore import QBuffer, QByteArray, QMargins, QObject, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QGuiApplication,
    QKeySequence,
    QPageSize,
    QPainter,
    QPalette,
    QResizeEvent,
    QShortcut,
    QWheelEvent,
)
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QPushButton, QWidget

from desktop import theme
from desktop.widgets import ask
from desktop.widgets.basics import Label, button, column, row
from desktop.widgets.page import tooltip
from desktop.widgets.questions import busy
from models.errors import Progress, Unavailable
from resources.i18n import _

_PLAY = 3
_EDGE = 15
"""In points: by how much sizes of one paper differ, and the margin that printers leave blank."""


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


def _draw_page(painter: QPainter, document: QPdfDocument, page: int, printer: QPrinter) -> None:
    """At full size, so that the address meets the envelope's window. A larger page is turned and shrunk to fit."""
    size = document.pagePointSize(page)
    paper = QSizeF(printer.pageLayout().fullRectPoints().size())
    place = QRectF(QPointF(), size)
    painter.save()
    painter.scale(printer.resolution() / 72, printer.resolution() / 72)
    if size.width() > paper.width() + _PLAY or size.height() > paper.height() + _PLAY:
        painter.translate(paper.width() / 2, paper.height() / 2)
        if (size.width() > size.height()) != (paper.width() > paper.height()):
            painter.rotate(-90)
            paper.transpose()
        place.setSize(size.scaled(paper - QSizeF(2 * _EDGE, 2 * _EDGE), Qt.AspectRatioMode.KeepAspectRatio))
        place.moveCenter(QPointF())
    painter.drawImage(place, document.render(page, (place.size() * 300 / 72).toSize()))
    painter.restore()


def paint(data: bytes, printer: QPrinter, progress: Progress) -> None:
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
            if page is not None:
                _draw_page(painter, document, page, printer)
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


STEPS = (0.25, 0.33, 0.5, 0.67, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0)
_NOTCH = 120
"""Qt's units in one step of a mouse's wheel."""
_PER_NOTCH = 1.15
_MARGIN = 10
_Mode = QPdfView.ZoomMode


class Sheets(QPdfView):
    rescaled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Preview"))
        self.setPageMode(QPdfView.PageMode.MultiPage)
        self.setZoomMode(_Mode.FitToWidth)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setDocumentMargins(QMargins(_MARGIN, _MARGIN, _MARGIN, _MARGIN))
        self.setPageSpacing(_MARGIN)
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Dark, theme.colour("line"))
        self.setPalette(palette)

    def page_count(self) -> int:
        return document.pageCount() if (document := self.document()) else 0

    def scale(self) -> float:
        """1 is the paper's own size. Qt does not tell the scale of a fitted page."""
        if self.zoomMode() == _Mode.Custom or not self.page_count():
            return self.zoomFactor()
        pixels_per_point = QGuiApplication.primaryScreen().logicalDotsPerInch() / 72
        page = self.document().pagePointSize(0) * pixels_per_point
        across = (self.viewport().width() - 2 * _MARGIN) / max(1, page.width())
        down = (self.viewport().height() - _MARGIN) / max(1, page.height())
        return max(0.01, across if self.zoomMode() == _Mode.FitToWidth else min(across, down))

    def zoom(self, scale: float, around: QPointF | None = None) -> None:
        """What is at `around`, or else in the middle, stays there."""

        def change() -> None:
            self.setZoomFactor(max(STEPS[0], min(scale, STEPS[-1])))
            self.setZoomMode(_Mode.Custom)

        self._keeping(QPointF(self.viewport().rect().center()) if around is None else around, change)

    def step_in(self) -> None:
        self.zoom(next((step for step in STEPS if step > self.scale() * 1.02), STEPS[-1]))

    def step_out(self) -> None:
        self.zoom(next((step for step in reversed(STEPS) if step < self.scale() / 1.02), STEPS[0]))

    def fit_width(self) -> None:
        self._keeping(QPointF(self.viewport().width() / 2, 0), lambda: self.setZoomMode(_Mode.FitToWidth))

    def fit_page(self) -> None:
        page = self.pageNavigator().currentPage()
        self.setZoomMode(_Mode.FitInView)
        bar = self.verticalScrollBar()
        bar.setValue((bar.maximum() + bar.pageStep()) * page // max(1, self.page_count()))
        self.rescaled.emit()

    def _keeping(self, place: QPointF, change: Callable[[], None]) -> None:
        bars = ((self.horizontalScrollBar(), place.x()), (self.verticalScrollBar(), place.y()))
        shares = [(bar.value() + at) / max(1, bar.maximum() + bar.pageStep()) for bar, at in bars]
        change()
        for (bar, at), share in zip(bars, shares, strict=True):
            bar.setValue(round(share * (bar.maximum() + bar.pageStep()) - at))
        self.rescaled.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(self.scale() * _PER_NOTCH ** (event.angleDelta().y() / _NOTCH), event.position())
            event.accept()
        else:
            super().wheelEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.rescaled.emit()


def _tool(name: str, icon: str, action: Callable[[], object], *keys: str) -> QPushButton:
    made = button("", action, quiet=True, icon=icon)
    made.setAccessibleName(name)
    made.setToolTip(tooltip(f"{name} ({keys[0]})" if keys else name))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    for key in keys:
        QShortcut(QKeySequence(key), made, made.click)
    return made


class PdfView(QWidget):
    """The zoom stays when another document is presented."""

    def __init__(self) -> None:
        super().__init__()
        self.data = b""
        self._shown: QPdfDocument | None = None
        self.sheets = sheets = Sheets()
        self._page = Label("", "muted", wrap=False)
        self._scale = Label("", "muted", wrap=False)
        self._scale.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._scale.setFixedWidth(44)
        self._smaller = _tool(_("Zoom out"), "zoom-out", sheets.step_out, "Ctrl+-")
        self._larger = _tool(_("Zoom in"), "zoom-in", sheets.step_in, "Ctrl++", "Ctrl+=")
        self._fitting = {
            _Mode.FitToWidth: _tool(_("Fit the width"), "move-horizontal", sheets.fit_width, "Ctrl+0"),
            _Mode.FitInView: _tool(_("Fit the whole page"), "maximize", sheets.fit_page),
        }
        for control in self._fitting.values():
            control.setCheckable(True)
        tools = row(self._page, None, self._smaller, self._scale, self._larger, *self._fitting.values())
        tools.setSpacing(2)
        self.setLayout(column(tools, (sheets, 1)))
        self.setFocusProxy(sheets)
        sheets.rescaled.connect(self._show_state)
        sheets.pageNavigator().currentPageChanged.connect(self._show_state)
        self._show_state()

    def present(self, data: bytes) -> None:
        if data != self.data:
            old = self._shown
            self.data = data
            self._shown = opened_pdf(data, self) if data else QPdfDocument(self)
            self.sheets.setDocument(self._shown)
            self.sheets.verticalScrollBar().setValue(0)
            if old:
                old.deleteLater()
            self._show_state()

    def _show_state(self) -> None:
        count, scale = self.sheets.page_count(), self.sheets.scale()
        page = min(count, self.sheets.pageNavigator().currentPage() + 1)
        if count:
            self._page.setText(_("Page {page} of {last}", page=page, last=count))
        else:
            self._page.setText(_("This PDF cannot be shown.") if self.data else "")
        self._scale.setText(f"{scale * 100:.0f} %" if count else "")
        self._smaller.setEnabled(bool(count) and scale > STEPS[0])
        self._larger.setEnabled(bool(count) and scale < STEPS[-1])
        for mode, control in self._fitting.items():
            control.setEnabled(bool(count))
            control.setChecked(bool(count) and mode == self.sheets.zoomMode())
