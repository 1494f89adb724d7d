import json
import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event
from sqlalchemy.exc import DBAPIError

from models.errors import Cancelled, Refusal, Unavailable
from models.paging import Query
from models.rules.records import Scope
from models.store import copying, schema
from models.store.database import is_on_network_mount
from models.store.tables import Base
from services.documents import archive, granting
from services.recording import outages, points
from services.register import backups, history, snapshots
from services.register.opening import open_register
from tests.helpers import FIRM, HOME, pdf_text, ppe, refused

ROOT = Path(__file__).parents[3]
SCHEMAS = ROOT / "tests" / "schemas"


def digests(register, *without):
    with register.read() as connection:
        return {name: value for name, value in copying.digests(connection).items() if name not in without}


def many_due(office, count):
    office.load(
        "points",
        "PPE;Odbiorca;Napięcie;Grupa;Stacja;Zużycie roczne\n"
        + "".join(f"{ppe(100 + index)};F{index};SN;III;Park;8760\n" for index in range(count)),
    )
    office.outage(Scope(station="Park"))


def dying(step, location, *words):
    command = [
        sys.executable,
        "-m",
        "tests.services.register.dying",
        str(step),
        "--db",
        str(location),
        *map(str, words),
    ]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def moments(total):
    """Seeded, and always with the last ones, around the commit."""
    return [*random.Random(total).sample(range(total // 3, total - 2), 3), total - 1, total]


def test_a_restored_backup_equals_the_original(office):
    office.outage(FIRM)
    office.load("consumption", f"PPE;Od;Do;Energia\n{HOME};2025-06-01 00:00;2025-06-01 01:00;0,1234")
    (letter,) = granting.issue_due(office.register, 2025).letters
    before, pdf = digests(office.register, "history"), archive.pdf(office.register, [letter.id])
    entries = history.search(office.register, Query()).items
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    office.outage(FIRM, "2025-05-01 08:00", "2025-05-03 08:00")
    granting.issue_due(office.register, 2025)
    done = backups.restore(office.register, copy)
    assert digests(office.register, "history") == before and archive.pdf(office.register, [letter.id]) == pdf
    assert history.search(office.register, Query()).items[1:] == entries
    assert done.lost_letters == 1 and backups.check(office.register) == (1, [])
    with open_register(str(done.previous)) as previous:
        assert backups.check(previous) == (2, [])


@pytest.mark.parametrize(
    "statement",
    ["UPDATE letter SET amount = 1", "DELETE FROM letter_grant", "DELETE FROM history", "UPDATE history SET who = 'x'"],
)
def test_letters_and_history_are_permanent(office, statement):
    office.outage(FIRM)
    granting.issue_due(office.register, 2025)
    before = digests(office.register)
    with pytest.raises((DBAPIError, Refusal)), office.register.database.write() as connection:
        connection.exec_driver_sql(statement)
    assert digests(office.register) == before


def test_check_finds_an_altered_letter_and_restore_refuses_it(local, make_office):
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    with local.register.database.write() as connection:
        connection.exec_driver_sql("DROP TRIGGER letter_no_update")
        connection.exec_driver_sql("UPDATE letter SET pdf = x'00'")
    assert "checksum" in backups.check(local.register).problems[0]
    copy = backups.backup(local.register, local.folder / "copy.sqlite")
    assert "checksum" in str(refused(backups.restore, make_office().register, copy))


def spoil(path, how):
    if how in ("newer", "foreign"):
        if how == "foreign":
            path.unlink()
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute(
                "CREATE TABLE notes (text)"
                if how == "foreign"
                else "UPDATE bonifikata_version SET version_num = '9999'"
            )
    else:
        data = path.read_bytes()
        path.write_bytes(
            {"text": b"x", "cut": data[: len(data) // 2], "garbled": data[:-30_000] + b"\xff" * 30_000}[how]
        )


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ("newer", "newer version"),
        ("foreign", "another program"),
        ("text", "damaged"),
        ("cut", "damaged"),
        ("garbled", "damaged"),
    ],
)
def test_a_file_that_is_not_ours_to_open_is_refused_untouched(local, how, words):
    path = backups.backup(local.register, local.folder / "other.sqlite")
    spoil(path, how)
    before = path.read_bytes()
    assert words in str(refused(open_register, str(path)))
    assert words in str(refused(backups.restore, local.register, path))
    assert path.read_bytes() == before


def test_a_damaged_register_can_be_restored_over(local):
    copy, path = (backups.backup(local.register, local.folder / name) for name in ("copy.sqlite", "live.sqlite"))
    spoil(path, "cut")
    damaged = path.read_bytes()
    assert backups.restore_at(str(path), copy).previous.read_bytes() == damaged
    with open_register(str(path)) as register:
        assert points.search(register, Query()).total == 4


@pytest.mark.parametrize("version", schema.VERSIONS)
def test_a_register_of_each_schema_version_opens_whole(version, tmp_path, command):
    path = shutil.copy(SCHEMAS / f"{version}.sqlite", tmp_path)
    found = command("--db", path, "settle", "--year", 2025, "--json").json["bonifications"]
    assert [(each["amount"], each["status"]) for each in found] == [("34.50", "awaiting_claim"), ("15.00", "granted")]
    with open_register(path) as register:
        assert backups.check(register) == (1, []) and "15,00" in pdf_text(archive.pdf(register, [1]))
    assert len(list(tmp_path.glob("*.backups/before-migration-*"))) == (version != schema.VERSIONS[-1])


def test_the_migrations_give_the_tables_that_the_code_expects(office):
    with office.register.read() as connection:
        assert (
            compare_metadata(
                MigrationContext.configure(connection, opts={"version_table": schema.VERSION_TABLE}), Base.metadata
            )
            == []
        )
    assert len(list((ROOT / "models/store/migrations/versions").glob("v*.py"))) == len(schema.VERSIONS)


def test_daily_backups_come_before_the_days_first_write_and_rotate(local):
    local.clock.now += 86_400_000
    local.outage(HOME)
    with open_register(str(backups.backup_folder(local.register) / "daily-2025-07-02.sqlite")) as copy:
        assert outages.search(copy, Query()).total == 0
    for ahead in range(1, 41):
        snapshots.daily(local.register.database, date(2025, 7, 2) + timedelta(days=ahead))
    kept = sorted(path.stem[6:] for path in backups.backup_folder(local.register).glob("daily-*.sqlite"))
    assert (len(kept), kept[0], kept[1], kept[-1]) == (15, "2025-07-02", "2025-07-29", "2025-08-11")


@pytest.mark.parametrize(
    ("pragma", "words"), [("max_page_count = 1", "disk is full"), ("query_only = ON", "read-only")]
)
def test_a_full_or_read_only_register_says_so_and_allows_a_retry(local, pragma, words):
    def hamper(connection, *_rest):
        connection.execute(f"PRAGMA {pragma}")

    content = "PPE;Odbiorca;Napięcie;Grupa\n" + "".join(f"{ppe(100 + index)};Odbiorca;nN;V\n" for index in range(500))
    event.listen(engine := local.register.database.engine, "checkout", hamper)
    refusal = refused(local.load, "points", content)
    assert isinstance(refusal, Unavailable) and words in str(refusal)
    event.remove(engine, "checkout", hamper)
    engine.dispose()
    assert local.load("points", content).added == 500


def test_a_locked_register_says_so_and_allows_a_retry(office, make_office, location):
    with make_office(location, filled=False).register.database.write():
        assert "locked" in str(refused(office.outage, HOME))
    assert office.outage(HOME).number == "AW/2025/0001"


def test_cancelling_stores_nothing(office):
    many_due(office, 5)
    before = digests(office.register)

    def cancel(done, total):
        if total == 5 and done == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        granting.issue_due(office.register, 2025, out=office.folder / "out", progress=cancel)
    assert digests(office.register) == before and list((office.folder / "out").iterdir()) == []


def test_a_share_is_told_from_a_local_disk():
    mounts = "/dev/sda / ext4 rw 0 0\n//nas/a /mnt/my\\040share cifs rw 0 0"
    assert [is_on_network_mount(Path(each), mounts) for each in ("/mnt/my share/a.sqlite", "/mnt/a.sqlite")] == [
        True,
        False,
    ]


@pytest.mark.parametrize("work", ["import", "issue"])
def test_a_killed_process_leaves_all_or_nothing(office, location, work):
    many_due(office, 6)
    folder = office.folder / "in"
    folder.mkdir()
    (folder / "points.csv").write_text(f"PPE;Odbiorca;Napiecie;Grupa\n{ppe(50)};A;nN;V")
    (folder / "outages.csv").write_text(f"Rodzaj;PPE;Poczatek\nawaria;{ppe(50)};2025-01-01 08:00")
    (folder / "consumption.csv").write_text(f"PPE;Od;Do;Energia\n{ppe(50)};2025-01-01 08:00;2025-01-01 09:00;1")
    words = (
        ["import", "all", folder]
        if work == "import"
        else ["letters", "issue", "--year", 2025, "--out", office.folder / "out"]
    )
    start = backups.backup(office.register, office.folder / "start.sqlite")

    def counts():
        with office.register.read() as connection:
            return [
                connection.exec_driver_sql(f"SELECT count(*) FROM {name}").scalar()
                for name in ("point", "stage_point", "reading_block", "batch", "letter", "letter_grant")
            ]

    nothing, outcomes = counts(), []
    dying(0, location, *words)  # The first run of a day also takes the daily backup.
    backups.restore(office.register, start)
    total, everything = int(dying(0, location, *words).stdout.split()[-1]), counts()
    for step in moments(total):
        backups.restore(office.register, start)
        assert dying(step, location, *words).returncode != 0
        outcomes.append(counts())
        assert backups.check(office.register).problems == []
    assert {tuple(each) for each in outcomes} == {tuple(nothing), tuple(everything)} and nothing != everything


@pytest.mark.parametrize("source", [None, "0001.sqlite"])
def test_a_killed_migration_leaves_all_or_nothing(tmp_path, source):
    def attempt(step):
        path = tmp_path / f"{step}.sqlite"
        if source:
            shutil.copy(SCHEMAS / source, path)
        done = dying(step, path, "check")
        with closing(sqlite3.connect(path)) as connection:
            return path, done, connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]

    _path, done, everything = attempt(0)
    nothing = attempt(1)[2]
    for step in random.Random(1).sample(range(2, int(done.stdout.split()[-1])), 5):
        path, _done, objects = attempt(step)
        assert objects in (nothing, everything)
        with open_register(str(path)) as register:
            assert backups.check(register) == (int(bool(source)), [])


def test_eight_processes_issuing_at_once_give_one_gapless_sequence(office, location):
    many_due(office, 12)
    base = [
        sys.executable,
        "-m",
        "bonifikata",
        "--db",
        location,
        "letters",
        "issue",
        "--year",
        "2025",
        "--as-of",
        "2025-07-01",
        "--json",
        "--out",
        str(office.folder / "out"),
    ]
    narrowing = [["--ppe", ppe(100 + index // 2)] if index < 6 else [] for index in range(8)]
    processes = [subprocess.Popen([*base, *words], cwd=ROOT, stdout=subprocess.PIPE) for words in narrowing]
    issued = [letter for process in processes for letter in json.loads(process.communicate()[0])["letters"]]
    assert sorted(each["number"] for each in issued) == [f"BON/2025/{serial:05}" for serial in range(1, 13)]
    assert len({each["ppe"] for each in issued}) == 12 and backups.check(office.register) == (12, [])


def test_a_failed_daily_backup_warns_but_does_not_stop_work(local):
    backups.backup_folder(local.register).write_text("in the way")
    local.clock.now += 86_400_000
    assert local.outage(HOME).number and "daily backup failed" in local.register.warnings()[0]
