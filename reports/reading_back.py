"""What a letter printed: the blocks that were stored with it or, for an older letter, those read from its PDF."""

import io
import json
import re
import zlib
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from reports.fonts import BOLD, REGULAR
from reports.layout import BLACK, HEIGHT, Box, Page, Text


def _letters(font: Any) -> dict[int, str]:
    pairs = re.findall(rb"<([0-9A-F]{2})> <([0-9A-F]{4,6})>", font["/ToUnicode"].get_data())
    return {int(code, 16): chr(int(letter, 16)) for code, letter in pairs}


def _page(source: Any) -> Page:
    fonts = source["/Resources"]["/Font"]
    letters = {name: _letters(fonts[name]) for name in fonts if "/ToUnicode" in fonts[name]}
    page = Page([], [])
    colour = BLACK
    name, size, x, baseline = "", 0.0, 0.0, 0.0
    starts_line = True
    for operands, operator in source.get_contents().operations:
        if operator == b"rg":
            colour = (float(operands[0]), float(operands[1]), float(operands[2]))
        elif operator == b"re":
            left, bottom, width, height = map(float, operands)
            page.boxes.append(Box(left, HEIGHT - bottom - height, width, height, colour))
        elif operator == b"Tf":
            name, size = operands[0], float(operands[1])
        elif operator == b"Tm":
            x, baseline = map(float, operands[4:])
            starts_line = True
        elif operator == b"Tj":
            words = "".join(letters[name][code] for code in operands[0].original_bytes)
            if starts_line:
                font = BOLD if BOLD in fonts[name]["/BaseFont"] else REGULAR
                page.texts.append(Text(x, HEIGHT - baseline - size, words, font, size, colour))
            else:  # The line goes on in another subset of its font.
                page.texts[-1] = page.texts[-1]._replace(words=page.texts[-1].words + words)
            starts_line = False
    return page


def _by_style(texts: Iterable[Text]) -> list[object]:
    """Numbers are slow to write, so lines in a row share their style."""
    runs = groupby(texts, attrgetter("font", "size", "colour"))
    return [(style, [(text.x, text.y, text.words) for text in run]) for style, run in runs]


def packed(pages: Sequence[Page]) -> bytes:
    """To be stored for good, so this layout must never change."""
    plain = [(_by_style(page.texts), page.boxes) for page in pages]
    return zlib.compress(json.dumps(plain, check_circular=False, separators=(",", ":")).encode(), 1)


def _unpacked(runs: list[Any], boxes: list[Any]) -> Page:
    """As from a PDF, a hard space comes back as a plain one."""
    texts = [
        Text(x, y, words.replace("\u00a0", " "), font, size, tuple(colour))
        for (font, size, colour), lines in runs
        for x, y, words in lines
    ]
    return Page(texts, [Box(x, y, width, height, tuple(colour)) for x, y, width, height, colour in boxes])


def pages_of(blocks: bytes | None, pdf: bytes, most: int | None = None) -> list[Page]:
    if blocks:
        return [_unpacked(*page) for page in json.loads(zlib.decompress(blocks))[:most]]
    from pypdf import PdfReader  # Slow to load.

    return [_page(page) for page in PdfReader(io.BytesIO(pdf)).pages[:most]]
