from models.results.summary import Selection
from services.recording import facts
from services.yearly import closing, summary
from tests.helpers import FLAT, HOME, pdf_text, ppe, refused


def test_a_closed_year_changes_only_with_a_reason_and_shows_the_difference(office):
    outage = office.outage(HOME, "2024-06-10 08:00", "2024-06-10 10:00")
    refused(closing.close_year, office.register, 2025)
    closing.close_year(office.register, 2024)
    assert "closed" in str(refused(office.outage, FLAT, "2024-07-01 08:00", "2024-07-01 09:00"))
    assert office.problem("outages", f"Rodzaj;PPE;Początek\nawaria;{FLAT};2024-07-01 08:00").question == "reason"
    assert office.problem("points", f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(9)};A;nN;V").question == "reason"
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Umowa od\n{ppe(9)};A;nN;V;2025-01-01")
    office.correct(outage, end="2024-06-10 12:00")
    found = summary.summary(office.register, Selection(2024))
    assert found.differs_from_published
    assert (found.published.saidi["unplanned"], found.indices.saidi["unplanned"]) == (30, 60)
    assert "30,00" in pdf_text(closing.latest(office.register, 2024).pdf)
    facts.save(office.register, "customer-counts", {"year": "2024", "customers": "8", "note": "według sprawozdania"})
    assert summary.summary(office.register, Selection(2024)).indices.saidi["unplanned"] == 30
