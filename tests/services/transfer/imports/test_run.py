import tempfile
from pathlib import Path

import pytest

from services.transfer.imports import run
from tests.helpers import HOME, ppe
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


def test_a_dry_run_takes_no_write_lock_and_tells_what_the_import_does(office):
    log = f"Numer;Rodzaj;PPE;Początek;Koniec\nA;awaria;{HOME};2025-06-10 08:00;2025-06-1"
    office.load("outages", f"{log}1 18:00")
    with office.register.database.write():
        trials = [office.load("outages", f"{log}2 18:00", dry_run=True, replace="poprawka") for _again in range(2)]
    assert trials[0] == trials[1] and trials[0].replaced == 1
    assert trials[0].money.before != trials[0].money.after
    assert office.load("outages", f"{log}2 18:00", replace="poprawka").replaced == 1
    assert office.load("outages", f"{log}2 18:00", dry_run=True).unchanged == 1


def test_the_copy_of_a_dry_run_goes_with_the_next_write(local, monkeypatch, tmp_path):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    local.load("wages", WAGE, dry_run=True)
    assert len(list(folder.iterdir())) == 1
    local.load("wages", WAGE)
    assert not list(folder.iterdir())
