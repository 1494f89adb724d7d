"""Commands for the daily backup to a chosen folder."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, print_result, progress_bar, register_of, warn
from models.errors import FilesNotWritten, Refusal
from presentation import backup_texts
from resources.i18n import _
from services.administration import auto_backups, backup_folder
from services.register.register import Register

auto_backup = typer.Typer(help="The daily backup to a chosen folder.", no_args_is_help=True)


def _report(register: Register, as_json: bool, written: Path | None = None) -> None:
    state = auto_backups.state(register)
    text = _("Saved: {path}", path=written) if written else "\n".join(backup_texts.summary(state))
    print_result(as_json, {"file": written and str(written), **backup_texts.as_json(state)}, text)
    for concern in backup_texts.concerns(state):
        warn(concern.text)


@auto_backup.command()
def folder(context: typer.Context, path: Annotated[Path, typer.Argument(metavar="DIR")], as_json: Json = False) -> None:
    """Choose the folder, and make the first copy there."""
    with register_of(context) as register, progress_bar() as progress:
        backup_folder.choose(register, path, progress)
        try:
            written = auto_backups.run(register, progress)
        except Refusal as refusal:
            raise FilesNotWritten(f"{_('The folder is chosen, but the first backup failed.')} {refusal}") from None
        _report(register, as_json, written)


@auto_backup.command()
def run(
    context: typer.Context,
    if_due: Annotated[bool, typer.Option("--if-due", help="Do nothing if today has a good copy.")] = False,
    as_json: Json = False,
) -> None:
    """Make a verified copy in the chosen folder, and rotate the old ones. This is for a scheduled task."""
    with register_of(context, create=False) as register, progress_bar() as progress:
        only_if_due = if_due and bool(backup_folder.chosen(register))  # With no folder the task must fail.
        _report(register, as_json, auto_backups.run(register, progress, only_if_due=only_if_due))


@auto_backup.command()
def status(context: typer.Context, as_json: Json = False) -> None:
    """Show the folder, the last good copy and what the dashboard warns of."""
    with register_of(context, create=False) as register:
        _report(register, as_json)


@auto_backup.command()
def off(context: typer.Context, as_json: Json = False) -> None:
    """Stop using the chosen folder. Its copies stay."""
    with register_of(context) as register:
        backup_folder.give_up(register)
        _report(register, as_json)
