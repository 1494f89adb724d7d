"""No claim is closed without its answer."""

from datetime import date

from models.rules.codes import Verdict
from presentation import books_texts
from services.administration import backups
from services.books import reconciling
from services.documents import decisions, issuing
from services.documents.types import answer, refusal
from services.recording import case_files, cases, facts
from services.settlement import outcomes
from tests.helpers import FAR, FIRM, FLAT, HOME, asked, refused
from tests.reports.paper import assert_tidy
from tests.services.helpers import claim, grant, issue, pages_of, text_of

OLDER = ("2025-02-10 08:00", "2025-02-11 14:00")
SHORT = ("2025-06-12 08:00", "2025-06-12 12:18")


def naming(office, outages, code=HOME):
    return facts.save(
        office.register, "claims", {"ppe": code, "received": "2025-06-20", "topic": "przerwy", "outages": outages}
    )


def outcome(office):
    with office.register.read() as connection:
        return outcomes.of_case(connection, cases.listed(office.register)[0], office.register.when())


def page_one(office, letter):
    pages = pages_of(office, letter)
    assert_tidy(pages)
    assert "Z poważaniem" in pages[0].lines
    return " ".join(pages[0].lines)


def test_a_letter_for_an_older_outage_refuses_the_one_that_was_claimed(office):
    office.outage(HOME, *OLDER)
    office.outage(HOME, *SHORT)
    naming(office, "12.06.2025 08:00")
    assert outcome(office).verdict is None
    text = page_one(office, issue(office)[0])
    assert "wniosek nr W/000001, otrzymany 20.06.2025" in text and "Przepraszamy, że odpowiadamy" not in text
    assert "12.06.2025 r., godz. 08:00: bonifikata nie przysługuje, ponieważ przerwa trwała 4 h 18 min" in text
    told = outcome(office)
    assert (told.verdict, told.amount, told.day) == (Verdict.REFUSED, 0, date(2025, 7, 1))
    assert text.index("Odmawiamy bonifikaty za wskazaną przerwę") < text.index("Udzielamy bonifikaty")
    assert told.reason.startswith("Zgłoszenia nie uznajemy. Przerwa z 12.06.2025")
    assert all(part in told.reason for part in ("30,00 zł", "4 h 18 min", "BON/2025/00001"))


def test_a_claim_that_names_nothing_is_upheld_and_hears_of_the_last_outage(local):
    local.outage(HOME, *OLDER)
    local.outage(HOME, *SHORT)
    claim(local, day="2025-06-13")
    text = page_one(local, issue(local)[0])
    assert "trwała 4 h 18 min" in text and "Przepraszamy, że odpowiadamy z opóźnieniem" in text
    assert outcome(local)[:2] == (Verdict.UPHELD, 30)


def test_a_letter_issued_before_the_claim_was_entered_does_not_answer_it(local):
    local.outage(HOME)
    grant(local, "z własnej inicjatywy")
    claim_id = naming(local, "2025-06-10 08:00")
    assert outcome(local).day is None
    (letter,) = issuing.issue(local.register, refusal.plan(claim_id))
    assert "już przyznaliśmy (pismo nr BON/2025/00001)" in page_one(local, letter)
    assert outcome(local)[:2] == (Verdict.REFUSED, 0)


def test_nor_does_an_amount_from_outside_that_was_entered_before_it(local):
    local.outage(HOME)
    local.load("grants", f"PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma\n{HOME};2025-06-10;30;DOK/1;2025-06-25")
    local.load("claims", f"PPE;Data wpływu;Dotyczy\n{HOME};2025-06-15;przerwy")
    local.clock.now += 1000
    claim(local)
    assert [case.outcome.letter for case in cases.listed(local.register)] == ["", "DOK/1"]


def test_a_claim_stays_open_while_an_outage_that_it_covers_has_no_amount(local):
    local.outage(FAR, *OLDER)
    local.outage(FAR)
    local.load("consumption", f"PPE;Od;Do;Energia\n{FAR};2025-02-04 00:00;2025-02-05 00:00;24")
    claim(local, FAR)
    assert "odpowiedź częściowa" in page_one(local, issue(local)[0]) and outcome(local).day is None
    local.load("consumption", f"PPE;Od;Do;Energia\n{FAR};2025-06-04 00:00;2025-06-05 00:00;24")
    issue(local)
    assert outcome(local)[:2] == (Verdict.UPHELD, 60)


def test_a_named_outage_is_followed_to_its_corrected_day(local):
    outage = local.outage(HOME)
    naming(local, "2025-06-10 08:00, 1.06.2025")
    local.correct(outage, start="2025-06-15 08:00", end="2025-06-16 14:00")
    text = page_one(local, issue(local)[0])
    assert "15.06.2025 r., godz. 08:00: przyznajemy 30,00 zł" in text
    assert "01.06.2025 r.: bonifikata nie przysługuje, ponieważ w tym dniu nie odnotowaliśmy" in text
    assert "za jedną ze wskazanych przerw" in text and outcome(local)[:2] == (Verdict.PARTLY, 30)


def test_many_named_outages_go_to_the_annex_and_the_short_reason_stays_short(local):
    local.outage(HOME)
    naming(local, ", ".join(f"2025-05-{day:02}" for day in range(1, 21)))
    (letter,) = issue(local)
    assert "nie przysługuje za przerwy z dni 01.05.2025" in page_one(local, letter)
    assert "Przerwa z 20.05.2025 r." in text_of(local, letter) and 900 < len(outcome(local).reason) <= 1000


def test_a_void_answer_opens_the_claim_and_its_replacement_names_it(local):
    local.outage(HOME)
    claim(local)
    backup = backups.backup(local.register, local.folder / "backup.sqlite")
    decisions.void(local.register, issue(local)[0].id, "pomyłka")
    assert outcome(local).day is None
    assert "zastępuje unieważnione pismo nr BON/2025/00001" in page_one(local, issue(local)[0])
    tile = books_texts.lettered_tile(reconciling.lettered(local.register))
    assert tile.value == "60.00" and "includes 30.00\u00a0zł since voided" in tile.remark
    backups.restore(local.register, backup)
    assert outcome(local).letter == "BON/2025/00002"


def test_a_refusal_gives_its_reason_on_page_one_and_folds_short_interruptions(local):
    local.outage(HOME, *SHORT)
    for day in (1, 2):
        local.outage(HOME, f"2025-06-0{day} 08:00", f"2025-06-0{day} 08:01")
    (letter,) = issuing.issue(local.register, refusal.plan(claim(local)))
    assert "Najdłuższa przerwa trwała 4 h 18 min; limit to 24 h" in page_one(local, letter)
    text = text_of(local, letter)
    assert "Pomijamy 2 przerwy trwające do 3 minut" in text and "01.06.2025" not in text
    assert outcome(local).verdict == Verdict.REFUSED and "4 h 18 min" in outcome(local).reason


def test_a_late_check_is_apologised_for_with_what_the_delay_earns(local):
    request_id = facts.save(local.register, "requests", {"ppe": HOME, "kind": "licznik", "received": "2025-06-02"})
    (letter,) = issuing.issue(
        local.register, answer.plan(request_id, "rejected", "Licznik sprawny.", date(2025, 6, 19))
    )
    assert "Za 3 dni zwłoki przysługuje Państwu bonifikata w kwocie 85,86 zł" in page_one(local, letter)
    assert local.states() == [("due", "85.86")] and "Licznik sprawny." in outcome(local).reason


def test_a_case_closed_without_a_letter_has_no_verdict(local):
    claim(local)
    case_files.close_without_letter(local.register, cases.listed(local.register)[0].record, date(2025, 7, 1), "ustnie")
    assert outcome(local) == (None, 0, "", "", date(2025, 7, 1))


def test_what_a_claim_names_and_its_day_are_checked(local):
    for wrong in ("grudzień", "21.06.2025", "08:00"):
        assert refused(naming, local, wrong).problems[0].field == "outages"
    assert "Is the year right?" in asked(claim, local, FIRM, "2024-07-01")[0]
    assert asked(claim, local, FLAT, "2025-05-01") == []
