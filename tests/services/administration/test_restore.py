"""A restore takes the facts back and carries letters and hand-overs forward."""

import pytest

from models.errors import Unavailable
from models.rules.records import Point
from models.searching import Query
from models.store import facts as stored_facts
from models.store import outages as stored_outages
from models.store import schema
from services.administration import backups
from services.administration.backups import restore, restore_at
from services.administration.opening import open_register
from services.documents import archive, granting, handover, letter_numbers
from services.recording import outages, points
from services.settlement import work_list
from tests.helpers import FIRM, ppe, refused
from tests.services.helpers import account, amend, digests, fields_of, issue, many_due, spoil, sums


def back_up(office, name="copy.sqlite"):
    return backups.backup(office.register, office.folder / name)


def test_later_letters_and_hand_overs_are_neither_lost_nor_repeated(office):
    office.outage(FIRM)
    copy = back_up(office)
    (letter,) = issue(office)
    pdf = archive.pdf(office.register, [letter.id])
    handover.hand_over(office.register, office.folder / "billing.csv")
    for _time in range(2):
        assert restore(office.register, copy).carried == (1, 1)
        assert issue(office) == [] and handover.waiting(office.register) == []
        assert archive.pdf(office.register, [letter.id]) == pdf and account(office).handed_over == 15
    office.outage(FIRM, "2025-05-01 08:00", "2025-05-02 14:00")
    assert [each.number for each in issue(office)] == ["BON/2025/00002"]


def test_a_letter_to_a_point_that_the_backup_lacks_brings_the_point_and_waits_for_its_outage(office):
    copy = back_up(office)
    many_due(office, 1)
    issue(office)
    restore(office.register, copy)
    assert sums(office, ppe(100)) == [(0, 15)]
    office.outage(ppe(100))
    assert sums(office, ppe(100)) == [(15, 15)] and issue(office) == []


def test_a_name_corrected_after_the_backup_is_the_same_customer(local):
    local.outage(FIRM)
    copy = back_up(local)
    amend(local, FIRM, customer="Firma Poprawiona")
    issue(local)
    restore(local.register, copy)
    assert sums(local) == [(15, 15)]


def test_another_registers_letter_of_the_same_number_stops_it(local, make_office):
    other = make_office()
    for office, end in ((local, "2025-06-11 14:00"), (other, "2025-06-11 16:00")):
        office.outage(FIRM, end=end)
        issue(office)
    before = digests(local.register)
    assert "BON/2025/00001 is not the same" in str(refused(restore, local.register, back_up(other)))
    assert digests(local.register) == before


def test_nothing_can_be_issued_while_it_runs(office, location):
    office.outage(FIRM)
    copy = back_up(office)
    outcomes = []
    with open_register(location, clock=office.clock, wait=0.02) as other:

        def try_to_write(_done, _total):
            if len(outcomes) < 3:
                outcomes.append(refused(granting.issue_due, other, None))

        restore(office.register, copy, try_to_write)
    assert len(outcomes) == 3 and all(isinstance(each, Unavailable) for each in outcomes)


def test_a_reader_sees_the_whole_register_throughout(office, location):
    copy = back_up(office)
    seen = set()
    with open_register(location, clock=office.clock, wait=1) as other, other.read() as earlier:
        schema.version(earlier)  # Its snapshot begins here, before the restore.
        restore(office.register, copy, lambda _done, _total: seen.add(points.search(other, Query()).total))
        assert len(stored_facts.load(earlier, Point)) == 4
    assert seen == {4}


@pytest.mark.parametrize("loss", ["damaged", "deleted"])
def test_after_a_loss_issuing_waits_for_the_last_number(local, make_office, loss):
    local.outage(FIRM)
    copy, path = back_up(local), back_up(local, "live.sqlite")
    if loss == "damaged":
        spoil(path, "cut")
    else:
        path.with_name("live.sqlite.backups").mkdir()
        path.rename(path.with_name("live.sqlite.backups") / "daily-2025-06-30.sqlite")
    assert restore_at(str(path), copy).blocked
    office = make_office(str(path), filled=False)
    assert "confirms the last letter's number" in str(refused(issue, office))
    assert restore(office.register, copy).blocked
    for slip in ("17", "BON/2026/00001"):
        assert fields_of(letter_numbers.confirm_last, office.register, [slip]) == ["number"]
    letter_numbers.confirm_last(office.register, ["BON/2025/00017"])
    assert [each.number for each in issue(office)] == ["BON/2025/00018"]


def test_an_emptied_file_beside_its_backups_is_not_taken_for_a_new_register(local, tmp_path):
    (tmp_path / "live.sqlite.backups").mkdir()
    copy = back_up(local, "live.sqlite.backups/daily-2025-06-30.sqlite")
    path = local.file("", "live.sqlite")
    assert "damaged" in str(refused(open_register, str(path)))
    assert restore_at(str(path), copy).blocked


def test_a_register_made_anew_beside_the_lost_ones_backups_waits_too(local, make_office, tmp_path):
    (tmp_path / "live.sqlite.backups").mkdir()
    copy = back_up(local, "live.sqlite.backups/daily-2025-06-30.sqlite")
    assert restore(make_office(str(tmp_path / "live.sqlite"), filled=False).register, copy).blocked


def test_results_kept_for_the_replaced_register_are_not_taken_for_the_restored_one(local):
    """The clock stands still, so both registers end in a history entry with the same number and time."""
    register = local.register
    local.outage(FIRM)
    backup = backups.backup(register, local.folder / "copy.sqlite")
    with register.read() as connection:
        (outage,) = stored_outages.load(connection)
    outages.set_cancelled(register, outage, True, "pomyłka")
    assert work_list.items(register) == []
    restore(register, backup)
    assert [each.subject.point.ppe for each in work_list.items(register)] == [FIRM]
    assert backups.check(register).problems == []
