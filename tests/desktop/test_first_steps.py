from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton

from desktop.dashboard.first_steps import FirstSteps
from models.roles import Role
from services.documents import granting
from tests.helpers import FIRM, POINTS, at

NOTICE = "competitive market in {} (art. 23 ust. 2 pkt 18 lit. b"


def steps(clerk):
    return [each.accessibleName() for each in clerk.visible(QFrame) if each.objectName() == "step"]


def skip(clerk, title):
    next(each for each in clerk.visible(QPushButton) if each.accessibleName() == f"Skip: {title}").click()
    return clerk.wait()


def test_each_step_opens_its_form_and_ticks_itself(make_office, sit):
    office = make_office(filled=False)
    clerk = sit(office.register)
    assert "6 steps left" in clerk.text() and "Letters need" not in clerk.text()
    operator = {"name": "Sieć", "address": "ul. Główna 1", "postcode": "90-000", "town": "Łódź"}
    clerk.press("Set up…").fill(
        {f"operator.{name}": text for name, text in operator.items()} | {"prices.price": ""}
    ).save()
    assert "No price is entered" not in clerk.text() and "No tariff" in clerk.text()
    assert "only a suggestion" in clerk.press("Enter the price…").text()
    clerk.fill(price="500").save()
    assert steps(clerk)[:3] == ["Operator: done", "Price of energy: done", "Delivery points"]
    for caption, name, content in (
        ("Import points…", "points", POINTS),
        (
            "Import the log…",
            "outages",
            f"PPE;Początek;Koniec;Rodzaj\n{FIRM};2025-01-10 08:00;2025-01-11 14:00;nieplanowana",
        ),
        (
            "Import granted amounts…",
            "grants",
            f"PPE;Dzień zdarzenia;Kwota [zł];Pismo;Data pisma\n{FIRM};2024-06-10;5;A/1;2024-07-01",
        ),
    ):
        assert clerk.press(caption).top.dataset.currentData() == name
        clerk.top.reject()
        office.load(name, content)
        clerk.window.refresh()
        assert caption not in clerk.wait().captions()
    assert "1 step left" in clerk.text()
    assert clerk.press("Go to bonifications").window.current == "bonifications"


def test_the_list_shows_its_last_tick_and_is_gone_at_the_next_start(local, sit):
    local.outage(FIRM)
    clerk = skip(sit(local.register), "Bonifications granted earlier")
    assert granting.issue_due(local.register, None).letters
    clerk.window.refresh()
    assert steps(clerk.wait())[-2:] == ["Bonifications granted earlier: skipped", "First letter: done"]
    assert "All done." in clerk.text()
    assert sit(local.register).visible(FirstSteps) == []


def test_a_skipped_price_is_warned_of_and_can_still_be_entered(make_office, sit):
    office = make_office(filled=False)
    office.load("operator", "Nazwa;Adres;Kod pocztowy;Miejscowość\nSieć;ul. Główna 1;90-000;Łódź")
    clerk = skip(sit(office.register), "Price of energy")
    assert "No price is entered for today. Look up the notice" in clerk.text()
    assert "Price of energy: skipped" in steps(sit(office.register))
    assert "Price of energy: done" in steps(clerk.press("Enter the price…").fill(price="500").save())


def test_the_list_is_put_away_for_one_register_and_brought_back_by_the_search(make_office, sit):
    register = make_office(filled=False).register
    clerk = sit(register).press("Hide the list")
    assert steps(clerk) == [] and "Letters need" in clerk.text() and "Start by adding" in clerk.text()
    assert len(steps(sit(make_office(filled=False).register))) == 6
    clerk = sit(register)
    assert steps(clerk) == []
    assert len(steps(clerk.go("letters").go("search").keys("first steps", Qt.Key.Key_Return))) == 6


def test_a_step_of_another_role_names_it_and_has_no_button(make_office, sit):
    register = make_office(filled=False).register
    register.roles = frozenset({Role.DISPATCHER})
    clerk = sit(register)
    assert steps(clerk)[0] == "Operator: needs the role “administrator”"
    assert "Set up…" not in clerk.captions() and "Import the log…" in clerk.captions()


def test_the_notice_of_the_right_year_is_named_wherever_a_price_is_missing(make_office, sit):
    office = make_office(filled=False)
    office.clock.now = at("2026-04-01 12:00")
    office.load("points", POINTS)
    office.outage(FIRM, "2026-03-10 08:00", "2026-03-11 14:00")
    clerk = sit(office.register)
    assert NOTICE.format(2025) in clerk.text() and "from 2026-04-01 to 2027-03-31" in clerk.text()
    assert NOTICE.format(2025) in clerk.press("Set up…").text() and "suggestion" not in clerk.text()
    clerk.top.reject()
    assert NOTICE.format(2024) in clerk.go("bonifications").text()
    assert NOTICE.format(2024) in clerk.press("Enter the price…").text()
