"""What the commands share: the register, options, and output."""

import getpass
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from models import paths
from models.errors import Progress, Refusal, no_progress
from presentation.listing import NUMERIC, Listing
from resources.i18n import _, n_
from services import forms
from services.administration.opening import open_register
from services.register import preferences
from services.register.register import Register

# What the commands share: the register, options, and output.


@dataclass
class Invocation:
    given: str | None = None
    language: str | None = None
    open_window: Callable[[str | None, bool, str | None], int] | None = None

    @property
    def location(self) -> str:
        return preferences.location(self.given)

    def password(self) -> str | None:
        """Asked for at a terminal, when the server's password is not to be had elsewhere."""
        if sys.stdin and sys.stdin.isatty():
            return preferences.password_at_hand_or_asked(self.location, _ask_password)
        return None


def _ask_password(why: str) -> str:
    if why:
        warn(why)
    return getpass.getpass(f"{_('Password')}: ")


def _day(text: str) -> date:
    try:
        return forms.day(text)
    except Refusal as refusal:
        raise typer.BadParameter(str(refusal)) from None


def day_option(*names: str, text: str) -> Any:
    return typer.Option(*names, parser=_day, metavar="DAY", help=text)


Year = Annotated[int, typer.Option(min=1901, max=2199, show_default=False, help="The calendar year.")]
Ppe = Annotated[str | None, typer.Option(metavar="CODE", help="One delivery point.")]
AsOf = Annotated[date | None, day_option(text="Stands in for today.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def warn(text: object) -> None:
    print(text, file=sys.stderr)


def secret(prompt: str, variable: str) -> str:
    """From the environment or the keyboard; never from the command line, where others can see it."""
    if variable in os.environ:
        return os.environ[variable]
    return getpass.getpass(f"{prompt}: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


@contextmanager
def register_of(context: typer.Context, *, create: bool = True) -> Iterator[Register]:
    with open_register(context.obj.location, context.obj.password(), create=create) as register:
        if register.is_new:
            warn(_("A new register was created: {name}", name=register.name))
        yield register
        for warning in register.warnings():
            warn(warning)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows progress on a terminal, once the work has taken a second."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich.console import Console  # Slow to load, and only a terminal needs it.
    from rich.progress import Progress as Bar

    bar = Bar(console=Console(stderr=True), transient=True, redirect_stdout=False)
    began = time.monotonic()
    task = bar.add_task("")

    def report(done: int, total: int) -> None:
        if time.monotonic() - began > 1:
            bar.start()
            bar.update(task, completed=done, total=total or None)

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()


def print_json(value: dict[str, Any]) -> None:
    """In ASCII, which reads the same through a pipe of any code page."""
    print(json.dumps(value))


def print_result(as_json: bool, value: dict[str, Any], text: object) -> None:
    print(json.dumps(value) if as_json else text)


def print_table(listing: Listing) -> None:
    """Plain columns: no cell is cut, wrapped or read as markup."""
    rows = [[column.title for column in listing.columns]]
    rows += [
        [column.show(cell) for column, cell in zip(listing.columns, row.cells, strict=True)] for row in listing.rows
    ]
    widths = [max(len(row[at]) for row in rows) for at in range(len(listing.columns))]
    rows.insert(1, ["-" * width for width in widths])
    for row in rows:
        cells = (
            cell.rjust(width) if column.type in NUMERIC else cell.ljust(width)
            for column, cell, width in zip(listing.columns, row, widths, strict=True)
        )
        print("  ".join(cells).rstrip())
    if listing.footer:
        print(listing.footer)


# Paths on the command line. Windows' shells leave wildcards to the program.


_WILDCARD = re.compile(r"[*?]")


def matching_files(path: Path) -> list[Path]:
    """Only * and ? are wildcards. Hidden files and a spreadsheet's lock files match none."""
    parts = Path(paths.without_prefix(path)).parts
    first = next((at for at, part in enumerate(parts) if _WILDCARD.search(part)), None)
    if first is None or (not paths.ON_WINDOWS and path.exists()):
        return [paths.checked(path)]
    pattern = re.sub(r"\*+", "*", "/".join(parts[first:])).replace("[", "[[]")
    folder = paths.checked(Path(*parts[:first]))
    if files := sorted(file for file in folder.glob(pattern) if not file.name.startswith((".", "~$"))):
        return [paths.reachable(file) for file in files]
    raise Refusal(f"{path}: {_('There is no such file.')}")


def file_to_read(path: Path | None) -> Path | None:
    """The callback of a parameter that names one existing file or folder."""
    if path is None:
        return None
    files = matching_files(path)
    if len(files) > 1:
        raise Refusal(
            n_(
                "{count} file matches “{pattern}”. Name one.",
                "{count} files match “{pattern}”. Name one.",
                len(files),
                pattern=path,
            )
        )
    return files[0]


def _usual(_context: object, _parameter: object, value: object) -> object:
    """A list of paths is to be read. A lone one is not expanded, lest a wildcard pick a file to overwrite."""
    if isinstance(value, Path):
        return paths.checked(value)
    if isinstance(value, list | tuple) and value and isinstance(value[0], Path):
        return [path for pattern in value for path in matching_files(pattern)]
    return value


def prepare_file_arguments(command: Any) -> None:
    """Have the paths of a command, and of those below it, checked before it begins."""
    for parameter in command.params:
        parameter.callback = parameter.callback or _usual
    for subcommand in getattr(command, "commands", {}).values():
        prepare_file_arguments(subcommand)
