"""Joint letters, duplicates and the statement on out-of-court resolution."""

from services.register import settings
from tests.desktop.test_care import issued
from tests.helpers import FIRM, HOME, pdf_text
from tests.services.documents.test_joint_letters import firm_with_two_points
from tests.services.helpers import amend, issue

JOINT = "One letter for all points of a firm (the same NIP and name)"
SILENCE = "silence counts as agreement"


def test_a_firms_points_share_a_letter(local, sit):
    firm_with_two_points(local)
    clerk = sit(local.register).go("bonifications").press("Issue everything due…").press("Preview the ticked…")
    assert "1 letter to issue, for 45.00 zł" in clerk.text()
    assert "BON/2025/00002" not in issued(clerk)


def test_the_clerk_may_ask_for_a_letter_to_each_point(local, sit):
    firm_with_two_points(local)
    clerk = sit(local.register).go("bonifications").press("Issue everything due…").press("Preview the ticked…")
    clerk.captions()[JOINT].click()
    assert "2 letters to issue, for 45.00 zł" in clerk.wait().text() and not clerk.captions()[JOINT].isChecked()
    assert "Liczba punktów" not in pdf_text(clerk.top.view.data)
    assert "BON/2025/00002" in issued(clerk)


def test_a_duplicate_goes_to_the_corrected_name(local, sit):
    local.outage(FIRM)
    issue(local)
    amend(local, FIRM, customer="Poprawna S.A.")
    clerk = sit(local.register).go("letters").select("BON/2025/00001").press("Issue a duplicate…")
    text = issued(clerk)
    assert "DUPLIKAT" in text and "Poprawna S.A." in text and len(clerk.rows()) == 2


def test_the_dashboard_and_previews_warn_until_the_statement_is_chosen(local, sit):
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};1;2025-06-20")
    clerk = sit(local.register).go("bonifications").press("Issue everything due…").press("Preview the ticked…")
    assert SILENCE in clerk.text() and JOINT not in clerk.captions()
    assert SILENCE in clerk.press("Close").press("Close").go("dashboard").text()
    assert "Choose one" in clerk.press("Choose…").press("Save").text()
    assert SILENCE not in clerk.fill(out_of_court="nie").save().text()
    assert "we do not agree" in clerk.go("settings", "Operator").text()
    assert "we agree" in clerk.press("Out-of-court resolution…").fill(out_of_court="tak").save().text()


def test_the_first_set_up_offers_the_statement(make_office, sit):
    office = make_office(filled=False)
    operator = {"name": "Sieć", "address": "ul. Główna 1", "postcode": "90-000", "town": "Łódź"}
    clerk = sit(office.register).go("dashboard").press("Set up…")
    clerk.fill({f"operator.{name}": text for name, text in operator.items()}, out_of_court="tak").save()
    assert settings.current(office.register)[1][settings.OUT_OF_COURT] == "tak"
