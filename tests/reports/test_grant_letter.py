from decimal import Decimal

import pytest

from reports.plain_words import choice_statement
from services.register import settings
from services.settlement import manual_entries
from tests.helpers import FIRM, HOME, at
from tests.reports.paper import MM, assert_tidy, fold_marks, in_window
from tests.services.helpers import amend, claim, grant, issue, pages_of, text_of


def test_a_letter_is_polish_and_holds_all_that_the_customer_needs(office):
    office.outage(HOME)
    claim(office)
    (letter,) = issue(office)
    text = text_of(office, letter)
    for part in (
        "BON/2025/00001",
        "30,00 zł",
        "trzydzieści złotych 00/100",
        "6 kWh × 10 × 500,00 zł/MWh",
        "§ 43",
        "Sprzedawca A",
        "VAT",
        "szacunek",
        "Strona 1 z",
    ):
        assert part in text
    assert " ".join(choice_statement("from_annual", office.owed()[0].terms).split()) in text
    assert issue(office) == []


def test_an_excess_across_a_change_of_law_cites_both(local):
    local.clock.now = at("2026-10-01")
    local.outage(FIRM, "2026-09-03 12:00", "2026-09-05 12:00")
    text = text_of(local, issue(local)[0])
    assert "poz. 2505" in text and "poz. 1182" in text


def test_a_yearly_excess_lists_the_interruptions_in_the_sum(local):
    for month in (2, 3, 4):
        local.outage(FIRM, f"2025-0{month}-03 00:00", f"2025-0{month}-03 20:00")
    (letter,) = issue(local)
    assert_tidy(pages_of(local, letter))
    assert (
        "03.02.2025 00:00 03.02.2025 20:00 nieplanowana 20 h w sumie rocznej — "
        "03.03.2025 00:00 03.03.2025 20:00 nieplanowana 20 h w sumie rocznej — "
        "03.04.2025 00:00 03.04.2025 20:00 nieplanowana 20 h roczny 48 h 12 h"
    ) in text_of(local, letter)


def test_an_excess_over_midnight_has_a_line_for_each_day_and_a_bold_total(local):
    local.outage(FIRM, "2025-06-10 20:00", "2025-06-12 02:00")
    (letter,) = issue(local)
    text = text_of(local, letter)
    assert "11.06.2025 20:00–24:00" in text and "4 kWh × 5 × 500,00 zł/MWh ÷ 1000 10,00 zł" in text
    assert "12.06.2025 00:00–02:00" in text and "2 kWh × 5 × 500,00 zł/MWh ÷ 1000 5,00 zł" in text
    bold = " | ".join(each.words for each in pages_of(local, letter)[1].texts if each.bold)
    assert "Kwota | Razem | 6 kWh | 15,00 zł" in bold and "Razem:" not in bold


def test_two_bonifications_are_numbered_and_added_up(local):
    local.outage(FIRM)
    local.load("breaches", f"PPE;Punkt;Data\n{FIRM};1;2025-06-20")
    text = text_of(local, issue(local)[0])
    assert "energii elektrycznej oraz niedotrzymanie standardów jakościowych obsługi" in text
    assert "1. Jednorazowa" in text and "7155,48 zł ÷ 50 143,11 zł" in text
    assert "Razem: 15,00 zł + 143,11 zł = 158,11 zł" in text and all(f"§ {each}" in text for each in (43, 44, 45))


def test_a_late_answer_cites_only_the_law_of_its_last_day(local):
    local.clock.now = at("2026-10-01")
    local.load("tariffs", "Od;Do;Data zatwierdzenia\n2026-01-01;2026-12-31;2025-12-16")
    local.load("requests", f"PPE;Rodzaj;Data wpływu;Data załatwienia\n{HOME};licznik;2026-08-10;2026-09-10")
    text = text_of(local, issue(local)[0])
    assert "poz. 1182" in text and "poz. 2505" not in text


@pytest.mark.parametrize(("field", "what"), [("amount", "Kwotę"), ("energy_kwh", "Ilość energii")])
def test_a_letter_says_what_was_entered_by_hand(local, field, what):
    local.outage(FIRM)
    manual_entries.enter_by_hand(local.register, local.owed()[0], {field: "10", "note": "ugoda"})
    assert f"{what} ustalono indywidualnie. Uzasadnienie: ugoda" in text_of(local, issue(local)[0])


@pytest.mark.parametrize(("end", "difference", "now"), [("16:00", "5", "20,00"), ("13:48", "-0.5", "14,50")])
def test_a_correction_shows_both_amounts_and_the_letter_that_it_corrects(local, end, difference, now):
    outage = local.outage(FIRM)
    issue(local)
    local.correct(outage, end=f"2025-06-11 {end}")
    (letter,) = grant(local, "korekta")
    assert (letter.document_type, letter.amount) == ("correction", Decimal(difference))
    text = text_of(local, letter)
    assert all(part in text for part in ("BON/2025/00001", "15,00 zł", f"{now} zł"))
    assert_tidy(pages_of(local, letter))


def first_page(office, letter):
    return " ".join(pages_of(office, letter)[0].lines)


def test_page_one_is_plain_and_signed_and_the_annex_explains_the_figures(local):
    local.outage(HOME, end="2025-06-11 14:30")
    claim(local)
    pages = pages_of(local, issue(local)[0])
    first, annex = (" ".join(page.lines) for page in pages)
    assert "trwała 30 godzin i 30 minut" in first and "przez 6 godzin i 30 minut ponad limit" in first
    assert "Z poważaniem" in first and not any(sign in first for sign in "×÷§")
    assert "dlatego mnożymy przez 10" in annex and "dlatego dzielimy ją przez 1000" in annex
    assert "§ 43 ust. 1 pkt 1, ust. 2 oraz § 45 ust. 2 pkt 4, ust. 4 rozporządzenia Ministra" in annex
    assert "§ 47 ust. 1 pkt 2, ust. 5 pkt 1 lit. b rozporządzenia Ministra" in annex
    assert [round(each.box.top / MM) for each in fold_marks(pages[0])] == [99, 198]


def test_a_standard_is_named_in_words(local):
    local.load("requests", f"PPE;Rodzaj;Data wpływu;Data załatwienia\n{HOME};rozliczenia;2025-06-02;2025-06-19")
    (letter,) = issue(local)
    assert "Spóźniliśmy się o 3 dni" in first_page(local, letter) and "pkt" not in first_page(local, letter)
    assert all(part in text_of(local, letter) for part in ("§ 44 pkt 11 oraz § 45 ust. 2 pkt 1, ust. 4", "§ 49 pkt 8"))


def test_many_events_leave_the_signature_on_page_one(local):
    for day in range(1, 26, 3):
        local.outage(HOME, f"2025-05-{day:02} 00:00", f"2025-05-{day + 1:02} 06:00")
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};1;2025-06-20")
    claim(local)
    (letter,) = issue(local)
    assert_tidy(pages_of(local, letter))
    assert "Z poważaniem" in first_page(local, letter)


@pytest.mark.parametrize(("chosen", "said"), [("tak", ["Zgadzamy"]), ("nie", ["Nie zgadzamy"]), ("", [])])
def test_only_a_consumer_is_told_of_the_koordynator_and_of_what_the_operator_chose(local, chosen, said):
    settings.save(local.register, {settings.OUT_OF_COURT: chosen}, settings.defaults())
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};1;2025-06-20\n{FIRM};1;2025-06-20")
    home, firm = (first_page(local, each) for each in issue(local))
    assert all(part in home for part in ("14 dni", "ul. Towarowa 25a", "sześciu latach"))
    assert [each for each in ("Zgadzamy", "Nie zgadzamy") if f"{each} się na udział" in home] == said
    assert "trzech latach" in firm and "Koordynator" not in firm and "na udział" not in firm


@pytest.mark.parametrize(("last_day", "promised"), [("2025-06-30", False), ("2025-07-01", True)])
def test_a_former_customer_is_promised_no_next_billing_period(local, last_day, promised):
    local.outage(FIRM)
    amend(local, FIRM, last_day=last_day, mailing_address="ul. Nowa 1, 00-950 Warszawa")
    (letter,) = issue(local)
    assert in_window(pages_of(local, letter)[0]) == ["Firma Testowa", "ul. Nowa 1", "00-950 Warszawa"]
    assert ("najbliższy okres" in text_of(local, letter)) == promised
