"""Commands that back up, restore and verify the register."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, file_to_read, print_json, print_result, progress_bar, register_of
from models.errors import Refusal
from resources.i18n import _, n_
from services.administration import backups
from services.administration.backups import restore_at

app = typer.Typer()


@app.command()
def backup(context: typer.Context, file: Path, as_json: Json = False) -> None:
    """Write a verified copy of the whole register to one file."""

    with register_of(context, create=False) as register, progress_bar() as progress:
        written = backups.backup(register, file, progress)
    print_result(as_json, {"file": str(written)}, _("Saved: {path}", path=written))


@app.command()
def restore(
    context: typer.Context, file: Annotated[Path, typer.Argument(callback=file_to_read)], as_json: Json = False
) -> None:
    """Replace the register with a backup, keeping later letters and hand-overs, and a copy of what was there."""

    with progress_bar() as progress:
        done = restore_at(context.obj.location, file, context.obj.password(), progress)
    if as_json:
        print_json(
            {
                "previous": done.previous and str(done.previous),
                "lost_letters": None if done.blocked else 0,
                "carried_letters": done.carried.letters,
                "carried_handovers": done.carried.handovers,
                "issuing_blocked": done.blocked,
            }
        )
    else:
        print(done)


@app.command()
def check(context: typer.Context, as_json: Json = False) -> None:
    """Verify the database, every stored letter and the results kept on this computer."""

    with register_of(context) as register, progress_bar() as progress:
        soundness = backups.check(register, progress)
    if as_json:
        print_json({"ok": not soundness.problems, "letters": soundness.letters, "problems": soundness.problems})
    if soundness.problems:
        raise Refusal("\n".join(soundness.problems))
    if not as_json:
        print(
            n_(
                "The register is sound. {count} letter was checked.",
                "The register is sound. {count} letters were checked.",
                soundness.letters,
            )
        )
