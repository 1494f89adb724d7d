"""The bundled font, which has Polish letters."""

import unicodedata
from functools import cache, lru_cache
from threading import RLock

from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from resources import ROOT

REGULAR, BOLD = "Lato-Regular", "Lato-Bold"
DRAWING = RLock()
"""reportlab's fonts keep state for each document, so one thread draws at a time."""


@cache
def _fonts() -> dict[str, TTFont]:
    rl_config.useA85 = 0
    fonts = {name: TTFont(name, ROOT / "fonts" / f"{name}.ttf", asciiReadable=False) for name in (REGULAR, BOLD)}
    for font in fonts.values():
        pdfmetrics.registerFont(font)
    return fonts


def register() -> None:
    with DRAWING:
        _fonts()


def _has(text: str) -> bool:
    return all(font.face.charToGlyph.get(ord(sign)) for font in _fonts().values() for sign in text)


@cache
def _stand_in(sign: str) -> str:
    register()
    if _has(sign):
        return sign
    if sign.isspace():
        return " "
    if unicodedata.category(sign) == "Pd":
        return "-"
    alike = (unicodedata.normalize(form, sign) for form in ("NFKC", "NFKD"))
    return next(filter(_has, alike), f"[U+{ord(sign):04X}]")


def printable(text: str) -> str:
    """A sign that the font lacks would vanish. It becomes its plain equivalent, or else its Unicode number."""
    return text if text.isascii() and text.isprintable() else "".join(map(_stand_in, text))


@lru_cache(maxsize=50_000)
def width(text: str, font: str) -> float:
    """At a size of one point."""
    register()
    return float(_fonts()[font].stringWidth(printable(text), 1))
