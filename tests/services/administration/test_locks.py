"""A program that hangs while writing to PostgreSQL, and work that is merely slow."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from models.errors import Unavailable
from models.searching import Query
from models.store import copying, schema, sessions, write_lock
from models.store.database import Database, server_url
from services import search
from services.administration import server_setup, users
from services.administration.opening import open_register
from services.documents import granting
from tests.helpers import FIRM, HOME, Clock, refused
from tests.servers import frozen_writer, sql, until, writing
from tests.services.administration.test_migration import released_on_server

freezes = pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="It stops a process by a signal.")
UNFINISHED = "SELECT count(*) FROM point WHERE circuit = 'niedokonczony'"


@pytest.fixture(params=["superuser", "managed"])
def admin(request, site, make_office):
    """The administrator's office, on a server set up by each kind of account."""
    site.set_up(site.account("owner", "CREATEDB CREATEROLE") if request.param == "managed" else None)
    return make_office(site.url(site.admin))


def test_the_server_probes_each_session_and_limits_its_silence_whatever_its_defaults(site, make_office):
    site.set_up().on_server(f"ALTER DATABASE {site.name} SET idle_in_transaction_session_timeout = 0")
    names = ("tcp_keepalives_idle", "tcp_keepalives_interval", "idle_in_transaction_session_timeout")
    with make_office(site.url(site.anna), filled=False).register.read() as connection:
        assert [connection.exec_driver_sql(f"SHOW {name}").scalar() for name in names] == ["30", "10", "2min"]


@freezes
def test_a_frozen_program_loses_the_lock_by_itself_and_is_told_so(site, make_office):
    office = make_office(site.set_up().url(site.admin))
    with frozen_writer(site.url(site.anna), silence=2) as wake:
        until(lambda: users.lock_holder(office.register) is None)
        office.outage(HOME)
        assert "silent for too long" in wake()
    assert sql(site.superuser, UNFINISHED) == [(0,)]


def test_slow_work_outlasts_the_limit_when_writing_and_when_reading(site, make_office, monkeypatch):
    make_office(site.set_up().url(site.admin))
    monkeypatch.setattr(sessions, "SILENCE", 1.5)
    register = make_office(site.url(site.admin), filled=False).register
    with register.read() as reader, register.write(None) as change:
        assert reader.exec_driver_sql("SHOW idle_in_transaction_session_timeout").scalar() == "1500ms"
        change.connection.exec_driver_sql("UPDATE point SET circuit = 'niedokonczony'")
        busy_until = time.monotonic() + 2
        while time.monotonic() < busy_until:  # As when parsing.
            pass
        time.sleep(2)  # As when waiting for the user.
        assert reader.exec_driver_sql(UNFINISHED).scalar() == 0
    assert sql(site.superuser, UNFINISHED) == [(4,)]


@pytest.mark.parametrize("rights", ["SUPERUSER", "CREATEDB CREATEROLE"])
def test_a_copy_that_has_stalled_is_ended_by_the_next_writer_and_a_slow_one_is_not(
    site, make_office, monkeypatch, rights
):
    with monkeypatch.context() as patch:
        patch.setattr(sessions, "SILENCE", 1)
        site.set_up(site.account("owner", rights))
    importer = make_office(site.url(site.admin)).register
    anna = make_office(site.url(site.anna), filled=False)
    with (
        ThreadPoolExecutor(1) as pool,
        pytest.raises(Unavailable, match="ended this connection"),
        importer.write(None) as change,
    ):
        driver = change.connection.connection.driver_connection
        driver.execute("CREATE TEMPORARY TABLE imported (line text)")
        with driver.cursor().copy("COPY imported FROM STDIN") as copy:
            attempt = pool.submit(refused, anna.outage, HOME)
            while not attempt.done():
                copy.write("x" * 70_000 + "\n")
                time.sleep(0.2)
            assert f"“{site.admin}” has held" in str(attempt.result())
            anna.outage(HOME)
    assert anna.states() == [("awaiting_claim", "30.00")]


def test_beats_do_not_disturb_the_work(site, make_office, monkeypatch):
    site.set_up()
    monkeypatch.setattr(sessions, "_BEATS_IN_SILENCE", 200_000)
    office = make_office(site.url(site.admin))
    office.outage(FIRM)
    assert len(granting.issue_due(office.register, 2025).letters) == 1
    with office.register.read() as connection:
        assert len(copying.digests(connection)) == len(copying.TABLES)


@freezes
def test_a_frozen_program_is_named_and_an_administrator_ends_it(site, admin, command):
    with frozen_writer(site.url(site.anna)) as wake:
        refusal = refused(admin.outage, HOME)
        computer = sessions.application_name().split()[1]
        assert isinstance(refusal, Unavailable) and f"“{site.anna}” has held" in str(refusal)
        held = command("--db", site.url(site.admin), "server", "lock", "--json").json["holder"]
        assert (held["user"], held["computer"]) == (site.anna, computer) and held["seconds"] >= 2
        before = site.state()
        assert "was ended" in command("--db", site.url(site.admin), "server", "disconnect", site.anna).out
        assert site.state() == before
        entry = search.search_history(admin.register, Query()).items[0]
        assert (entry.who, entry.action, entry.after["name"]) == (site.admin, "disconnected", site.anna)
        admin.outage(HOME)
        assert "An administrator ended this connection" in wake()
    assert sql(site.superuser, UNFINISHED) == [(0,)]
    assert "Nobody" in command("--db", site.url(site.anna), "server", "lock").out


def test_a_superusers_connection_is_named_on_a_managed_server_but_stays(site, make_office):
    site.set_up(site.account("owner", "CREATEDB CREATEROLE"))
    office = make_office(site.url(site.admin))
    with writing(site.superuser):
        assert "“postgres” has held" in str(refused(office.outage, HOME))
        assert "Only the server's superuser" in str(refused(users.end_connection_by_name, office.register, "postgres"))


def test_the_account_that_holds_the_lock_can_be_disabled(site, admin, make_office, command):
    anna = make_office(site.url(site.anna), filled=False)
    with writing(site.url(site.anna)):
        assert command("--db", site.url(site.admin), "server", "account", site.anna, "--disable").status == 0
        admin.outage(HOME)
    assert "is disabled" in str(refused(anna.register.revision))


def test_disabling_ends_an_accounts_idle_connections_too(site, admin, make_office):
    make_office(site.url(site.anna), filled=False)
    users.save_user(admin.register, site.anna, "", [], active=False)
    assert sql(site.superuser, f"SELECT pid FROM pg_stat_activity WHERE usename = '{site.anna}'") == []


def test_only_an_administrator_ends_work_and_only_the_work_that_was_meant(site, make_office, command):
    register = make_office(site.set_up().url(site.admin)).register
    with register.write(None):
        earlier = users.lock_holder(register)
    with writing(site.url(site.admin)):
        now = users.lock_holder(register)
        assert "no longer holds" in str(refused(users.end_connection, register, earlier))
        assert "no longer holds" in str(refused(users.end_connection, register, now._replace(since=now.since - 1)))
        assert "does not hold" in command("--db", site.url(site.admin), "server", "disconnect", site.anna).err
        assert "needs the role" in command("--db", site.url(site.anna), "server", "disconnect", site.admin).err
        with pytest.raises(Exception, match="permission denied"):
            sql(site.url(site.anna), f"SELECT end_connection({now.process})")
        assert "yourself" in str(refused(users.save_user, register, site.admin, "", [], active=False))
        assert users.lock_holder(register).is_same_work(now)


def test_other_databases_are_neither_named_nor_ended(site, cluster, make_office):
    register = make_office(site.set_up().url(site.admin)).register
    other = make_office(url := cluster.new_database(), filled=False).register
    with writing(url):
        assert users.lock_holder(register) is None
        with register.read() as connection:
            assert not write_lock.end(connection, users.lock_holder(other).process)
        assert users.lock_holder(other).user == "postgres"


def test_a_register_set_up_earlier_names_the_holder_and_says_how_to_end_it(site, make_office, command):
    sql(site.set_up().superuser, "DROP FUNCTION end_connection, end_stalled_writer")
    disconnect = ("server", "disconnect", site.anna)
    with writing(site.url(site.anna)):
        assert site.anna in command("--db", site.url(site.admin), "server", "lock").out
        assert "server setup" in command("--db", site.url(site.admin), *disconnect).err
    with open_register(site.url(site.admin)) as register:
        users.save_user(register, site.anna, "", [], active=False)
        users.save_user(register, site.anna, "", ["dispatcher"])
    server_setup.set_up(site.superuser, None)
    with writing(site.url(site.anna)):
        assert command("--db", site.url(site.admin), *disconnect).status == 0


def test_an_older_program_that_blocks_the_migration_is_named(cluster, tmp_path, command):
    url = released_on_server(cluster, tmp_path)
    with closing(Database(server_url(url))) as database, database.engine.connect() as older:
        older.exec_driver_sql(f"SELECT pg_advisory_xact_lock({write_lock.KEY})")
        assert "“postgres” holds the write lock." in str(refused(open_register, url, wait=0.1))
        assert "server setup" in command("--db", url, "server", "disconnect", "postgres").err
        older.invalidate()
    with open_register(url) as register, register.read() as connection:
        assert schema.version(connection) == schema.VERSIONS[-1]


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_the_second_issuer_sees_the_firsts_letter_whatever_the_default_isolation(site, make_office, level):
    site.set_up().on_server(f"ALTER DATABASE {site.name} SET default_transaction_isolation = '{level}'")
    make_office(site.url(site.admin)).outage(FIRM)
    waiting = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"

    def issue():
        with open_register(site.url(site.admin), clock=Clock()) as register:
            return [each.number for each in granting.issue_due(register, 2025).letters]

    with ThreadPoolExecutor(2) as pool:
        with writing(site.superuser):
            issuers = [pool.submit(issue), pool.submit(issue)]
            until(lambda: site.on_server(waiting) == [(2,)])
        assert sorted(each.result() for each in issuers) == [[], ["BON/2025/00001"]]


def test_a_file_cannot_tell_who_is_writing(local, command):
    assert "Only on PostgreSQL" in command("--db", local.register.name, "server", "lock").err
