"""Reads the text and boxes back from a PDF that `layout.Pages` drew, in this version or an earlier one."""

import io
import re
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


def pages_of(pdf: bytes, most: int | None = None) -> list[Page]:
    from pypdf import PdfReader  # Slow to load, and issuing does not need it.

    return [_page(each) for each in PdfReader(io.BytesIO(pdf)).pages[:most]]
