"""Listings as XLSX and CSV. Numbers and dates are real; text, a PPE included, is never a number or a formula."""

import csv
import io
import re
import traceback
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import count, islice
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from more_itertools import sliced

from models import paths
from models.errors import Refusal
from models.rules.calendar import DAY, HOUR
from models.rules.rounding import round_half_up
from presentation import formats
from presentation.listing import Column, Listing, Row
from resources.i18n import _, language

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

SHEET_ROWS = 1_048_575
ROWS_IN_MEMORY = 50_000
_CELL_UNITS = 32_766
"""Of UTF-16, in which a sign may take two. Excel's limit is one more, which `_fill` may need."""
_SHEET_NAME = 27
"""Excel allows 31 units of UTF-16; the rest is room for a number."""
_RESERVED_SHEETS = ("history", "historia")
"""Excel keeps this name, in its own language, for tracked changes."""
_FORMATS = {
    "text": "@",
    "ppe": "@",
    "integer": "0",
    "number": "#,##0.00",
    "precise": "#,##0.0000",
    "money": '#,##0.00 "zł"',
    "energy": "#,##0.000",
    "day": "yyyy-mm-dd",
    "time": "yyyy-mm-dd hh:mm:ss",
    "duration": "[h]:mm:ss",
}


class Chart(NamedTuple):
    sheet: int
    title: str
    columns: tuple[int, ...]


def as_text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; the apostrophe stops it, and import drops it."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r", "'")) else text


def saying_by_which_day(listing: Listing, day_of_what: str) -> Listing:
    """A sheet has no footer, so a last column says which day its sums of money go by."""
    if all(column.type != "money" for column in listing.columns):
        return listing
    rows = [row._replace(cells=(*row.cells, day_of_what)) for row in listing.rows]
    return replace(listing, columns=[*listing.columns, Column("Kwoty według daty")], rows=rows)


def write_csv(file: BinaryIO, rows: Iterable[Sequence[str]], mark: bool = True) -> None:
    """`mark` is the byte-order mark by which Excel knows UTF-8."""
    text = io.TextIOWrapper(file, "utf-8-sig" if mark else "utf-8", newline="")
    try:
        csv.writer(text, delimiter=";").writerows(rows)
    finally:
        text.detach()


def _csv_cell(column: Column[Any], value: Any, for_people: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return f'="{value}"' if for_people and column.type == "ppe" and value.isdigit() else as_text(value)
    if column.type == "time":
        return formats.iso_moment(value)
    if column.type == "duration":
        value = round_half_up(Decimal(value) / HOUR, 4)
    if not isinstance(value, Decimal):
        return str(value)
    return f"{value:f}".replace(".", "," if language() == "pl" else ".")


def csv_bytes(listings: Sequence[Listing], for_people: bool = True) -> bytes:
    """For people, a PPE is written so that Excel keeps its digits; for other systems it is plain."""

    def rows() -> Iterable[Sequence[str]]:
        for listing in listings:
            if len(listings) > 1:
                yield [as_text(listing.title)]
            units = {"duration": " [h]", "money": " [zł]"}
            yield [as_text(column.title + units.get(column.type, "")) for column in listing.columns]
            for row in listing.rows:
                yield [
                    _csv_cell(column, value, for_people)
                    for column, value in zip(listing.columns, row.cells, strict=True)
                ]
            if len(listings) > 1:
                yield []

    output = io.BytesIO()
    write_csv(output, rows())
    return output.getvalue()


def _column_width(column: Column[Any], values: Iterable[object]) -> int:
    widest = max((len(column.show(value)) for value in values), default=0)
    narrowest = 20 if column.type in ("ppe", "time") else 0
    return min(60, max(len(column.title) + 4, widest + 3, narrowest))


def _parts(value: Any) -> list[Any]:
    if not isinstance(value, str) or len(value) <= _CELL_UNITS // 2:
        return [value]
    step = _CELL_UNITS if max(value) <= "\uffff" else _CELL_UNITS // 2
    return list(sliced(value, step))


def _within_cells(listing: Listing) -> Listing:
    """A text that no cell can hold goes on in further columns, after the last."""
    counts: dict[int, int] = {}
    for row in listing.rows:
        for at, value in enumerate(row.cells):
            if isinstance(value, str) and len(value) > _CELL_UNITS // 2:
                counts[at] = max(counts.get(at, 0), len(_parts(value)))
    further = [(at, part) for at in sorted(counts) for part in range(1, counts[at])]
    if not further:
        return listing
    columns: list[Column[Any]] = [
        Column(_("{column} (continued, {part})", column=listing.columns[at].title, part=part + 1))
        for at, part in further
    ]
    rows = []
    for row in listing.rows:
        split = [_parts(value) for value in row.cells]
        rest = (split[at][part] if part < len(split[at]) else "" for at, part in further)
        rows.append(Row((*(parts[0] for parts in split), *rest)))
    return replace(listing, columns=[*listing.columns, *columns], rows=rows)


def _fill(sheet: "Worksheet", listing: Listing, rows: Sequence[Row], styles: Mapping[str, "Format"]) -> None:
    widths = [
        _column_width(column, (row.cells[at] for row in islice(rows, 200))) for at, column in enumerate(listing.columns)
    ]
    for at, (column, width) in enumerate(zip(listing.columns, widths, strict=True)):
        sheet.set_column(at, at, width, styles[column.type])
        if sheet.write_string(0, at, column.title, styles["header"]):  # It tells of what it drops only by a code.
            raise Refusal(_("This table is too wide for a workbook. Save it as CSV."))
    for number, row in enumerate(rows, 1):
        for at, (column, value) in enumerate(zip(listing.columns, row.cells, strict=True)):
            if value is None or value == "":
                continue
            if isinstance(value, str):
                # The writer takes text in <r>…</r> for ready XML; a zero-width space keeps it text.
                text = f"{value}\u200b" if value.endswith("</r>") else value
                wraps = "\n" in text or len(text) > widths[at]  # Its neighbour would hide the rest, in print too.
                sheet.write_string(number, at, text, styles["lines" if wraps else "text"])
            elif column.type == "day":
                sheet.write_datetime(number, at, value, styles["day"])
            elif column.type == "time":
                sheet.write_datetime(number, at, formats.naive(value), styles["time"])
            elif column.type == "duration":
                sheet.write_number(number, at, value / DAY, styles["duration"])
            elif column.type == "number" and isinstance(value, int):
                sheet.write_number(number, at, value, styles["integer"])
            elif column.type == "number" and value != round(value, 2):
                sheet.write_number(number, at, value, styles["precise"])
            else:
                sheet.write_number(number, at, value, styles[column.type])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, max(1, len(rows)), len(listing.columns) - 1)
    sheet.set_paper(9)  # A4
    if len(listing.columns) > 6:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _column_chart(book: "Workbook", sheet_name: str, wanted: Chart, last_row: int) -> object:
    chart = book.add_chart({"type": "column"})
    for at in wanted.columns:
        chart.add_series(
            {
                "name": [sheet_name, 0, at],
                "categories": [sheet_name, 1, 0, last_row, 0],
                "values": [sheet_name, 1, at, last_row, at],
            }
        )
    chart.set_title({"name": wanted.title, "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 760, "height": 300})
    return chart


def _sheet_name(title: str, taken: Iterable[str]) -> str:
    """One that Excel accepts. A name that is taken gets a number, as do the further sheets of a long listing."""
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)
    name = name.encode("utf-16-le")[: 2 * _SHEET_NAME].decode("utf-16-le", "ignore").strip() or "1"
    if name.lower() in _RESERVED_SHEETS:
        name += "_"
    used = {name.lower() for name in taken}
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(name for name in names if name.lower() not in used)


def _add_sheets(book: "Workbook", listings: Sequence[Listing], charts: Sequence[Chart]) -> None:
    styles = {name: book.add_format({"num_format": form}) for name, form in _FORMATS.items()}
    styles["lines"] = book.add_format({"num_format": _FORMATS["text"], "text_wrap": True})
    styles["header"] = book.add_format({"bold": True, "bg_color": "#DCE6F1", "bottom": 1})
    for index, listing in enumerate(map(_within_cells, listings)):
        for first in range(0, max(1, len(listing.rows)), SHEET_ROWS):
            sheet = book.add_worksheet(_sheet_name(listing.title, book.sheetnames))
            _fill(sheet, listing, listing.rows[first : first + SHEET_ROWS], styles)
        for place, wanted in enumerate(chart for chart in charts if chart.sheet == index):
            last = len(listing.rows)
            sheet.insert_chart(last + 2 + 16 * place, 0, _column_chart(book, sheet.name, wanted, last))


def _workbook(listings: Sequence[Listing], charts: Sequence[Chart], options: Mapping[str, object]) -> bytes:
    import xlsxwriter  # Slow to load, and most commands write no workbook.
    from xlsxwriter.exceptions import FileCreateError

    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, options)
    try:
        _add_sheets(book, listings, charts)
        book.close()
    except FileCreateError as error:
        cause = error.args[0]
        traceback.clear_frames(cause.__traceback__)  # Its half-written archive must close before `output` does.
        raise cause from None
    finally:
        for sheet in book.worksheets():
            if sheet.row_data_fh:
                with suppress(OSError):
                    sheet.row_data_fh.close()
    return output.getvalue()


def xlsx_bytes(listings: Sequence[Listing], charts: Sequence[Chart] = ()) -> bytes:
    """Only a long sheet goes through the temporary folder."""
    if all(len(listing.rows) <= ROWS_IN_MEMORY for listing in listings):
        return _workbook(listings, charts, {"in_memory": True})
    with paths.scratch_folder() as folder:
        return _workbook(listings, charts, {"constant_memory": True, "tmpdir": folder})
