"""CSIRE message 6.10.1.1."""

from datetime import date

import pytest

from models.roles import Role
from models.rules.records import Scope
from models.store import ledger
from services.administration import backups
from services.administration.backups import restore
from services.documents import decisions, handover
from services.recording import outside_grants
from services.register import settings
from services.settlement import manual_entries
from tests.helpers import FIRM, HOME, asked, at, ppe, refused
from tests.services.documents import hub
from tests.services.helpers import amend, claim, grant, issue, many_due

GRANTS = "PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma;Podstawa;Przekazano\n"


@pytest.fixture
def outage(local):
    """A letter for 15 zł waits."""
    hub.give_eic(local)
    outage = local.outage(FIRM)
    issue(local)
    return outage


def corrects(record):
    return record["Value"], record.get("ValueOfCorrectedBilling"), record.get("CorrectedBillingIdentifier")


def reverse_last(office):
    with office.register.write(Role.CARE, "pomyłka") as change:
        outside_grants.reverse(change, ledger.everything(change.connection)[-1])


def test_a_record_has_the_amount_with_its_period_and_figures(local, outage):
    (record,) = hub.send(local)
    assert record.pop("BillingIdentifier").startswith("BON/2025/00001-") and record.pop("ReferenceTransactionId")
    assert record == {
        "DataSubject": "CK0150",
        "MeteringPointCode": FIRM,
        "BillingDateTime": "2025-07-01T12:00:00+02:00",
        "AdditionalBillingType": "CK0071",
        "IsCorrection": "false",
        "DiscountType": "CK0506",
        "PeriodStartDate": "2025-06-10",
        "PeriodEndDate": "2025-06-11",
        "AverageCompetitorsElectricalEnergySalesRate": "0.5",
        "DailyRecipientEnergyDeliveryVolume": "24",
        "EeqParamsViolationDuration": "0006:00:00",
        "InterruptionDiscountCalculationCoefficient": "5",
        "DailyUndeliveredEnergyVolume": "6",
        "Value": "15.00",
    }
    assert hub.header(local.folder / "hub.xml")["JuridicalSenderId"] == hub.EIC


def test_each_column_of_the_matrix_gets_its_own_figures(local):
    hub.give_eic(local)
    local.load("voltage", f"PPE;Data;Odchylenie;Czas;Energia\n{HOME};2025-06-03;21;2,5;9\n{HOME};2025-06-02;15,125;1;9")
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};2;2025-06-04")
    local.load("requests", f"PPE;Rodzaj;Data wpływu;Data załatwienia\n{HOME};licznik;2025-06-02;2025-06-19")
    grant(local, "bez wniosku")
    small, large, service, late = sorted(hub.send(local), key=lambda each: each["DiscountType"])
    names = ("DailyRecipientEnergyDeliveryVolume", "VoltageDeviation", "DiscountRate", "EeqParamsViolationDuration")
    assert [large[name] for name in names] == ["9", "11", "10", "0002:30:00"] and small["VoltageDeviation"] == "5.13"
    assert service["TypicalSalary"] == "7155.48" and service["PeriodStartDate"] == service["PeriodEndDate"]
    names = ("StandardsViolationDaysCount", "DiscountRate", "DiscountRateUnit")
    assert [[each[name] for name in names] for each in (large, late)] == [
        ["1", "10", "CK0051"],
        ["3", "28.62", "CK0052"],
    ]


@pytest.mark.parametrize(("typed", "energy"), [({"amount": "40"}, "6"), ({"energy_kwh": "16"}, "16")])
def test_what_was_entered_by_hand_goes_with_the_calculations_figures(local, typed, energy):
    hub.give_eic(local)
    local.outage(FIRM)
    local.load("consumption", f"PPE;Od;Do;Energia\n{FIRM};2025-06-04 00:00;2025-06-05 00:00;24,004")
    manual_entries.enter_by_hand(local.register, local.owed()[0], typed | {"note": "według umowy"})
    issue(local)
    (record,) = hub.send(local)
    assert (record["Value"], record["DailyRecipientEnergyDeliveryVolume"]) == ("40.00", "24.004")
    assert record["DailyUndeliveredEnergyVolume"].partition(".")[0] == energy


def test_a_record_that_lacks_a_figure_stops_the_hand_over(local):
    hub.give_eic(local)
    local.load("grants", f"{GRANTS}{FIRM};2025-03-01;5;DOK/7;2025-03-20;single_unplanned;nie")
    assert "the undelivered energy" in str(refused(hub.send, local)) and handover.past(local.register) == []


def test_a_period_before_joining_goes_in_its_own_message_with_the_sellers_code(local, outage):
    hub.give_eic(local, since="2025-06-12")
    local.outage(FIRM, "2025-06-20 08:00", "2025-06-21 09:00")
    issue(local)
    assert "Sprzedawca B" in asked(hub.send, local)[1]
    local.load("sellers", "Nazwa;Kod EIC\nSPRZEDAWCA B;19XPRZYKLAD--SE4")
    present, earlier = handover.hand_over(local.register, local.folder / "hub.xml").files
    assert "IsCorrection" in hub.records(present)[0] and "19XPRZYKLAD--SE4" in earlier.read_text("utf-8")
    assert [each["PeriodEndDate"] for each in hub.records(earlier)] == ["2025-06-11"]


def test_each_correction_has_the_whole_amount_and_names_the_one_before(local, outage):
    (first,) = hub.send(local)
    local.correct(outage, end="2025-06-11 16:00")
    issue(local)
    (second,) = hub.send(local)
    local.correct(outage, end="2025-06-11 10:00")
    decisions.decrease(local.register, FIRM, "pomyłka")
    (third,) = hub.send(local)
    assert corrects(second) == ("20.00", "15.00", first["BillingIdentifier"])
    assert corrects(third) == ("5.00", "20.00", second["BillingIdentifier"])
    assert (third["IsCorrection"], third["AdditionalBillingCorrectionReason"]) == ("true", "CK0067")
    assert hub.records(handover.write_again(local.register, 2, local.folder / "again.xml").file) == [second]


def test_what_the_customer_was_allowed_to_keep_stays_in_the_whole_amount(local, outage):
    hub.send(local)
    local.correct(outage, end="2025-06-11 10:00")
    decisions.waive(local.register, FIRM, "drobna kwota")
    local.correct(outage, end="2025-06-11 16:00")
    issue(local)
    (record,) = hub.send(local)
    assert corrects(record)[:2] == ("20.00", "15.00")


def test_a_reversal_takes_the_hub_back_to_what_stood_before(local, outage):
    (first,) = hub.send(local)
    local.correct(outage, end="2025-06-12 10:00")
    issue(local)
    (second,) = hub.send(local)
    reverse_last(local)
    (back,) = hub.send(local)
    assert corrects(back) == ("15.00", second["Value"], second["BillingIdentifier"])
    assert back["PeriodEndDate"] == first["PeriodEndDate"] != second["PeriodEndDate"]


def test_a_reversed_grant_is_corrected_to_zero_under_its_own_code(local, outage):
    (first,) = hub.send(local)
    settings.save(local.register, {"csire.higher_single_unplanned": "CK0999"}, settings.defaults())
    reverse_last(local)
    assert [(each.amount, each.csire_code) for each in handover.waiting(local.register)] == [(-15, "CK0506")]
    (zero,) = hub.send(local)
    assert corrects(zero) == ("0.00", "15.00", first["BillingIdentifier"])
    assert zero["DailyUndeliveredEnergyVolume"] == first["DailyUndeliveredEnergyVolume"]


def test_what_is_reversed_before_its_hand_over_never_reaches_the_hub(local, outage):
    reverse_last(local)
    assert handover.waiting(local.register) == []
    issue(local)
    assert [corrects(each) for each in hub.send(local)] == [("15.00", None, None)]


def test_an_increase_of_what_another_program_handed_over_is_an_amount_of_its_own(local):
    hub.give_eic(local)
    local.outage(FIRM)
    local.load("grants", f"{GRANTS}{FIRM};2025-06-10;10;DOK/7;2025-06-20;single_unplanned;tak")
    issue(local)
    assert [corrects(each) for each in hub.send(local)] == [("5.00", None, None)]


def test_a_decrease_cannot_go_before_what_it_lowers(local, outage):
    local.clock.now = at("2025-07-02 12:00")
    local.correct(outage, end="2025-06-11 10:00")
    decisions.decrease(local.register, FIRM, "pomyłka")
    assert "BON/2025/00002" in str(refused(hub.send, local, first=date(2025, 7, 2)))
    assert [each["Value"] for each in hub.send(local)] == ["15.00", "5.00"]


def test_a_change_of_seller_keeps_the_order_of_corrections(local, outage):
    local.clock.now = at("2025-07-10 12:00")
    amend(local, FIRM, since=date(2025, 7, 5), seller="Alfa")
    local.correct(outage, end="2025-06-11 10:00")
    decisions.decrease(local.register, FIRM, "pomyłka")
    done = handover.by_seller(local.register, local.folder / "out", suffix=".xml")
    (later,), (earlier,) = (hub.records(each.file) for each in done.handovers)
    assert corrects(later) == ("5.00", "15.00", earlier["BillingIdentifier"])


def test_a_message_is_the_same_when_written_again_after_a_restore(office):
    hub.give_eic(office)
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    many_due(office, 2)
    issue(office)
    twins = "".join(f"{code};2025-03-01;5;DOK 7;2025-03-20;service_2;nie\n" for code in (FIRM, HOME))
    office.load("breaches", f"PPE;Punkt;Data\n{FIRM};2;2025-03-01\n{HOME};2;2025-03-01")
    office.load("grants", GRANTS + twins)
    first = handover.hand_over(office.register, office.folder / "first.xml").file
    for name in ("ReferenceTransactionId", "BillingIdentifier"):
        assert len({each[name] for each in hub.records(first)}) == 4
    office.clock.now = at("2025-08-01 12:00")
    restore(office.register, copy)
    assert handover.write_again(office.register, 1, office.folder / "again.xml").file.read_bytes() == first.read_bytes()


def test_a_message_holds_a_thousand_records_at_most(local):
    hub.give_eic(local)
    rows = (f"{FIRM};2025-03-01;5;DOK/{number};2025-03-20;quality;nie\n" for number in range(1001))
    settings.save(local.register, {"csire.quality": "CK0523"}, settings.defaults())
    local.load("grants", GRANTS + "".join(rows))
    paths = handover.hand_over(local.register, local.folder / "hub.xml").files
    assert [(each.name, len(hub.records(each))) for each in paths] == [("hub.xml", 1000), ("hub-2.xml", 1)]
    assert len({hub.header(each)["MessageId"] for each in paths}) == 2


def test_all_that_the_hub_cannot_take_is_named_before_anything_is_marked(local):
    old = "PL0037000001234567"
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne\n{old};Stary;SN;III;8760")
    local.outage(old)
    issue(local)
    local.load("grants", f"{GRANTS}{FIRM};2025-03-01;5;DOK/7;2025-03-20;;nie")
    eic, point, code = map(str, refused(hub.send, local).problems)
    assert "EIC" in eic and old in point and "DOK/7" in code
    assert handover.past(local.register) == [] and not list(local.folder.glob("*hub*"))
    hub.give_eic(local)
    amend(local, old, ppe=ppe(50))
    assert [each["MeteringPointCode"] for each in hub.send(local, first=date(2025, 7, 1))] == [ppe(50)]


@pytest.mark.parametrize(("code", "wanted"), [("19XPRZYKLADOWY0H", "check character"), ("19xprzyk", "16 characters")])
def test_a_mistyped_eic_code_is_refused(local, code, wanted):
    assert wanted in str(refused(hub.give_eic, local, code))


def test_what_the_schemas_reject_is_named_and_stays_waiting(local):
    hub.give_eic(local)
    local.outage(Scope(line="L1"))
    claim(local)
    issue(local)
    (problem,) = refused(hub.send, local, schemas=hub.schemas(local, most=20)).problems
    assert HOME in str(problem) and "Value" in str(problem) and len(handover.waiting(local.register)) == 2
    assert len(hub.send(local, schemas=hub.schemas(local, most=30))) == 2


@pytest.mark.parametrize("fault", ["no main file", "no types", "cut", "types outside"])
def test_schemas_that_cannot_be_read_stop_the_hand_over(local, outage, fault):
    folder = hub.schemas(local, types="../types.xsd" if fault == "types outside" else "types.xsd")
    if fault == "cut":
        (folder / "6_10_1_1.xsd").write_text("<schema", encoding="utf-8")
    elif fault != "types outside":
        (folder / ("types.xsd" if fault == "no types" else "6_10_1_1.xsd")).unlink()
    assert str(folder) in str(refused(hub.send, local, schemas=folder)) and handover.past(local.register) == []


def test_what_went_without_a_code_takes_the_one_entered_later(local, outage):
    local.load("grants", f"{GRANTS}{HOME};2025-03-01;5;DOK/7;2025-03-20;quality;nie")
    local.load("quality-amounts", f"PPE;Data;Parametr;Kwota [zł];Uzasadnienie\n{HOME};2025-03-01;thd;5;umowa")
    assert "DOK/7" in asked(hub.send, local)[1]
    handover.hand_over(local.register, local.folder / "alone.csv", ppe=HOME)
    assert [each["MeteringPointCode"] for each in hub.send(local)] == [FIRM]
    settings.save(local.register, {"csire.quality": "CK0523"}, settings.defaults())
    (record,) = hub.records(handover.write_again(local.register, 1, local.folder / "again.xml").file)
    assert record["DiscountType"] == "CK0523"
