from PySide6.QtCore import Qt

from desktop.widgets.pdf import PdfView
from models.roles import Role
from services.documents import granting
from services.privacy import anonymising
from tests.helpers import FIRM
from tests.services.privacy.tenants import former_tenant, traces

ANONYMISE = "Anonymise the customer…"


def test_a_customers_data_is_exported_into_a_folder_of_its_own(local, sit, choose):
    former_tenant(local)
    choose(local.folder)
    sit(local.register).go("points").select("Zenobia").press("Export personal data…")
    (page,) = local.folder.glob("*Zenobia Kwiatkowska/dane.html")
    assert "sekret we wniosku" in page.read_text("utf-8")


def test_anonymising_needs_a_reason_and_a_click(local, sit):
    former_tenant(local)
    clerk = sit(local.register).go("points").select("Zenobia").press(ANONYMISE)
    assert "cannot be undone" in clerk.text() and "Backups made until now" in clerk.text()
    assert "Give the reason" in clerk.press("Anonymise for good").text()
    clerk.fill(reason="retencja").editor("reason").setFocus()
    clerk.keys(Qt.Key.Key_Return, Qt.Key.Key_Return)
    assert traces(local.register)
    assert "The customer is now" in clerk.save("Anonymise for good").text()
    clerk.press("OK").select("zanonimizowany")
    assert traces(local.register) == []


def test_a_letter_whose_pdf_is_gone_shows_no_other_in_its_place(local, sit):
    customer_id, _letter_id = former_tenant(local)
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    anonymising.anonymise(local.register, customer_id, "retencja")
    clerk = sit(local.register).go("letters").select("Firma Testowa")
    (view,) = clerk.visible(PdfView)
    assert view.data
    clerk.select("zanonimizowany")
    assert not view.data and "was removed" in clerk.press("Print…").text()


def test_the_window_says_what_stands_in_the_way(clerk):
    assert "The contract has not ended." in clerk.go("points").select("Firma Testowa").press(ANONYMISE).text()


def test_only_an_administrator_is_offered_it(local, sit):
    local.register.roles = frozenset({Role.CARE})
    action = sit(local.register).go("points").select("Firma Testowa").captions().get(ANONYMISE)
    assert action is None or not action.isEnabled()
