"""Roles and accounts on PostgreSQL. The server's grants, not the window, decide what a person may do."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from sqlalchemy import URL, Connection, text

from models.document_types import DocumentType
from models.errors import Refusal
from models.results.administration import User
from models.roles import Role
from models.rules.declaring import EVERYONE
from models.store import faults, write_lock
from models.store.database import Database
from models.store.faults import TurnedAway, in_plain_words
from models.store.sql import on_server
from models.store.tables import SCHEMA
from resources.i18n import _

# Roles and accounts on PostgreSQL.


NAME = re.compile(r"[a-z_][a-z0-9_.-]{0,39}")
_PROOF = {Role.DISPATCHER: "stage", Role.CARE: "claim", Role.MANAGER: "closing", Role.ADMINISTRATOR: "setting"}
"""For each role, a table that no other may add to, the administrator apart."""

# Runs with the rights of whoever set the database up, so that administrators need no server-wide right.
# It touches only accounts that belong to this register alone.
SAVE_ACCOUNT = """
CREATE OR REPLACE FUNCTION public.save_account(account text, verifier text, wanted text[], active boolean)
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    prefix text = current_database() || '_';
    part text;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = account) THEN
        EXECUTE format('CREATE ROLE %I IN ROLE %I', account, prefix || 'user');
        EXECUTE format('COMMENT ON ROLE %I IS %L', account, prefix || 'account');
    ELSIF NOT EXISTS (
        SELECT FROM pg_roles WHERE rolname = account AND NOT rolsuper AND NOT rolcreaterole
        AND shobj_description(oid, 'pg_authid') = prefix || 'account'
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = 'not an account of this register';
    END IF;
    EXECUTE format('ALTER ROLE %I %s', account, CASE WHEN active THEN 'LOGIN' ELSE 'NOLOGIN' END);
    IF verifier IS NOT NULL THEN
        EXECUTE format('ALTER ROLE %I PASSWORD %L', account, verifier);
    END IF;
    FOREACH part IN ARRAY ARRAY['dispatcher', 'care', 'manager', 'administrator'] LOOP
        IF active AND part = ANY (wanted) THEN
            EXECUTE format('GRANT %I TO %I', prefix || part, account);
        ELSE
            EXECUTE format('REVOKE %I FROM %I', prefix || part, account);
        END IF;
    END LOOP;
END $$
"""


def _prefix(connection: Connection) -> str | None:
    """The start of this register's role names, or None if its roles were never set up."""
    query = "SELECT current_database() FROM pg_roles WHERE rolname = current_database() || '_administrator'"
    name = connection.scalar(text(query))
    return f"{name}_" if name and NAME.fullmatch(name) else None


def run(connection: Connection, *statements: str) -> None:
    driver: Any = connection.connection.driver_connection
    for statement in statements:
        driver.execute(statement)


def rights_of(role: Role) -> Iterator[str]:
    yield "SELECT ON ALL TABLES IN SCHEMA public"
    for table in SCHEMA.values():
        if role in table.edited_by:
            yield f"INSERT, UPDATE, DELETE ON {table.name}"
        if role in table.added_by:
            yield f"INSERT ON {table.name}"
        if role in table.updated_by:
            yield f"UPDATE ON {table.name}"
        if names := [f'"{name}"' for name, field in table.fields.items() if role in field.column.changed_by]:
            yield f"UPDATE ({', '.join(names)}) ON {table.name}"


@contextmanager
def as_owner(connection: Connection) -> Iterator[None]:
    """Let the administrators' role own what is created, and renew the grants afterwards."""
    prefix = _prefix(connection) if on_server(connection) else None
    if prefix is None:
        yield
        return
    run(connection, f'SET LOCAL ROLE "{prefix}administrator"')
    yield
    run(connection, f'GRANT SELECT ON bonifikata_version TO "{prefix}user"')
    for role in EVERYONE:
        run(connection, *(f'GRANT {right} TO "{prefix}{role}"' for right in rights_of(role)))
    notices = ", ".join(f"'{document_type}'" for document_type in DocumentType if document_type.role == Role.DISPATCHER)
    run(
        connection,
        "ALTER TABLE letter ENABLE ROW LEVEL SECURITY",
        *(f"DROP POLICY IF EXISTS {name} ON letter" for name in ("reading", "notices", "letters")),
        "CREATE POLICY reading ON letter FOR SELECT USING (true)",
        f'CREATE POLICY notices ON letter FOR INSERT TO "{prefix}dispatcher" WITH CHECK (kind IN ({notices}))',
        f'CREATE POLICY letters ON letter FOR INSERT TO "{prefix}care" WITH CHECK (true)',
        "RESET ROLE",
    )


def identity(connection: Connection) -> tuple[str, frozenset[Role]]:
    """Who is signed in, and the roles that their grants amount to."""
    allowed = text("SELECT has_table_privilege(:name, 'INSERT')")
    roles = frozenset(role for role, name in _PROOF.items() if connection.scalar(allowed, {"name": name}))
    return str(connection.scalar(text("SELECT session_user"))), roles


def accounts(connection: Connection) -> list[User]:
    """From version 16, whoever created the roles is listed as their member too, with the right to grant them."""
    prefix = _prefix(connection)
    query = """SELECT a.rolname, a.rolcanlogin, array_agg(g.rolname::text) FROM pg_roles a
        JOIN pg_auth_members m ON m.member = a.oid JOIN pg_roles g ON g.oid = m.roleid
        GROUP BY 1, 2 HAVING NOT bool_or(m.admin_option AND g.rolname = :users) ORDER BY 1"""
    return [
        User(name, tuple(role for role in Role if f"{prefix}{role}" in groups), active)
        for name, active, groups in connection.execute(text(query), {"users": f"{prefix}user"})
        if f"{prefix}user" in groups
    ]


def _verifier(connection: Connection, name: str, password: str) -> str:
    """Only this hash goes to the server, so the password cannot reach its log."""
    driver: Any = connection.connection.driver_connection
    return str(driver.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256").decode())


def save_account(connection: Connection, name: str, password: str, roles: Sequence[str], active: bool) -> None:
    if _prefix(connection) is None:
        raise Refusal(_("This database has no roles yet. Run “bonifikata server setup” first."))
    query = "SELECT shobj_description(oid, 'pg_authid') FROM pg_roles WHERE rolname = :name"
    if connection.scalars(text(query), {"name": name}).all() not in ([], [f"{_prefix(connection)}account"]):
        raise Refusal(_("The server uses this name outside this register. Choose another."), "name")
    verifier = _verifier(connection, name, password) if password else None
    values = {"name": name, "verifier": verifier, "roles": list(roles), "active": active}
    connection.execute(text("SELECT save_account(:name, :verifier, CAST(:roles AS text[]), :active)"), values)


def change_own_password(connection: Connection, name: str, password: str) -> None:
    run(connection, f"ALTER ROLE SESSION_USER PASSWORD '{_verifier(connection, name, password)}'")


# Whether a database on PostgreSQL may become a register.


# The server's own objects have numbers below 16384. Managed servers put extensions into every database.
_HOLDS_ANYTHING = """
WITH object(catalogue, id, schema) AS (
    SELECT tableoid, oid, relnamespace FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f', 'S', 'c')
    UNION ALL SELECT tableoid, oid, pronamespace FROM pg_proc
    UNION ALL SELECT tableoid, oid, typnamespace FROM pg_type WHERE typtype IN ('d', 'e', 'r')
    UNION ALL SELECT tableoid, oid, oid FROM pg_namespace
        WHERE nspname <> 'public' AND oid NOT IN (SELECT extnamespace FROM pg_extension)
)
SELECT EXISTS (SELECT FROM pg_largeobject_metadata) OR EXISTS (
    SELECT FROM object JOIN pg_namespace n ON n.oid = schema
    WHERE id >= 16384 AND nspname !~ '^pg_' AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = catalogue AND objid = id AND deptype IN ('e', 'i')
    )
)
"""


def require_empty(connection: Connection) -> None:
    """In every schema, and whoever may see it."""
    if connection.scalar(text(_HOLDS_ANYTHING)):
        raise faults.foreign()


def require_utf8(connection: Connection) -> None:
    if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
        raise Refusal(
            _(
                "This database's encoding is {encoding}, and a register needs UTF-8. It was left untouched. Set up "
                "the server with a new database name, and the right one is created.",
                encoding=encoding,
            )
        )


def require_no_other_owner(connection: Connection, administrators: str) -> None:
    """An empty database that was made for somebody else may be waiting for their program."""
    query = """SELECT rolname FROM pg_database JOIN pg_roles r ON r.oid = datdba
        WHERE datname = current_database() AND NOT rolsuper AND rolname NOT IN (current_user, :administrators)
        AND (rolcanlogin OR NOT EXISTS (
            SELECT FROM pg_auth_members WHERE roleid = r.oid AND member = to_regrole(quote_ident(current_user))
        ))"""
    if owner := connection.scalar(text(query), {"administrators": administrators}):
        raise Refusal(
            _("This database belongs to the account “{name}”. It was left untouched; choose another name.", name=owner)
        )


# Making a database on PostgreSQL a register's own. What belongs to others is refused, and a refusal leaves nothing.
# The rights to create databases and roles suffice, as managed servers give no more.


_GROUPS = ("user", *Role)
_MAINTENANCE = ("postgres", "template1")


def check_name(name: str) -> None:
    if not NAME.fullmatch(name):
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
    rows = connection.execute(text(query), {"names": groups}).all()
    if rows and (len(rows) < len(groups) or any(row.is_account for row in rows)):
        raise Refusal(
            _(
                "The register needs role names that the server already uses ({names}). Give the database another name.",
                names=", ".join(sorted(row.rolname for row in rows)),
            )
        )


def take_over(connection: Connection, is_new: bool) -> None:
    """Create the roles, and let only this register's accounts in."""
    name = connection.scalar(text("SELECT current_database()"))
    groups = [f"{name}_{group}" for group in _GROUPS]
    users, administrators = f"{name}_user", f"{name}_administrator"
    require_utf8(connection)
    if is_new:
        require_no_other_owner(connection, administrators)
        _require_free_names(connection, groups)
    existing = set(connection.scalars(text("SELECT rolname FROM pg_roles")))
    run(connection, *(f'CREATE ROLE "{group}" NOLOGIN' for group in groups if group not in existing))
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
        *(f'ALTER TABLE {quote(table)} OWNER TO "{administrators}"' for table in tables),
        f'REVOKE ALL ON DATABASE "{name}" FROM PUBLIC',
        f'GRANT CONNECT ON DATABASE "{name}" TO "{users}"',
        SAVE_ACCOUNT,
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
