"""What calamine does not tell of a workbook (formats, struck-out text, hidden rows, errors), and a cell as shown."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import product
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, iterparse, parse

from importers.cells.cell import NO_RESULT, Cell
from importers.containers.sheet import MOST_COLUMNS, USUAL_EPOCH

_ERROR = "#N/A"
_EPOCH_1904 = date(1904, 1, 1)
_TRUE = ("1", "true")
_PLAIN = ("000000", "ffffff", "transparent", "0", "1", "8", "9", "64", "65", "32767")
"""Black, white and automatic."""
_BUILT_IN = {
    **dict.fromkeys(("9", "10"), "0%"),
    **dict.fromkeys(("18", "20"), "h:mm"),
    **dict.fromkeys(("19", "21", "45"), "h:mm:ss"),
    "22": "d.m.yyyy h:mm",
    "47": "mm:ss.0",
}


class Look(NamedTuple):
    number_format: str = ""
    is_struck: bool = False
    stored: str | float | None = None
    """The error that the cell holds, or its number if it may be a time."""
    colours: tuple[str, ...] = ()


def _colours(text: str | None, background: str | None) -> tuple[str, ...]:
    """Each is six hexadecimal digits, or the number of a theme's or a palette's colour."""
    named = {"tekst": text, "tło": background}
    return tuple(
        f"{part} {colour.upper()}" for part, colour in named.items() if colour and colour.lower() not in _PLAIN
    )


def _colour_of(element: Element | None) -> str:
    stated = {} if element is None else element.attrib
    return stated.get("rgb", "")[-6:] or stated.get("theme") or stated.get("indexed", "")


@dataclass
class Details:
    """Of one sheet. Rows and columns count from zero, and a plain cell has no look."""

    looks: dict[int, dict[int, Look]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    comments: dict[int, str] = field(default_factory=dict)
    merged: list[tuple[range, int]] = field(default_factory=list)
    """The rows that a merged cell covers below its own, and its column."""

    def add(self, row: int, column: int, look: Look) -> None:
        if any(look):
            self.looks.setdefault(row, {})[column] = look


def _elements(file: IO[bytes], *names: str) -> Iterator[Element]:
    """Each is whole when it comes, and is emptied afterwards. The archive was checked for entities."""
    endings = tuple(f"}}{name}" for name in names)
    for _event, element in iterparse(file):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    """By their names without a namespace."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _has_strike(element: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in element.iterfind(".//{*}strike"))


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = self._part("xl/workbook.xml")
        settings = {name: value for element in book for name, value in element.items()}
        self.epoch = _EPOCH_1904 if settings.get("date1904") in _TRUE else USUAL_EPOCH
        # Programs that cannot calculate save 0 as every result, and ask the spreadsheet to work them out.
        self._no_results = ("", "0") if settings.get("fullCalcOnLoad") in _TRUE else ("",)
        targets = {link.get("Id"): link.get("Target", "") for link in self._part("xl/_rels/workbook.xml.rels")}
        self._targets = {sheet.get("name"): targets[_attributes(sheet)["id"]] for sheet in book.iterfind("*/{*}sheet")}
        styles = self._part("xl/styles.xml")
        formats = _BUILT_IN | {
            code.get("numFmtId", ""): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")
        }
        struck = {str(at) for at, font in enumerate(styles.iterfind("{*}fonts/*")) if _has_strike(font)}
        inks = {str(at): _colour_of(font.find("{*}color")) for at, font in enumerate(styles.iterfind("{*}fonts/*"))}
        fills = {
            str(at): _colour_of(fill.find("*/{*}fgColor")) for at, fill in enumerate(styles.iterfind("{*}fills/*"))
        }
        self._styles = {
            str(at): Look(
                formats.get(style.get("numFmtId", ""), ""),
                style.get("fontId") in struck,
                colours=_colours(inks.get(style.get("fontId", "")), fills.get(style.get("fillId", ""))),
            )
            for at, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        }
        self._struck_texts: set[str] = set()
        if "xl/sharedStrings.xml" in archive.namelist():
            texts = enumerate(_elements(archive.open("xl/sharedStrings.xml"), "si"))
            self._struck_texts = {str(at) for at, text in texts if _has_strike(text)}

    def _part(self, name: str) -> Element:
        return parse(self._archive.open(name)).getroot() if name in self._archive.namelist() else Element("")

    def _look(self, cell: Element, namespace: str) -> Look:
        look = self._styles.get(cell.get("s", "0"), Look())
        kind, value = cell.get("t", "n"), cell.findtext(f"{namespace}v")
        if kind == "e":
            return look._replace(stored=_ERROR)
        is_empty_text = kind == "str" and value == ""
        if cell.find(f"{namespace}f") is not None and (value or "") in self._no_results and not is_empty_text:
            return look._replace(stored=NO_RESULT)
        if (kind == "s" and value in self._struck_texts) or (kind == "inlineStr" and _has_strike(cell)):
            return look._replace(is_struck=True)
        return look._replace(stored=float(value)) if kind == "n" and value and look.number_format else look

    def details(self, sheet: str) -> Details:
        details = Details()
        target = posixpath.join("/xl", self._targets[sheet])[1:]
        folder, name = posixpath.split(target)
        for link in self._part(f"{folder}/_rels/{name}.rels"):
            if link.get("Type", "").endswith("/comments"):
                part = self._part(posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:])
                for comment in part.iterfind("*/{*}comment"):
                    details.comments[int(re.sub(r"\D", "", comment.get("ref", "1"))) - 1] = "".join(comment.itertext())
        row = -1
        for line in _elements(self._archive.open(target), "row"):
            row = int(line.get("r", row + 2)) - 1
            if line.get("hidden") in _TRUE:
                details.hidden_rows.add(row)
            namespace = line.tag.removesuffix("row")
            column = 0
            for cell in line:
                letters = cell.get("r", "").rstrip("0123456789")
                column = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1])) or column + 1
                details.add(row, column - 1, self._look(cell, namespace))
        return details


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.epoch = USUAL_EPOCH
        self._struck_styles: set[str] = set()
        self._colours: dict[str | None, tuple[str, ...]] = {}
        self._sheets: dict[str, Details] = {}
        self._start_sheet()
        for name in filter(archive.namelist().__contains__, ("styles.xml", "content.xml")):
            for element in _elements(archive.open(name), "null-date", "style", "table-column", "table-row", "table"):
                self._take(element.tag.rpartition("}")[2], element, _attributes(element))

    def _start_sheet(self) -> None:
        self._details = Details()
        self._row = 0
        self._column_styles: dict[int, str] = {}

    def _take(self, tag: str, element: Element, stated: dict[str, str]) -> None:
        if tag == "null-date" and "date-value" in stated:
            self.epoch = date.fromisoformat(stated["date-value"][:10])
        elif tag == "style":
            shades = {name: value.lstrip("#") for part in element for name, value in _attributes(part).items()}
            self._colours[stated.get("name")] = _colours(shades.get("color"), shades.get("background-color"))
            lines = [_attributes(part).get("text-line-through-style") for part in element]
            inherited = "solid" if stated.get("parent-style-name") in self._struck_styles else "none"
            if next(filter(None, lines), inherited) != "none":
                self._struck_styles.add(stated["name"])
        elif tag == "table-column":
            columns = self._span(len(self._column_styles), stated.get("number-columns-repeated"))[:MOST_COLUMNS]
            self._column_styles |= dict.fromkeys(columns, stated.get("default-cell-style-name", ""))
        elif tag == "table-row":
            self._take_row(element, stated)
        elif tag == "table":
            self._sheets[stated.get("name", "")] = self._details
            self._start_sheet()

    @staticmethod
    def _span(start: int, count: str | None) -> range:
        return range(start, start + int(count or 1))

    def _look(self, cell: Element, column: int) -> Look:
        """The cell's text is what it shows, and so stands for its format."""
        stated = _attributes(cell)
        styles = {stated.get("style-name", self._column_styles.get(column))}
        styles |= {_attributes(span).get("style-name") for span in cell.iterfind("{*}p//{*}span")}
        text = next(("".join(paragraph.itertext()) for paragraph in cell.iterfind("{*}p")), None)
        colours = tuple(colour for style in styles if style for colour in self._colours.get(style, ()))
        look = Look(is_struck=not self._struck_styles.isdisjoint(styles), colours=colours)
        if stated.get("value-type") == "error":
            return look._replace(stored=_ERROR)
        if "formula" in stated and "value-type" not in stated and text is None:
            return look._replace(stored=NO_RESULT)
        if "date-value" in stated or "time-value" in stated:
            clock = re.search(r"\d:\d\d(?P<seconds>:\d\d(?P<part>[.,]\d)?)?", text or "")
            code = clock and ("h:mm:ss.0" if clock["part"] else "h:mm:ss" if clock["seconds"] else "h:mm")
            return look._replace(number_format=code or "")
        if stated.get("value-type") == "percentage":
            return look._replace(number_format="0%")
        unit = re.search(r"\d\s*([^\W\d]+)$", text or "") if "value" in stated else None
        return look._replace(number_format=f'0 "{unit[1]}"') if unit else look

    def _take_row(self, line: Element, stated: dict[str, str]) -> None:
        rows = self._span(self._row, stated.get("number-rows-repeated"))
        columns = range(0)
        for cell in line:
            spans = _attributes(cell)
            columns = self._span(columns.stop, spans.get("number-columns-repeated"))
            if "value-type" in spans or "formula" in spans or len(cell):
                for row, column in product(rows, columns[:MOST_COLUMNS]):
                    self._details.add(row, column, self._look(cell, column))
                if stated.get("visibility", "visible") != "visible":
                    self._details.hidden_rows.update(rows)
            for paragraph in cell.iterfind("{*}annotation/{*}p"):
                self._details.comments[rows.start] = "".join(paragraph.itertext())
            if covered := self._span(rows.start, spans.get("number-rows-spanned"))[1:]:
                self._details.merged += [(covered, column) for column in columns[:MOST_COLUMNS]]
        self._row = rows.stop

    def details(self, sheet: str) -> Details:
        return self._sheets.get(sheet, Details())


class Xls:
    def __init__(self, path: str) -> None:
        import xlrd  # Only XLS needs it, and a worker starts for every workbook.

        self._book = xlrd.open_workbook(
            path, io.StringIO(), on_demand=True, formatting_info=True, ignore_workbook_corruption=True
        )
        self._error, self._date = xlrd.XL_CELL_ERROR, xlrd.XL_CELL_DATE
        self.epoch = _EPOCH_1904 if self._book.datemode else USUAL_EPOCH

    def details(self, sheet: str) -> Details:
        book, cells = self._book, self._book.sheet_by_name(sheet)
        struck = {at for at, font in enumerate(book.font_list) if font.struck_out}
        details = Details(hidden_rows={row for row, about in cells.rowinfo_map.items() if about.hidden})
        for row, column in product(range(cells.nrows), range(cells.ncols)):
            cell = cells.cell(row, column)
            style = book.xf_list[cell.xf_index]
            fonts = {style.font_index, *(font for _at, font in cells.rich_text_runlist_map.get((row, column), ()))}
            number_format = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
            stored = {self._error: _ERROR, self._date: cell.value}.get(cell.ctype)
            fill = style.background.fill_pattern and style.background.pattern_colour_index
            colours = _colours(str(book.font_list[style.font_index].colour_index), str(fill))
            details.add(row, column, Look(number_format, not struck.isdisjoint(fonts), stored, colours))
        details.comments = {row: note.text for (row, _column), note in cells.cell_note_map.items()}
        return details


def of(path: str) -> Xlsx | Ods | Xls:
    with open(path, "rb") as file:
        if file.read(2) != b"PK":
            return Xls(path)
    archive = zipfile.ZipFile(path)
    return Xlsx(archive) if "xl/workbook.xml" in archive.namelist() else Ods(archive)


_LONGEST = 10_000
"""Days. A larger number is a date, however its cell shows it."""
_ODS_LENGTH = re.compile(r"(-)?P(?=.*\d)(?:(\d{1,6})D)?T(?:(\d{1,7})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")
_LITERAL = r'"[^"]*"|\\.'
_MILLISECOND, _SECOND, _MINUTE = timedelta(milliseconds=1), timedelta(seconds=1), timedelta(minutes=1)


class _Format(NamedTuple):
    is_clock: bool
    """As h:mm is, or d "dni" h:mm."""
    step: timedelta
    unit: str
    scale: int
    """The power of ten by which the figure beside the unit differs from the cell's."""
    mask: str
    """Digits with leading zeros, as in 00-000."""


@lru_cache(maxsize=1000)
def _format(number_format: str) -> _Format:
    first = re.sub(r"\[(?![hms]+\])[^\]]*\]|[_*].", "", number_format).partition(";")[0]
    codes = re.sub(rf"{_LITERAL}|am/pm|general", "", first.lower())
    text = re.sub(r'["\\]', "", first)
    words = re.sub(r'["\\]', "", "".join(re.findall(rf"{_LITERAL}|%", first))).strip()
    is_unit = re.search(r"[^\W\d]|%", words) and text.rstrip().endswith(words) and not re.match("zł|PLN", words)
    return _Format(
        is_clock=bool(re.search("[hs]", codes)) and not re.search("y|mmm|d[-./ ]*m|m[-./ ]*d", codes),
        step=_MILLISECOND if re.search(r"s\]?[.,]0", codes) else _SECOND if "s" in codes or not codes else _MINUTE,
        unit=words if is_unit else "",
        scale=2 * codes.count("%") - 3 * (len(codes.rstrip()) - len(codes.rstrip().rstrip(","))),
        mask=text if re.fullmatch(r"00+([-:]0+)*", text) else "",
    )


def _rounded(length: timedelta, step: timedelta) -> timedelta:
    """Filling a column adds fractions of a second. Whole seconds were measured, though the format may hide them."""
    exact = round(length / _MILLISECOND) * _MILLISECOND
    nearest = round(exact / step) * step
    return nearest if abs(nearest - exact) < _SECOND else round(exact / _SECOND) * _SECOND


def _length(cell: Cell, midnight: datetime, *, ods: bool) -> Cell:
    """calamine gives times of 24 hours and more as dates near the workbook's epoch, or in ODS as text.

    A plain 1900-01-01 stays a date, since billing systems write it for "from the beginning".
    """
    if ods and isinstance(cell, str) and (match := _ODS_LENGTH.fullmatch(cell)):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        cell = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if match[1] else 1)
    if isinstance(cell, timedelta):
        return midnight + cell if _LONGEST < cell.days < 10 * _LONGEST else cell
    if isinstance(cell, datetime) and cell.time() != time() and 0 <= (cell - midnight).days < 366:
        before_leap_day = not ods and cell < datetime(1900, 3, 1)  # Excel counts a 29 February 1900.
        return cell - midnight - timedelta(days=before_leap_day)
    return cell


def _figure(number: Decimal, form: _Format) -> Cell:
    if form.unit:
        return f"{number.scaleb(form.scale).normalize():f}".replace(".", ",") + f" {form.unit}"
    digits = str(number).zfill(form.mask.count("0"))
    if digits.isdecimal() and len(digits) == form.mask.count("0") < 16:  # A longer one may have lost digits.
        return form.mask.replace("0", "{}").format(*digits)
    return number


def as_shown(cell: Cell, look: Look, epoch: date, *, ods: bool) -> Cell:
    if isinstance(look.stored, str):
        return look.stored  # calamine gives it as empty, which would mean "still open".
    form = _format(look.number_format)
    if isinstance(cell, Decimal) and not form.is_clock:
        return _figure(cell, form)
    if form.is_clock and look.stored and abs(look.stored) < _LONGEST and not 0 < look.stored < 1 - 1e-9:
        cell = timedelta(days=look.stored)
    midnight = datetime.combine(epoch, time())
    cell = _length(cell, midnight, ods=ods)
    if isinstance(cell, time):
        clock = _rounded(datetime.combine(epoch, cell) - midnight, form.step)
        return clock if clock.days else (midnight + clock).time()
    if isinstance(cell, datetime) and cell.year < date.max.year:
        return midnight + _rounded(cell - midnight, form.step)
    return _rounded(cell, form.step) if isinstance(cell, timedelta) else cell
