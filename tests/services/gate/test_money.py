from contextvars import Context
from decimal import Decimal

import pytest

from models.inputs import validation
from models.results.questions import Effect, confirming, yes_to
from models.rules.calendar import HOUR
from presentation import explain
from services.dispatch import calls, network
from services.recording import facts, outside_grants
from services.settlement import manual_entries
from services.transfer.imports.run import enter_reading
from tests.helpers import FIRM, HOME, asked, at, refused
from tests.services.helpers import amend, issue, sums

PRICE = {"first_day": "2023-01-01", "last_day": "2023-12-31", "price": "0.45"}


@pytest.fixture
def granted(local):
    outage = local.outage(FIRM)
    issue(local)
    return outage


def test_a_new_event_at_a_point_with_a_letter_is_ordinary(local, granted):
    assert asked(facts.save, local.register, "breaches", {"ppe": FIRM, "standard": "1", "day": "2025-06-25"}) == []
    assert sums(local)[0][0] > 15


def test_whatever_moves_a_letters_amount_is_asked_about(local, granted):
    price = facts.form_values(local.register, "prices", 1)
    typed = {"first_day": "2024-01-01", "last_day": "2026-12-31", "price": "400"}
    reading = {"ppe": FIRM, "start": "2025-06-01", "end": "2025-06-30", "energy_kwh": "100"}
    for questions in (
        asked(facts.save, local.register, "prices", typed, price, "pomyłka"),
        asked(enter_reading, local.register, reading),
        asked(local.correct, granted, end="2025-06-11 13:00"),
        asked(amend, local, FIRM, annual_kwh="4380"),
    ):
        assert ["the total owed to 1 customer who has a letter" in question for question in questions] == [True]
    assert sums(local) == [(15, 15)]


def test_an_import_that_only_adds_asks_if_it_rules_out_a_letters_reference_day(local):
    local.load("consumption", f"PPE;Od;Do;Energia [kWh]\n{FIRM};2025-06-04 00:00;2025-06-05 00:00;48")
    local.outage(FIRM)
    issue(local)
    log = "Początek;Koniec;Stacja;Rodzaj\n2025-06-{0} 20:00;2025-06-{0} 22:00;Huta;nieplanowana".format
    assert asked(local.load, "outages", log("05")) == []
    (effect,) = local.attempt("outages", log("04"), dry_run=True).effects
    assert effect[1:4] == ("Firma Testowa", 30, 15)
    assert "who has a letter" in asked(local.load, "outages", log("04"))[0] and sums(local) == [(30, 30)]
    local.load("outages", log("04"))
    (owed,) = local.owed(FIRM)
    passed, estimated = explain.about_reference(owed.lines[0], owed.terms)
    assert "is 2025-05-28. Passed over: 2025-06-04" in passed and "2025-05-28 08:00–14:00" in estimated
    late = f"PPE;Od;Do;Energia [kWh]\n{FIRM};2025-05-28 00:00;2025-05-29 00:00;12"
    assert "who has a letter" in asked(local.load, "consumption", late)[0]


def test_a_yes_covers_only_what_was_asked(local, granted):
    def correct(end, answers=()):
        with confirming(yes_to(answers)):
            local.correct(granted, end=end)

    first = refused(Context().run, correct, "2025-06-11 13:00").questions
    assert refused(Context().run, correct, "2025-06-11 12:00", first).questions != first
    Context().run(correct, "2025-06-11 13:00", first)
    assert sums(local) == [(Decimal("12.50"), 15)]


def test_a_large_amount_is_asked_about_wherever_it_comes_from(local):
    local.outage(HOME)
    (bonification,) = local.owed(HOME)
    (by_hand,) = asked(manual_entries.enter_by_hand, local.register, bonification, {"amount": "3000", "note": "umowa"})
    assert "Odbiorca Żółty: 30.00 zł → 3000.00 zł" in by_hand.replace("3 000", "3000")
    assert "unusually large" in asked(amend, local, HOME, annual_kwh="8760000")[0]
    paid = {"ppe": HOME, "event_day": "2025-06-10", "amount": "3000", "number": "7/25", "day": "2025-06-20"}
    assert "unusually large" in asked(outside_grants.save, local.register, paid)[0]


def test_an_outside_amount_beyond_what_was_earned_is_asked_about(local):
    local.outage(HOME)
    paid = {"ppe": HOME, "event_day": "2025-06-10", "amount": "300", "number": "7/25", "day": "2025-06-20"}
    (question,) = asked(outside_grants.save, local.register, paid)
    assert "granted 300.00 zł in all, but has earned 30.00 zł" in question
    assert asked(outside_grants.save, local.register, paid | {"amount": "30", "number": "8/25"}) == []


@pytest.mark.parametrize(
    ("kind", "content", "shown"),
    [
        ("prices", "Od;Do;Cena [zł/MWh]\n2023-01-01;2023-12-31;0,45", "0.45 zł/MWh"),
        ("wages", "Rok;Wynagrodzenie [zł]\n2016;404721", "404721 zł"),
        ("consumption", f"PPE;Od;Do;Energia [kWh]\n{HOME};2025-06-01 00:00;2025-07-01 00:00;9876543", "9876543"),
    ],
)
def test_a_command_refuses_an_unlikely_figure_and_names_the_flag(local, command, kind, content, shown):
    words = ("--db", local.register.name, "import", kind, local.file(content))
    assert shown in command(*words, "--dry-run").err
    ran = command(*words)
    assert ran.status == 1 and shown in ran.err and "--confirm-unlikely" in ran.err
    ran = command(*words, "--confirm-unlikely", "--json")
    assert ran.json["added"] == 1 and "Confirmed: " in ran.err
    assert command(*words, "--json").json["unchanged"] == 1


def test_a_stored_figure_is_not_asked_about_again(local):
    assert "unlikely price" in asked(facts.save, local.register, "prices", PRICE)[0]
    stored = facts.form_values(local.register, "prices", facts.save(local.register, "prices", PRICE))
    assert asked(facts.save, local.register, "prices", PRICE | {"source": "URE"}, stored) == []


@pytest.mark.parametrize(
    ("annual", "hours", "is_typed", "likely", "slip"),
    [
        (2000, 1, True, 8, 90),
        (2000, 720, True, 900, 2000),
        (2000, 720, False, 3000, 3001),
        (2000, 17520, False, 6000, 6001),
        (None, 720, True, 2000, 24987),
        (None, 720, False, 24987, 9876543),
    ],
)
def test_a_meters_state_is_unlikely(local, annual, hours, is_typed, likely, slip):
    local.outage(HOME)
    contract = local.owed(HOME)[0].contract._replace(annual_kwh=annual and Decimal(annual))
    assert likely <= validation.most_kwh(hours * HOUR, contract, is_typed=is_typed) < slip


@pytest.mark.parametrize(
    ("name", "likely", "slip"), [("postcode", "00-950", "0095"), ("ppe", HOME, HOME[:-1]), ("ppe", "PL0037", "37")]
)
def test_a_forms_slips_are_unlikely(name, likely, slip):
    assert not validation.unlikely_in_form("points", {name: likely}, None) and validation.unlikely_in_form(
        "points", {name: slip}, None
    )


def test_an_unknown_station_is_asked_about_and_another_spelling_is_not(local):
    def move(station):
        return asked(network.move_points, local.register, [3], {"station": station}, None, "pomyłka")

    assert move("Lakowa") == ["Station Lakowa is not in the network yet. Add it?"]
    assert move(" ŁĄKOWA") == []


def test_a_clock_that_is_behind_writes_nothing_until_the_date_is_confirmed(office):
    office.clock.now = at("2025-06-30 13:00")
    assert asked(calls.log, office.register, 1, {}) == []
    office.clock.now = at("2024-07-01 12:00")
    assert "Is today really 2024-07-01?" in asked(calls.log, office.register, 1, {})[0]
    calls.log(office.register, 1, {})
    assert asked(calls.log, office.register, 1, {}) == []


def test_a_command_with_a_clock_that_is_behind_is_refused(local, command):
    local.clock.now = at("2131-01-01")
    calls.log(local.register, 1, {})
    ran = command("--db", local.register.name, "import", "prices", local.file("Od;Do;Cena\n2023-01-01;2023-12-31;500"))
    assert ran.status == 1 and "clock" in ran.err and "--confirm-unlikely" in ran.err


def test_a_named_effect_says_what_would_be_overpaid():
    effect = Effect("", "Odbiorca", Decimal("24.56"), Decimal("6.60"), Decimal("22.55"))
    assert "overpaid by 15.95" in explain.named_effects([effect], 3)
    assert "overpaid" not in explain.named_effects([effect._replace(waived=Decimal("15.95"))], 3)
