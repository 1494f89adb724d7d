"""A register stays whole whatever else in the process opens and closes its files."""

import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import text

from models.errors import Refusal
from models.store import schema
from models.store.database import Database
from resources import ROOT

OTHER_PROGRAM = """
import sys
from pathlib import Path
from models.errors import Unavailable
from models.store.database import Database

database = Database(Path(sys.argv[1]), wait=0.2)
try:
    for statement in sys.argv[2:]:
        with database.write() as connection:
            connection.exec_driver_sql(statement)
except Unavailable:
    print("locked")
database.close()
"""
LARGE = "INSERT INTO note SELECT zeroblob(6000000)"


RESTLESS_PROGRAM = """
import sys, threading, time
from contextlib import closing, suppress
from pathlib import Path
from models.store.database import Database

path = Path(sys.argv[1])

def keep_glancing():
    while True:
        for suffix in ("", "-shm"):
            with suppress(OSError):
                open(f"{path}{suffix}", "rb").close()
        time.sleep(0.0005)

threading.Thread(target=keep_glancing, daemon=True).start()
for _visit in range(150):
    with closing(Database(path)) as database, database.write() as connection:
        connection.exec_driver_sql("INSERT INTO note VALUES ('')")
"""


def other_program(database, *statements):
    words = [sys.executable, "-c", OTHER_PROGRAM, database.path, *statements]
    return subprocess.run(words, cwd=ROOT.parent, capture_output=True, encoding="utf-8", check=True).stdout.strip()


def glance(database):
    """As a file dialog does."""
    for path in database.path.parent.glob(f"{database.path.name}*"):
        path.open("rb").close()


def notes(database):
    with database.read() as connection:
        assert schema.is_sound(connection, thorough=True)
        return connection.scalars(text("SELECT text FROM note")).all()


@pytest.fixture(params=["wal", "delete"])
def database(request, tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "on_network_share", lambda _path: request.param == "delete")
    with closing(Database(tmp_path / "register.sqlite", wait=1)) as opened:
        schema.prepare(opened, lambda: None)
        with opened.write() as connection:
            connection.exec_driver_sql("CREATE TABLE note (text)")
        yield opened


def test_writes_of_two_programs_all_survive_a_look_at_the_folder(database):
    for turn in range(2):
        glance(database)
        assert other_program(database, f"INSERT INTO note VALUES ('theirs {turn}')") == ""
        with database.write() as connection:
            connection.exec_driver_sql(f"INSERT INTO note VALUES ('ours {turn}')")
    database.close()
    with closing(Database(database.path)) as again:
        assert notes(again) == ["theirs 0", "ours 0", "theirs 1", "ours 1"]
    assert [path.name for path in database.path.parent.glob("register*")] == ["register.sqlite"]


@pytest.mark.heavy
def test_programs_that_come_and_go_lose_nothing_while_their_locks_keep_being_dropped(database):
    database.close()
    words = [sys.executable, "-c", RESTLESS_PROGRAM, database.path]
    programs = [subprocess.Popen(words, cwd=ROOT.parent) for _program in range(3)]
    assert [program.wait() for program in programs] == [0, 0, 0]
    with closing(Database(database.path)) as again:
        assert len(notes(again)) == 450


def test_a_write_keeps_its_turn(database):
    with database.write() as connection:
        connection.exec_driver_sql("INSERT INTO note VALUES ('ours')")
        glance(database)
        assert other_program(database, "INSERT INTO note VALUES ('theirs')") == "locked"
    assert notes(database) == ["ours"]


def test_a_read_keeps_its_view(database):
    other_program(database, "INSERT INTO note VALUES ('before')")
    with database.read() as connection:
        connection.exec_driver_sql("SELECT count(*) FROM history").all()
        glance(database)
        other_program(database, "UPDATE note SET text = 'after'", LARGE, LARGE)
        assert connection.scalars(text("SELECT text FROM note")).all() == ["before"]


def test_a_large_write_can_still_read_what_is_committed(database):
    with database.write() as connection:
        connection.exec_driver_sql("PRAGMA cache_size = 10")
        connection.exec_driver_sql(LARGE)
        assert notes(database) == []


def test_the_log_is_emptied_without_sqlites_own_checkpoints(database):
    for statement in (LARGE, LARGE, LARGE, "DELETE FROM note WHERE false", "INSERT INTO note VALUES ('')"):
        with database.write() as connection:
            assert connection.exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
            connection.exec_driver_sql(statement)
    log = Path(f"{database.path}-wal")
    assert database.path.stat().st_size > 18_000_000 and (not log.exists() or log.stat().st_size < 6_000_000)


def test_a_read_cannot_write(office):
    with pytest.raises(Refusal, match="read-only"), office.register.read() as connection:
        connection.exec_driver_sql("DELETE FROM price")
    with office.register.database.write() as connection:
        assert connection.exec_driver_sql("DELETE FROM price").rowcount == 1
