import random

from models.rules.calendar import HOUR
from models.rules.records import Scope
from models.searching import Query
from models.store import outages as stored_outages
from services import search
from services.dispatch import calls, restoring
from services.recording import outages
from tests.helpers import FLAT, HOME, asked, at, refused


def state(office, outage_id=1):
    outage = office.opened(outage_id)
    with office.register.read() as connection:
        members = stored_outages.members(connection, outage.stages)
    return outage.number, outage.cancelled, list(map(outages.facts_of, outage.stages)), members


def take_back(office, outage_id=1):
    outages.take_back(office.register, outages.last_change(office.register, outage_id))


def test_any_change_goes_back_to_just_what_was_there(office):
    office.outage(Scope(line="L1"), "2025-07-01 06:00", None)
    pick = random.Random(1)
    changes = [
        lambda outage: restoring.restore(office.register, outage, at("2025-07-01 09:00"), [Scope(HOME)]),
        lambda outage: restoring.restore(office.register, outage, at("2025-07-01 09:00"), [Scope(FLAT)]),
        lambda outage: office.correct(outage, scope=Scope(station="Leśna")),
        lambda outage: office.correct(outage, cause=str(pick.random())),
        lambda outage: restoring.restore(office.register, outage, at("2025-07-01 10:00")),
        lambda outage: outages.set_cancelled(office.register, outage, True, "duplikat"),
    ]
    for change in changes:
        before = state(office)
        change(office.opened(1))
        after = state(office)
        take_back(office)
        assert state(office) == before != after
        take_back(office)
        assert state(office) == after
    assert len(search.search_history(office.register, Query(), "outage", 1).items) == 1 + 3 * len(changes)


def test_an_outage_that_was_just_logged_is_cancelled(local):
    local.outage(HOME)
    take_back(local)
    assert local.opened(1).cancelled and local.cuts() == []


def test_only_ones_own_last_change_goes_back(local):
    outage = local.outage(HOME)
    seen = outages.last_change(local.register, outage.id)
    local.correct(outage, cause="drzewo")
    assert "Someone else" in str(refused(outages.take_back, local.register, seen))
    local.register.user = "zmiennik"
    assert "was made by" in str(refused(take_back, local))
    local.load("outages", f"Rodzaj;PPE;Początek;Koniec\nawaria;{FLAT};2025-06-01 08:00;2025-06-01 09:00")
    assert "import" in str(refused(take_back, local, 2))


def test_a_fresh_slip_goes_back_unasked_but_an_old_change_passes_the_gate(local):
    local.correct(local.outage(HOME), scope=Scope(FLAT))
    assert asked(take_back, local) == []
    local.clock.now += 2 * HOUR
    assert "no longer counts" in asked(take_back, local)[0]


def test_taking_back_a_fresh_outage_still_asks_about_a_hazard(local):
    local.outage(HOME, "2025-07-01 11:00", None)
    calls.log(local.register, 1, {"hazard": "tak"})
    assert ["hazard" in question for question in asked(take_back, local)] == [True]
