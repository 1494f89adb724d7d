"""CSV and TSV: the encoding and separator come from the file's content."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from importers.cells.cell import Unreadable
from importers.containers.sheet import Chunk, Sheet
from importers.limits import LONGEST_CELL, MOST_COLUMNS, MOST_ROWS
from importers.options import Options
from models.errors import Progress
from resources.i18n import _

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


def _legacy(high: set[int]) -> str:
    """cp1250 and ISO 8859-2 differ in six Polish letters."""
    ordered = bytes(sorted(high))
    texts = {name: ordered.decode(name, "replace") for name in ("cp1250", "iso-8859-2")}
    if texts["cp1250"] == texts["iso-8859-2"] or any(0x80 <= each < 0xA0 for each in high):
        return "cp1250"
    polish = [name for name, text in texts.items() if set(text) & set("ąśźĄŚŹ")]
    if len(polish) != 1:
        raise Unreadable(_("The encoding is unclear. Say whether it is cp1250 or iso-8859-2 (--encoding)."), "encoding")
    return polish[0]


def _survey(path: Path, progress: Progress) -> tuple[str, set[int], int, bool]:
    """The Unicode encoding if any, the bytes above ASCII, the number of lines, and whether NUL occurs."""
    decoder, valid, has_nul, accented = codecs.getincrementaldecoder("utf-8")(), True, False, False
    high: set[int] = set()
    feeds = returns = 0
    with path.open("rb") as file:
        head = file.read(1024)
        file.seek(0)
        while block := file.read(_LONGEST_LINE):
            progress(0, 0)
            if len(block) == _LONGEST_LINE and b"\n" not in block and b"\r" not in block:
                raise Unreadable(
                    _(
                        "A cell is longer than {count} characters, or a quotation mark is not closed.",
                        count=LONGEST_CELL,
                    )
                )
            feeds, returns, has_nul = (
                feeds + block.count(b"\n"),
                returns + block.count(b"\r"),
                has_nul or b"\0" in block,
            )
            if max(feeds, returns) > MOST_ROWS:
                raise Unreadable(_("The file has more than {count} rows. Split it.", count=MOST_ROWS))
            if not block.isascii():
                high.update(block.translate(None, _ASCII))
                accented = accented or bool(_UTF8_LETTER.search(block))
            try:
                decoder.decode(block, final=len(block) < _LONGEST_LINE)
            except UnicodeDecodeError:
                valid = False
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), "")
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if not encoding and zeros.count(0) > len(zeros) * 0.6:
            encoding = name
    # Text that is partly UTF-8 is damaged; a legacy code page would garble it silently.
    return encoding or ("utf-8" if valid or accented else ""), high, max(feeds, returns), has_nul


def _separator(lines: list[str]) -> str:
    def fit(separator: str) -> int:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((count * (width - 1) for width, count in widths.items()), default=0) * (1 if separator == "," else 2)

    return max(";\t,|", key=fit)


def _chunks(
    lines: Iterable[str], separator: str, file: io.BufferedReader, size: int, progress: Progress
) -> Iterator[Chunk]:
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    while True:
        before = reader.line_num
        rows = list(islice(reader, 2000))
        if not rows:
            return
        if reader.line_num - before != len(rows):
            for index, row in enumerate(rows):
                if any(
                    cell.count(separator) > 1 and re.search(rf"[\r\n](.*{re.escape(separator)}){{2}}", cell)
                    for cell in row
                ):
                    raise Unreadable(_("A quotation mark in row {row} is not closed.", row=number + index))
        if number == 1 and any(len(row) > MOST_COLUMNS and any(row[MOST_COLUMNS:]) for row in rows):
            raise Unreadable(_("The file has more than {count} columns.", count=MOST_COLUMNS))
        progress(file.tell(), size)
        yield number, rows
        number += len(rows)


def _guarded(chunks: Iterator[Chunk], encoding: str) -> Iterator[Chunk]:
    try:
        yield from chunks
    except UnicodeError:
        raise Unreadable(
            _("The file is damaged, or is not wholly in {encoding}.", encoding=encoding), "encoding"
        ) from None
    except csv.Error:
        raise Unreadable(
            _("A cell is longer than {count} characters, or a quotation mark is not closed.", count=LONGEST_CELL)
        ) from None


def read(path: Path, options: Options, progress: Progress) -> Iterator[Sheet]:
    csv.field_size_limit(LONGEST_CELL)
    encoding, high, height, has_nul = _survey(path, progress)
    encoding = options.encoding or encoding or _legacy(high)
    separator = ""
    try:
        "".encode(encoding)
    except LookupError:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(ENCODINGS)), "encoding") from None

    def chunks(file: io.BufferedReader, text: Iterator[str]) -> Iterator[Chunk]:
        nonlocal separator
        lines = (line.replace("\0", "") for line in text) if has_nul else text
        first = list(islice(lines, 60))
        first[:1] = [line.lstrip("\ufeff") for line in first[:1]]
        stated = re.match(r'"?sep=([^\r\n"])', first[0], re.IGNORECASE) if first else None
        if stated and stated[1] != " ":
            separator, first = stated[1], first[1:]  # A spreadsheet does not show this line as a row.
        else:
            separator = _separator(first)
        yield from _chunks(chain(first, lines), separator, file, path.stat().st_size, progress)

    with path.open("rb") as file, io.TextIOWrapper(file, encoding, newline="") as text:
        sheet = Sheet(
            path.name,
            "",
            f"CSV, {encoding.removesuffix('-sig').upper()}",
            height,
            _guarded(chunks(file, text), encoding),
        )
        sheet.separator = separator
        yield sheet
