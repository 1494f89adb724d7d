from models.rules.records import Scope
from presentation.tables import case_tables
from services.recording import facts
from services.settlement import work_list
from tests.helpers import FAR, FIRM, FLAT, HOME
from tests.services.helpers import claim, issue


def test_the_work_list_puts_the_most_urgent_first(office):
    office.outage(Scope(line="L1"))
    office.outage(FAR)
    for received in ("01.06.2025", "20.06.2025"):
        facts.save(office.register, "requests", {"ppe": HOME, "kind": "licznik", "received": received})
    urgencies = [row.cells[0] for row in case_tables.work_list(work_list.items(office.register)).rows]
    assert urgencies == ["overdue", "due this week", "blocked", "later", "ongoing"]


def listed(office, view=""):
    return [(each.urgency, each.subject.point.ppe) for each in work_list.items(office.register, view)]


def test_a_claim_is_listed_once_as_what_it_made_due_and_leaves_with_its_letter(local):
    local.outage(HOME)
    claim(local)
    claim(local, FLAT, "2025-06-02")
    assert listed(local) == [("overdue", FLAT), ("week", HOME)]
    issue(local)
    assert listed(local) == [("overdue", FLAT)]


def test_a_consumers_claim_is_due_in_14_days_and_a_firms_in_30(local):
    local.amend(FLAT, consumer="nie")
    for code in (HOME, FLAT):
        local.outage(code)
        claim(local, code)
    assert [f"{each.deadline:%d.%m}" for each in work_list.items(local.register)] == ["04.07", "21.07"]


def test_the_views(local):
    outage = local.outage(FIRM)
    issue(local)
    local.correct(outage, end="2025-06-11 15:00")
    local.outage(FAR, "2025-05-10 08:00", "2025-05-11 14:00")
    claim(local, FAR, "2025-05-20")
    claim(local, FLAT, "2025-06-02")
    assert listed(local, "pressing") == [("overdue", FAR), ("overdue", FLAT)]
    assert listed(local, "blocked") == [("overdue", FAR)]
    assert listed(local, "correction") == [("correction", FIRM)]
