from models.rules.records import Scope
from presentation.tables import case_tables
from services.recording import facts
from services.settlement import work_list
from tests.helpers import FAR, HOME


def test_the_work_list_puts_the_most_urgent_first(office):
    office.outage(Scope(line="L1"))
    office.outage(FAR)
    for received in ("01.06.2025", "20.06.2025"):
        facts.save(office.register, "requests", {"ppe": HOME, "kind": "licznik", "received": received})
    urgencies = [row.cells[0] for row in case_tables.work_list(work_list.items(office.register)).rows]
    assert urgencies == [
        "overdue",
        "due this week",
        "blocked",
        "later",
        "awaiting a claim",
        "awaiting a claim",
        "ongoing",
    ]
