"""Roles and accounts on PostgreSQL. The server's grants, not the window, decide what a person may do."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, text

from models.document_types import DocumentType
from models.errors import Refusal
from models.results.users import User
from models.roles import Role
from models.rules.declaring import EVERYONE
from models.store.sql import on_server
from models.store.tables import SCHEMA
from resources.i18n import _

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
    notices = ", ".join(f"'{each}'" for each in DocumentType if each.role == Role.DISPATCHER)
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
