"""Making a database on PostgreSQL a register's own. What belongs to others is refused, and a refusal leaves nothing.

The rights to create databases and roles suffice, as managed servers give no more.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from sqlalchemy import URL, Connection, text

from models.errors import Refusal
from models.roles import Role
from models.store import server, vacancy, write_lock
from models.store.database import Database
from models.store.faults import in_plain_words
from models.store.server import run
from models.store.sign_in import TurnedAway
from resources.i18n import _

_GROUPS = ("user", *Role)
_MAINTENANCE = ("postgres", "template1")


def check_name(name: str) -> None:
    if not server.NAME.fullmatch(name):
        raise Refusal(
            _("Use up to 40 small letters without accents, digits and underscores, starting with a letter."), "database"
        )
    if name in (*_MAINTENANCE, "template0") or f"{name}_".startswith("pg_"):
        raise Refusal(_("The server keeps this name for itself. Choose another."), "database")


def _check_server(connection: Connection) -> None:
    if (connection.dialect.server_version_info or (0,)) < (15,):
        raise Refusal(_("PostgreSQL 15 or later is needed."))
    query = "SELECT rolsuper OR rolcreatedb AND rolcreaterole FROM pg_roles WHERE rolname = current_user"
    if not connection.scalar(text(query)):
        raise Refusal(_("Setting up needs a superuser, or an account with CREATEDB and CREATEROLE."))


def _entrance(url: URL) -> Database:
    """The first database that lets us in: the register's own, or else one from which to create it."""
    refusals = []
    for name in (url.database, *_MAINTENANCE):
        database = Database(url.set(database=name))
        try:
            with database.read():
                return database
        except TurnedAway as refusal:
            refusals.append(refusal)
            database.close()
    raise refusals[1]


def _outside_transaction(database: Database, statement: str) -> None:
    with in_plain_words(), database.engine.connect() as connection:
        run(connection.execution_options(isolation_level="AUTOCOMMIT"), statement)


@contextmanager
def database_at(url: URL) -> Iterator[Database]:
    """It is created if absent, and then dropped again if the work fails. All else is undone by a rollback."""
    name = url.database or ""
    check_name(name)
    with closing(_entrance(url)) as entrance:
        with entrance.read() as connection:
            _check_server(connection)
            is_new = not connection.scalar(text("SELECT true FROM pg_database WHERE datname = :name"), {"name": name})
        if is_new:  # The server's own locale may admit no UTF-8. The program orders Polish words itself.
            options = "TEMPLATE template0 ENCODING 'UTF8' LOCALE_PROVIDER libc LOCALE 'C'"
            _outside_transaction(entrance, f'CREATE DATABASE "{name}" {options}')
        try:
            with closing(Database(url)) as database:
                yield database
        except BaseException:
            if is_new:
                with suppress(Refusal):  # With the server gone it stays, empty, and the next attempt uses it.
                    _outside_transaction(entrance, f'DROP DATABASE "{name}"')
            raise


def _require_free_names(connection: Connection, groups: list[str]) -> None:
    """An earlier register of this name left all of these roles, and none of them can sign in."""
    query = "SELECT rolname, rolcanlogin OR rolsuper AS is_account FROM pg_roles WHERE rolname = ANY (:names)"
    found = connection.execute(text(query), {"names": groups}).all()
    if found and (len(found) < len(groups) or any(each.is_account for each in found)):
        raise Refusal(
            _(
                "The register needs role names that the server already uses ({names}). Give the database another name.",
                names=", ".join(sorted(each.rolname for each in found)),
            )
        )


def take_over(connection: Connection, is_new: bool) -> None:
    """Create the roles, and let only this register's accounts in."""
    name = connection.scalar(text("SELECT current_database()"))
    groups = [f"{name}_{each}" for each in _GROUPS]
    users, administrators = f"{name}_user", f"{name}_administrator"
    vacancy.require_utf8(connection)
    if is_new:
        vacancy.require_no_other_owner(connection, administrators)
        _require_free_names(connection, groups)
    existing = set(connection.scalars(text("SELECT rolname FROM pg_roles")))
    run(connection, *(f'CREATE ROLE "{each}" NOLOGIN' for each in groups if each not in existing))
    if not connection.scalar(text("SELECT pg_has_role(:role, 'USAGE')"), {"role": administrators}):
        run(connection, f'GRANT "{administrators}" TO CURRENT_USER')  # Creating a role gives none of its rights.
    tables = connection.scalars(text("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).all()
    quote = connection.dialect.identifier_preparer.quote
    run(
        connection,
        f'ALTER DATABASE "{name}" OWNER TO "{administrators}"',
        "CREATE SCHEMA IF NOT EXISTS public",
        f'GRANT USAGE, CREATE ON SCHEMA public TO "{administrators}"',
        f'GRANT USAGE ON SCHEMA public TO "{users}"',
        "REVOKE CREATE ON SCHEMA public FROM PUBLIC",
        *(f'ALTER TABLE {quote(each)} OWNER TO "{administrators}"' for each in tables),
        f'REVOKE ALL ON DATABASE "{name}" FROM PUBLIC',
        f'GRANT CONNECT ON DATABASE "{name}" TO "{users}"',
        server.SAVE_ACCOUNT,
        *write_lock.functions(),
    )
    for function, group in (
        ("save_account", administrators),
        ("end_connection", administrators),
        ("end_stalled_writer", users),
    ):
        run(
            connection,
            f"REVOKE ALL ON FUNCTION public.{function} FROM PUBLIC",
            f'GRANT EXECUTE ON FUNCTION public.{function} TO "{group}"',
        )
