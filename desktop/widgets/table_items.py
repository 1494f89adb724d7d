"""Putting a listing into Qt's own model.

Painting then needs no Python, and stays smooth while another thread calculates.
"""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QStandardItem, QStandardItemModel

from desktop import theme
from desktop.widgets.badges import TONE_ROLE
from presentation.colours import Tone
from presentation.listing import NUMERIC, Column, Listing

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def set_headers(model: QStandardItemModel, columns: Sequence[Column[Any]]) -> None:
    for at, column in enumerate(columns):
        item = QStandardItem(column.title)
        item.setTextAlignment(_RIGHT if column.type in NUMERIC else _LEFT)
        model.setHorizontalHeaderItem(at, item)


def append_rows(model: QStandardItemModel, listing: Listing, texts: Sequence[Sequence[str]]) -> None:
    has_status = any(column.is_status for column in listing.columns)
    brushes = {tone: QBrush(theme.colour(tone)) for tone in {row.tone for row in listing.rows}}
    model.setColumnCount(len(listing.columns))
    for row, cells in zip(listing.rows, texts, strict=True):
        items = [QStandardItem(text) for text in cells]
        for item, column in zip(items, listing.columns, strict=True):
            if column.type in NUMERIC:
                item.setTextAlignment(_RIGHT)
            if column.is_status:
                item.setData(str(row.tone), TONE_ROLE)
            elif row.tone and (row.tone == Tone.MUTED or not has_status):
                item.setForeground(brushes[row.tone])
        model.appendRow(items)
