"""However a log is written, it gives the same interruptions or a refusal that names the column."""

import os
from random import Random

import pytest

from services.transfer.imports.undo import undo
from tests.helpers import FAR, FIRM, FLAT, HOME, at
from tests.importers.logs import EVENTS, Form

FORMS = int(os.environ.get("BONIFIKATA_LOG_FORMS", "400"))
PARTS = 4
POINTS = {"Łąkowa": (HOME, FLAT), "Huta": (FIRM,), "Leśna": (FAR,)}
EXPECTED = sorted(
    (code, at(str(event.start)), at(str(event.end)), event.planned)
    for event in EVENTS
    for station in event.stations
    for code in POINTS[station]
)


def names_the_stranger(report, form):
    title = form.stranger.lower() or "kolumna"
    return any(title in str(problem).lower() or (not form.stranger and problem.row) for problem in report.problems)


@pytest.mark.parametrize("part", range(PARTS))
@pytest.mark.heavy
def test_a_log_in_any_form_is_read_right_or_asked_about(local, part):
    for seed in range(part, FORMS, PARTS):
        form = Form(Random(seed))
        report = local.attempt("outages", form.write(local.folder))
        story = (seed, [title for title, _value in form.columns], [str(each) for each in report.problems[:3]])
        if report.problems:
            assert form.stranger is not None and names_the_stranger(report, form), story
            assert local.cuts() == []
        else:
            assert sorted(local.cuts()) == EXPECTED, story
            undo(local.register, report.batch_id)
