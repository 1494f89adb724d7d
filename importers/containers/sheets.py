"""Any table file as sheets of numbered rows. The container is told by content, never by the name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from importers.cells.cell import Unreadable
from importers.containers import delimited, foreign, workbooks
from importers.containers.sheet import Sheet
from importers.limits import LARGEST_FILE, MEGABYTE
from models.errors import Problem, Progress, Refusal
from models.inputs.file_questions import Options
from resources.i18n import _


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
    found = container(path)
    if found == "xml":
        raise foreign.refusal("xml")
    if found == "text":
        yield from delimited.read(path, options, progress)
        return
    names = []
    for sheet in workbooks.read(path, progress):
        names.append(sheet.name)
        if options.sheet == sheet.name or (not options.sheet and (hidden_too or not sheet.hidden)):
            yield sheet
    if options.sheet and options.sheet not in names:
        raise Unreadable(_("Expected one of: {choices}.", choices=", ".join(names)), "sheet")
