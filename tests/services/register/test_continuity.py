"""A register that may be behind issues nothing, and a backup or a restore destroys nothing."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from models.store import closings
from models.store.database import Database
from services.administration import auto_backups, backup_folder, backups, server_setup
from services.administration.backups import restore, restore_at
from services.administration.opening import open_register
from services.documents import handover, letter_numbers
from services.privacy import anonymising
from services.register import preferences, snapshots
from services.yearly import closing as years
from tests.helpers import FIRM, HOME, asked, at, refused
from tests.services.helpers import issue
from tests.services.privacy import tenants

FIRST = "BON/2025/00001"


def back_up(office, name="copy.sqlite"):
    return backups.backup(office.register, office.folder / name)


def copy_by_hand(office):
    copy = office.folder / "by hand.sqlite"
    with closing(sqlite3.connect(office.register.name)) as source, closing(sqlite3.connect(copy)) as target:
        source.backup(target)
    return copy


def put_back(office, copy):
    office.register.close()
    return shutil.copy(copy, office.register.name)


def forget_what_was_seen():
    shutil.rmtree(preferences.home() / "registers", ignore_errors=True)


@pytest.mark.parametrize("is_opened_itself", [True, False])
def test_a_backup_issues_nothing_even_on_another_computer(local, make_office, command, is_opened_itself):
    local.outage(FIRM)
    copy = back_up(local)
    issue(local)
    forget_what_was_seen()
    location = str(copy if is_opened_itself else local.folder / "new.sqlite")
    if not is_opened_itself:
        assert command("--db", location, "restore", copy, "--json").json["issuing_blocked"]
    for words in (["letters", "issue", "--out", local.folder], ["handover", "--out", local.folder / "billing.csv"]):
        ran = command("--db", location, *words, "--confirm-unlikely")
        assert ran.status == 1 and "confirm-last" in ran.err
    assert command("--db", location, "letters", "confirm-last", FIRST).status == 0
    assert [letter.number for letter in issue(make_office(location, filled=False))] == ["BON/2025/00002"]


def test_a_backup_that_was_written_to_stays_behind_and_is_no_longer_replaced(local, make_office):
    opened = make_office(str(copy := back_up(local)), filled=False)
    opened.outage(FIRM)
    assert "confirm-last" in str(refused(issue, opened))
    opened.register.close()
    assert "not an earlier backup" in str(refused(back_up, local))
    assert restore(local.register, copy).blocked


def test_a_backup_that_was_only_read_is_still_a_backup(local, command):
    assert command("--db", copy := back_up(local), "check").status == 0
    assert not restore(local.register, back_up(local)).blocked and copy.exists()


def test_an_old_copy_put_back_waits_and_a_low_number_is_asked_about(local, make_office):
    local.outage(FIRM)
    old = copy_by_hand(local)
    issue(local)
    office = make_office(put_back(local, old), filled=False)
    assert "confirm-last" in str(refused(issue, office))
    (question,) = asked(letter_numbers.confirm_last, office.register, [])
    assert FIRST in question
    assert asked(letter_numbers.confirm_last, office.register, [FIRST]) == []
    assert not letter_numbers.is_blocked(office.register)


def test_a_copy_that_lacks_only_a_hand_over_waits_too(local, make_office):
    local.outage(FIRM)
    issue(local)
    old = copy_by_hand(local)
    handover.hand_over(local.register, local.folder / "billing.csv")
    register = make_office(put_back(local, old), filled=False).register
    assert "confirm-last" in str(refused(handover.hand_over, register, local.folder / "again.csv"))
    assert "hand-over 1" in asked(letter_numbers.confirm_last, register, [FIRST])[0]
    letter_numbers.confirm_last(register, [FIRST])
    assert not letter_numbers.is_blocked(register)


def test_a_register_that_was_renamed_or_made_again_from_scratch_does_not_wait(make_office, tmp_path):
    path = tmp_path / "scratch" / "register.sqlite"
    for _run in range(2):
        office = make_office(str(path))
        office.outage(FIRM)
        assert [letter.number for letter in issue(office)] == [FIRST]
        office.register.close()
        renamed = shutil.move(path, tmp_path / "renamed.sqlite")
        shutil.rmtree(path.parent)
    assert not letter_numbers.is_blocked(make_office(str(renamed), filled=False).register)


def test_a_vanished_register_is_made_anew_only_when_confirmed_and_then_waits(local, command):
    snapshots.daily(local.register.database, local.register.when().today)
    local.register.close()
    (path := Path(local.register.name)).unlink()
    for words in (["balance"], ["backup", local.folder / "copy.sqlite", "--confirm-unlikely"]):
        ran = command("--db", path, *words)
        assert ran.status == 1 and path.name in ran.err and not path.exists()
    assert command("--db", path, "balance", "--confirm-unlikely").status == 0
    assert "confirm-last" in command("--db", path, "handover", "--out", local.folder / "billing.csv").err


def test_the_saved_register_is_not_made_anew_while_its_disk_is_away(command, tmp_path):
    preferences.put(database=str(tmp_path / "disk" / "register.sqlite"))
    assert "Connect its disk" in command("balance").err and not (tmp_path / "disk").exists()


@pytest.mark.parametrize("way", ["put back", "restored elsewhere"])
def test_an_anonymisation_that_this_computer_knows_of_is_applied_again(local, way):
    customer_id = tenants.move_in(local)
    tenants.live(local, customer_id)
    old = copy_by_hand(local)
    tenants.move_out(local)
    local.clock.now = at(tenants.LAPSED)
    anonymising.anonymise(local.register, customer_id, "retencja")
    if way == "put back":
        location = put_back(local, old)
    else:
        restore_at(location := str(local.folder / "new.sqlite"), old, clock=local.clock)
    with open_register(location, clock=local.clock) as register:
        assert tenants.traces(register) == []
    assert tenants.found_in(b"".join(path.read_bytes() for path in preferences.home().glob("registers/*"))) == []


def test_a_restore_leaves_a_year_as_it_was_closed_or_reopened(local):
    while_open = back_up(local, "open.sqlite")
    years.close_year(local.register, 2024)
    while_closed = back_up(local, "closed.sqlite")
    restore(local.register, while_open)
    assert years.latest(local.register, 2024)
    with local.register.write(None) as change:
        closings.reopen(change.connection, 2024, change.who, change.at, "korekta")
    restore(local.register, while_closed)
    assert years.latest(local.register, 2024) is None


def test_another_registers_backup_is_restored_only_when_confirmed(local, make_office, command):
    local.outage(HOME)
    words = ["--db", local.register.name, "restore", back_up(make_office(), "training.sqlite")]
    ran = command(*words)
    assert ran.status == 1 and "training.sqlite is a backup of another register" in ran.err and local.cuts()
    assert command(*words, "--confirm-unlikely", "--json").json["issuing_blocked"]


def test_another_registers_backup_is_not_restored_unasked_over_a_vanished_one(local, make_office):
    snapshots.daily(local.register.database, local.register.when().today)
    own, anothers = back_up(local), back_up(make_office(), "training.sqlite")
    local.register.close()
    Path(local.register.name).unlink()
    assert "training.sqlite" in asked(restore_at, local.register.name, anothers)[0]
    assert asked(restore_at, local.register.name, own) == []


def test_a_restore_asks_about_a_clock_that_is_behind(local):
    copy = back_up(local)
    local.clock.now = at("2024-07-01 12:00")
    assert len(asked(restore, local.register, copy)) == 1


def test_a_backup_replaces_only_an_earlier_one_of_the_same_register(local, make_office, command):
    other = make_office()
    anothers = back_up(other, "other.sqlite")
    other.register.close()
    for target in (anothers, Path(other.register.name), copy_by_hand(local), local.file("Notatki", "notes.txt")):
        before = target.read_bytes()
        ran = command("--db", local.register.name, "backup", target, "--confirm-unlikely")
        assert ran.status == 1 and target.name in ran.err and target.read_bytes() == before
    before = back_up(local).read_bytes()
    local.outage(HOME)
    assert back_up(local).read_bytes() != before and len(list(local.folder.glob("copy*"))) == 1


def test_an_old_copy_is_not_backed_up_over_a_later_backup(local, make_office):
    local.outage(FIRM)
    old = copy_by_hand(local)
    issue(local)
    back_up(local)
    assert "not an earlier backup" in str(refused(back_up, make_office(put_back(local, old), filled=False)))


def test_an_earlier_releases_backup_is_replaced(make_office, tmp_path):
    released = Path(__file__).parents[2] / "schemas" / "0002-worked.sqlite"
    with closing(Database(Path(shutil.copy(released, tmp_path / "copy.sqlite")))) as copy:
        copy.set_journal("delete")
    office = make_office(shutil.copy(released, str(tmp_path / "register.sqlite")), filled=False)
    assert not letter_numbers.is_blocked(office.register) and not restore(office.register, back_up(office)).blocked


def test_a_moved_file_refuses_every_write_and_backup(local, cluster, make_office, command):
    copy = back_up(local)
    backup_folder.choose(local.register, local.folder)
    server_setup.move(local.register.name, make_office(cluster.new_database(), filled=False).register)
    shutil.rmtree(snapshots.folder(local.register.database))
    assert "moved to PostgreSQL" in str(refused(local.outage, HOME))
    assert "moved to PostgreSQL" in str(refused(auto_backups.run, local.register))
    for words in (["backup", copy], ["restore", copy], ["auto-backup", "run"], ["letters", "confirm-last", "none"]):
        ran = command("--db", local.register.name, *words)
        assert ran.status == 1 and "moved to PostgreSQL" in ran.err
    assert not snapshots.has_any(local.register.database)


def test_nothing_is_issued_while_the_file_is_being_moved(local, cluster, make_office, monkeypatch):
    local.outage(FIRM)
    replace_all, refusals = snapshots.replace_all, []

    def copy_then_issue(*arguments):
        replace_all(*arguments)
        refusals.append(str(refused(issue, local)))

    monkeypatch.setattr(snapshots, "replace_all", copy_then_issue)
    server = make_office(cluster.new_database(), filled=False)
    server_setup.move(local.register.name, server.register)
    assert "locked" in refusals[0] and [letter.number for letter in issue(server)] == [FIRST]
