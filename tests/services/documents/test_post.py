from datetime import date

import pytest

from models.searching import Query
from models.store import letters
from reports import postal_book
from services.administration import backups
from services.documents import archive, decisions
from services.documents.types import duplicate
from tests.helpers import FIRM, at, pdf_text, refused
from tests.services.helpers import amend, issue

JULY = [date(2025, 7, day) for day in range(1, 11)]
LONG = "Dział Rozliczeń Energii i Mediów Technicznych, aleja Bohaterów Września 120 lok. 4, 00-950 Warszawa"


def book(office):
    return pdf_text(archive.postal_book_of(office.register, JULY[0], JULY[-1]))


def test_the_book_gives_the_address_on_each_letter(office):
    office.outage(FIRM)
    (letter,) = issue(office)
    amend(office, FIRM, address="ul. Krótka 1")
    archive.mark_posted(office.register, [letter.id], JULY[0])
    assert "ul. Długa 3" in book(office) and "Krótka" not in book(office)
    archive.mark_posted(office.register, [duplicate.reissue(office.register, letter.number)[0].id], JULY[0])
    assert "ul. Długa 3" in book(office) and "ul. Krótka 1" in book(office)


@pytest.mark.parametrize(
    ("changes", "address"),
    [
        ({"mailing_address": LONG, "customer": "Przedsiębiorstwo Wielobranżowe " * 3 + "sp. z o.o."}, LONG),
        ({"address": "Łąkowa 1", "postcode": "11-111", "town": "Żary"}, "Łąkowa 1, 11-111 Żary"),
        ({"address": "Łąkowa 1", "postcode": "", "town": "Żary"}, "Łąkowa 1, Żary"),
        ({"address": "", "postcode": "", "town": ""}, ""),
    ],
)
def test_an_address_is_read_back_whole(local, changes, address):
    amend(local, FIRM, **changes)
    local.outage(FIRM)
    (letter,) = issue(local)
    with local.register.read() as connection:
        (stored,) = letters.load(connection, [letter.id])
    assert postal_book.printed_address(stored.blocks, b"", letter.recipient) == address
    assert postal_book.printed_address(None, stored.pdf, letter.recipient) == address


def test_a_posting_is_taken_back_with_a_reason(office):
    register = office.register
    office.outage(FIRM)
    ids = [issue(office)[0].id]
    office.clock.now = at("2025-07-10 12:00")

    def fate():
        return archive.search(register, Query()).items[0].fate

    assert "None of these" in str(refused(archive.undo_posting, register, ids, "pomyłka"))
    archive.mark_posted(register, ids, JULY[4])
    backup = backups.backup(register, office.folder / "backup.sqlite")
    assert refused(archive.undo_posting, register, ids, " ").problems[0].field == "reason"
    assert archive.undo_posting(register, ids, "pomyłka") == 1
    backups.restore(register, backup)
    assert fate() is None and archive.search(register, Query(view="unposted")).total == 1
    assert "No letter" in str(refused(book, office)) and archive.postal_events(register, ids[0])[-1].text == "pomyłka"
    archive.mark_posted(register, ids, JULY[1])
    archive.mark_returned(register, ids, JULY[5], "")
    assert "None of these" in str(refused(archive.undo_posting, register, ids, "pomyłka"))
    archive.mark_posted(register, ids, JULY[6])
    archive.undo_posting(register, ids, "pomyłka")
    assert fate() == "returned"
    archive.mark_posted(register, ids, JULY[7])
    decisions.void(register, ids[0], "pomyłka")
    archive.undo_posting(register, ids, "nie wyszło")
    assert fate() == "voided" and "Liczba przesyłek: 1" in book(office) and "02.07.2025" in book(office)
