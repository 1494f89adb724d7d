"""Lucide's icons, in the theme's colours. A name is that of a file in resources/icons/lucide."""

from functools import cache

from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QGuiApplication, QIcon, QImageReader, QPainter, QPixmap

from desktop import theme
from resources import ROOT

GAP = 4
"""Pixels between an icon and a button's text, which Qt would set too close."""


def icon(name: str, colour: str = "muted", size: int = 16, *, beside_text: bool = False) -> QIcon:
    """`colour` is a name in the palette. The icon is sharp at `size` on each connected screen."""
    return _drawn(name, theme.colour(colour).name(), theme.colour("line").name(), size, GAP * beside_text)


@cache
def _drawn(name: str, colour: str, disabled_colour: str, size: int, gap: int) -> QIcon:
    source = (ROOT / "icons" / "lucide" / f"{name}.svg").read_text("utf-8")
    source = source[source.index("<svg") :]
    made = QIcon()
    for scale in {2, *(screen.devicePixelRatio() for screen in QGuiApplication.screens())}:
        picture = _picture(source.replace("currentColor", colour), size, gap, scale)
        made.addPixmap(picture)
        made.addPixmap(picture, QIcon.Mode.Selected)
        made.addPixmap(_tinted(picture, disabled_colour), QIcon.Mode.Disabled)
    return made


def _picture(source: str, size: int, gap: int, scale: float) -> QPixmap:
    buffer = QBuffer()
    buffer.setData(source.encode())
    reader = QImageReader(buffer, b"svg")
    reader.setScaledSize(QSize(size, size) * scale)
    image = reader.read()
    return QPixmap.fromImage(image.copy(0, 0, round((size + gap) * scale), image.height()))


def _tinted(picture: QPixmap, colour: str) -> QPixmap:
    made = picture.copy()
    with QPainter(made) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
        painter.fillRect(made.rect(), colour)
    return made
