"""Setting up PostgreSQL: what is refused, that a refusal leaves nothing, and how few rights suffice."""

import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from models.errors import Cancelled
from models.store import schema
from models.store.database import Database, server_url
from services.administration import backup_folder, backups, server_setup, users
from services.administration.backups import restore
from services.administration.opening import open_register
from services.documents import granting
from tests.helpers import FIRM, HOME, refused
from tests.servers import SECRET, sql


def refused_without_trace(site, url, administrator=None, **named):
    before = site.state()
    refusal = refused(server_setup.set_up, url, None, administrator or site.admin, SECRET, **named)
    assert site.state() == before
    return str(refusal)


@pytest.mark.parametrize(
    "content",
    [
        "CREATE TABLE faktura (a int)",
        "CREATE SCHEMA ksiegi; CREATE TABLE ksiegi.faktura (a int)",
        "CREATE SCHEMA ksiegi",
        "CREATE VIEW jeden AS SELECT 1",
        "CREATE SEQUENCE numer",
        "CREATE TYPE stan AS ENUM ('a')",
        "CREATE FUNCTION jeden() RETURNS int RETURN 1",
        "SELECT lo_create(0)",
    ],
)
def test_another_programs_database_is_refused_whatever_it_holds(site, content):
    site.on_server(f"CREATE DATABASE {site.name}")
    sql(site.superuser, content)
    theirs = site.account("theirs")
    assert "another program" in refused_without_trace(site, site.superuser)
    assert "another program" in refused_without_trace(site, site.account("owner", "CREATEDB CREATEROLE"))
    assert "another program" in str(refused(open_register, site.superuser))
    assert sql(theirs, "SELECT to_regclass('bonifikata_version')") == [(None,)]


def test_an_empty_database_made_for_somebody_else_is_refused(site):
    site.account("theirs")
    site.on_server(f"CREATE DATABASE {site.name} OWNER {site.name}_theirs")
    assert f"“{site.name}_theirs”" in refused_without_trace(site, site.superuser)


@pytest.mark.parametrize("name", ["postgres", "template1", "pg", "pg_rejestr"])
def test_the_servers_own_names_are_refused(site, cluster, name):
    assert "keeps this name" in refused_without_trace(site, cluster.url(name))


def test_another_programs_role_is_not_adopted(site):
    site.account("user")
    assert f"({site.name}_user)" in refused_without_trace(site, site.superuser)


@pytest.mark.parametrize("rights", ["", "CREATEDB", "CREATEROLE"])
def test_too_few_rights_are_named(site, rights):
    assert "CREATEDB and CREATEROLE" in refused_without_trace(site, site.account("weak", rights))


@pytest.mark.parametrize("rights", ["SUPERUSER", "CREATEDB CREATEROLE"])
@pytest.mark.parametrize("exists", [False, True])
def test_a_refusal_at_the_last_step_leaves_nothing(site, rights, exists):
    url = site.account("owner", rights)
    if exists:
        site.on_server(f"CREATE DATABASE {site.name} OWNER {site.name}_owner")
    assert "outside this register" in refused_without_trace(site, url, f"{site.name}_owner")
    site.set_up(url)


def test_a_move_that_is_refused_or_cancelled_undoes_the_setup(site, local, tmp_path):
    def cancel(_done, _total):
        if site.state() != before:
            raise Cancelled

    assert "existing register file" in refused_without_trace(site, site.superuser, source=str(tmp_path / "none"))
    before = site.state()
    with pytest.raises(Cancelled):
        server_setup.set_up(site.superuser, None, site.admin, SECRET, local.register.name, cancel)
    assert site.state() == before


def test_automatic_backups_follow_a_register_that_moves_in_with_the_setup(site, local, tmp_path):
    (disk := tmp_path / "disk").mkdir()
    backup_folder.choose(local.register, disk)
    server_setup.set_up(site.account("owner", "CREATEDB CREATEROLE"), None, site.admin, SECRET, local.register.name)
    with open_register(site.url(site.admin)) as register:
        assert Path(backup_folder.chosen(register)).parent == disk


def test_a_register_that_another_account_set_up_is_left_to_it(site):
    site.set_up()
    other = site.account("other", "CREATEDB CREATEROLE")
    site.on_server(f"GRANT {site.name}_user TO {site.name}_other")
    assert "lacks rights" in refused_without_trace(site, other)


def test_extensions_and_a_missing_public_schema_are_no_obstacle(site):
    site.on_server(f"CREATE DATABASE {site.name}")
    extension = "CREATE EXTENSION pg_stat_statements SCHEMA extensions"
    sql(site.superuser, "CREATE SCHEMA extensions", extension, "DROP SCHEMA public")
    with open_register(site.set_up().url(site.anna)) as register:
        assert backups.check(register) == (0, [])


def test_the_roles_of_a_dropped_register_serve_its_successor(site):
    site.set_up().on_server(f"DROP DATABASE {site.name}")
    server_setup.set_up(site.superuser, None)
    with open_register(site.url(site.anna)) as register:
        assert register.roles == {"dispatcher"}


@pytest.mark.parametrize("exists", [False, True])
def test_createdb_and_createrole_suffice_for_all_of_an_offices_work(site, local, make_office, exists):
    url = site.account("owner", "CREATEDB CREATEROLE")
    if exists:
        site.on_server(f"CREATE DATABASE {site.name} OWNER {site.name}_owner")
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    server_setup.set_up(url, None, site.admin, SECRET, local.register.name)
    site.set_up(url)
    office = make_office(site.url(site.admin), filled=False)
    admin = office.register
    users.save_user(admin, site.anna, "inne-tajne-haslo", ["care", "manager"])
    with open_register(site.url(site.anna, "inne-tajne-haslo")) as anna:
        assert anna.roles == {"care", "manager"}
        users.change_password(anna, SECRET)
    users.save_user(admin, site.anna, "", [], active=False)
    assert users.all_users(admin) == [(site.admin, ("administrator",), True), (site.anna, (), False)]
    assert "is disabled" in str(refused(open_register, site.url(site.anna)))
    restore(admin, backups.backup(admin, office.folder / "copy.sqlite"))
    assert backups.check(admin) == (1, [])


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1", "LATIN2", "WIN1250"])
def test_a_database_that_is_not_utf8_is_refused(site, local, command, encoding):
    site.on_server(f"CREATE DATABASE {site.name} TEMPLATE template0 ENCODING '{encoding}'")
    assert f"encoding is {encoding}" in refused_without_trace(site, site.superuser)
    assert f"encoding is {encoding}" in command("--db", site.superuser, "server", "move", local.register.name).err
    assert sql(site.superuser, "SELECT to_regclass('bonifikata_version')") == [(None,)]


def test_a_register_already_in_another_encoding_works_and_can_be_brought_out(site, cluster, make_office):
    site.on_server(f"CREATE DATABASE {site.name} TEMPLATE template0 ENCODING 'LATIN2'")
    with closing(Database(server_url(site.superuser))) as database, database.write() as connection:
        schema.upgrade(connection)
    office = make_office(site.superuser)
    moved = make_office(cluster.new_database(), filled=False)
    restore(moved.register, backups.backup(office.register, office.folder / "copy.sqlite"))
    moved.amend(HOME, customer="Олена Шевченко")


@pytest.fixture(params=["SQL_ASCII", "LATIN2"])
def legacy_cluster(request, cluster, monkeypatch):
    """Polish ISO 8859-2 as a server's locale admits no database in UTF-8."""
    locale = "C"
    if request.param == "LATIN2":
        locale = "pl_PL.ISO-8859-2"
        try:
            command = ["localedef", "-i", "pl_PL", "-f", "ISO-8859-2", cluster.folder / locale]
            subprocess.run(command, check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            pytest.skip("A Polish locale cannot be built here.")
        monkeypatch.setenv("LOCPATH", str(cluster.folder))
    running = type(cluster)(request.param, locale)
    yield running
    running.remove()


def test_a_server_that_is_not_utf8_gets_a_database_that_is(legacy_cluster, local):
    url = legacy_cluster.url("rejestr")
    server_setup.set_up(url, None, source=local.register.name)
    assert sql(url, "SHOW server_encoding") == [("UTF8",)]
    assert sql(url, "SELECT count(*) FROM contract WHERE town = 'Łódź'") == [(1,)]
