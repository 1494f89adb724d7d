import contextlib
import random
import shutil
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from sqlalchemy import event

from models.errors import Unavailable, no_progress
from models.roles import Role
from models.store.database import Database, is_on_network_mount
from services.administration import backups
from services.register import preferences, snapshots
from services.yearly import closing
from tests.helpers import HOME, at, ppe, refused
from tests.services.helpers import claim, dying, many_due


def moments(total):
    """Seeded, and always with the last ones, around the commit."""
    return [*random.Random(total).sample(range(total // 3, total - 2), 3), total - 1, total]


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


def mount(monkeypatch, *mounts):
    partitions = [SimpleNamespace(device=device, mountpoint=folder, fstype=system) for device, folder, system in mounts]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: partitions)


def test_a_share_is_told_from_a_local_disk(monkeypatch):
    mount(monkeypatch, ("/dev/sda", "/", "ext4"), ("//nas/a", "/mnt/my share", "cifs"))
    assert is_on_network_mount(Path("/mnt/my share/a.sqlite"))
    assert not is_on_network_mount(Path("/mnt/a.sqlite"))


@pytest.mark.parametrize(
    ("mounted", "is_network"),
    [
        ("gvfsd-fuse /run/x fuse.gvfsd-fuse", True),
        ("gvfs-fuse-daemon /run/x fuse.gvfs-fuse-daemon", True),
        ("kio-fuse /run/x fuse.kio-fuse", True),
        ("chmura: /run/x fuse.rclone", True),
        ("https://nas.example/dav /run/x fuse", True),
        ("/dev/sdb /run/x xfs\nnas:/a /run/x nfs4", True),
        ("/dev/sdb /run/x fuseblk", False),
        ("gocryptfs /run/x fuse.gocryptfs", False),
    ],
)
def test_the_desktops_own_network_mounts_are_shares(monkeypatch, mounted, is_network):
    mount(monkeypatch, *map(str.split, f"/dev/sda / ext4\ntmpfs /run tmpfs\n{mounted}".splitlines()))
    assert is_on_network_mount(Path("/run/x/smb-share:server=nas,share=a/a.sqlite")) == is_network


@pytest.mark.parametrize("work", ["import", "issue"])
@pytest.mark.heavy
def test_a_killed_process_leaves_all_or_nothing(office, location, work):
    many_due(office, 6)
    folder = office.folder / "in"
    folder.mkdir()
    (folder / "points.csv").write_text(f"PPE;Odbiorca;Napiecie;Grupa\n{ppe(50)};A;nN;V", encoding="utf-8")
    (folder / "outages.csv").write_text(f"Rodzaj;PPE;Poczatek\nawaria;{ppe(50)};2025-01-01 08:00", encoding="utf-8")
    (folder / "consumption.csv").write_text(
        f"PPE;Od;Do;Energia\n{ppe(50)};2025-01-01 08:00;2025-01-01 09:00;1", encoding="utf-8"
    )
    words = (
        ["import", "all", folder]
        if work == "import"
        else ["letters", "issue", "--year", 2025, "--out", office.folder / "out"]
    )
    start = backups.backup(office.register, office.folder / "start.sqlite")

    def start_again():
        """Unlike a restore, it forgets the letters too, and so does this computer."""
        shutil.rmtree(preferences.home() / "registers", ignore_errors=True)
        with (
            contextlib.closing(Database(start)) as copy,
            copy.read() as source,
            office.register.database.write() as target,
        ):
            snapshots.replace_all(source, target, no_progress)

    def counts():
        with office.register.read() as connection:
            return [
                connection.exec_driver_sql(f"SELECT count(*) FROM {name}").scalar()
                for name in ("point", "stage_point", "reading_block", "batch", "letter", "ledger_entry")
            ]

    nothing, outcomes = counts(), []
    dying(0, location, *words)  # The first run of a day also takes the daily backup.
    start_again()
    total, everything = int(dying(0, location, *words).stdout.split()[-1]), counts()
    for step in moments(total):
        start_again()
        assert dying(step, location, *words).returncode != 0
        outcomes.append(counts())
        assert backups.check(office.register).problems == []
    assert {tuple(each) for each in outcomes} == {tuple(nothing), tuple(everything)} and nothing != everything


def test_a_result_is_remembered_until_a_change_or_until_its_minutes_pass(local):
    answers = iter(range(9))

    def ask(now):
        local.clock.now = at(f"2025-07-01 {now}")
        return local.register.remember("key", lambda: next(answers), minutes=5)

    assert [ask("12:00"), ask("12:04:59"), ask("12:05")] == [0, 0, 1]
    assert local.register.remember("other", lambda: "x") == "x" and ask("12:05") == 1
    local.outage(HOME)
    assert ask("12:05") == 2


def test_work_is_refused_without_its_role(local):
    local.register.roles = frozenset({Role.CARE})
    assert "needs the role" in str(refused(local.outage, HOME))
    assert "needs the role" in str(refused(local.load, "outages", "Rodzaj;PPE;Początek"))
    assert "needs the role" in str(refused(closing.close_year, local.register, 2024))
    assert claim(local)
