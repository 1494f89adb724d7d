from models.rules.records import Scope
from services.documents import granting, handover
from services.documents.types import duplicate
from tests.helpers import FIRM, ppe
from tests.reports.paper import assert_tidy
from tests.services.helpers import issue, pages_of, sums, text_of

HALL, STORE = ppe(100), ppe(101)


def firm_with_two_points(office):
    """Gives their outage, which earns 15 zł and 30 zł."""
    office.load(
        "points",
        "PPE;Odbiorca;NIP;Napięcie;Grupa;Stacja;Zużycie roczne;Sprzedawca\n"
        f"{HALL};Sieciowa S.A.;1234563218;SN;III;Park;8760;A\n{STORE};Sieciowa S.A.;1234563218;SN;III;Park;17520;B",
    )
    return office.outage(Scope(station="Park"))


def jointly(office):
    return granting.issue_due(office.register, None, per_firm=True).letters


def test_points_have_a_letter_each_unless_asked(local):
    firm_with_two_points(local)
    assert [each.amount for each in issue(local)] == [15, 30]


def test_a_firm_gets_one_letter_and_each_account_its_own_entries(office):
    firm_with_two_points(office)
    office.outage(FIRM)
    joint, other = sorted(jointly(office), key=lambda each: -each.amount)
    assert (joint.amount, other.amount) == (45, 15)
    assert (sums(office, HALL), sums(office, STORE)) == ([(15, 15)], [(30, 30)])
    pages = pages_of(office, joint)
    assert_tidy(pages)
    assert "Z poważaniem" in pages[0].lines and {HALL, STORE, "45,00 zł"} <= set(pages[1].lines)
    assert jointly(office) == []


def test_billing_credits_each_point_of_a_joint_letter(office):
    firm_with_two_points(office)
    jointly(office)
    items = handover.hand_over(office.register, office.folder / "billing.csv", None, None, None).items
    assert [(each.ppe, each.seller, each.amount) for each in items] == [(HALL, "A", 15), (STORE, "B", 30)]


def test_a_correction_compares_each_point_with_its_own_part_of_the_joint_letter(local):
    outage = firm_with_two_points(local)
    jointly(local)
    local.correct(outage, end="2025-06-11 16:00")
    hall, store = (text_of(local, each) for each in issue(local))
    assert "8 kWh zamiast 6 kWh" in hall and "16 kWh zamiast 12 kWh" in store


def test_the_duplicate_of_a_joint_letter_is_for_all_its_points(local):
    firm_with_two_points(local)
    (copy,) = duplicate.reissue(local.register, jointly(local)[0].number)
    assert "Liczba punktów: 2" in text_of(local, copy)


def test_the_commands(local, command):
    firm_with_two_points(local)
    words = ("--db", local.register.name, "letters")
    (joint,) = command(*words, "issue", "--per-firm", "--out", local.folder, "--json").json["letters"]
    (copy,) = command(*words, "reissue", joint["number"], "--out", local.folder, "--json").json["letters"]
    assert (joint["amount"], copy["amount"], copy["kind"]) == ("45.00", None, "duplicate")
    assert command(*words, "reissue", joint["number"], "--out", local.folder).status == 0
    assert command(*words[:2], "check", "--json").json["ok"]
