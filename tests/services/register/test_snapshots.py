from datetime import date, timedelta
from pathlib import Path

from models.searching import Query
from services import files
from services.administration import backups
from services.administration.opening import open_register
from services.recording import lookups
from services.register import snapshots
from tests.helpers import HOME, refused


def test_daily_backups_come_before_the_days_first_write_and_rotate(local):
    local.clock.now += 86_400_000
    local.outage(HOME)
    with open_register(str(snapshots.folder(local.register.database) / "daily-2025-07-02.sqlite")) as copy:
        assert lookups.search_outages(copy, Query()).total == 0
    for ahead in range(1, 41):
        snapshots.daily(local.register.database, date(2025, 7, 2) + timedelta(days=ahead))
    kept = sorted(path.stem[6:] for path in snapshots.folder(local.register.database).glob("daily-*.sqlite"))
    assert (len(kept), kept[0], kept[1], kept[-1]) == (15, "2025-07-02", "2025-07-29", "2025-08-11")


def test_a_failed_daily_backup_warns_but_does_not_stop_work(local):
    snapshots.folder(local.register.database).write_text("in the way", encoding="utf-8")
    local.clock.now += 86_400_000
    assert local.outage(HOME).number and "daily backup failed" in local.register.warnings()[0]


def test_the_last_14_days_and_the_first_copy_of_12_months_are_kept(local):
    folder = files.folder(snapshots.folder(local.register.database))
    for back in range(1, 500):
        (folder / f"daily-{date(2025, 7, 20) - timedelta(days=back)}.sqlite").touch()
    others = [folder / "before-restore-2020-01-01-000000-abcd.sqlite", folder / "daily-own.sqlite"]
    for path in others:
        path.touch()
    snapshots.daily(local.register.database, date(2025, 7, 20))
    months = [f"2024-{month:02}-01" for month in range(8, 13)] + [f"2025-{month:02}-01" for month in range(1, 8)]
    days = [f"2025-07-{day:02}" for day in range(7, 21)]
    assert set(folder.iterdir()) == {*others, *(folder / f"daily-{day}.sqlite" for day in months + days)}


def test_a_days_copy_is_not_replaced_by_a_later_one(local):
    snapshots.daily(local.register.database, date(2025, 7, 2))
    local.outage(HOME)
    snapshots.daily(local.register.database, date(2025, 7, 2))
    with open_register(str(snapshots.folder(local.register.database) / "daily-2025-07-02.sqlite")) as copy:
        assert lookups.search_outages(copy, Query()).total == 0


def test_a_backup_never_lands_on_a_register_in_use(local, make_office):
    for register, words in ((local.register, "the register itself"), (make_office().register, "not an earlier backup")):
        assert words in str(refused(backups.backup, local.register, Path(register.name)))
