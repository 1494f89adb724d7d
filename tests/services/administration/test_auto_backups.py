import errno
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import pytest

from models.errors import Cancelled, no_progress
from models.roles import Role
from models.rules.calendar import DAY, HOUR, MINUTE
from models.searching import Query
from models.store import identity
from presentation import backup_texts
from presentation.tables import history_tables
from services import search
from services.administration import auto_backups, backup_folder, backups, server_setup, users
from services.administration.backups import restore, restore_at
from services.documents import granting
from services.register import settings, snapshots
from services.transfer import exports
from tests.helpers import FIRM, HOME, refused
from tests.services.helpers import spoil


@pytest.fixture
def disk(tmp_path):
    (made := tmp_path / "Kopie zapasowe ż").mkdir()
    return made


@pytest.fixture
def elsewhere(monkeypatch):
    monkeypatch.setattr(identity, "shares_disk", lambda _database, _folder: False)


def concerns(office):
    return [each.code for each in backup_texts.concerns(auto_backups.state(office.register))]


def entries(office, action):
    return [each for each in search.search_history(office.register, Query()).items if each.action == action]


def if_due(office):
    return auto_backups.run(office.register, only_if_due=True)


def test_one_copy_a_day_is_made_and_can_be_restored(office, disk, elsewhere):
    assert if_due(office) is None and concerns(office) == ["no_folder"]
    folder = backup_folder.choose(office.register, disk)
    assert concerns(office) == ["none"]
    first = if_due(office)
    assert if_due(office) is None and concerns(office) == []
    office.outage(HOME)
    office.clock.now += DAY
    assert sorted(folder.iterdir()) == [first] and if_due(office) > first
    assert first in [each.path for each in auto_backups.copies(office.register)[0]]
    restore(office.register, first)
    assert office.cuts() == [] and if_due(office)
    assert (
        "made and verified" in history_tables.history(search.search_history(office.register, Query())).rows[0].cells[2]
    )


def test_a_copy_is_old_after_two_days(local, disk, elsewhere):
    backup_folder.choose(local.register, disk)
    if_due(local)
    local.clock.now += 2 * DAY
    assert concerns(local) == []
    local.clock.now += MINUTE
    assert concerns(local) == ["old"]


def test_the_registers_own_disk_is_noticed(office, disk):
    backup_folder.choose(office.register, disk)
    if_due(office)
    assert concerns(office) == ["own_disk"]


def test_another_disk_is_told_from_it(local):
    if not Path("/dev/shm").is_dir() or Path("/dev/shm").stat().st_dev == local.folder.stat().st_dev:
        pytest.skip("There is no second file system.")
    assert not identity.shares_disk(local.register.database, Path("/dev/shm"))


def test_a_missing_disk_is_recorded_once_a_day_and_not_made_anew(office, disk, elsewhere):
    folder = backup_folder.choose(office.register, disk)
    folder.rmdir()
    for _attempt in range(2):
        assert "cannot be reached" in str(refused(if_due, office))
    assert concerns(office) == ["none", "failed"] and len(entries(office, "backup_failed")) == 1
    assert not folder.exists() and "cannot be reached" in auto_backups.copies(office.register)[1]
    assert backup_folder.choose(office.register, disk) == folder and if_due(office) and concerns(office) == []


def test_a_computer_without_the_folder_worries_no_one_while_another_copies(local, disk, elsewhere, monkeypatch):
    folder = backup_folder.choose(local.register, disk)
    if_due(local)
    shutil.rmtree(folder)
    monkeypatch.setattr("platform.node", lambda: "dyspozytornia")
    local.clock.now += 23 * HOUR
    refused(if_due, local)
    assert concerns(local) == [] and "dyspozytornia" in backup_texts.summary(auto_backups.state(local.register))[-1]
    local.clock.now += 2 * HOUR
    assert concerns(local) == ["failed"]


def test_a_full_disk_leaves_the_good_copies_and_nothing_else(local, disk, elsewhere, monkeypatch):
    folder = backup_folder.choose(local.register, disk)
    good = if_due(local)
    local.clock.now += 400 * DAY

    def full(_path, _progress):
        yield b"half"
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(auto_backups, "_blocks", full)
    assert "disk is full" in str(refused(if_due, local))
    assert list(folder.iterdir()) == [good] and concerns(local) == ["old", "failed"]


def test_a_copy_that_arrives_altered_is_discarded(local, disk, monkeypatch):
    folder = backup_folder.choose(local.register, disk)
    monkeypatch.setattr("services.files._sync", lambda path: path.parent.samefile(folder) and path.write_bytes(b"x"))
    assert "differs" in str(refused(if_due, local)) and not list(folder.iterdir())


def test_a_register_that_fails_its_check_displaces_no_good_copy(local, disk):
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    folder = backup_folder.choose(local.register, disk)
    good = if_due(local)
    with local.register.database.write() as connection:
        connection.exec_driver_sql("DROP TRIGGER letter_no_update")
        connection.exec_driver_sql("UPDATE letter SET pdf = x'00'")
    local.clock.now += DAY
    assert "checksum" in str(refused(if_due, local))
    assert set(folder.iterdir()) == {good, folder / auto_backups.UNSOUND}
    assert auto_backups.state(local.register).good.file == good.name


def test_a_folder_that_hangs_is_given_up_or_cancelled(local, disk, monkeypatch):
    backup_folder.choose(local.register, disk)
    answer = threading.Event()
    monkeypatch.setattr(auto_backups, "write_copy", lambda *arguments: (answer.wait(), arguments[-1](0, 0)))
    monkeypatch.setattr("services.administration.backup_folder._TIDYING", 0)

    def cancel(_done, _total):
        raise Cancelled

    with pytest.raises(Cancelled):
        auto_backups.run(local.register, cancel)
    assert concerns(local) == ["none"]
    monkeypatch.setattr(auto_backups, "SILENT_SECONDS", 0.05)
    assert "does not answer" in str(refused(auto_backups.run, local.register))
    answer.set()
    assert concerns(local) == ["none", "failed"]


def test_rotation_takes_only_its_own_older_copies(disk):
    days = [date(2025, 7, 20) - timedelta(days=back) for back in range(500)]
    for day in days:
        for time in ("080000", "120000", "220000"):
            (disk / f"auto-{day}-{time}.sqlite").touch()
    others = {"auto-2020-01-01-080000 (kopia).sqlite", "daily-2020-01-01.sqlite", "auto-2031-01-01-080000.sqlite"}
    for name in others:
        (disk / name).touch()
    auto_backups.rotate_copies(disk / "auto-2025-07-20-220000.sqlite")
    recent = {f"auto-{day}-{time}.sqlite" for day in days[:14] for time in ("080000", "220000")}
    monthly = {f"auto-{day}-080000.sqlite" for day in days if day.day == 1 and day >= date(2024, 8, 1)}
    assert set(os.listdir(disk)) == others | recent | monthly and len(monthly) == 12


def test_what_a_killed_program_left_is_cleared(local, disk):
    folder = backup_folder.choose(local.register, disk)
    scratch = snapshots.folder(local.register.database) / "sending-abc"
    scratch.mkdir(parents=True)
    left = [folder / ".working", folder / ".0123456789ab.part", scratch / "copy.sqlite"]
    for path in left:
        path.touch()
    assert if_due(local) is None
    for path in (*left, scratch):
        os.utime(path, (1e9, 1e9))
    assert [if_due(local)] == list(folder.iterdir()) and not scratch.exists()


def test_several_windows_make_one_copy(office, location, make_office, disk):
    folder = backup_folder.choose(office.register, disk)
    windows = [office, *(make_office(location, filled=False) for _each in range(2))]
    with ThreadPoolExecutor(3) as pool:
        made = list(filter(None, pool.map(if_due, windows)))
    assert made == list(folder.iterdir()) and len(entries(office, "backed_up")) == 1


def test_a_choice_needs_a_folder_that_exists(local, disk):
    for path in (disk / "absent", local.file("", "plain.txt")):
        assert "cannot be reached" in str(refused(backup_folder.choose, local.register, path))
    assert "No folder" in str(refused(auto_backups.run, local.register))


def test_a_copy_of_the_register_keeps_out_of_the_originals_folder(office, make_office, disk):
    folder = backup_folder.choose(office.register, disk)
    copy = if_due(office)
    restore((trial := make_office(filled=False)).register, copy)
    assert if_due(trial) is None and auto_backups.state(trial.register).inherited == str(folder)
    assert backup_folder.choose(trial.register, disk) != folder


def test_a_restore_keeps_the_present_choice(office, disk):
    before = backups.backup(office.register, office.folder / "before.sqlite")
    folder = backup_folder.choose(office.register, disk)
    copy = if_due(office)
    restore(office.register, before)
    assert backup_folder.chosen(office.register) == str(folder)
    backup_folder.give_up(office.register)
    restore(office.register, copy)
    assert backup_folder.chosen(office.register) == ""


def test_backups_go_on_after_a_restore_over_a_damaged_file(make_office, disk):
    lost = make_office()
    folder = backup_folder.choose(lost.register, disk)
    copy = if_due(lost)
    lost.register.close()
    spoil(Path(lost.register.name), "cut")
    restore_at(lost.register.name, copy, clock=lost.clock)
    assert if_due(make_office(lost.register.name, filled=False)).parent == folder


def test_they_follow_a_move_to_a_server_where_every_role_makes_them(local, cluster, make_office, disk):
    former = backup_folder.choose(local.register, disk)
    if_due(local)
    name, secret = cluster.new_name(), "bardzo-tajne-haslo"
    server_setup.set_up(cluster.url(name), None, f"{name}.admin", secret)
    admin = make_office(cluster.url(name, f"{name}.admin", secret), filled=False)
    server_setup.move(local.register.name, admin.register)
    folder = Path(backup_folder.chosen(admin.register))
    assert folder.parent == disk and folder != former
    for days, role in enumerate((Role.DISPATCHER, Role.CARE, Role.MANAGER)):
        users.save_user(admin.register, f"{name}.{role}", secret, [role])
        person = make_office(cluster.url(name, f"{name}.{role}", secret), filled=False)
        person.clock.now += days * DAY
        assert if_due(person).parent == folder
        assert "role" in str(refused(backup_folder.choose, person.register, disk))
    assert auto_backups.folders_with_copies(admin.register)[1:] == [str(former), str(folder)]


def test_the_folder_is_neither_exported_nor_imported(local, disk):
    backup_folder.choose(local.register, disk)
    written = exports.export_all(local.register, local.folder / "out", ".csv", no_progress)
    assert written and not any(b"backup." in path.read_bytes() for path in written)
    assert "no such setting" in str(refused(settings.check, "backup.folder", str(disk)))
