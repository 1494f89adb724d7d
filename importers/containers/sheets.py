"""Any table file as sheets of numbered rows. Its container, encoding and separator are told by content."""

import codecs
import csv
import io
import pickle
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, islice, repeat
from pathlib import Path

import psutil
from charset_normalizer import from_bytes
from more_itertools import chunked

from importers.cells.cell import Unreadable
from importers.containers import foreign, workbook_worker
from importers.containers.sheet import CHUNK_ROWS, LONGEST_CELL, MOST_COLUMNS, Chunk, Sheet, SheetStart, cell_too_long
from models.errors import Problem, Progress, Refusal
from models.inputs.file_questions import Options
from resources.i18n import _, language

LARGEST_FILE = 2**30
LARGEST_WORKBOOK = 200 * 2**20
_MOST_MEMORY = 6 * 2**30
ENCODINGS = ("utf-8", "cp1250", "iso-8859-2", "utf-16")
_POSSIBLE = [*ENCODINGS, "utf-16-le", "utf-16-be"]
_MISREAD = {
    "cp1250": re.compile(r"[±¶¦ˇ¬Ľ](?:(?=[^\W\d])|(?<=[^\W\d].)(?!\d))|Ăł|Ä[…‡™]|Ĺ[‚„›Ľ]"),
    "iso8859_2": re.compile(r"[\x80-\x9fšĽ]"),
}
"""How Polish letters of another encoding come out in these two."""
_LONGEST_LINE = 2**21
_SAMPLED_LINES = 300
_SEPARATORS = ";\t,|"


def _is_wide(text: bytes) -> bool:
    """As UTF-16 is."""
    return 4 * text.count(0) > len(text)


def _encoding(path: Path) -> str:
    """Lines of plain ASCII say nothing of it."""
    with path.open("rb") as file:
        lines = iter(partial(file.readline, _LONGEST_LINE), b"")
        sample = b"".join(
            islice((line for line in lines if not line.isascii() or (b"\0" in line and _is_wide(line))), _SAMPLED_LINES)
        )
    sample += b"\0" * (_is_wide(sample) and len(sample) % 2)  # The rest of its last line feed.
    if (match := from_bytes(sample, steps=1, chunk_size=len(sample), cp_isolation=_POSSIBLE).best()) is None:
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


def _chunks(lines: Iterable[str], separator: str, tell: Callable[[], None]) -> Iterator[Chunk]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number, before = 1, 0
    try:
        for rows in chunked(reader, CHUNK_ROWS):
            for index, row in enumerate(rows if reader.line_num - before != len(rows) else ()):
                if any(_holds_rows(cell, separator) for cell in row):
                    raise Unreadable(_("A quotation mark in row {row} is not closed.", row=number + index))
            if number == 1 and any(any(row[MOST_COLUMNS:]) for row in rows):
                raise Unreadable(_("The file has more than {most} columns.", most=MOST_COLUMNS))
            tell()
            yield Chunk(number, rows)
            number, before = number + len(rows), reader.line_num
    except csv.Error:
        raise cell_too_long() from None


def _lines(file: io.BufferedReader, encoding: str) -> Iterator[str]:
    try:
        with io.TextIOWrapper(file, encoding, newline="") as text:
            yield from map(str.replace, text, repeat("\0"), repeat(""))
    except LookupError:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(ENCODINGS)), "encoding") from None
    except UnicodeError:
        message = _("The file is damaged, or is not wholly in {encoding}.", encoding=encoding)
        raise Unreadable(message, "encoding") from None


def text_sheets(path: Path, options: Options, progress: Progress) -> Iterator[Sheet]:
    csv.field_size_limit(LONGEST_CELL)
    encoding, size = options.encoding or _encoding(path), path.stat().st_size
    with path.open("rb") as file:
        lines = _lines(file, encoding)
        if encoding in _MISREAD and not options.encoding:
            lines = _read_right(lines, _MISREAD[encoding])
        first = [line.lstrip("\ufeff") for line in islice(lines, 60)]
        stated = re.match(r'"?sep=([^\r\n" ])', "".join(first[:1]), re.IGNORECASE)
        separator = stated[1] if stated else _likeliest_separator(first)
        rows = chain(first[bool(stated) :], lines)  # A spreadsheet does not show `sep=` as a row.
        form = f"CSV, {codecs.lookup(encoding).name.upper().replace('ISO', 'ISO-')}"
        chunks = _chunks(rows, separator, lambda: progress(size if file.closed else file.tell(), size))
        yield Sheet(file=path.name, form=form, chunks=chunks, separator=separator)


_PATIENCE = 1200
"""Tenths of a second for one answer from the worker."""


def _memory_of(pid: int) -> int:
    """On Windows, an environment's Python only starts the real one."""
    with suppress(psutil.Error):
        return sum(process.memory_info().rss for process in (psutil.Process(pid), *psutil.Process(pid).children()))
    return 0


def _messages(path: Path, progress: Progress) -> Iterator[SheetStart | Chunk | str]:
    frozen = getattr(sys, "frozen", False)
    target = [workbook_worker.FLAG] if frozen else ["-m", workbook_worker.__name__]
    with (
        subprocess.Popen(
            [sys.executable, *target, str(path.absolute()), language()],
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
                    if wait([answer], 0.1).done or _memory_of(worker.pid) > _MOST_MEMORY:
                        break
                    progress(0, 0)
                if not answer.done() or answer.exception():
                    raise workbook_worker.damaged()
                if isinstance(message := answer.result(), Unreadable):
                    raise message
                if message == workbook_worker.DONE:
                    return
                yield message
        finally:
            worker.kill()


def _check_size(path: Path, most: int) -> None:
    if path.stat().st_size > most:
        raise Unreadable(_("The file is larger than {size} MB. Split it.", size=most // 2**20))


def workbook_sheets(path: Path, progress: Progress) -> Iterator[Sheet]:
    _check_size(path, LARGEST_WORKBOOK)
    messages = _messages(path, progress)

    def chunks(height: int) -> Iterator[Chunk]:
        while isinstance(message := next(messages), Chunk):
            progress(message.first_row, height)
            yield message

    for message in messages:
        if isinstance(message, SheetStart):
            yield Sheet(file=path.name, form=_("workbook"), chunks=chunks(message.height), **vars(message))


def container(path: Path) -> str:
    """workbook, xml or text."""
    if not path.is_file():
        raise Unreadable(_("There is no such file."))
    _check_size(path, LARGEST_FILE)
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


def sheets(path: Path, options: Options, progress: Progress) -> Iterator[Sheet]:
    """Read each sheet before asking for the next. One that the user names is not hidden."""
    kind = container(path)
    if kind == "xml":
        raise foreign.refusal("xml")
    if kind == "text":
        yield from text_sheets(path, options, progress)
        return
    names = []
    for sheet in workbook_sheets(path, progress):
        names.append(sheet.name)
        sheet.hidden &= not options.sheet
        if options.sheet in ("", sheet.name):
            yield sheet
    if options.sheet and options.sheet not in names:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(names)), "sheet")
