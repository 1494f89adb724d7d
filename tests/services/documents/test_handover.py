from datetime import date

import openpyxl

from models.rules.records import Scope
from services.documents import handover
from services.register import settings
from tests.helpers import FIRM, HOME, at, refused
from tests.services.helpers import claim, grant, issue


def test_billing_gets_each_amount_once(office):
    outage = office.outage(Scope(line="L1"))
    claim(office)
    issue(office)
    number = handover.hand_over(office.register, office.folder / "b.xlsx", "Sprzedawca B").number
    row = [cell.value for cell in openpyxl.load_workbook(office.folder / "b.xlsx").active[2]]
    assert (row[1], row[5], row[8]) == (FIRM, "CK0506", 15)
    refused(handover.hand_over, office.register, office.folder / "missing" / "a.csv")
    office.correct(outage, end="2025-06-11 16:00")
    issue(office)
    assert [
        (each.ppe, each.csire_code, each.amount)
        for each in handover.hand_over(office.register, office.folder / "a.csv").items
    ] == [(HOME, "CK0502", 30), (HOME, "CK0502", 10), (FIRM, "CK0506", 5)]
    assert "Nothing" in str(refused(handover.hand_over, office.register, office.folder / "c.csv"))
    assert "15,00" in handover.write_again(office.register, number, office.folder / "again.csv").file.read_text(
        "utf-8-sig"
    )
    assert [each.amount for each in handover.past(office.register)] == [45, 15]


def test_trying_again_names_the_hand_over_whose_file_may_be_missing(local):
    path = local.folder / "billing.csv"
    assert str(refused(handover.hand_over, local.register, path)) == "Nothing is waiting to be handed over."
    local.outage(FIRM)
    issue(local)
    handover.hand_over(local.register, path).file.unlink()
    for work, target in ((handover.hand_over, path), (handover.by_seller, local.folder)):
        said = str(refused(work, local.register, target))
        assert "number 1, of " in said and "12:00" in said and "handover --again" in said


def test_what_waits_is_narrowed_by_seller_and_by_the_letters_days(local):
    local.outage(Scope(line="L1"))
    issue(local)
    local.clock.now = at("2025-07-02 12:00")
    claim(local)
    issue(local)

    def waiting(**narrowing):
        return [each.ppe for each in handover.waiting(local.register, **narrowing)]

    assert waiting() == [FIRM, HOME]
    assert waiting(last=date(2025, 7, 1)) == waiting(seller="Sprzedawca B") == [FIRM]
    assert waiting(first=date(2025, 7, 2)) == waiting(seller="Sprzedawca A") == [HOME]


def test_an_operators_own_code_is_used_and_stays_with_what_was_handed_over(local):
    local.outage(FIRM)
    issue(local)
    key = "csire.higher_single_unplanned"
    settings.save(local.register, {key: "OWN1"}, settings.defaults())
    number = handover.hand_over(local.register, local.folder / "first.csv").number
    settings.save(local.register, {key: "OWN2"}, {key: "OWN1"})
    again = handover.write_again(local.register, number, local.folder / "again.csv").file.read_bytes()
    assert b";OWN1;" in again and again == (local.folder / "first.csv").read_bytes()


def test_each_kind_of_bonification_has_its_code(local):
    local.load("voltage", f"PPE;Data;Odchylenie;Czas;Energia\n{HOME};2025-06-02;20;1;9\n{HOME};2025-06-03;21;1;9")
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};2;2025-06-04")
    local.outage(HOME, planned=True)
    grant(local, "bez wniosku")
    codes = {each.event_day.day: each.csire_code for each in handover.waiting(local.register)}
    assert codes == {2: "CK0500", 3: "CK0501", 4: "CK0511", 10: "CK0504"}
