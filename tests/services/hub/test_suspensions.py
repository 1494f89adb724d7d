from datetime import date

import pytest

from models.results.questions import confirming, yes_to_all
from models.rules.suspensions import is_protected_day
from presentation.tables import call_tables, case_tables
from services import suspensions
from services.administration import backups
from services.dispatch import calls, open_outages
from services.hub import exchange
from services.settlement import work_list
from services.transfer import hub_folders
from tests.helpers import FIRM, HOME, asked, at, refused
from tests.services.documents import hub
from tests.services.hub import wire
from tests.services.hub.wire import receive, send, uuid, waiting


@pytest.fixture
def local(local):
    hub.give_eic(local)
    return local


def entry(office):
    return suspensions.listed(office.register)[0]


def order(office, code=HOME, cause="debt", **more):
    texts = {"ppe": code, "cause": cause, "asked_by": "windykacja", "ordered": "2025-06-02"}
    return suspensions.order(office.register, texts | more)


@pytest.mark.parametrize(
    ("day", "is_protected"),
    {
        "2025-03-31": True,
        "2025-04-01": False,
        "2025-10-30": False,
        "2025-11-04": True,
        "2025-06-17": False,
        "2025-06-18": True,  # The eve of Corpus Christi.
        "2025-06-27": True,
        "2025-06-29": True,
    }.items(),
)
def test_protected_days(day, is_protected):
    assert is_protected_day(date.fromisoformat(day)) == is_protected


def test_a_sellers_order_is_carried_out_and_reported_through_a_restore(local):
    copy = backups.backup(local.register, local.folder / "copy.sqlite")
    receive(local, wire.order())
    assert send(local) == []
    suspensions.suspend(local.register, entry(local).order.id, at("2025-06-24 09:00"))
    assert [(each["number"], each["HasEnergyBeenWithheld"]) for each in send(local)] == [("8.1.1.11", "false")]
    backups.restore(local.register, copy)
    assert calls.find_callers(local.register, HOME)[0].suspended_since == at("2025-06-24 09:00")
    assert local.cuts() == local.owed() == open_outages.listed(local.register) == send(local) == []
    receive(local, wire.resumption(why="CK0196"))
    assert (entry(local).step, entry(local).resume_by) == ("to_resume", date(2025, 6, 30))
    suspensions.resume(local.register, entry(local).order.id, at("2025-06-28 10:00"))
    (sent,) = send(local)
    assert (sent["number"], sent["EffectiveDateTime"]) == ("8.2.1.11", "2025-06-28T10:00:00+02:00")
    receive(local, wire.order(process=uuid(5), at="2025-06-30T08:00:00+02:00"))
    again = (local.register, entry(local).order.id, at("2025-07-01 09:00"))
    assert "not decided" in str(refused(suspensions.suspend, *again))
    suspensions.suspend(*again, "reklamację rozpatrzono")
    assert send(local)[0]["HasEnergyBeenWithheld"] == "true"


@pytest.mark.parametrize(
    ("code", "cause", "protection", "time", "warns"),
    [
        (HOME, "debt", "", "2025-06-27 09:00", True),
        (HOME, "debt", "none", "2025-06-27 09:00", False),
        (HOME, "debt", "vulnerable", "2025-06-26 09:00", False),
        (HOME, "illegal", "vulnerable", "2025-06-27 09:00", False),
        (FIRM, "debt", "defence", "2025-06-26 09:00", True),
    ],
)
def test_a_ban_that_may_apply_needs_a_reason(local, code, cause, protection, time, warns):
    step = (local.register, order(local, code, cause, protection=protection), at(time))
    if warns:
        assert "art. 6b" in str(refused(suspensions.suspend, *step)) and entry(local).step == "to_suspend"
    suspensions.suspend(*step, "decyzja kierownika" * warns)
    assert (entry(local).step, bool(entry(local).order.despite)) == ("suspended", warns)


def test_what_cannot_be_done_is_reported_with_its_reason(local):
    receive(local, wire.order(), wire.order(FIRM, process=uuid(5)))
    firm, home = (each.order.id for each in suspensions.listed(local.register))
    suspensions.decline(local.register, home, {"code": "unable", "text": "Brak dostępu."})
    suspensions.suspend(local.register, firm, at("2025-06-24 09:00"))
    receive(local, wire.resumption(FIRM))
    suspensions.decline(local.register, firm, {"code": "debts", "text": "Zaległość u operatora."})
    cannot_suspend, _done, cannot_resume = send(local)
    assert cannot_suspend["DisconnectionRejectionReason"] == "CL009"
    assert cannot_resume["ConnectionRejectionReason"] == "CL011" and entry(local).step == "suspended"


def test_a_danger_is_reported_by_itself_and_no_complaint_ends_it(local):
    (out := local.folder / "out").mkdir()
    hub_folders.choose(local.register, "", str(out))
    number, job = order(local, cause="danger"), hub_folders.Notices()
    suspensions.suspend(local.register, number, at("2025-06-24 09:00"))
    suspensions.record_complaint(local.register, number, date(2025, 6, 25), None)
    assert receive(local, wire.resumption())[2] == 1 and entry(local).step == "suspended"
    assert "future" in str(refused(suspensions.resume, local.register, number, at("2025-07-02 09:00")))
    suspensions.resume(local.register, number, at("2025-06-30 09:00"))
    assert job.look(local.register) == job.look(local.register) == []
    assert sorted(wire.checked(path)["number"] for path in out.iterdir()) == ["8.3.1.1", "8.4.1.1"]


def test_a_resumption_with_no_order_is_asked_about_remembered_and_reported_when_the_order_comes(local):
    receive(local, wire.order())
    number = entry(local).order.id
    suspensions.suspend(local.register, number, at("2025-06-24 09:00"))
    calls.log(local.register, entry(local).point.id, {})
    assert call_tables.state(calls.listed(local.register)[0]) == "supply suspended"
    assert "a minute later" in str(refused(suspensions.resume, local.register, number, at("2025-06-24 09:00")))
    step = local.register, number, at("2025-06-25 10:00")
    assert "no notice goes now" in asked(suspensions.resume, *step)[0]
    with confirming(yes_to_all):
        suspensions.resume(*step)
    assert len(send(local)) == 1 and waiting(local) == [("8.1.1.5", "no_order", "")]
    assert len(case_tables.work_list(work_list.items(local.register)).rows) == 1
    assert receive(local, wire.resumption()) == (1, 0, 0)
    assert [each["EffectiveDateTime"] for each in send(local)] == ["2025-06-25T10:00:00+02:00"]
    assert waiting(local) == work_list.items(local.register) == []


def test_a_notice_whose_time_was_corrected_waits_for_a_clerk(local):
    receive(local, wire.order())
    suspensions.suspend(local.register, entry(local).order.id, at("2025-06-24 09:00"))
    (first,) = send(local)
    local.correct(entry(local).outage, start="2025-06-24 10:00")
    assert waiting(local) == [("8.1.1.11", "outdated", "")] and send(local) == []
    exchange.dismiss(local.register, first["MessageId"], "telefonicznie")
    assert waiting(local) == []
    local.correct(entry(local).outage, start="2025-06-24 11:00")
    exchange.send_again(local.register, first["MessageId"])
    assert [each["EffectiveDateTime"] for each in send(local)] == ["2025-06-24T11:00:00+02:00"] and waiting(local) == []
