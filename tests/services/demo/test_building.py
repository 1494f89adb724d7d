from datetime import timedelta

import pytest

from models.results.summary import Selection
from models.rules.calendar import MINUTE, day_of
from models.rules.codes import Kind, Status
from models.searching import Query
from models.store import outages as stored_outages
from services.books import reconciling
from services.demo import building
from services.documents import archive
from services.recording import cases
from services.settlement import settling
from services.yearly import summary
from tests.helpers import Clock
from tests.services.demo import transcripts

ADVICE = "If the change is meant, run python -m tests.services.demo.transcripts and read the diff."


@pytest.mark.parametrize("transcribe", [transcripts.of_facts, transcripts.of_documents])
def test_the_demo_is_as_recorded(transcribe, tmp_path):
    for name, lines in transcribe(tmp_path).items():
        recorded = (transcripts.GOLDEN / f"{name}.txt").read_text("utf-8").splitlines()
        assert list(lines) == recorded, f"{name}.txt differs. {ADVICE}"


@pytest.mark.parametrize("now", ["2026-07-14 10:00", "2027-01-02 08:00"])
@pytest.mark.heavy
def test_every_season_has_its_events_and_only_recent_work_waits(tmp_path, now):
    with building.build(tmp_path, Clock(now)) as register:
        today = register.when().today
        year_ago = today - timedelta(days=365)
        owed = [each for each in settling.settle(register, None) if each.amount]
        with register.read() as connection:
            stages = [stage for each in stored_outages.load(connection) for stage in each.stages]
        days = {
            "bonifications": [each.day for each in owed],
            "letters": [each.day for each in archive.search(register, Query()).items],
            "cases": [each.record.received for each in cases.listed(register)],
            "works": [day_of(each.start) for each in stages if each.planned],
        }
        assert min(each.day for each in owed if each.status == Status.DUE) > today - timedelta(days=31)
        assert all(each.recorded == each.day for each in reconciling.books(register, year_ago, today).within)
        closed = [each for each in cases.listed(register) if each.settled and each.settled > year_ago]
        assert sum(not each.outcome.verdict for each in closed) <= 1
        for name, found in days.items():
            assert len({each.month for each in found if year_ago <= each <= today}) >= 10, name
        for year in range(today.year - 4, today.year):
            faults = {
                day_of(each.start)
                for each in stages
                if not each.planned and each.end and each.end - each.start > 3 * MINUTE
            }
            assert sum(each.year == year for each in faults) >= 20
            assert 80 < summary.summary(register, Selection(year)).indices.saidi[Kind.UNPLANNED] < 400
    assert {day_of(each.start).month for each in stages if each.cause == "oblodzenie przewodów"} <= {11, 12, 1, 2, 3}
    assert {day_of(each.start).month for each in stages if "wyładowania" in each.cause} <= set(range(4, 10))
