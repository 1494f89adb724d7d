from datetime import date
from decimal import Decimal

import pytest
from alembic.migration import MigrationContext
from alembic.operations import Operations

from models.results.letters import LetterEvent
from models.rules.codes import Fate
from models.searching import Query
from models.store import facts as stored_facts
from models.store.migrations.versions import v0009_letter_blocks
from services.administration import backups
from services.documents import archive, decisions, granting, issuing
from services.documents.handover import hand_over, waiting
from services.documents.types import duplicate, refusal
from services.recording import cases
from tests.helpers import FIRM, at, pdf_text, refused
from tests.services.helpers import claim


def granted(office):
    return granting.issue_due(office.register, None).letters[0]


def billing(office):
    return [str(each.amount) for each in waiting(office.register)]


def test_a_letter_voided_before_billing_never_reaches_it(office):
    office.outage(FIRM)
    letter = granted(office)
    assert refused(decisions.void, office.register, letter.id, "").problems[0].field == "reason"
    assert decisions.void(office.register, letter.id, "pomyłka") == 0
    assert (office.states(), billing(office)) == ([("due", "15.00")], [])
    assert "is void" in str(refused(decisions.void, office.register, letter.id, "pomyłka"))
    assert "is void" in str(refused(archive.save_drafts, office.register, [letter.id], office.folder))
    assert (granted(office).number, billing(office)) == ("BON/2025/00002", ["15.00"])
    assert not backups.check(office.register).problems


def test_what_billing_has_had_is_taken_back(local):
    local.outage(FIRM)
    letter = granted(local)
    hand_over(local.register, local.folder / "billing.csv")
    assert decisions.void(local.register, letter.id, "pomyłka") == Decimal("15.00")
    assert billing(local) == ["-15.00"]


def test_a_corrected_letter_waits_for_its_correction_to_be_voided(local):
    outage = local.outage(FIRM)
    first = granted(local)
    local.correct(outage, end="2025-06-11 16:00")
    second = granted(local)
    assert second.number in str(refused(decisions.void, local.register, first.id, "pomyłka"))
    decisions.void(local.register, second.id, "pomyłka")
    assert local.states() == [("correction", "20.00")]
    decisions.void(local.register, first.id, "pomyłka")
    assert local.states() == [("due", "20.00")]


def test_a_restore_does_not_bring_a_void_letter_back(office):
    office.outage(FIRM)
    letter = granted(office)
    backup = backups.backup(office.register, office.folder / "backup.sqlite")
    decisions.void(office.register, letter.id, "pomyłka")
    backups.restore(office.register, backup)
    assert (office.states(), billing(office)) == ([("due", "15.00")], [])
    assert [each.fate for each in archive.search(office.register, Query()).items] == ["voided"]


def test_voiding_a_refusal_opens_its_claim(local):
    claim(local)
    [letter] = issuing.issue(local.register, refusal.plan(cases.listed(local.register)[0].record.id))
    decisions.void(local.register, letter.id, "pomyłka")
    assert len(cases.listed(local.register, "open")) == 1


@pytest.mark.parametrize("by_earlier_version", [False, True])
def test_duplicates_are_void_with_their_letter(office, by_earlier_version):
    register = office.register
    office.outage(FIRM)
    letter = granted(office)
    (first,) = duplicate.reissue(register, letter.number)
    (second,) = duplicate.reissue(register, first.number)
    if by_earlier_version:
        with register.write(None) as change:
            stored_facts.add(change.connection, [LetterEvent(letter.id, Fate.VOIDED, date(2025, 7, 1), "", "", 0)])
        with register.database.migration() as connection, Operations.context(MigrationContext.configure(connection)):
            v0009_letter_blocks._void_duplicates()
    else:
        decisions.void(register, first.id, "zły adres")
        assert "UNIEWAŻNIONE" not in pdf_text(archive.pdf(register, [letter.id, second.id]))
        decisions.void(register, letter.id, "pomyłka")
    assert [each.fate for each in archive.search(register, Query()).items] == ["voided"] * 3
    assert len(archive.postal_events(register, first.id)) == 1
    assert "UNIEWAŻNIONE" in pdf_text(archive.pdf(register, [second.id]))
    assert "is void" in str(refused(archive.save_drafts, register, [second.id], office.folder))
    assert "is void" in str(refused(archive.mark_posted, register, [second.id], date(2025, 7, 1)))


def test_posted_returned_and_the_postal_book(office):
    register = office.register
    office.outage(FIRM)
    ids = [granted(office).id]
    office.clock.now = at("2025-07-10 12:00")
    assert "before" in str(refused(archive.mark_posted, register, ids, date(2025, 6, 30)))
    assert [archive.mark_posted(register, ids, date(2025, 7, 2)) for _twice in range(2)] == [1, 0]
    archive.mark_returned(register, ids, date(2025, 7, 9), "adresat nieznany")
    assert [archive.search(register, Query(view=view)).total for view in ("unposted", "posted", "returned")] == [
        0,
        0,
        1,
    ]
    office.amend(FIRM, address="ul. Krótka 1")
    text = pdf_text(archive.postal_book_of(register, date(2025, 7, 1), date(2025, 7, 10)))
    assert "Liczba przesyłek: 1" in text and "ul. Długa 3" in text
