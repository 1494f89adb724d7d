from pathlib import Path

import pytest

from services.transfer.imports import run
from tests.helpers import ppe
from tests.services.helpers import fields_of

WAGE = "Rok;Wynagrodzenie\n2030;9000"


def test_a_dry_run_counts_and_stores_nothing(local):
    before = local.register.revision()
    report = local.load("wages", WAGE, dry_run=True)
    assert (report.added, report.batch_id, local.register.revision()) == (1, None, before)


def test_replacing_needs_more_than_a_blank_reason(local):
    assert fields_of(local.attempt, "wages", WAGE, replace=" ") == ["reason"]


def test_every_file_is_checked_and_the_problems_come_in_order(local):
    paths = [local.file(WAGE + "\n2031;x\n2032;y", "b.csv"), local.folder / "a.csv"]
    problems = run.run(local.register, {"wages": paths}).problems
    assert [(Path(each.file).name, each.row) for each in problems] == [("a.csv", None), ("b.csv", 3), ("b.csv", 4)]


@pytest.mark.parametrize(("group", "files"), [("X", ["points.csv"]), ("V", ["prices.csv", "wages.csv"])])
def test_only_a_problem_with_points_stops_the_checking(local, group, files):
    chosen = {
        "points": [local.file(f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(9)};A;nN;{group}", "points.csv")],
        "prices": [local.file("Od;Do;Cena\n2030-01-01;2030-12-31;x", "prices.csv")],
        "wages": [local.file(WAGE + "x", "wages.csv")],
    }
    assert [Path(each.file).name for each in run.run(local.register, chosen).problems] == files
