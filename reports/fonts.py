"""The bundled font, which has Polish letters."""

import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from threading import RLock
from typing import Any

from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from resources import ROOT

REGULAR, BOLD = "Lato-Regular", "Lato-Bold"
DRAWING = RLock()
"""reportlab's fonts keep state for each document, so one thread draws at a time."""
_USUAL = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ§×÷²±–—−„”…·Δ•"


class _RememberedFlate:
    """A stream filter for data that is the same in every document."""

    pdfname = "FlateDecode"
    encode = staticmethod(lru_cache(maxsize=16)(zlib.compress))


def _reuse_subsets(face: Any) -> None:
    """Cutting a subset from the font and compressing it cost more than the rest of a letter, so do each once."""
    make = face.makeSubset
    add = face.addSubsetObjects
    made = lru_cache(maxsize=16)(lambda subset: make(list(subset)))

    def add_subset(document: Any, name: str, subset: Sequence[int]) -> Any:
        descriptor = add(document, name, subset)
        document.idToObject[document.idToObject[descriptor.name]["FontFile2"].name].filters = [_RememberedFlate]
        return descriptor

    face.makeSubset = lambda subset: made(tuple(subset))
    face.addSubsetObjects = add_subset


@cache
def _fonts() -> dict[str, TTFont]:
    rl_config.useA85 = 0
    fonts = {name: TTFont(name, ROOT / "fonts" / f"{name}.ttf") for name in (REGULAR, BOLD)}
    for font in fonts.values():
        _reuse_subsets(font.face)
        pdfmetrics.registerFont(font)
    return fonts


def register() -> None:
    with DRAWING:
        _fonts()


def prime(canvas: Canvas) -> None:
    """Give every document the same subset of letters, so that it can be reused."""
    for font in _fonts().values():
        font.splitString(_USUAL, canvas._doc)  # type: ignore[attr-defined]


@lru_cache(maxsize=50_000)
def width(text: str, font: str) -> float:
    """At a size of one point."""
    register()
    return float(_fonts()[font].stringWidth(text, 1))
