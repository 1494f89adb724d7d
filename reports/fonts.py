"""The bundled font, which has Polish letters."""

import unicodedata
import zlib
from functools import cache, lru_cache
from string import ascii_letters, digits
from threading import RLock
from typing import Any, NamedTuple

from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFStream
from reportlab.pdfbase.ttfonts import FF_NONSYMBOLIC, FF_SYMBOLIC, SUBSETN, TTFont, makeToUnicodeCMap

from resources import ROOT

REGULAR, BOLD = "Lato-Regular", "Lato-Bold"
DRAWING = RLock()
"""reportlab's fonts keep state for each document, so one thread draws at a time."""
_ALWAYS_EMBEDDED = {REGULAR: f"{ascii_letters}{digits}ąćęłńóśźżŁŚŻ,.-/", BOLD: digits}
"""With these, the letters of one run need the same subsets whatever their names and amounts."""


class _Subset(NamedTuple):
    """The parts of an embedded font that are slow to make."""

    name: str
    size: int
    packed: bytes
    packed_unicode_map: bytes
    widths: str


@lru_cache(maxsize=128)
def _subset(face: Any, number: int, signs: tuple[int, ...]) -> _Subset:
    name = f"{SUBSETN(number).decode()}+{face.name.decode()}"
    program = face.makeSubset(signs)
    unicode_map = makeToUnicodeCMap(name, list(signs)).encode()
    widths = " ".join(f"{face.getCharWidth(sign):g}" for sign in signs)
    return _Subset(name, len(program), zlib.compress(program), zlib.compress(unicode_map), f"[{widths}]")


def _stream(packed: bytes, **entries: int) -> PDFStream:
    return PDFStream(PDFDictionary({"Filter": "/FlateDecode", **entries}), packed)


class _Font(TTFont):
    def addObjects(self, doc: Any) -> None:
        """As reportlab embeds a font, but it would cut and pack the subset anew for every file."""
        face: Any = self.face
        for number, signs in enumerate(self.state[doc].subsets):
            subset = _subset(face, number, tuple(signs))
            descriptor = {
                "Type": "/FontDescriptor",
                "FontName": f"/{subset.name}",
                "Flags": face.flags & ~FF_NONSYMBOLIC | FF_SYMBOLIC,
                "FontBBox": PDFArray(face.bbox),
                "Ascent": face.ascent,
                "Descent": face.descent,
                "CapHeight": face.capHeight,
                "ItalicAngle": face.italicAngle,
                "StemV": face.stemV,
                "FontFile2": _stream(subset.packed, Length1=subset.size),
            }
            font = {
                "Type": "/Font",
                "Subtype": "/TrueType",
                "BaseFont": f"/{subset.name}",
                "FirstChar": 0,
                "LastChar": len(signs) - 1,
                "Widths": subset.widths,
                "ToUnicode": _stream(subset.packed_unicode_map),
                "FontDescriptor": doc.Reference(PDFDictionary(descriptor)),
            }
            name = self.getSubsetInternalName(number, doc).removeprefix("/")
            doc.idToObject["BasicFonts"].dict[name] = doc.Reference(PDFDictionary(font))
        del self.state[doc]


class Typesetter:
    """Turns lines into the PDF's operators, in one font and one file. `text` has every sign that they use."""

    def __init__(self, canvas: Any, font: str, text: str) -> None:
        self._font, self._document = _fonts()[font], canvas._doc
        signs = "".join(sorted({*text, *_ALWAYS_EMBEDDED[font]}))
        (_first, codes), *further_subsets = self._font.splitString(signs, self._document)
        self._codes = None if further_subsets else dict(zip(map(ord, signs), codes, strict=True))
        subset_count = len(self._font.state[self._document].subsets)
        self._names = [self._font.getSubsetInternalName(at, self._document) for at in range(subset_count)]

    def operators(self, line: str, size: float) -> str:
        if self._codes:  # Several times as fast.
            return f"{self._names[0]} {size} Tf<{line.translate(self._codes).encode('latin-1').hex()}>Tj"
        runs = self._font.splitString(line, self._document)
        return " ".join(f"{self._names[subset]} {size} Tf<{codes.hex()}>Tj" for subset, codes in runs)


@cache
def _fonts() -> dict[str, _Font]:
    rl_config.useA85 = 0
    fonts = {name: _Font(name, ROOT / "fonts" / f"{name}.ttf", asciiReadable=False) for name in (REGULAR, BOLD)}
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


@lru_cache(maxsize=4096)
def printable(text: str) -> str:
    """A sign that the font lacks would vanish. It becomes its plain equivalent, or else its Unicode number."""
    return text if text.isascii() and text.isprintable() else "".join(map(_stand_in, text))


@lru_cache(maxsize=50_000)
def width(text: str, font: str) -> float:
    """At a size of one point."""
    register()
    return float(_fonts()[font].stringWidth(printable(text), 1))
