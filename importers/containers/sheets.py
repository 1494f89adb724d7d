"""Any table file as sheets of numbered rows. Its container, encoding and separator are told by content."""

import codecs
import csv
import io
import pickle
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path

from charset_normalizer import from_bytes
from more_itertools import chunked

from importers.cells.cell import Unreadable
from importers.containers import foreign, workbook_worker
from importers.containers.sheet import (
    LARGEST_FILE,
    LARGEST_UNPACKED,
    LARGEST_WORKBOOK,
    LONGEST_CELL,
    MEGABYTE,
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_WORKBOOK_CELLS,
    Chunk,
    Sheet,
    SheetStart,
    check_height,
)
from models.errors import Problem, Progress, Refusal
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


def text_sheets(path: Path, options: Options, progress: Progress) -> Iterator[Sheet]:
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


_PATIENCE = 1200
"""Tenths of a second for one answer from the worker."""


def _fault(cause: str) -> Unreadable:
    if cause in foreign.KINDS:
        return foreign.refusal(cause)
    if cause == "cell":
        return cell_too_long()
    messages = {
        "password": _("The workbook is protected by a password. Save a copy without one."),
        "entities": _("The file holds XML entities, which are not read."),
        "unpacked": _("Unpacked, the workbook is larger than {size} MB. Split it.", size=LARGEST_UNPACKED // MEGABYTE),
        "cells": _(
            "A sheet spans more than {cells} cells or {columns} columns.",
            cells=MOST_WORKBOOK_CELLS,
            columns=MOST_COLUMNS,
        ),
    }
    return Unreadable(
        messages.get(cause) or _("The file is damaged, too large, or not a workbook. Save it again as XLSX or CSV.")
    )


def _messages(path: Path, progress: Progress) -> Iterator[SheetStart | Chunk | str]:
    frozen = getattr(sys, "frozen", False)
    target = [workbook_worker.FLAG] if frozen else ["-m", workbook_worker.__name__]
    with (
        subprocess.Popen(
            [sys.executable, *target, str(path.absolute())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=None if frozen else Path(__file__).parents[2],
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as worker,
        ThreadPoolExecutor(1) as listener,
    ):
        assert worker.stdout is not None
        try:
            while True:
                answer = listener.submit(pickle.load, worker.stdout)
                for _tenth in range(_PATIENCE):
                    if wait([answer], 0.1).done:
                        break
                    progress(0, 0)
                if not answer.done() or answer.exception():
                    raise _fault("damaged")
                message = answer.result()
                if message == workbook_worker.DONE:
                    return
                if isinstance(message, str) and message != workbook_worker.END:
                    raise _fault(message)
                yield message
        finally:
            worker.kill()


def workbook_sheets(path: Path, progress: Progress) -> Iterator[Sheet]:
    if path.stat().st_size > LARGEST_WORKBOOK:
        raise Unreadable(_("The file is larger than {size} MB. Split it.", size=LARGEST_WORKBOOK // MEGABYTE))
    messages = _messages(path, progress)

    def chunks(height: int) -> Iterator[Chunk]:
        for message in messages:
            if not isinstance(message, Chunk):
                return
            progress(message.first_row, height)
            yield message

    for message in messages:
        if isinstance(message, SheetStart):
            yield Sheet(file=path.name, form=_("workbook"), chunks=chunks(message.height), **message._asdict())


def container(path: Path) -> str:
    """workbook, xml or text."""
    if not path.is_file():
        raise Unreadable(_("There is no such file."))
    if path.stat().st_size > LARGEST_FILE:
        raise Unreadable(_("The file is larger than {size} MB. Split it.", size=LARGEST_FILE // MEGABYTE))
    with path.open("rb") as file:
        head = file.read(512)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    start = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if kind := foreign.of_head(head, start):
        raise foreign.refusal(kind)
    if not start and len(head) < 512:
        raise Unreadable(_("The file is empty."))
    return "xml" if start.startswith(b"<") else "text"


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn a fault of the whole file into a refusal that names it."""
    try:
        yield
    except Unreadable as error:
        raise Refusal([Problem(str(error), file=path.name, question=error.question)]) from None
    except OSError as error:
        raise Refusal(
            [Problem(_("The file cannot be read ({cause}).", cause=error.strerror), file=path.name)]
        ) from None


def sheets(path: Path, options: Options, progress: Progress, *, hidden_too: bool = False) -> Iterator[Sheet]:
    """Read each sheet before asking for the next. A hidden one comes only if it is named, or with `hidden_too`."""
    kind = container(path)
    if kind == "xml":
        raise foreign.refusal("xml")
    if kind == "text":
        yield from text_sheets(path, options, progress)
        return
    names = []
    for sheet in workbook_sheets(path, progress):
        names.append(sheet.name)
        if options.sheet == sheet.name or (not options.sheet and (hidden_too or not sheet.hidden)):
            yield sheet
    if options.sheet and options.sheet not in names:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(names)), "sheet")
