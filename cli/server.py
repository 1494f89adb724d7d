"""Commands for a register on PostgreSQL."""

from typing import Annotated

import typer

from cli.common import Json, print_json, print_table, progress_bar, register_of, secret
from presentation.tables import user_tables
from resources.i18n import _
from services.administration import server_setup, users
from services.administration.opening import open_unmigrated

server = typer.Typer(
    no_args_is_help=True,
    help="PostgreSQL, named by --db. New passwords come from BONIFIKATA_NEW_PASSWORD or the keyboard.",
)


NEW_PASSWORD = "BONIFIKATA_NEW_PASSWORD"


@server.command()
def setup(
    context: typer.Context,
    admin: Annotated[str, typer.Option(metavar="NAME", help="The first administrator's account.")] = "",
) -> None:
    """Create the database and its roles. Sign in as a superuser, or with CREATEDB and CREATEROLE."""

    server_setup.set_up(
        context.obj.location, context.obj.password(), admin, secret(_("New password"), NEW_PASSWORD) if admin else ""
    )
    print(_("The database and its roles are ready."))


@server.command()
def move(context: typer.Context, file: Annotated[str, typer.Argument(help="The SQLite register.")]) -> None:
    """Copy a SQLite register into the empty database, and verify the copy."""

    with register_of(context) as register, progress_bar() as progress:
        server_setup.move(file, register, progress)
    print(_("The register was moved, and the copy equals the original."))


@server.command()
def account(
    context: typer.Context,
    name: str,
    role: Annotated[
        list[str] | None, typer.Option(help="dispatcher, care, manager or administrator; may be repeated.")
    ] = None,
    disable: Annotated[
        bool, typer.Option("--disable", help="Stop it from signing in, and end its connections.")
    ] = False,
    keep_password: Annotated[bool, typer.Option("--keep-password", help="Change only the roles.")] = False,
) -> None:
    """Add or change an account."""

    with register_of(context) as register:
        password = "" if disable or keep_password else secret(_("New password"), NEW_PASSWORD)
        users.save_user(register, name, password, role or [], not disable)
        print_table(user_tables.users(users.all_users(register)))


@server.command()
def lock(context: typer.Context, as_json: Json = False) -> None:
    """Say who holds the write lock."""

    with open_unmigrated(context.obj.location, context.obj.password()) as register:
        holder = users.lock_holder(register)
    if as_json:
        print_json({"holder": holder and {"user": holder.user, "computer": holder.computer, "seconds": holder.seconds}})
    else:
        print(holder or _("Nobody holds the write lock."))


@server.command()
def disconnect(
    context: typer.Context, name: Annotated[str, typer.Argument(help="The account that holds the write lock.")]
) -> None:
    """End the connection that holds the write lock, undoing its unfinished work."""

    with open_unmigrated(context.obj.location, context.obj.password()) as register:
        print(users.end_connection_by_name(register, name))
