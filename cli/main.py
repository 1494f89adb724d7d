"""The command line. Exit status: 0 done, 1 refused with nothing changed, 2 wrong usage, 3 recorded but not written."""

import ctypes
import io
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Literal, TextIO

import typer

from cli import common, confirming, figures, file_flags, has_display
from cli.common import Invocation, Json, print_json, warn
from models.errors import FilesNotWritten, Refusal
from models.results.questions import Unconfirmed
from presentation import formats
from resources import VERSION
from resources.i18n import _, n_, set_language
from services import files
from services.register import error_log, preferences


def _is_false_keyboard(stream: TextIO) -> bool:
    """Windows calls NUL a terminal, and a prompt would then wait for ever."""
    if sys.platform == "win32" and stream.isatty():
        import msvcrt  # Only Windows has it.

        with suppress(OSError):  # An editor's console has no file behind it.
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
            return not ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong()))
    return False


@contextmanager
def prepared_streams() -> Iterator[None]:
    """Output is UTF-8. Warnings and refusals that have nowhere to go are kept in the log."""
    originals = sys.stdin, sys.stdout, sys.stderr
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if sys.stdin is None or _is_false_keyboard(sys.stdin):
        sys.stdin = io.StringIO()
    unseen = io.StringIO()
    sys.stdout = sys.stdout or io.StringIO()
    sys.stderr = sys.stderr or unseen
    try:
        yield
    finally:
        sys.stdin, sys.stdout, sys.stderr = originals
        if unseen.getvalue():
            error_log.note(unseen.getvalue())


def _window(invocation: Invocation, demo: bool) -> None:
    assert invocation.open_window is not None
    raise typer.Exit(invocation.open_window(invocation.given, demo, invocation.language))


def start(
    context: typer.Context,
    db: Annotated[
        str | None, typer.Option(metavar="PATH_OR_URL", help="A SQLite file, or postgresql://user@host/database.")
    ] = None,
    language: Annotated[Literal["pl", "en"] | None, typer.Option(help="The language of messages.")] = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Outages and bonifications for Polish distribution operators. With no command it opens the window."""
    context.obj.given = db
    context.obj.language = language
    set_language(language or preferences.get("language"))
    if version:
        print(f"Bonifikata {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        if not has_display() and not os.environ.get("QT_QPA_PLATFORM"):
            raise Refusal(_("There is no display to open the window on. See “bonifikata --help” for the commands."))
        _window(context.obj, False)


def demo(
    context: typer.Context,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the documents here instead.")] = None,
    as_json: Json = False,
) -> None:
    """Open a fictitious operator, in a database of its own."""
    if out is None and has_display() and not as_json:
        _window(context.obj, True)

    from services.demo.building import write_out  # Loads reportlab, which most commands do not need.

    if out is None:
        out = Path("demo-output") if os.access(".", os.W_OK) else Path(tempfile.mkdtemp())
    folder = out.absolute()
    issued, amount, written = write_out(folder)
    if as_json:
        print_json({"issued": len(issued), "total": str(amount), "files": [str(path) for path in written]})
    else:
        print(
            n_(
                "Issued {count} letter, for {amount}.",
                "Issued {count} letters, for {amount}.",
                len(issued),
                amount=formats.money(amount),
            )
        )
        print(
            n_(
                "{count} file with the demo's letters and reports is in {path}",
                "{count} files with the demo's letters and reports are in {path}",
                len(written),
                path=folder,
            )
        )


def _command_name(arguments: Sequence[str]) -> str:
    words = list(arguments)
    while words[:1] in (["--db"], ["--language"]):
        del words[:2]
    return words[0] if words else ""


def _application(arguments: Sequence[str]) -> typer.Typer:
    """A command that only reads is spared loading and parsing all the others."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(start)
    name = _command_name(arguments)
    for command_info in figures.app.registered_commands:
        if command_info.callback and command_info.callback.__name__ == name:
            app.registered_commands.append(command_info)
            return app

    from cli import (
        auto_backups,
        backups,
        books,
        documents,
        handover,
        hub,
        privacy,
        public,
        quality,
        server,
        suspensions,
        transfer,
    )

    app.command()(demo)
    for group in (transfer, figures, quality, public, documents, handover, books, backups):
        app.add_typer(group.app)
    app.add_typer(auto_backups.auto_backup, name="auto-backup")
    app.add_typer(hub.hub, name="hub")
    app.add_typer(suspensions.suspension, name="suspension")
    app.add_typer(privacy.privacy, name="privacy")
    app.add_typer(server.server, name="server")
    return app


@prepared_streams()
def run(arguments: Sequence[str], open_window: Callable[[str | None, bool, str | None], int]) -> int:
    command = typer.main.get_command(_application(arguments))
    common.prepare_file_arguments(command)
    confirming.add_flag(command)
    kept: list[Path] = []
    try:
        with files.noting_kept(kept):
            command(list(arguments), prog_name="bonifikata", obj=Invocation(open_window=open_window))
    except Refusal as refusal:
        warn(Refusal([file_flags.with_flags(problem) for problem in refusal.problems]))
        if isinstance(refusal, Unconfirmed):
            warn(confirming.advice())
        return 3 if isinstance(refusal, FilesNotWritten) else 1
    except SystemExit as ended:
        return int(ended.code or 0)
    except Exception as error:
        warn(_("An unexpected error stopped the work. The details are in {path}", path=error_log.record(error)))
        return 1
    finally:
        if kept:
            warn(files.kept_notice(kept))
    return 0
