from models.results.summary import Selection
from models.rules.records import Scope
from services.yearly import summary
from tests.helpers import HOME


def test_a_summary_narrows_to_months_and_stations(office):
    office.outage(Scope(line="L1"), end="2025-06-10 09:00")
    office.outage(HOME, "2025-02-01 08:00", "2025-02-01 10:00")
    office.outage(HOME, "2024-06-01 08:00", "2024-06-01 08:30")
    found = summary.summary(office.register, Selection(2025, (6,), Scope(station="Łąkowa")))
    assert (
        found.indices.customers,
        found.indices.saidi["unplanned"],
        found.indices.caidi["unplanned"],
        found.previous.saidi["unplanned"],
    ) == (2, 60, 60, 15)
