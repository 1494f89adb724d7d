import os
from pathlib import Path

from models.searching import Query
from services import search
from services.administration import backups
from services.administration.backups import restore, restore_at
from services.administration.opening import open_register
from services.documents import archive, granting
from services.recording import points
from tests.helpers import FIRM, HOME, refused
from tests.services.helpers import digests, spoil


def test_a_restored_backup_equals_the_original(office):
    office.outage(FIRM)
    office.load("consumption", f"PPE;Od;Do;Energia\n{HOME};2025-06-01 00:00;2025-06-01 01:00;0,1234")
    (letter,) = granting.issue_due(office.register, 2025).letters
    before, pdf = digests(office.register, "history"), archive.pdf(office.register, [letter.id])
    entries = search.search_history(office.register, Query()).items
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    office.outage(FIRM, "2025-05-01 08:00", "2025-05-03 08:00")
    replaced = digests(office.register)
    done = restore(office.register, copy)
    assert digests(office.register, "history") == before and archive.pdf(office.register, [letter.id]) == pdf
    assert search.search_history(office.register, Query()).items[1:] == entries
    assert done.carried == (0, 0) and backups.check(office.register) == (1, [])
    with open_register(str(done.previous)) as previous:
        assert digests(previous) == replaced


def test_check_finds_an_altered_letter_and_restore_refuses_it(local, make_office):
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    with local.register.database.write() as connection:
        connection.exec_driver_sql("DROP TRIGGER letter_no_update")
        connection.exec_driver_sql("UPDATE letter SET pdf = x'00'")
    assert "checksum" in backups.check(local.register).problems[0]
    copy = backups.backup(local.register, local.folder / "copy.sqlite")
    assert "checksum" in str(refused(restore, make_office().register, copy))


def test_a_damaged_register_can_be_restored_over(local):
    copy, path = (backups.backup(local.register, local.folder / name) for name in ("copy.sqlite", "live.sqlite"))
    spoil(path, "cut")
    damaged = path.read_bytes()
    assert restore_at(str(path), copy).previous.read_bytes() == damaged
    with open_register(str(path)) as register:
        assert points.search(register, Query()).total == 4


def test_an_empty_file_is_no_backup(local):
    assert "empty" in str(refused(restore, local.register, local.file("", "empty.sqlite")))


def test_another_programs_file_is_not_restored_over(local):
    copy = backups.backup(local.register, local.folder / "copy.sqlite")
    for content in ("Notatki " * 100, "Zapiski " * 100):
        path = local.file(content, "notes.txt")
        assert "another program" in str(refused(restore_at, str(path), copy)) and path.read_text("utf-8") == content


def test_a_register_restored_over_a_damaged_one_is_made_in_its_own_folder(local, monkeypatch):
    """On Windows, a file has the permissions of the folder that it was made in."""
    copy, path = (backups.backup(local.register, local.folder / name) for name in ("copy.sqlite", "live.sqlite"))
    spoil(path, "cut")
    path.chmod(0o660)
    mode, origins, replace = path.stat().st_mode, {}, os.replace

    def noting(source, target):
        origins[Path(target)] = Path(source).parent
        replace(source, target)

    monkeypatch.setattr(os, "replace", noting)
    restore_at(str(path), copy)
    assert origins[path] == path.parent and path.stat().st_mode == mode
