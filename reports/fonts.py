"""The bundled font, which has Polish letters."""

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


@lru_cache(maxsize=50_000)
def width(text: str, font: str) -> float:
    """At a size of one point."""
    register()
    return float(_fonts()[font].stringWidth(text, 1))
