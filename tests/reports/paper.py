"""Reads a PDF back as what is on its pages. Places are in points from the top left corner."""

import io
import re
from itertools import combinations
from typing import NamedTuple

from pypdf import PdfReader

MM = 72 / 25.4
PAINTING = (b"f", b"f*", b"S", b"B", b"B*", b"n")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, other):
        play = 0.1
        return (
            self.left - play <= other.left
            and self.top - play <= other.top
            and other.right <= self.right + play
            and other.bottom <= self.bottom + play
        )

    def meets(self, other):
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


PRINTABLE = Box(22 * MM, 6 * MM, 190 * MM, 287 * MM)
FOOTER_TOP = 279 * MM
WINDOW = Box(105 * MM, 50 * MM, 190 * MM, 90 * MM)
"""What a DL envelope shows of a sheet folded in three."""


class Text(NamedTuple):
    words: str
    box: Box
    """From the top of the capitals to the baseline."""
    size: float
    bold: bool
    colour: str


class Shape(NamedTuple):
    points: list[tuple[float, float]]
    style: str
    """"image", a fill's colour, or a line's colour, width and dashes."""

    @property
    def box(self):
        across, down = zip(*self.points, strict=True)
        return Box(min(across), min(down), max(across), max(down))


class Page(NamedTuple):
    texts: list[Text]
    shapes: list[Shape]

    @property
    def lines(self):
        return [each.words for each in self.texts]

    def find(self, start):
        return next(each for each in self.texts if each.words.startswith(start))


def _colour(parts):
    return "#" + "".join(f"{round(float(each) * 255):02x}" for each in parts)


def _product(first, second):
    a, b, c, d, e, f = map(float, first)
    g, h, i, j, k, m = second
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def _letters(font):
    pairs = re.findall(rb"<([0-9A-F]{2})> <([0-9A-F]{4})>", font["/ToUnicode"].get_data())
    return {int(code, 16): chr(int(letter, 16)) for code, letter in pairs}


class _Reader:
    """It knows only the operators that our documents use."""

    def __init__(self, source):
        self.page = Page([], [])
        self.height = float(source.mediabox.height)
        self.fonts = source["/Resources"]["/Font"]
        self.letters = {name: _letters(self.fonts[name]) for name in self.fonts if "/ToUnicode" in self.fonts[name]}
        self.state = {b"cm": (1, 0, 0, 1, 0, 0), b"rg": (0, 0, 0), b"RG": (0, 0, 0), b"w": [1], b"d": [[], 0]}
        self.saved = []
        self.path = []
        for operands, operator in source.get_contents().operations:
            self.follow(operator, operands)

    def place(self, x, y):
        *_turn, across, up = _product((1, 0, 0, 1, x, y), self.state[b"cm"])
        return across, self.height - up

    def follow(self, operator, operands):
        if operator == b"q":
            self.saved.append(dict(self.state))
        elif operator == b"Q":
            self.state = self.saved.pop()
        elif operator == b"cm":
            self.state[b"cm"] = _product(operands, self.state[b"cm"])
        elif operator in (b"m", b"l"):
            self.path.append(self.place(*operands))
        elif operator == b"re":
            x, y, width, height = operands
            self.path += [self.place(x, y), self.place(x + width, y + height)]
        elif operator == b"Do":
            self.page.shapes.append(Shape([self.place(0, 0), self.place(1, 1)], "image"))
        elif operator in PAINTING:
            self.paint(operator)
        elif operator == b"Tj":
            self.write(operands[0].original_bytes)
        else:
            self.state[operator] = operands

    def paint(self, operator):
        styles = [_colour(self.state[b"rg"])] if operator[:1] in b"fB" else []
        if operator[:1] in b"SB":
            dashes = "".join(f" {float(each):g}" for each in self.state[b"d"][0])
            styles.append(f"line {_colour(self.state[b'RG'])} {float(self.state[b'w'][0]):g}{dashes}")
        if styles and self.path:
            self.page.shapes.append(Shape(self.path, " ".join(styles)))
        self.path = []

    def write(self, codes):
        name, size = self.state[b"Tf"]
        font = self.fonts[name]
        words = "".join(self.letters[name][code] for code in codes).replace("\u00a0", " ")
        width = sum(font["/Widths"][code] for code in codes) * size / 1000
        left, baseline = self.place(*self.state[b"Tm"][4:])
        box = Box(left, baseline - 0.75 * size, left + width, baseline)
        if words.strip():
            self.page.texts.append(
                Text(words, box, float(size), "Bold" in font["/BaseFont"], _colour(self.state[b"rg"]))
            )


def read_pages(pdf):
    return [_Reader(page).page for page in PdfReader(io.BytesIO(pdf)).pages]


def in_window(page):
    """The lines that the postman sees. None may be cut by the window's edge."""
    seen = [each for each in page.texts if WINDOW.meets(each.box)]
    assert [each.words for each in seen if not WINDOW.holds(each.box)] == []
    return [each.words for each in seen]


def fold_marks(page):
    return [each for each in page.shapes if each.box.right < 11 * MM]


def assert_tidy(pages):
    """Everything is within the margins, no text lies on other text, and only the footer is at the foot."""
    for number, page in enumerate(pages, 1):
        shapes = [each for each in page.shapes if each not in fold_marks(page)]
        assert [each for each in (*page.texts, *shapes) if not PRINTABLE.holds(each.box)] == []
        assert [(one, other) for one, other in combinations(page.texts, 2) if one.box.meets(other.box)] == []
        _caption, count = (each.words for each in page.texts if each.box.bottom > FOOTER_TOP)
        assert count == f"Strona {number} z {len(pages)}"
