from datetime import date

import pytest

from models.results.cases import Urgency
from services.administration import backups
from services.documents import archive, granting, issuing
from services.documents.types import answer, refusal
from services.recording import case_files, cases, facts
from services.settlement import work_list
from services.transfer import exports
from tests.helpers import FIRM, FLAT, HOME, at, pdf_text, ppe, refused
from tests.services.helpers import claim, issue

TENANTS = (
    "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa przyłączeniowa;Zużycie roczne [kWh];Umowa od;Umowa do"
)
LET = ppe(9)


def let_twice(office):
    rows = (("Pierwszy Najemca", "2024-01-01;2025-06-15"), ("Drugi Najemca", "2025-06-16;"))
    lines = [f"{LET};{name};ul. Nowa 9;90-001;Łódź;nN;V;8760;{days}" for name, days in rows]
    office.load("points", "\n".join((TENANTS, *lines)))
    office.outage(LET)
    office.outage(LET, "2025-06-20 08:00", "2025-06-21 14:00")


def record(office, dataset_name, **texts):
    facts.save(office.register, dataset_name, {"ppe": HOME, "received": "2025-06-02"} | texts)
    return max(cases.listed(office.register, dataset_name), key=lambda each: each.record.id)


def text_of(office, plan):
    return pdf_text(archive.pdf(office.register, [issuing.issue(office.register, plan)[0].id]))


def test_a_former_tenants_claim_covers_only_that_tenant(office, make_office):
    let_twice(office)
    case = record(office, "claims", ppe=LET, received="2025-06-25", topic="przerwy", claimant="pierwszy najemca")
    assert case.contract.customer == "Pierwszy Najemca"
    assert [status for status, _amount in office.states(LET)] == ["due", "awaiting_claim"]
    exports.export_all(office.register, office.folder / "out")
    assert "Pierwszy Najemca" in (office.folder / "out" / "claims.csv").read_text("utf-8")
    assert office.load("claims", office.folder / "out" / "claims.csv").unchanged == 1


def test_a_predecessors_letter_does_not_close_the_next_tenants_claim(local):
    let_twice(local)
    record(local, "claims", ppe=LET, received="2025-06-14", topic="przerwy")
    record(local, "claims", ppe=LET, received="2025-06-17", topic="przerwy")
    issue(local)
    assert [each.contract.customer for each in cases.listed(local.register, "open")] == ["Drugi Najemca"]


def test_an_unknown_claimant_is_refused_in_a_form_and_in_a_file(local):
    problem = refused(record, local, "claims", topic="przerwy", claimant="Ktoś Inny").problems[0]
    assert problem.field == "claimant" and "Odbiorca Żółty" in problem.message
    row = f"PPE;Data wpływu;Dotyczy;Wnioskodawca\n{HOME};2025-06-02;przerwy;Ktoś Inny"
    assert "no such customer" in local.problem("claims", row).message


@pytest.mark.parametrize(
    ("day", "settled", "status"),
    [("06-01", "", "due"), ("06-02", "", "awaiting_claim"), ("04-11", "2025-04-10", "awaiting_claim")],
)
def test_a_voltage_claim_covers_sixty_days_or_until_its_answer(local, day, settled, status):
    local.load("claims", f"PPE;Data wpływu;Dotyczy;Data załatwienia\n{HOME};2025-04-02;napięcie;{settled}")
    texts = {"ppe": HOME, "day": f"2025-{day}", "deviation": "15", "hours": "3", "energy_kwh": "40"}
    facts.save(local.register, "voltage", texts)
    assert local.states() == [(status, "5.00")]


def test_a_voltage_refusal_speaks_only_of_the_measured_days(local):
    claim_id = record(local, "claims", topic="napięcie").record.id
    assert "was measured" in str(refused(issuing.issue, local.register, refusal.plan(claim_id)))
    text = text_of(local, refusal.plan(claim_id, date(2025, 6, 9), last=date(2025, 6, 15)))
    assert (
        "W okresie od 09.06.2025 do 15.06.2025 r. mierzyliśmy napięcie" in text
        and "2024" not in text.split("Podstawa")[0]
    )


def test_a_claim_proven_by_the_later_measurement_cannot_be_refused(local):
    claim_id = record(local, "claims", topic="napięcie").record.id
    facts.save(local.register, "voltage", {"ppe": HOME, "day": "2025-06-20", "deviation": "15", "hours": "3"})
    plan = refusal.plan(claim_id, date(2025, 6, 9), last=date(2025, 6, 15))
    assert "not yet granted" in str(refused(issuing.issue, local.register, plan))


def test_an_answered_claim_stays_with_its_addressee(local):
    issuing.issue(local.register, refusal.plan(record(local, "claims", topic="przerwy").record.id))
    [case] = cases.listed(local.register)
    texts = {"ppe": FLAT, "received": "2025-06-02", "topic": "przerwy", "settled": "2025-07-01"}
    assert "Void it" in str(refused(facts.save, local.register, "claims", texts, case.values, "pomyłka"))
    assert "cannot be removed" in str(refused(facts.remove, local.register, "claims", case.values, "pomyłka"))


def test_terms_by_kind_and_by_contract(local):
    assert record(local, "requests", kind="jakość").term is None
    assert record(local, "requests", kind="jakość", received="2025-06-03", measured="2025-06-12").term == date(
        2025, 6, 26
    )
    general = record(local, "requests", kind="skarga", reached_seller="2025-05-28")
    assert (general.term, general.accepted_after) == (date(2025, 6, 16), date(2025, 6, 11))
    assert local.owed() == []
    local.amend(FIRM, answer_days="30")
    billing = record(local, "requests", ppe=FIRM, kind="rozliczenia")
    assert (billing.term, billing.accepted_after, local.owed()) == (date(2025, 7, 2), None, [])


def test_a_quality_check_is_answered_only_with_its_protocol(local):
    case = record(local, "requests", kind="jakość", measured="2025-06-12")
    plan = answer.plan(case.record.id, "result", "Napięcie <b>w normie</b> & bez zapadów.")
    assert "protocol" in str(refused(issuing.issue, local.register, plan))
    case_files.attach(local.register, case.record, local.file(b"%PDF-1.4", "protokół.pdf"))
    text = text_of(local, plan)
    assert "<b>w normie</b> & bez" in text and "Pomiary zakończyliśmy 12.06.2025" in text and case.number in text
    assert cases.listed(local.register, "open") == []


def test_scans_are_limited_and_come_back_from_a_backup(office):
    register = office.register
    case = record(office, "claims", topic="przerwy")
    small, large = office.file(b"\x00\xff scan", "a.png"), office.file(bytes(25 * 1024 * 1024 + 1), "b.png")
    assert "larger than 25 MB" in str(refused(case_files.attach, register, case.record, small, large))
    assert case_files.items(register, case.record) == []
    case_files.attach(register, case.record, small)
    backup = backups.backup(register, office.folder / "backup.sqlite")
    [item] = case_files.items(register, case.record)
    case_files.remove(register, case.record, item, "nie ta sprawa")
    backups.restore(register, backup)
    assert case_files.scan(register, case_files.items(register, case.record)[0]) == b"\x00\xff scan"


def test_one_claim_for_all_points_of_a_firm(office):
    office.amend(HOME, nip="123-456-32-18")
    office.amend(FLAT, nip="1234563218")
    assert facts.save_firms_claim(office.register, {"ppe": HOME, "received": "2025-06-20", "topic": "przerwy"}) == [
        1,
        2,
    ]
    assert {(each.point.ppe, each.number) for each in cases.listed(office.register)} == {
        (HOME, "W/000001"),
        (FLAT, "W/000001"),
    }
    assert "no NIP" in str(
        refused(facts.save_firms_claim, office.register, {"ppe": FIRM, "received": "2025-06-20", "topic": "przerwy"})
    )
    assert len(cases.listed(office.register)) == 2


def test_what_has_lapsed_is_left_to_a_clerk(local):
    local.outage(FIRM)
    local.outage(HOME)
    claim(local)
    local.clock.now = at("2028-12-31 12:00")
    assert [each.time_barred for each in local.owed()] == [False, False]
    local.clock.now = at("2029-01-01 12:00")
    assert [each.ppe for each in granting.issue_due(local.register, None).letters] == [HOME]
    assert [each.urgency for each in work_list.items(local.register)] == [Urgency.TIME_BARRED]
    assert [each.ppe for each in granting.issue_due(local.register, 2025).letters] == [FIRM]
