from datetime import date, timedelta

from models.paging import Query
from services.recording import outages
from services.register import backups, snapshots
from services.register.opening import open_register
from tests.helpers import HOME


def test_daily_backups_come_before_the_days_first_write_and_rotate(local):
    local.clock.now += 86_400_000
    local.outage(HOME)
    with open_register(str(backups.backup_folder(local.register) / "daily-2025-07-02.sqlite")) as copy:
        assert outages.search(copy, Query()).total == 0
    for ahead in range(1, 41):
        snapshots.daily(local.register.database, date(2025, 7, 2) + timedelta(days=ahead))
    kept = sorted(path.stem[6:] for path in backups.backup_folder(local.register).glob("daily-*.sqlite"))
    assert (len(kept), kept[0], kept[1], kept[-1]) == (15, "2025-07-02", "2025-07-29", "2025-08-11")


def test_a_failed_daily_backup_warns_but_does_not_stop_work(local):
    backups.backup_folder(local.register).write_text("in the way")
    local.clock.now += 86_400_000
    assert local.outage(HOME).number and "daily backup failed" in local.register.warnings()[0]
