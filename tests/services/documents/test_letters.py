import email
import email.policy
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from models.paging import Query
from models.rules.records import NO_NOTICE, Scope
from reports.choice_statements import statement
from reports.polish import amount_in_words
from services import files
from services.documents import archive, granting, handover, issuing
from services.documents.types import notice, poster, refusal
from services.recording import cases, facts, outages, points
from services.register import history, settings
from services.settlement import manual_entries
from tests.helpers import FIRM, FLAT, HOME, at, pdf_text, refused


def issue(office):
    return granting.issue_due(office.register, None).letters


def text_of(office, letter):
    return pdf_text(archive.pdf(office.register, [letter.id]))


def claim(office, code=HOME, day="2025-06-20"):
    return facts.save(office.register, "claims", {"ppe": code, "received": day, "topic": "przerwy"})


def test_a_letter_is_polish_and_holds_all_that_the_customer_needs(office):
    office.outage(HOME)
    claim(office)
    (letter,) = issue(office)
    text = text_of(office, letter)
    for part in (
        "BON/2025/00001",
        "30,00 zł",
        "trzydzieści złotych 00/100",
        "6,000 kWh × 10 × 500,00 zł/MWh",
        "§ 43",
        "Sprzedawca A",
        "VAT",
        "szacunek",
        "Strona 1 z",
    ):
        assert part in text
    assert " ".join(statement("from_annual", office.owed()[0].terms).split()) in text
    assert issue(office) == []


def test_numbers_start_again_each_year(office):
    for start, end, now in (
        ("2025-06-10 08:00", "2025-06-11 14:00", "2025-12-31 23:00"),
        ("2025-08-10 08:00", "2025-08-11 14:00", "2026-01-01 00:30"),
    ):
        office.clock.now = at(now)
        office.outage(FIRM, start, end)
        assert [each.number for each in issue(office)] == [f"BON/{now[:4]}/00001"]


def test_an_excess_across_a_change_of_law_cites_both(local):
    local.clock.now = at("2026-10-01")
    local.outage(FIRM, "2026-09-03 12:00", "2026-09-05 12:00")
    text = text_of(local, issue(local)[0])
    assert "poz. 2505" in text and "poz. 1182" in text


def test_a_start_moved_to_another_day_is_a_correction_and_not_a_second_grant(office):
    outage = office.outage(FIRM)
    issue(office)
    office.correct(outage, start="2025-06-09 22:00")
    assert office.states() == [("correction", "40.00")]
    (letter,) = issue(office)
    assert letter.amount == Decimal("25.00")
    assert "Kwota wcześniejsza: 15,00 zł. Kwota po korekcie: 40,00 zł. Różnica: 25,00 zł" in text_of(office, letter)
    assert office.states() == [("granted", "40.00")]


def test_two_granted_interruptions_that_become_one_are_netted(office):
    first = office.outage(FIRM)
    office.outage(FIRM, "2025-06-11 15:00", "2025-06-12 21:00")
    assert issue(office)[0].amount == 30
    office.correct(first, end="2025-06-11 15:00")
    assert [each.amount for each in issue(office)] == [Decimal("62.50")]
    assert office.states() == [("granted", "92.50")]


def test_a_decrease_needs_a_clerks_reason(office):
    outage = office.outage(FIRM)
    issue(office)
    outages.set_cancelled(office.register, outage, True, "zapisana dwa razy")
    assert office.states() == [("correction", "0.00")] and issue(office) == []
    assert refused(granting.issue, office.register, office.owed()).problems[0].field == "reason"
    (letter,) = granting.issue(office.register, office.owed(), "decyzja kierownika")
    assert letter.amount == -15 and "Zmniejszamy bonifikatę o 15,00" in text_of(office, letter)
    assert office.states() == [("granted", "0.00")]


def test_what_changed_after_the_preview_is_not_issued(office):
    outage = office.outage(FIRM)
    seen = office.owed()
    assert "PROJEKT" in pdf_text(granting.preview(office.register, seen))
    office.correct(outage, end="2025-06-11 18:00")
    assert "changed" in str(refused(granting.issue, office.register, seen))
    assert archive.search(office.register, Query()).total == 0


def test_an_entry_by_hand_and_an_unclaimed_grant_show_in_the_letter_and_the_history(office):
    office.outage(HOME)
    manual_entries.enter_by_hand(office.register, office.owed()[0], {"energy_kwh": "10", "note": "według umowy"})
    (letter,) = granting.issue(office.register, office.owed(), "stały klient")
    text = text_of(office, letter)
    assert letter.amount == 50 and "według umowy" in text and "bez wniosku" in text
    reasons = [each.reason for each in history.search(office.register, Query(), "point", 1).items]
    assert reasons[:2] == ["stały klient", "według umowy"]
    manual_entries.enter_by_hand(office.register, office.owed()[0], {"note": "jednak z obliczenia"})
    assert office.states() == [("correction", "30.00")]


def test_a_letter_that_cannot_be_written_is_not_issued(office):
    office.outage(FIRM)
    (office.folder / "out" / "BON-2025-00001 Firma Testowa.pdf").mkdir(parents=True)
    refused(granting.issue_due, office.register, 2025, out=office.folder / "out")
    assert office.states() == [("due", "15.00")]


def test_a_claim_serves_neighbours_only_if_the_claimant_had_an_excess(office):
    office.load(
        "points",
        f"PPE;Odbiorca;Napięcie;Grupa;Miejsce dostarczania\n{HOME};A;nN;V;ZK\n{FLAT};B;nN;V;ZK",
        replace="złącze",
    )
    office.outage(FLAT)
    claim(office)
    assert office.states(FLAT) == [("awaiting_claim", "30.00")]
    office.outage(HOME, "2024-03-01 08:00", "2024-03-02 14:00")
    assert office.states(FLAT) == [("due", "30.00")]


def test_a_refusal_shows_the_limits_and_settles_the_claim(office):
    office.outage(HOME, end="2025-06-10 18:00")
    (letter,) = issuing.issue(office.register, refusal.plan(claim(office)))
    assert all(part in text_of(office, letter) for part in ("Odmawiamy", "10 h 24 h brak", "48 h"))
    assert cases.listed(office.register)[0].settled == date(2025, 7, 1)
    office.outage(FLAT)
    assert "cannot be refused" in str(refused(issuing.issue, office.register, refusal.plan(claim(office, FLAT))))


def test_issuing_a_notice_records_its_day_and_names_no_one(office):
    outage = office.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True, individual_notice=NO_NOTICE)
    assert "poster first" in str(refused(issuing.issue, office.register, notice.plan(outage.id, only_higher=True)))
    (posted,) = issuing.issue(office.register, poster.plan(outage.id))
    web = archive.web_text(office.register, posted.id)
    assert "Łódź: ul. Polna 1" in web and "Odbiorca" not in web + text_of(office, posted)
    assert [each.ppe for each in issuing.issue(office.register, notice.plan(outage.id, only_higher=True))] == [FIRM]
    assert office.opened(outage.id).stages[0][3:5] == (date(2025, 7, 1), date(2025, 7, 1))


def test_users_text_stays_text_in_pdf_mail_and_file_names(office):
    name = '=CON: <img src="/etc/hostname"/> &amp; {numer} =?utf-8?q?x?= ../' + "Ż" * 60
    original = points.form_values(office.register, 3)
    office.load(
        "points",
        f'PPE\tOdbiorca\tNapięcie\tGrupa\tE-mail\n{FIRM}\t{name}\tSN\tIII\t"a@b.example\nBcc: c@d.example"',
        replace="nazwa",
    )
    settings.save(office.register, {"grant.opening": "Dla {odbiorca}!"}, settings.defaults())
    office.outage(FIRM)
    (letter,) = issue(office)
    assert f"Dla{name}!".replace(" ", "") in text_of(office, letter).replace(" ", "") and original["customer"] != name
    (path,) = archive.save_drafts(office.register, [letter.id], office.folder / "mail")
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    assert path.parent == office.folder / "mail" and not set(path.name) & set('<>:"/\\|?*')
    assert message["Bcc"] is None and message["To"] is None
    assert next(message.iter_attachments()).get_content() == archive.pdf(office.register, [letter.id])


@pytest.mark.parametrize(
    ("text", "name"), [("NUL", "_NUL.pdf"), ("a/b. ", "a-b.pdf"), ("..", "_.pdf"), ("com1.x", "_com1.x.pdf")]
)
def test_file_names_are_safe_on_windows(text, name):
    assert files.safe_name(text, ".pdf") == name


@pytest.mark.parametrize("wording", ["{kwotaa}", "{odbiorca.__class__}", "{ppe", "{}"])
def test_wording_with_a_wrong_placeholder_is_refused(local, wording):
    assert (
        refused(settings.save, local.register, {"grant.closing": wording}, settings.defaults()).problems[0].field
        == "grant.closing"
    )


@pytest.mark.parametrize(
    ("amount", "words"),
    [("1", "jeden złoty 00/100"), ("22.05", "dwadzieścia dwa złote 05/100"), ("112", "sto dwanaście złotych 00/100")],
)
def test_amounts_in_words(amount, words):
    assert amount_in_words(Decimal(amount)) == words


def test_billing_gets_each_amount_once(office):
    outage = office.outage(Scope(line="L1"))
    claim(office)
    issue(office)
    number, _listing = handover.hand_over(office.register, office.folder / "b.xlsx", "Sprzedawca B")
    row = [cell.value for cell in openpyxl.load_workbook(office.folder / "b.xlsx").active[2]]
    assert (row[1], row[5], row[8]) == (FIRM, "CK0506", 15)
    refused(handover.hand_over, office.register, office.folder / "missing" / "a.csv")
    office.correct(outage, end="2025-06-11 16:00")
    issue(office)
    assert [
        (each.ppe, each.csire_code, each.amount)
        for each in handover.hand_over(office.register, office.folder / "a.csv")[1]
    ] == [(HOME, "CK0502", 30), (HOME, "CK0502", 10), (FIRM, "CK0506", 5)]
    assert "Nothing" in str(refused(handover.hand_over, office.register, office.folder / "c.csv"))
    assert "15,00" in handover.write_again(office.register, number, office.folder / "again.csv").read_text("utf-8-sig")
    assert [each.amount for each in handover.past(office.register)] == [45, 15]
