import os
import time

import pytest

from services import files
from services.administration import backups
from services.documents import granting, handover
from services.register import snapshots
from tests.helpers import FIRM


def leave(folder, name, hours):
    (path := folder / name).write_text("Odbiorca Żółty", "utf-8")
    os.utime(path, (then := time.time() - hours * 3600, then))
    return path


@pytest.mark.parametrize("work", ["issuing", "hand-over", "backup"])
def test_work_clears_its_folder_of_abandoned_files_and_of_nothing_else(local, work):
    local.outage(FIRM)
    (out := local.folder / "out").mkdir()
    gone = [leave(out, name, 25) for name in (".0123456789ab.part", ".0123456789ab.part-journal")]
    kept = [leave(out, ".ba9876543210.part", 23), leave(out, "film.part", 99), leave(out, ".notes.part", 99)]
    granting.issue_due(local.register, None, out=out if work == "issuing" else None)
    if work == "hand-over":
        handover.hand_over(local.register, out / "billing.csv")
    elif work == "backup":
        backups.backup(local.register, out / "copy.sqlite")
    assert [each for each in gone + kept if each.exists()] == kept


def test_a_restore_clears_the_working_folder_of_one_that_was_killed(local):
    source = backups.backup(local.register, local.folder / "copy.sqlite")
    (folder := snapshots.folder(local.register.database)).mkdir(exist_ok=True)
    with files.scratch(folder) as old, files.scratch(folder) as running:
        leave(folder / old, "restore.sqlite", 25)
        os.utime(old, (0, 0))
        backups.restore(local.register, source)
        assert list(folder.glob(".*")) == [folder / running]
