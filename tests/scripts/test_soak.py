"""The soak's checker must notice what it is there for. Nothing is killed here: the faults are planted."""

import shutil
import sqlite3
from contextlib import closing

from scripts.soak.checker import Checker
from scripts.soak.sites import Site
from scripts.soak.works import works


def tamper(site, statement):
    """The triggers are put back, so that the rows are all that differs."""
    with closing(sqlite3.connect(site.location)) as connection, connection:
        triggers = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
        drops = [f"DROP TRIGGER {name}" for name, _sql in triggers]
        connection.executescript(";".join([*drops, statement, *(sql for _name, sql in triggers)]))


def test_the_checker_notices_a_planted_loss_and_a_planted_double_payment(tmp_path):
    site = Site(tmp_path)
    words = works(on_server=False)["hand-over"]["billing.csv"](site)
    site.save()
    checker = Checker(site, words)

    def faults_with(statement):
        site.reset()
        site.must(*words)
        tamper(site, statement)
        shutil.rmtree(site.folder / "home" / "registers")  # Or the program itself would notice the loss.
        return "\n".join(checker.judge().faults)

    (site.out / "billing.csv").unlink()  # Killed between the commit and the file, which is no fault.
    assert checker.judge() == (True, True, [])

    lost = faults_with("DELETE FROM ledger_entry WHERE letter_id = 5; DELETE FROM letter WHERE id = 5")
    assert "a grant is lost" in lost and "have a gap" in lost and "check fails" in lost

    assert "granted twice" in faults_with(
        "CREATE TEMP TABLE again AS SELECT * FROM ledger_entry WHERE id = 1; UPDATE again SET id = 99;"
        "INSERT INTO ledger_entry SELECT * FROM again"
    )

    unrecorded = faults_with(
        "DELETE FROM handed_entry WHERE handover_id = 2; DELETE FROM handover WHERE id = 2;"
        "DELETE FROM history WHERE entity = 'handover' AND entity_id = 2"
    )
    assert "the register does not hold it: billing.csv" in unrecorded

    shutil.copy(site.out / "billing.csv", site.out / "again.csv")
    assert "sent out twice" in "\n".join(checker.judge().faults)
