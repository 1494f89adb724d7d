import openpyxl

from models.rules.records import Scope
from services.documents import handover
from tests.helpers import FIRM, HOME, refused
from tests.services.helpers import claim, issue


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
