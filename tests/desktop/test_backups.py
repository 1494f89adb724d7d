import sqlite3
import threading
from contextlib import closing

from PySide6.QtWidgets import QFileDialog

from desktop.application import RETRY, BackupKeeper
from models.rules.calendar import DAY
from services.administration import auto_backups, backup_folder, backups
from services.register import snapshots
from tests.helpers import HOME
from tests.services.register.test_file_locks import other_program


def look(clerk, keeper):
    keeper.look()
    clerk.qtbot.waitUntil(lambda: not keeper.is_working, timeout=30_000)
    clerk.window.refresh()
    return clerk.wait()


def test_the_warning_leads_to_a_folder_and_its_copy_can_be_restored(clerk, local, choose, tmp_path):
    assert "only on the register's own disk" in clerk.text()
    choose(tmp_path)
    assert "The last good one" in clerk.press("Choose the folder…").text()
    assert "last good backup is on the register's own disk" in clerk.press("Close").text()
    local.outage(HOME)
    clerk.go("settings", "Data").press("Automatic backups…").select("auto-").press("Restore the selected…")
    assert "Restored" in clerk.press("Restore").text() and local.cuts() == []
    assert "No folder is chosen" in clerk.press("OK").press("Turn off…").press("Turn off").text()


def test_an_open_window_backs_up_past_midnight_and_says_when_it_cannot(clerk, local, tmp_path):
    folder = backup_folder.choose(local.register, tmp_path)
    keeper = BackupKeeper(clerk.window, clerk.window.desk)
    for ahead in (0, 0, DAY):
        local.clock.now += ahead
        look(clerk, keeper)
    assert len(list(folder.iterdir())) == 2 and list(snapshots.folder(local.register.database).glob("daily-*"))
    away = folder.rename(tmp_path / "away")
    local.clock.now += 3 * DAY
    text = look(clerk, keeper).text()
    assert "over two days old" in text and "cannot be reached" in text
    assert "backup failed" in clerk.window.statusBar().currentMessage() and "Automatic backups…" in clerk.captions()
    away.rename(folder)
    local.clock.now += RETRY
    assert "two days" not in look(clerk, keeper).text()
    keeper.stop()


def test_a_hanging_folder_holds_up_neither_work_nor_closing(clerk, local, tmp_path, monkeypatch):
    backup_folder.choose(local.register, tmp_path)
    answer = threading.Event()
    monkeypatch.setattr(auto_backups, "write_copy", lambda *arguments: (answer.wait(), arguments[-1](0, 0)))
    keeper = BackupKeeper(clerk.window, clerk.window.desk)
    keeper.look()
    local.outage(HOME)
    assert len(clerk.go("points").rows()) == 4 and keeper.is_working
    keeper.stop()
    clerk.qtbot.waitUntil(lambda: not keeper.is_working, timeout=30_000)
    answer.set()
    assert auto_backups.state(local.register).failed is None


def test_a_backup_opened_itself_waits_for_the_last_number(sit, local, make_office):
    copy = backups.backup(local.register, local.folder / "copy.sqlite")
    clerk = sit(make_office(str(copy), filled=False).register)
    assert "may lack later letters" in clerk.text()
    clerk.press("Confirm the last number…").fill(number="BON/2025/00003").save("Confirm")
    assert "may lack later letters" not in clerk.text()


def test_another_registers_backup_is_neither_overwritten_nor_restored_unasked(clerk, local, make_office, choose):
    local.outage(HOME)
    before = choose(backups.backup(make_office().register, local.folder / "training.sqlite")).read_bytes()
    assert "not an earlier backup" in clerk.go("settings", "Data").press("Back up…").text()
    assert "another register" in clerk.press("OK").press("Restore a backup…").press("Restore").text()
    clerk.press("Go back")
    assert local.cuts() and (local.folder / "training.sqlite").read_bytes() == before


def test_a_vanished_register_is_not_made_anew_unasked(clerk, local, choose, tmp_path):
    (tmp_path / "gone.sqlite.backups").mkdir()
    backups.backup(local.register, tmp_path / "gone.sqlite.backups" / "daily-2025-06-30.sqlite")
    path = choose(tmp_path / "gone.sqlite")
    assert "is gone" in clerk.go("settings", "Program").press("Open or create a file…").text()
    clerk.press("Go back")
    assert not path.exists()


def test_showing_the_registers_folder_or_reading_its_file_leaves_it_whole(clerk, local):
    path = local.register.database.path
    dialog = QFileDialog(clerk.window, directory=str(path.parent))
    dialog.show()
    clerk.wait()
    dialog.reject()
    path.read_bytes()
    other_program(local.register.database, "UPDATE price SET source = 'theirs'")
    local.outage(HOME)
    other_program(local.register.database, "UPDATE tariff SET voltage_rate = NULL")
    local.register.close()
    with closing(sqlite3.connect(path)) as file:
        assert file.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert file.execute("SELECT source, voltage_rate, points FROM price, tariff, outage").fetchall() == [
            ("theirs", None, 1)
        ]
