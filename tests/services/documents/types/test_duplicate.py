import shutil
from datetime import date

import pytest
from more_itertools import sliced
from sqlalchemy import insert

from models.roles import Role
from models.searching import Query
from models.store import letters, tables
from reports import reading_back
from services.documents import archive, issuing
from services.documents.types import certificate, duplicate
from services.register import settings
from tests.helpers import FIRM, ppe, refused
from tests.reports.paper import MM, assert_tidy, in_window
from tests.services.helpers import SCHEMAS, amend, grant, issue, pages_of, sums, text_of


def body(office, letter):
    first, *rest = pages_of(office, letter)
    below_head = [each for each in first.texts[:-2] if each.box.top > 90 * MM]
    return below_head + [each for page in rest for each in page.texts[:-2]]


def granted(office):
    office.outage(FIRM)
    return issue(office)[0]


def test_it_repeats_the_original_to_todays_addressee_and_moves_no_money(office):
    original = granted(office)
    amend(office, FIRM, customer="Poprawna S.A.", mailing_address="ul. Nowa 1, 00-950 Warszawa", annual_kwh="17520")
    (copy,) = duplicate.reissue(office.register, original.number)
    assert (copy.number, copy.amount, sums(office)) == ("BON/2025/00002", None, [(30, 15)])
    pages = pages_of(office, copy)
    assert_tidy(pages)
    assert in_window(pages[0]) == ["Poprawna S.A.", "ul. Nowa 1", "00-950 Warszawa"]
    assert "DUPLIKAT pisma nr BON/2025/00001 z 01.07.2025 r." in pages[0].lines
    assert body(office, copy) == body(office, original)


def test_the_old_name_and_address_leave_the_operators_own_wording_too(local):
    wording = "Szanowni Państwo, " * 5 + "a także {odbiorca}, {adres}."
    settings.save(local.register, {"grant.opening": wording}, settings.defaults())
    original = granted(local)
    amend(local, FIRM, customer="Bardzo Długa Poprawna Nazwa <b>S.A.</b>", address="ul. Krótka 5")
    (copy,) = duplicate.reissue(local.register, original.number)
    assert_tidy(pages_of(local, copy))
    text = text_of(local, copy)
    assert "także Bardzo Długa Poprawna Nazwa <b>S.A.</b>, ul. Krótka 5" in text
    assert "Firma Testowa" not in text and "Długa 3" not in text


def test_a_letter_of_the_released_version_has_one(make_office, tmp_path):
    office = make_office(shutil.copy(SCHEMAS / "0002-worked.sqlite", str(tmp_path)), filled=False)
    (original,) = archive.search(office.register, Query("BON/2025/00005")).items
    amend(office, ppe(5), customer="Poprawna S.A.")
    (copy,) = duplicate.reissue(office.register, original.number)
    assert "Poprawna S.A." in text_of(office, copy) and original.recipient not in text_of(office, copy)
    assert [each.words for each in body(office, copy)] == [each.words for each in body(office, original)]


def test_a_certificate_has_one_and_a_duplicates_duplicate_is_the_originals(local):
    (original,) = issuing.issue(local.register, certificate.plan(1, date(2025, 1, 1), date(2025, 1, 2)))
    (first,) = duplicate.reissue(local.register, original.number)
    (second,) = duplicate.reissue(local.register, first.number)
    assert f"DUPLIKAT pisma nr {original.number}" in text_of(local, second)
    assert body(local, second)[0].words.startswith("Zaświadczenie o przerwach")


def test_a_voided_or_unknown_letter_has_none(office):
    original = granted(office)
    with office.register.write(Role.CARE) as change:
        event = {"letter_id": original.id, "event": "voided", "day": date(2025, 7, 1), "text": "", "who": "", "at": 0}
        change.connection.execute(insert(tables.LetterEvent).values(id=1, **event))
    assert "voided" in str(refused(duplicate.reissue, office.register, original.number))
    assert "no such letter" in str(refused(duplicate.reissue, office.register, "BON/2025/00009"))


def test_the_stored_blocks_say_what_the_pdf_does_even_in_many_alphabets(local):
    signs = "".join(chr(code) for span in (range(0xC0, 0x17F), range(0x410, 0x450)) for code in span)
    settings.save(local.register, {"grant.opening": " ".join(sliced(signs, 10))}, settings.defaults())
    original = granted(local)
    with local.register.read() as connection:
        (letter,) = letters.load(connection, [original.id])
    stored, printed = reading_back.pages_of(letter.blocks, b""), reading_back.pages_of(None, letter.pdf)
    assert [[text.words for text in page.texts] for page in stored] == [
        [text.words for text in page.texts[:-2]] for page in printed
    ]
    assert signs[-10:] in text_of(local, original).replace(" ", "")


@pytest.mark.parametrize(("end", "mark"), [("16:00", "skorygowanego"), ("07:00", "wycofanego")])
def test_it_says_what_later_became_of_its_original(local, end, mark):
    outage = local.outage(FIRM)
    (original,) = issue(local)
    local.correct(outage, end=f"2025-06-11 {end}")
    (correction,) = grant(local, "korekta")
    (copy,) = duplicate.reissue(local.register, original.number)
    assert_tidy(pages_of(local, copy))
    assert f"później {mark} pismem nr {correction.number}" in text_of(local, copy)
    assert ("najbliższy rachunek będzie wyższy o 15,00 zł" in text_of(local, correction)) == (mark == "wycofanego")
    assert "później" not in text_of(local, duplicate.reissue(local.register, correction.number)[0])
