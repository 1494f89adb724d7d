"""CSV and TSV: the encoding and separator come from the file's content."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from importers.cells.cell import Unreadable
from importers.containers.sheet import Chunk, Sheet
from importers.limits import LONGEST_CELL, MOST_COLUMNS, MOST_ROWS
from models.errors import Progress
from models.inputs.file_questions import Options
from resources.i18n import _, n_

ENCODINGS = ("utf-8", "cp1250", "iso-8859-2", "utf-16")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ASCII = bytes(range(128))
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
_LONGEST_LINE = 2**21
_SEPARATORS = ";\t,|"


class _Survey(NamedTuple):
    encoding: str
    """Empty if it is not Unicode."""
    high_bytes: set[int]
    lines: int
    has_nul: bool


def _cell_too_long() -> Unreadable:
    return Unreadable(
        n_(
            "A cell is longer than {count} character, or a quotation mark is not closed.",
            "A cell is longer than {count} characters, or a quotation mark is not closed.",
            LONGEST_CELL,
        )
    )


def _legacy_encoding(high: set[int]) -> str:
    """cp1250 and ISO 8859-2 differ in six Polish letters."""
    ordered = bytes(sorted(high))
    texts = {name: ordered.decode(name, "replace") for name in ("cp1250", "iso-8859-2")}
    if texts["cp1250"] == texts["iso-8859-2"] or any(0x80 <= each < 0xA0 for each in high):
        return "cp1250"
    polish = [name for name, text in texts.items() if set(text) & set("ąśźĄŚŹ")]
    if len(polish) != 1:
        raise Unreadable(_("The encoding is unclear. Say whether it is cp1250 or iso-8859-2."), "encoding")
    return polish[0]


def _wide_or_marked_encoding(head: bytes) -> str:
    """By a byte order mark, or by the zeros in every other byte of UTF-16."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for name, upper_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if upper_bytes.count(0) > len(upper_bytes) * 0.6:
            return name
    return ""


def _survey(path: Path, progress: Progress) -> _Survey:
    decoder = codecs.getincrementaldecoder("utf-8")()
    valid = True
    has_nul = accented = False
    high: set[int] = set()
    feeds = returns = 0
    with path.open("rb") as file:
        head = file.read(1024)
        file.seek(0)
        while block := file.read(_LONGEST_LINE):
            progress(0, 0)
            if len(block) == _LONGEST_LINE and b"\n" not in block and b"\r" not in block:
                raise _cell_too_long()
            feeds += block.count(b"\n")
            returns += block.count(b"\r")
            has_nul = has_nul or b"\0" in block
            if max(feeds, returns) > MOST_ROWS:
                raise Unreadable(
                    n_(
                        "The file has more than {count} row. Split it.",
                        "The file has more than {count} rows. Split it.",
                        MOST_ROWS,
                    )
                )
            if not block.isascii():
                high.update(block.translate(None, _ASCII))
                accented = accented or bool(_UTF8_LETTER.search(block))
            try:
                decoder.decode(block, final=len(block) < _LONGEST_LINE)
            except UnicodeDecodeError:
                valid = False
    encoding = _wide_or_marked_encoding(head)
    # Text that is partly UTF-8 is damaged; a legacy code page would garble it silently.
    if not encoding and (valid or accented):
        encoding = "utf-8"
    return _Survey(encoding=encoding, high_bytes=high, lines=max(feeds, returns), has_nul=has_nul)


def _widths(lines: list[str], separator: str) -> Counter[int]:
    """How many rows have each number of cells. A row cut through another separator's quoted cell does not count."""
    others = re.escape(_SEPARATORS.replace(separator, ""))
    cut = re.compile(rf'[{others}] *"[^"]*$')
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    widths: Counter[int] = Counter()
    with suppress(csv.Error):  # To the wrong separator, a wide row is one cell that is too long.
        widths.update(len(row) for row in rows if len(row) > 1 and not any(map(cut.search, row)))
    return widths


def _likeliest_separator(lines: list[str]) -> str:
    widths = {separator: _widths(lines, separator) for separator in _SEPARATORS}

    def uses(separator: str) -> int:
        return max((count * (width - 1) for width, count in widths[separator].items()), default=0)

    def even_rows(separator: str) -> int:
        return max(widths[separator].values(), default=0)

    # Commas also stand in numbers and text, so they must be far more frequent, and split as many rows evenly.
    other = max(_SEPARATORS.replace(",", ""), key=uses)
    return "," if uses(",") > 2 * uses(other) and even_rows(",") >= even_rows(other) else other


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether an open quotation mark has drawn the next rows into this cell."""
    return cell.count(separator) > 1 and bool(re.search(rf"[\r\n](.*{re.escape(separator)}){{2}}", cell))


def _chunks(
    lines: Iterable[str], separator: str, file: io.BufferedReader, size: int, progress: Progress
) -> Iterator[Chunk]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    while True:
        before = reader.line_num
        rows = list(islice(reader, 2000))
        if not rows:
            return
        if reader.line_num - before != len(rows):
            for index, row in enumerate(rows):
                if any(_holds_rows(cell, separator) for cell in row):
                    raise Unreadable(_("A quotation mark in row {row} is not closed.", row=number + index))
        if number == 1 and any(len(row) > MOST_COLUMNS and any(row[MOST_COLUMNS:]) for row in rows):
            raise Unreadable(
                n_("The file has more than {count} column.", "The file has more than {count} columns.", MOST_COLUMNS)
            )
        progress(file.tell(), size)
        yield Chunk(number, rows)
        number += len(rows)


def _guarded(chunks: Iterator[Chunk], encoding: str) -> Iterator[Chunk]:
    try:
        yield from chunks
    except UnicodeError:
        raise Unreadable(
            _("The file is damaged, or is not wholly in {encoding}.", encoding=encoding), "encoding"
        ) from None
    except csv.Error:
        raise _cell_too_long() from None


def read(path: Path, options: Options, progress: Progress) -> Iterator[Sheet]:
    csv.field_size_limit(LONGEST_CELL)
    survey = _survey(path, progress)
    encoding = options.encoding or survey.encoding or _legacy_encoding(survey.high_bytes)
    separator = ""
    try:
        "".encode(encoding)
    except LookupError:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(ENCODINGS)), "encoding") from None

    def chunks(file: io.BufferedReader, text: Iterator[str]) -> Iterator[Chunk]:
        nonlocal separator
        lines = (line.replace("\0", "") for line in text) if survey.has_nul else text
        first = list(islice(lines, 60))
        stated = None
        if first:
            first[0] = first[0].lstrip("\ufeff")
            stated = re.match(r'"?sep=([^\r\n"])', first[0], re.IGNORECASE)
        if stated and stated[1] != " ":
            separator = stated[1]
            del first[0]  # A spreadsheet does not show this line as a row.
        else:
            separator = _likeliest_separator(first)
        yield from _chunks(chain(first, lines), separator, file, size=path.stat().st_size, progress=progress)

    with path.open("rb") as file, io.TextIOWrapper(file, encoding, newline="") as text:
        sheet = Sheet(
            file=path.name,
            name="",
            form=f"CSV, {encoding.removesuffix('-sig').upper()}",
            height=survey.lines,
            chunks=_guarded(chunks(file, text), encoding),
        )
        sheet.separator = separator  # It is known only once the sheet has read its head.
        yield sheet
