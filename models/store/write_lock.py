"""The lock by which writers on PostgreSQL take turns: taking it, who holds it, and ending their connection."""

from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from models.errors import Refusal, Unavailable
from models.results.administration import LockHolder
from models.store import faults, sessions
from resources.i18n import _

KEY = 0x424F4E49
_NOW = "floor(extract(epoch FROM clock_timestamp()) * 1000)::bigint"
# The server hides when others' transactions began, but shows their application's name, so the time goes there.
_TAKE = f"""SELECT set_config('application_name', current_setting('application_name') || ' ' || {_NOW}, true)
    FROM pg_advisory_xact_lock({KEY})"""
_HOLDING = f"""SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND granted
    AND (classid, objid, objsubid) = (0, {KEY}, 1)
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"""

# Runs with the rights of whoever set the database up. It reaches only this database's connections: those of the
# register's accounts, and the one that holds the lock. Short of a superuser, only a member of a role may watch or end
# its connections, so the owner joins the account for that moment.
_END_CONNECTION = f"""
CREATE OR REPLACE FUNCTION public.end_connection(process integer, if_stalled_for interval DEFAULT NULL)
RETURNS boolean LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    account name;
    ours boolean;
    joins boolean;
    received bigint;
    ends boolean = if_stalled_for IS NULL;
BEGIN
    SELECT usename, shobj_description(usesysid, 'pg_authid') IS NOT DISTINCT FROM current_database() || '_account'
    INTO account, ours FROM pg_stat_activity WHERE pid = process AND datname = current_database();
    IF account IS NULL OR NOT (ours OR process IN ({_HOLDING})) THEN
        RETURN false;
    END IF;
    joins = ours AND NOT pg_has_role(account, 'USAGE');
    IF joins THEN
        EXECUTE format('GRANT %I TO CURRENT_USER', account);
    END IF;
    SELECT bytes_processed INTO received FROM pg_stat_progress_copy JOIN pg_stat_activity USING (pid)
    WHERE pid = process AND wait_event = 'ClientRead' AND query_start < clock_timestamp() - if_stalled_for;
    IF FOUND THEN  -- A slow link still brings something.
        PERFORM pg_sleep(3);
        PERFORM pg_stat_clear_snapshot();
        ends = EXISTS (SELECT FROM pg_stat_progress_copy WHERE pid = process AND bytes_processed = received);
    END IF;
    IF ends THEN
        ends = pg_terminate_backend(process, 5000);
    END IF;
    IF joins THEN
        EXECUTE format('REVOKE %I FROM CURRENT_USER', account);
    END IF;
    RETURN ends;
END $$
"""
# No timeout of the server's covers a client that froze in the middle of a COPY, so any writer may end that one.
_END_STALLED = f"""
CREATE OR REPLACE FUNCTION public.end_stalled_writer()
RETURNS boolean LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp
AS $$ SELECT public.end_connection(({_HOLDING}), make_interval(secs => {{silence}})) $$
"""


def functions() -> tuple[str, str]:
    """The statements that create them."""
    return _END_CONNECTION, _END_STALLED.format(silence=sessions.SILENCE)


def _is_taken(connection: Connection) -> bool:
    """Waits for it as long as the session's lock timeout."""
    try:
        connection.exec_driver_sql(_TAKE)
    except DBAPIError as error:
        if getattr(error.orig, "sqlstate", None) != "55P03":
            raise
        connection.rollback()
        return False
    return True


def _ends_stalled_writer(connection: Connection) -> bool:
    try:
        return bool(connection.scalar(text("SELECT public.end_stalled_writer()")))
    except DBAPIError:  # The holder is beyond the function's rights; it can still be named.
        return False
    finally:
        connection.rollback()


def take(connection: Connection) -> None:
    if _is_taken(connection) or (_ends_stalled_writer(connection) and _is_taken(connection)):
        return
    if (lock_holder := holder(connection)) is None:
        raise faults.locked()
    advice = _("If that work has hung, an administrator can end it under Settings → Accounts.")
    raise Unavailable(f"{faults.locked()} {lock_holder} {advice}")


def holder(connection: Connection) -> LockHolder | None:
    query = f"SELECT pid, usename, application_name, {_NOW} FROM pg_stat_activity WHERE pid IN ({_HOLDING})"
    if (row := connection.exec_driver_sql(query).first()) is None:
        return None
    process, user, application, now = row
    match (application or "").split():
        case [program, computer, since] if program == sessions.PROGRAM and since.isdecimal():
            return LockHolder(process, user, computer, int(since), max(0, now - int(since)) // 1000)
    return LockHolder(process, user)


def connections_of(connection: Connection, user: str) -> list[int]:
    query = "SELECT pid FROM pg_stat_activity WHERE usename = :user AND datname = current_database()"
    return list(connection.scalars(text(query), {"user": user}))


def end(connection: Connection, process: int) -> bool:
    """Its transaction is rolled back. False if the connection is not there to be ended."""
    try:
        with faults.refusing_if_forbidden(_("Only the server's superuser can end this connection.")):
            return bool(connection.scalar(text("SELECT public.end_connection(:process)"), {"process": process}))
    except DBAPIError as error:
        if getattr(error.orig, "sqlstate", None) != "42883":
            raise
        raise Refusal(_("No connection can be ended until “bonifikata server setup” has been run.")) from None
