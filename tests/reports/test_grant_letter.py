from reports.choice_statements import statement
from tests.helpers import FIRM, HOME, at
from tests.services.helpers import claim, issue, text_of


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


def test_an_excess_across_a_change_of_law_cites_both(local):
    local.clock.now = at("2026-10-01")
    local.outage(FIRM, "2026-09-03 12:00", "2026-09-05 12:00")
    text = text_of(local, issue(local)[0])
    assert "poz. 2505" in text and "poz. 1182" in text
