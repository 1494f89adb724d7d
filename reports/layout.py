"""A4 pages of paragraphs, tables and charts. Text is drawn as given and never parsed, so it cannot become markup."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache, partial
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from more_itertools import flatten, map_reduce
from reportlab.lib.pagesizes import A4
from reportlab.lib.rl_accel import fp_str
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from models.errors import Refusal
from presentation.listing import NUMERIC, Listing
from reports import fonts, polish
from reports.fonts import BOLD, REGULAR
from resources.i18n import _

if TYPE_CHECKING:  # Slow to load, and letters have no charts.
    from reportlab.graphics.shapes import Drawing

WIDTH, HEIGHT = A4
LEFT = 22 * mm
RIGHT = WIDTH - 20 * mm
TOP = 20 * mm
BOTTOM = HEIGHT - 19 * mm
ACCENT = (0.07, 0.25, 0.45)
GREY = (0.33, 0.33, 0.33)
SHADE = (0.93, 0.95, 0.97)
RULE = (0.72, 0.75, 0.78)
BLACK = (0.0, 0.0, 0.0)
RED = (0.7, 0.1, 0.1)
LEADING = 1.32
_FOOTER_HEIGHT = 20

Colour = tuple[float, float, float]


class Text(NamedTuple):
    """One line. `y` runs down to its top."""

    x: float
    y: float
    words: str
    font: str
    size: float
    colour: Colour


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: Colour


class Page(NamedTuple):
    """The blocks of one page, without its pictures and margins."""

    texts: list[Text]
    boxes: list[Box]


@lru_cache(maxsize=2048)
def wrap(text: str, font: str, size: float, room: float) -> tuple[str, ...]:
    lines = []
    space = fonts.width(" ", font)
    room /= size
    for paragraph in text.split("\n"):
        line: list[str] = []
        used = 0.0
        for word in polish.unbreakable(paragraph):
            needed = fonts.width(word, font)
            if line and used + needed > room:
                lines.append(" ".join(line))
                line = []
                used = 0.0
            while needed > room and len(word) > 1:
                cut = next(at for at in range(1, len(word) + 1) if fonts.width(word[: at + 1], font) > room)
                lines.append(word[:cut])
                word = word[cut:]
                needed = fonts.width(word, font)
            line.append(word)
            used += needed + space
        lines.append(" ".join(line))
    return tuple(lines)


def _column_share(title: str, cells: Iterable[str]) -> float:
    """In ems: room for the title's longest word and, up to a point, for the longest cell."""
    longest_word = max(fonts.width(word, BOLD) for word in polish.unbreakable(title))
    longest_cell = max((fonts.width(cell, BOLD) for cell in cells), default=0)
    return 2 + max(longest_word, min(18, longest_cell))


def _page_parts(cells: Sequence[str], widths: Sequence[float], size: float, most: int) -> list[Sequence[str]]:
    """A table's row, as several if it has more than the `most` lines that a page takes."""
    wrapped = [wrap(cell, REGULAR, size, width - 6) for cell, width in zip(cells, widths, strict=True)]
    count = max(map(len, wrapped))
    if count <= most:
        return [cells]
    return [["\n".join(lines[at : at + most]) for lines in wrapped] for at in range(0, count, most)]


@cache
def _fill(colour: Colour) -> str:
    return "{:g} {:g} {:g} rg".format(*colour)


def _typesetters(canvas: Canvas, texts: Sequence[Text]) -> dict[str, fonts.Typesetter]:
    by_font = map_reduce(texts, attrgetter("font"), attrgetter("words"), "".join)
    return {font: fonts.Typesetter(canvas, font, words) for font, words in by_font.items()}


def _draw_image(jpeg: bytes, place: tuple[float, float, float, float], canvas: Canvas) -> None:
    canvas.drawImage(ImageReader(io.BytesIO(jpeg)), *place, preserveAspectRatio=True, anchor="ne")


def _draw_boxes(canvas: Canvas, boxes: Iterable[Box]) -> None:
    for x, y, width, height, colour in boxes:
        canvas.addLiteral(f"{_fill(colour)} {fp_str(x, HEIGHT - y - height, width, height)} re f")


def _draw_texts(canvas: Canvas, typesetters: Mapping[str, fonts.Typesetter], texts: Iterable[Text]) -> None:
    for colour, run in groupby(texts, attrgetter("colour")):
        lines = [
            f"1 0 0 1 {x:.1f} {HEIGHT - y - size:.1f} Tm {typesetters[font].operators(words, size)}"
            for x, y, words, font, size, _colour in run
        ]
        canvas.addLiteral(f"{_fill(colour)} BT {' '.join(lines)} ET")


def _line(x: float, y: float, text: str, font: str, size: float, colour: Colour) -> Text:
    if text.strip() and (y + size > HEIGHT or x < 0 or x + fonts.width(text, font) * size > WIDTH):
        raise Refusal(_("This text does not fit on the page. Shorten it: “{text}”", text=text[:200]))
    return Text(x, y, fonts.printable(text), font, size, colour)


class Pages:
    """`y` runs down from the top of the current page. Without charts, it can be pickled."""

    def __init__(self, title: str, author: str, footer: str, stamp: str = "") -> None:
        self.title = title
        self.author = author
        self.footer = footer
        self.stamp = stamp
        self.blocks: list[Page] = []
        self._drawings: list[list[Callable[[Canvas], object]]] = []
        self.y = TOP
        self.new_page()

    def new_page(self) -> None:
        self.blocks.append(Page([], []))
        self._drawings.append([])
        self.y = TOP

    def need(self, height: float) -> bool:
        """Start a page unless `height` fits on this one."""
        full = self.y + height > BOTTOM and self.y > TOP
        if full:
            self.new_page()
        return full

    def put(
        self,
        x: float,
        y: float,
        text: str,
        *,
        font: str = REGULAR,
        size: float = 10,
        colour: Colour = BLACK,
        right: bool = False,
    ) -> None:
        if text:
            start = x - fonts.width(text, font) * size if right else x
            self.blocks[-1].texts.append(_line(start, y, text, font, size, colour))

    def block(
        self,
        x: float,
        y: float,
        room: float,
        text: str,
        *,
        font: str = REGULAR,
        size: float = 10,
        colour: Colour = BLACK,
        right: bool = False,
    ) -> float:
        """Wrapped text at a fixed place. Gives the `y` below it."""
        for line in wrap(text, font, size, room):
            self.put(x + room if right else x, y, line, font=font, size=size, colour=colour, right=right)
            y += size * LEADING
        return y

    def box(self, x: float, y: float, width: float, height: float, colour: Colour) -> None:
        self.blocks[-1].boxes.append(Box(x, y, width, height, colour))

    def image(self, jpeg: bytes, x: float, y: float, width: float, height: float) -> None:
        self._drawings[-1].append(partial(_draw_image, jpeg, (x, HEIGHT - y - height, width, height)))

    def chart(self, drawing: "Drawing") -> None:
        self.need(drawing.height)
        self.y += drawing.height + 4
        bottom = HEIGHT - self.y
        self._drawings[-1].append(lambda canvas: drawing.drawOn(canvas, LEFT, bottom))
        self.y += 6

    def paragraph(
        self, text: str, font: str = REGULAR, size: float = 10, colour: Colour = BLACK, bullet: str = ""
    ) -> None:
        indent = 12 if bullet else 0
        lines = wrap(text, font, size, RIGHT - LEFT - indent) if text else ()
        for index, line in enumerate(lines):
            self.need(size * LEADING * (2 if index == 0 and len(lines) > 1 else 1))
            if bullet and index == 0:
                self.put(LEFT, self.y, bullet, font=font, size=size, colour=colour)
            self.put(LEFT + indent, self.y, line, font=font, size=size, colour=colour)
            self.y += size * LEADING
        if lines:
            self.y += 2 if bullet else 5

    def heading(self, text: str, size: float = 10.5, keep: float = 52) -> None:
        self.need(size + keep)
        self.y += 4
        self.paragraph(text, BOLD, size, ACCENT)
        self.y -= 2

    def callout(self, main: str, below: str) -> None:
        room = RIGHT - LEFT - 24
        height = 14 + LEADING * (12.5 * len(wrap(main, BOLD, 12.5, room)) + 9.5 * len(wrap(below, REGULAR, 9.5, room)))
        self.need(height)
        self.box(LEFT, self.y, RIGHT - LEFT, height, SHADE)
        self.box(LEFT, self.y, 3, height, ACCENT)
        y = self.block(LEFT + 12, self.y + 6, room, main, font=BOLD, size=12.5)
        self.block(LEFT + 12, y, room, below, size=9.5)
        self.y += height + 8

    def table(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        shares: Sequence[float],
        right: Sequence[int] = (),
        total: bool = False,
        size: float = 8.5,
    ) -> None:
        """The header repeats on each page. With `total`, the last row is bold."""
        widths = [share * (RIGHT - LEFT) / sum(shares) for share in shares]

        def height_of(cells: Sequence[str], font: str) -> float:
            lines = max(len(wrap(cell, font, size, width - 6)) for cell, width in zip(cells, widths, strict=True))
            return 5 + size * LEADING * lines

        def draw_row(cells: Sequence[str], font: str, height: float) -> None:
            x = LEFT
            for index, (cell, width) in enumerate(zip(cells, widths, strict=True)):
                if cell:
                    padding = 1 if index in right else 4
                    self.block(x + padding, self.y + 2.5, width - 6, cell, font=font, size=size, right=index in right)
                x += width
            self.y += height

        header_height = height_of(header, BOLD)
        most = int((BOTTOM - TOP - header_height - 5) / (size * LEADING))
        rows = [part for cells in rows for part in _page_parts(cells, widths, size, most)]
        for index, cells in enumerate(rows):
            font = BOLD if total and index == len(rows) - 1 else REGULAR
            height = height_of(cells, font)
            is_first = index == 0
            on_new_page = self.need(height + header_height if is_first else height)
            if is_first or on_new_page:
                self.box(LEFT, self.y, RIGHT - LEFT, header_height, SHADE)
                draw_row(header, BOLD, header_height)
            self.box(LEFT, self.y + (height - 0.4), RIGHT - LEFT, 0.4, RULE)
            draw_row(cells, font, height)
        self.y += 7

    def listing(self, listing: Listing, total: bool = False) -> None:
        rows = [
            [column.show(cell) for column, cell in zip(listing.columns, row.cells, strict=True)] for row in listing.rows
        ]
        shares = [_column_share(column.title, (row[at] for row in rows)) for at, column in enumerate(listing.columns)]
        right = [at for at, column in enumerate(listing.columns) if column.type in NUMERIC]
        size = max(6.5, min(8.5, (RIGHT - LEFT) / sum(shares)))
        self.table([column.title for column in listing.columns], rows, shares, right=right, total=total, size=size)

    def _margin_texts(self, number: int) -> list[Text]:
        for size in (8.0, 7.0, 6.0, 5.0):
            footer = wrap(self.footer, REGULAR, size, RIGHT - LEFT - 70)
            if len(footer) * size <= _FOOTER_HEIGHT:
                break
        count = f"Strona {number} z {len(self.blocks)}"
        baseline = HEIGHT - 12 * mm
        return [
            *(
                _line(LEFT, baseline + (at * 1.2 - 1) * size, line, REGULAR, size, GREY)
                for at, line in enumerate(footer)
            ),
            _line(RIGHT - fonts.width(count, REGULAR) * 8, baseline - 8, count, REGULAR, 8, GREY),
            *([_line(LEFT, 10 * mm - 8, self.stamp, BOLD, 8, RED)] if self.stamp else []),
        ]

    def pdf(self) -> bytes:
        texts = [page.texts + self._margin_texts(number) for number, page in enumerate(self.blocks, 1)]
        with fonts.DRAWING:
            fonts.register()
            canvas: Any = Canvas(io.BytesIO(), A4, initialFontName=REGULAR, lang="pl-PL")  # type: ignore[arg-type]
            canvas.setTitle(self.title)
            canvas.setAuthor(self.author)
            canvas.setCreator("Bonifikata")
            typesetters = _typesetters(canvas, list(flatten(texts)))
            for page, drawings, lines in zip(self.blocks, self._drawings, texts, strict=True):
                for draw in drawings:
                    draw(canvas)
                _draw_boxes(canvas, page.boxes)
                _draw_texts(canvas, typesetters, lines)
                canvas.showPage()
            return bytes(canvas.getpdfdata())


def overlay(stamp: str) -> bytes:
    """A page with nothing but a stamp in its top margin, to be laid over another."""
    texts = [_line(RIGHT - fonts.width(stamp, BOLD) * 18, 12 * mm - 18, stamp, BOLD, 18, RED)]
    with fonts.DRAWING:
        canvas: Any = Canvas(io.BytesIO(), A4, initialFontName=REGULAR)  # type: ignore[arg-type]
        _draw_texts(canvas, _typesetters(canvas, texts), texts)
        return bytes(canvas.getpdfdata())
