"""Backups, checks, and the server."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, opened, print_json, print_table, secret, watched
from models.errors import Refusal
from resources.i18n import _

app = typer.Typer()
server = typer.Typer(
    no_args_is_help=True,
    help="PostgreSQL, named by --db. New passwords come from BONIFIKATA_NEW_PASSWORD or the keyboard.",
)
app.add_typer(server, name="server")
NEW_PASSWORD = "BONIFIKATA_NEW_PASSWORD"


@app.command()
def backup(context: typer.Context, file: Path, as_json: Json = False) -> None:
    """Write a verified copy of the whole register to one file."""
    from services.register import backups

    with opened(context) as register, watched() as progress:
        written = backups.backup(register, file, progress)
    if as_json:
        print_json({"file": str(written)})
    else:
        print(_("Saved: {path}", path=written))


@app.command()
def restore(context: typer.Context, file: Path, as_json: Json = False) -> None:
    """Replace the register with a backup, keeping a copy of what was there."""
    from services.register import backups

    with watched() as progress:
        done = backups.restore_at(context.obj.location, file, context.obj.password(), progress)
    if as_json:
        print_json({"previous": str(done.previous), "lost_letters": done.lost_letters})
    else:
        print(done)


@app.command()
def check(context: typer.Context, as_json: Json = False) -> None:
    """Verify the database and every stored letter."""
    from services.register import backups

    with opened(context) as register, watched() as progress:
        found = backups.check(register, progress)
    if as_json:
        print_json({"ok": not found.problems, "letters": found.letters, "problems": found.problems})
    if found.problems:
        raise Refusal("\n".join(found.problems))
    if not as_json:
        print(_("The register is sound. Letters checked: {count}.", count=found.letters))


@server.command()
def setup(
    context: typer.Context,
    admin: Annotated[str, typer.Option(metavar="NAME", help="The first administrator's account.")] = "",
) -> None:
    """Create the database and its roles. Sign in as a superuser."""
    from services.register import server_setup

    server_setup.set_up(
        context.obj.location, context.obj.password(), admin, secret(_("New password"), NEW_PASSWORD) if admin else ""
    )
    print(_("The database and its roles are ready."))


@server.command()
def move(context: typer.Context, file: Annotated[str, typer.Argument(help="The SQLite register.")]) -> None:
    """Copy a SQLite register into the empty database, and verify the copy."""
    from services.register import server_setup

    with opened(context) as register, watched() as progress:
        server_setup.move(file, register, progress)
    print(_("The register was moved, and the copy equals the original."))


@server.command()
def account(
    context: typer.Context,
    name: str,
    role: Annotated[
        list[str] | None, typer.Option(help="dispatcher, care, manager or administrator; may be repeated.")
    ] = None,
    disable: Annotated[bool, typer.Option("--disable", help="Stop it from signing in.")] = False,
    keep_password: Annotated[bool, typer.Option("--keep-password", help="Change only the roles.")] = False,
) -> None:
    """Add or change an account."""
    from services.register import server_setup

    with opened(context) as register:
        password = "" if disable or keep_password else secret(_("New password"), NEW_PASSWORD)
        server_setup.save_account(register, name, password, role or [], not disable)
        print_table(server_setup.accounts(register))
