"""The bundled font, which has Polish letters."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from threading import RLock

from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from resources import ROOT

REGULAR, BOLD = "Lato-Regular", "Lato-Bold"
DRAWING = RLock()
"""reportlab's fonts keep state for each document, so one thread draws at a time."""
_USUAL = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ§×÷²±–—−„”…·Δ•"


def _remembering(make: Callable[[Sequence[int]], bytes]) -> Callable[[Sequence[int]], bytes]:
    cached = lru_cache(maxsize=16)(lambda subset: make(list(subset)))
    return lambda subset: cached(tuple(subset))


@cache
def _fonts() -> dict[str, TTFont]:
    rl_config.useA85 = 0
    fonts = {name: TTFont(name, ROOT / "fonts" / f"{name}.ttf") for name in (REGULAR, BOLD)}
    for font in fonts.values():
        font.face.makeSubset = _remembering(font.face.makeSubset)  # type: ignore[method-assign, assignment]
        pdfmetrics.registerFont(font)
    return fonts


def register() -> None:
    with DRAWING:
        _fonts()


def prime(canvas: Canvas) -> None:
    """Give every document the same subset of letters: cutting one from the font costs more than all the rest."""
    for font in _fonts().values():
        font.splitString(_USUAL, canvas._doc)  # type: ignore[attr-defined]


@lru_cache(maxsize=50_000)
def width(text: str, font: str) -> float:
    """At a size of one point."""
    register()
    return float(_fonts()[font].stringWidth(text, 1))
