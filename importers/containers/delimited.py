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

from charset_normalizer import from_bytes
from more_itertools import chunked

from importers.cells.cell import Unreadable
from importers.containers.sheet import Chunk, Sheet, check_height
from importers.limits import LONGEST_CELL, MOST_COLUMNS, MOST_ROWS
from models.errors import Progress
from models.inputs.file_questions import Options
from resources.i18n import _, n_

ENCODINGS = ("utf-8", "cp1250", "iso-8859-2", "utf-16")
_POSSIBLE = [*ENCODINGS, "utf-16-le", "utf-16-be"]
_PIECE = re.compile(rb"(?s)(?:..){1,16}(?:(?<=[\x80-\xff])..)*(?:.\Z)?|.\Z")
"""Some bytes that end with a whole letter, in any of those."""
_MISREAD = {
    "cp1250": re.compile(r"[±¶¦ˇ¬Ľ](?:(?=[^\W\d])|(?<=[^\W\d].)(?!\d))|Ăł|Ä[…‡™]|Ĺ[‚„›Ľ]"),
    "iso8859-2": re.compile(r"[\x80-\x9fšĽ]"),
}
"""How Polish letters of another encoding come out in these two."""
_LONGEST_LINE = 2**21
_SEPARATORS = ";\t,|"


def cell_too_long() -> Unreadable:
    return Unreadable(
        n_(
            "A cell is longer than {count} character, or a quotation mark is not closed.",
            "A cell is longer than {count} characters, or a quotation mark is not closed.",
            LONGEST_CELL,
        )
    )


def _survey(path: Path, progress: Progress) -> tuple[bytes, int]:
    """The pieces of the file in which each byte value first appears, and its number of lines."""
    sample = seen = b""
    feeds = returns = 0
    with path.open("rb") as file:
        while block := file.read(_LONGEST_LINE):
            progress(0, 0)
            if len(block) == _LONGEST_LINE and b"\n" not in block and b"\r" not in block:
                raise cell_too_long()
            while not block[-1:].isascii() and len(block) < _LONGEST_LINE + 100 and (pair := file.read(2)):
                block += pair
            feeds += block.count(b"\n")
            returns += block.count(b"\r")
            for piece in _PIECE.findall(block) if block.translate(None, seen) else ():
                if piece.translate(None, seen):
                    sample += piece
                    seen = bytes({*seen, *piece})
    check_height(max(feeds, returns), MOST_ROWS)
    return sample, max(feeds, returns)


def _encoding(sample: bytes) -> str:
    match = from_bytes(sample, steps=1, chunk_size=len(sample), cp_isolation=_POSSIBLE).best()
    if match is None:
        raise Unreadable(_("The encoding is unclear. Say which it is."), "encoding")
    return match.encoding


def _read_right(lines: Iterable[str], misread: re.Pattern[str]) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if not line.isascii() and (mark := misread.search(line)):
            word = re.split(r"[ ;,|\t]", line[: mark.start()])[-1] + re.split(r"[ ;,|\t\r\n]", line[mark.start() :])[0]
            message = _(
                "“{word}” in line {line} looks misread. Say which encoding the file has.",
                word=re.sub(r"[\x80-\x9f]", "?", word),
                line=number,
            )
            raise Unreadable(message, "encoding")
        yield line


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
    before = 0
    for rows in chunked(reader, 2000):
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
        number, before = number + len(rows), reader.line_num


def _guarded(chunks: Iterator[Chunk], encoding: str) -> Iterator[Chunk]:
    try:
        yield from chunks
    except UnicodeError:
        raise Unreadable(
            _("The file is damaged, or is not wholly in {encoding}.", encoding=encoding), "encoding"
        ) from None
    except csv.Error:
        raise cell_too_long() from None


def read(path: Path, options: Options, progress: Progress) -> Iterator[Sheet]:
    csv.field_size_limit(LONGEST_CELL)
    sample, height = _survey(path, progress)
    separator = ""
    try:
        encoding = codecs.lookup(options.encoding or _encoding(sample)).name
        "".encode(encoding)
    except LookupError:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(ENCODINGS)), "encoding") from None

    def chunks(file: io.BufferedReader, text: Iterator[str]) -> Iterator[Chunk]:
        nonlocal separator
        lines = (line.replace("\0", "") for line in text) if b"\0" in sample else text
        if encoding in _MISREAD and not options.encoding:
            lines = _read_right(lines, _MISREAD[encoding])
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
            form=f"CSV, {encoding.upper().replace('ISO', 'ISO-')}",
            height=height,
            chunks=_guarded(chunks(file, text), encoding),
        )
        sheet.separator = separator  # It is known only once the sheet has read its head.
        yield sheet
