import os
import sqlite3
from contextlib import closing
from datetime import date
from itertools import permutations

import pytest

from services.administration import backups
from services.documents import handover, issuing
from services.documents.types import answer, refusal
from services.hub import exchange, receiving, sending
from services.privacy import anonymising, customers
from services.recording import case_files, cases
from services.settlement import work_list
from services.transfer import hub_folders
from tests.helpers import FIRM, HOME, asked, at, ppe, refused
from tests.services.documents import hub
from tests.services.helpers import account, amend, digests, issue
from tests.services.hub import wire
from tests.services.hub.wire import PROCESS, case, receive, send, uuid, waiting, xml

PESEL = "44051401359"


@pytest.fixture
def local(local):
    hub.give_eic(local)
    return local


def reply(office, code, text="Sprawdzamy."):
    return wire.checked(sending.answer(office.register, PROCESS, {"code": code, "text": text}, office.folder).file)


def test_a_claim_is_answered_once_and_only_as_its_letter_says(local):
    local.outage(HOME)
    claim = case(at="2025-06-19T22:30:00Z")
    assert receive(local, claim, claim) == (1, 1, 0) and receive(local, case()) == (1, 0, 0)
    assert [each.record.received for each in cases.listed(local.register)] == [date(2025, 6, 20)]
    assert send(local) == [] and "Settle the case first" in str(refused(reply, local, "upheld"))
    assert reply(local, "more-time")["ResponseCode"] == "CK0488"
    assert "only once" in str(refused(reply, local, "more-time"))
    issue(local)
    assert "says: upheld" in str(refused(reply, local, "refused"))
    (sent,) = send(local)
    assert (sent["ResponseCode"], sent["ProcessInstanceId"], sent["MeteringPointCode"]) == ("CK0485", PROCESS, HOME)
    assert "30,00" in sent["ResponseJustification"] and send(local) == []


def test_categories_become_their_cases(local):
    categories = ("CC1601", "CC2101", "CC2102", "CC1302", "CC1612", "CC9999")
    receive(local, *(case(category=code, process=uuid(index)) for index, code in enumerate(categories)))
    records = [each.record for each in cases.listed(local.register)]
    kinds = sorted(getattr(record, "topic", None) or record.kind for record in records)
    assert kinds == ["billing", "general", "general", "laboratory", "meter", "voltage"]
    assert sum("pkt 2" in record.note for record in records) == 1


def test_a_rejected_answer_waits_for_a_clerk_and_goes_again_under_a_new_id(local):
    receive(local, case())
    issuing.issue(local.register, refusal.plan(cases.listed(local.register)[0].record.id))
    (first,) = send(local)
    receive(local, wire.result(first["MessageId"], "CE108"))
    assert waiting(local) == [("9.1.1.7", "rejected", "CE108")] and send(local) == []
    exchange.send_again(local.register, first["MessageId"][:8])
    (second,) = send(local)
    assert second["ResponseCode"] == "CK0486" and second["MessageId"] != first["MessageId"]
    assert receive(local, wire.result(None, "CA001")) == (1, 0, 0) and exchange.listed(local.register) == []


def test_a_case_closed_with_no_outcome_needs_a_clerks_words(local):
    receive(local, case(category="CC6104"))
    case_files.close_without_letter(local.register, cases.listed(local.register)[0].record, date(2025, 7, 1), "telefon")
    assert send(local) == [] and waiting(local) == [("9.1.1.5", "unanswered", "")]
    assert "1000" in str(refused(reply, local, "upheld", "a" * 1001))
    assert reply(local, "partly", "<b> & co")["ResponseJustification"] == "<b> & co" and waiting(local) == []


def test_what_cannot_be_matched_waits_until_it_can(local):
    reminder, unknown = case(ppe(50), number="9.1.1.11"), wire.message("6.1.1.4", xml(Thing="x"))
    others = case(process=uuid(2), to="19XINNY-OPERATOR"), case(process="x"), wire.result(uuid(3), "CA001")
    assert receive(local, reminder, case(ppe(50)), unknown, *others) == (6, 0, 6)
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(50)};Nowy;nN;V")
    (claim,) = cases.listed(local.register)
    assert "Ponaglenie" in case_files.items(local.register, claim.record)[0].text
    items = exchange.listed(local.register, "clerk")
    assert len({item.why for item in items}) == 4
    exchange.dismiss(local.register, items[0].token, "przekazano do pomiarów")
    exchange.assign(local.register, items[1].token, FIRM)
    assert len(waiting(local)) == 2 and len(cases.listed(local.register)) == 2


@pytest.mark.parametrize(
    "text",
    [
        case()[:200],
        "",
        "<a/>",
        case(at="wczoraj"),
        case(at="0001-01-01T00:00:00+05:00"),
        case(text="a" * 200_000),
        " " * 11_000_000,
        "<a>" * 5000 + "</a>" * 5000,
        '<!DOCTYPE a [<!ENTITY e "x">]>' + case(),
        '<?xml version="1.0" encoding="nie-ma"?><a/>',
    ],
    ids=range(10),
)
def test_a_file_that_is_no_message_is_named_and_nothing_is_stored(local, text):
    before = digests(local.register)
    assert "in-1.xml" in str(refused(receive, local, case(), text)) and digests(local.register) == before
    assert receiving.receive(local.register, [local.folder], skip_unreadable=True).received == 1


def test_the_watched_folder_keeps_no_pesel_and_leaves_what_it_cannot_take(local):
    user = xml(KseUserData_Basic=xml(KseUserData_Identifiers=xml(Pesel=PESEL)))
    claim = case(user=user, text=f"Nr {PESEL}, PESEL: 440514 01359", token=uuid(7))
    (inbox := local.folder / "in").mkdir()
    texts = {"a": claim, "b": wire.message("7.7.7.7", user), "cut": claim[:99], "twin": case(FIRM, token=uuid(7))}
    for age, (name, text) in enumerate(texts.items()):
        os.utime(local.file(text, f"in/{name}.xml"), (age, age))
    hub_folders.choose(local.register, str(inbox), "")
    assert [each.path.name for each in hub_folders.incoming().look(local.register)] == ["cut.xml", "twin.xml"]
    assert receiving.receive(local.register, [inbox / "wczytane"])[:2] == (0, 2)
    assert [path.name for path in local.folder.rglob("*") if path.is_file() and b"01359" in path.read_bytes()] == []


def test_a_customers_messages_are_exported_and_anonymised(local):
    amend(local, HOME, last_day="2025-06-15")
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Umowa od\n{HOME};Następny;nN;V;2025-06-16")
    receive(local, case(category="CC1503", text="Tajemnica", day="2025-06-10"))
    (complaint,) = cases.listed(local.register)
    assert complaint.contract.customer == "Odbiorca Żółty"
    issuing.issue(local.register, answer.plan(complaint.record.id, "upheld", "Tajemnica wyjaśniona."))
    assert len(send(local)) == 1
    page, data, *_letters = customers.export(local.register, complaint.contract.customer_id, local.folder / "export")
    assert "Komunikaty CSIRE" in page.read_text("utf-8") and "9.1.1.7" in data.read_text("utf-8")
    local.clock.now = at("2033-01-05 12:00")
    anonymising.anonymise(local.register, complaint.contract.customer_id, "retencja")
    assert b"Tajemnica" not in local.register.database.path.read_bytes() and send(local) == []


@pytest.fixture
def handed(local):
    """A message with records for 15 and 5 zł."""
    local.outage(FIRM)
    local.outage(FIRM, "2025-06-20 08:00", "2025-06-21 09:00")
    issue(local)
    path = handover.hand_over(local.register, local.folder / "first.xml").file
    return path, hub.records(path)


def test_a_rejected_record_is_not_handed_over_until_it_goes_again(local, handed):
    path, (first, *others) = handed
    whole = account(local).handed_over
    receive(local, wire.batch_result(path, "PARTIAL_OK", [(first, "CE108")]))
    assert account(local).handed_over == whole - 15 and waiting(local) == [("6.10.1.1", "rejected", "CE108")]
    assert [item.rejected for item in work_list.items(local.register)] == [15]
    assert hub.records(handover.write_again(local.register, 1, local.folder / "again.xml").file) == others
    (second,) = hub.send(local)
    assert {name for name in first if first[name] != second[name]} == {"ReferenceTransactionId", "BillingIdentifier"}
    assert account(local).handed_over == whole and waiting(local) == work_list.items(local.register) == []


@pytest.mark.parametrize(("code", "returned"), [("CE104", True), ("CE434", False)])
def test_a_failed_message_returns_all_unless_the_hub_may_hold_it(local, handed, code, returned):
    receive(local, wire.batch_result(handed[0], "ERROR", error=code))
    assert len(waiting(local)) == len(handed[1]) and bool(handover.waiting(local.register)) == returned
    assert receive(local, wire.batch_result(handed[0], "OK")) == (1, 0, 1)


def test_a_correction_is_returned_with_what_it_corrects(local):
    outage = local.outage(FIRM)
    issue(local)
    path = handover.hand_over(local.register, local.folder / "first.xml").file
    local.correct(outage, end="2025-06-11 16:00")
    issue(local)
    hub.send(local)
    receive(local, wire.batch_result(path, "ERROR", [(hub.records(path)[0], "CE108")]))
    first, second = hub.send(local)
    assert (second["Value"], second["CorrectedBillingIdentifier"]) == ("20.00", first["BillingIdentifier"])


def test_what_an_earlier_release_wrote_wrongly_is_listed_and_goes_again(local):
    local.outage(FIRM)
    local.load("breaches", f"PPE;Punkt;Data\n{FIRM};2;2025-06-04")
    issue(local)
    hub.send(local)
    with closing(sqlite3.connect(local.register.database.path)) as raw:
        raw.executescript("DELETE FROM hub_record; DELETE FROM hub_message")
    (item,) = exchange.listed(local.register)
    assert (item.state, item.code, item.record.value) == ("faulty", "CE452", 15)
    assert "credited twice" in asked(exchange.send_again, local.register, item.token)[0]
    exchange.send_again(local.register, item.token)
    assert [each["Value"] for each in hub.send(local)] == ["15.00"] and waiting(local) == []


def test_a_restore_loses_no_message_and_sends_none_twice(office):
    hub.give_eic(office)
    office.outage(HOME)
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    incoming = case(), case(FIRM, "CC2101", process=uuid(2)), case(ppe(60), process=uuid(3)), wire.order(FIRM)
    receive(office, *incoming)
    issue(office)
    path = handover.hand_over(office.register, office.folder / "first.xml").file
    receive(office, wire.batch_result(path, "ERROR", error="CE104"))
    hub.send(office)
    assert len(send(office)) == 1

    def state():
        listed = [(item.token, item.state) for view in ("", "all") for item in exchange.listed(office.register, view)]
        return (
            listed,
            [(each.number, each.settled) for each in cases.listed(office.register)],
            account(office, HOME).handed_over,
        )

    before = state()
    for source in (copy, backups.backup(office.register, office.folder / "later.sqlite")):
        backups.restore(office.register, source)
        assert state() == before and backups.check(office.register)[1] == []
        assert receive(office, *incoming) == (0, 4, 1) and send(office) == handover.waiting(office.register) == []


@pytest.mark.parametrize("turns", list(permutations(range(2))))
def test_orders_may_come_in_any_order(local, turns):
    for turn in turns:
        receive(local, (wire.order(), wire.resumption())[turn])
    assert waiting(local) == [] and exchange.counts(local.register) == {"hub": 0, "suspensions": 1}
