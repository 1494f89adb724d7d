import json

import pytest

from models.store import history
from services.transfer.imports import run
from services.transfer.imports.undo import undo
from tests.helpers import FIRM
from tests.importers import workbooks

LOG = "Stacja;Początek;Kolumna X;Kolumna Y\nHuta;2025-06-{0} 08:00;2025-06-{0} 10:00;wichura"
ANSWERS = {"mapping": {"Kolumna X": "Koniec"}, "constants": {"Rodzaj": "awaria"}}


def remembered(office, content):
    return office.attempt("outages", content, dry_run=True).previews[0].remembered


def test_later_answers_are_merged_with_earlier_ones(local):
    local.load("outages", LOG.format(10), **ANSWERS)
    local.load("outages", LOG.format(11), mapping={"kolumna y": "Przyczyna"})
    assert remembered(local, LOG.format(12)) == {
        "mapping": {"Kolumna X": "end", "Kolumna Y": "cause"},
        "constants": {"planned": "awaria"},
    }


def test_a_dry_run_remembers_nothing(local):
    local.load("outages", LOG.format(10), dry_run=True, **ANSWERS)
    assert remembered(local, LOG.format(10)) == {}


def test_a_point_or_a_date_is_never_remembered(local):
    content = "Godzina od;Godzina do\n08:00;10:00"
    local.load("outages", content, constants={"Rodzaj": "awaria", "PPE": FIRM, "Data": "2025-06-10"})
    assert remembered(local, content) == {"constants": {"planned": "awaria"}}
    assert local.problem("outages", content).question == "mapping"


def test_forgetting_leaves_only_what_is_answered_now(local):
    content = "Rodzaj;Stacja;Początek;Koniec;Przyczyna\nawaria;Huta;2025-06-10 08:00;2025-06-10 10:00;wichura"
    local.load("outages", content, mapping={"Przyczyna": ""})
    files = {"outages": [local.file(content.replace("06-10", "06-11"), "next.csv")]}
    run.run(local.register, files, forget=True, dry_run=True)
    assert remembered(local, content) == {"mapping": {"Przyczyna": ""}}
    assert run.run(local.register, files, forget=True).previews[0].mapping["Przyczyna"] == "cause"
    assert remembered(local, content) == {}


def test_an_overridden_answer_is_not_said_to_be_applied(local):
    local.load("outages", LOG.format(10), **ANSWERS)
    report = local.load("outages", LOG.format(11), constants={"Rodzaj": "planowana"})
    assert report.previews[0].remembered == {"mapping": {"Kolumna X": "end"}}
    assert [planned for *_rest, planned in local.cuts()] == [False, True]


def test_a_sheet_that_was_left_out_stays_out_and_is_said_to(local):
    def book(day):
        times = [f"2025-06-{day} 08:00", f"2025-06-{day} 09:00"]
        sheets = {
            "Rejon B": [["Rodzaj", "Linia", "Początek", "Koniec"], ["awaria", "L2", *times]],
            "Dziennik": [["Rodzaj", "Stacja", "Początek", "Koniec"], ["awaria", "Huta", *times]],
        }
        return workbooks.xlsx(local.folder / f"{day}.xlsx", sheets)

    local.load("outages", book(10), skipped_sheets=("Rejon B",))
    report = local.load("outages", book(11))
    assert (report.added, report.skipped[0].remembered) == (1, {"skipped_sheets": ["Rejon B"]})
    assert run.run(local.register, {"outages": [book(12)]}, forget=True).added == 2
    assert local.load("outages", book(13)).added == 2


def test_undoing_an_import_takes_its_answers_and_brings_back_the_earlier_ones(local):
    first = local.load("outages", LOG.format(10), **ANSWERS)
    before = remembered(local, LOG.format(20))
    second = local.load("outages", LOG.format(11), constants={"Rodzaj": "planowana"}, mapping={"Kolumna Y": ""})
    undo(local.register, second.batch_id)
    assert remembered(local, LOG.format(20)) == before
    undo(local.register, first.batch_id)
    assert remembered(local, LOG.format(20)) == {}


def test_undoing_an_earlier_import_leaves_only_the_later_ones_answers(local):
    first = local.load("outages", LOG.format(10), **ANSWERS)
    local.load("outages", LOG.format(10), **ANSWERS)
    local.load("outages", LOG.format(11), mapping={"Kolumna Y": "Przyczyna"})
    undo(local.register, first.batch_id)
    assert remembered(local, LOG.format(20)) == {"mapping": {"Kolumna Y": "cause"}}


def test_undoing_an_import_that_forgot_answers_brings_them_back(local):
    content = "Rodzaj;Stacja;Początek;Koniec;Przyczyna\nawaria;Huta;2025-06-10 08:00;2025-06-10 10:00;wichura"
    local.load("outages", content, mapping={"Przyczyna": ""})
    forgetting = run.run(local.register, {"outages": [local.file(content.replace("06-10", "06-11"))]}, forget=True)
    undo(local.register, forgetting.batch_id)
    assert remembered(local, content) == {"mapping": {"Przyczyna": ""}}


@pytest.mark.parametrize(
    "constant", [{"Nie wlicza się": "instalacja odbiorcy"}, {"Linia": "L1"}, {"Przyczyna": "sadź"}]
)
def test_what_one_file_held_is_not_remembered(local, constant):
    content = f"Rodzaj;PPE;Początek;Koniec\nawaria;{FIRM};2025-06-10 08:00;2025-06-10 10:00"
    local.load("outages", content, constants=constant)
    assert remembered(local, content) == {}


def test_an_exclusion_stored_by_an_earlier_release_is_not_applied(local):
    signature = local.attempt("outages", LOG.format(10), dry_run=True).previews[0].signature
    stored = {"mapping": {"Kolumna X": "end"}, "constants": {"planned": "awaria", "exclusion": "instalacja odbiorcy"}}
    with local.register.write(None) as change:
        history.save_mapping(change.connection, signature, json.dumps(stored))
    report = local.load("outages", LOG.format(10), mapping={"Kolumna Y": ""})
    assert report.previews[0].remembered["constants"] == {"planned": "awaria"} and len(local.cuts()) == 1
    undo(local.register, report.batch_id)
    assert remembered(local, LOG.format(11)) == {"mapping": {"Kolumna X": "end"}, "constants": {"planned": "awaria"}}


def test_one_files_time_zone_says_nothing_of_the_next_with_the_clean_header(local):
    content = "Rodzaj;Stacja;Początek;Koniec\nawaria;Huta;2025-06-10 08:00;2025-06-10 10:00"
    local.load("outages", content, time_zone="utc")
    assert remembered(local, content) == {}


def test_rows_left_out_by_a_figure_are_asked_about_again(local):
    content = "Rodzaj;Stacja;Początek;Koniec;Wersja" + "".join(
        f"\nawaria;Huta;2025-06-10 08:00;2025-06-10 1{version}:00;{version}" for version in (1, 2)
    )
    local.load("outages", content, counts={"Wersja:1": "no", "Wersja:2": "yes"})
    assert local.problem("outages", content.replace("06-10", "06-11")).choices == ("1",)


def test_an_answer_about_one_files_rows_is_not_remembered(local):
    content = "Rodzaj;Stacja;Od;Do\nawaria;Huta;10.06.2025 8:00;10.06.2025 8:00"
    local.load("outages", content, harmless=("0 min",), counts={"Wiersze:ukryte": "no"})
    assert local.attempt("outages", content).previews[0].remembered == {}
