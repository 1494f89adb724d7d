import pytest

from models.results.year_end import Duty
from models.roles import Role
from services.yearly import year_end
from tests.helpers import FIRM, FLAT, HOME, at


@pytest.fixture
def january(local):
    local.clock.now = at("2026-01-12 09:00")
    local.outage(FLAT, "2025-03-18 08:00", "2025-03-18 10:00", True)
    local.outage(FIRM, "2026-01-05 08:00", "2026-01-05 10:00", True)
    return local


def take(clerk, duty):
    clerk.go("dashboard").window.screens["dashboard"].year_end.items[duty].click()
    return clerk.wait().wait()


def test_each_item_opens_its_place(january, sit):
    unended = january.outage(HOME, "2025-12-31 20:00", None)
    clerk = sit(january.register)
    assert "78 days are left" in clerk.text() and "Open outages\n1 to see to" in clerk.captions()
    assert take(clerk, Duty.OUTAGES).table.current() == unended.id
    assert len(take(clerk, Duty.NOTICES).rows()) == 1 and "2025-03-18" in str(clerk.rows())
    assert take(clerk, Duty.CUSTOMERS).editor("customers").text() == "4"
    clerk.top.done(0)
    assert take(clerk, Duty.PRICE).editor("price").text().startswith("500")


def test_the_reports_open_on_last_year_and_the_list_stays_until_it_is_closed_and_published(january, sit):
    clerk = sit(january.register)
    assert "all of 2025" in clerk.go("reports").text() and "2025 is not closed" in clerk.text()
    assert "Close the year first" in take(clerk, Duty.PUBLISHING).text()
    clerk.press("Close the year…").save("Close the year")
    assert "Closing the year\ndone on 2026-01-12" in clerk.go("dashboard").captions()
    take(clerk, Duty.PUBLISHING).press("It is on the website")
    assert "published on 2026-01-12" in clerk.wait().text()
    assert year_end.checklist(january.register) is None and "by 31 March" not in clerk.go("dashboard").text()
    assert "2026 to 12.01" in sit(january.register).go("reports").text()


def test_only_a_manager_has_the_list(january, sit):
    january.register.roles = frozenset([Role.CARE])
    assert "by 31 March" not in sit(january.register).text()


def test_the_reports_turn_to_a_late_log_of_last_year_and_closing_says_when_it_begins(local, sit):
    clerk = sit(local.register)
    assert not clerk.go("reports").captions()["Close the year…"].isEnabled()
    local.outage(HOME, "2024-12-22 08:00", "2024-12-22 10:00")
    clerk.window.refresh()
    assert "only from 2024-12-22" in clerk.go("dashboard").text()
    assert "import them before closing" in clerk.go("reports").wait().press("Close the year…").text()
