from contextvars import Context
from datetime import date
from decimal import Decimal

import pytest

from models.searching import Query
from presentation.tables import history_tables
from services import search
from services.administration import backups
from services.administration.backups import restore
from services.recording import energy as recording
from services.transfer import exports
from services.transfer.imports import run
from services.transfer.imports.undo import undo
from services.yearly import closing
from tests import profiles
from tests.helpers import FIRM, at, refused
from tests.importers.workbooks import xlsx
from tests.profiles import days_of
from tests.services.helpers import grant, issue, text_of

YEAR = days_of(2025)
EVENINGS = profiles.text(YEAR)
MORNINGS = profiles.text(YEAR, lambda _day, column: 3 if 8 < column <= 14 else 1)
EVENLY, BY_EVENINGS, BY_MORNINGS = Decimal("22.50"), Decimal("15.00"), Decimal("45.00")


def cut_off(office):
    """The excess is 08:00 to 14:00 of an outage that began on 10 June."""
    office.amend(FIRM, tariff_group="G11", annual_kwh="13140")
    office.outage(FIRM)
    office.clock.now += 1000
    return office


def amounts(office):
    return [each.amount for each in office.owed(FIRM)]


def listed(office):
    return [(each.tariff_group, each.since, points) for each, points in recording.profiles_on_record(office.register)]


def counts(report):
    return report.added, report.replaced, report.unchanged


def test_a_workbook_has_a_sheet_for_each_group_or_for_several(local, tmp_path):
    sheets = {"Opis": [["Profile na 2025 r."]], "B11, B11em i  B12": profiles.rows(YEAR), "g11": profiles.rows(YEAR)}
    path = xlsx(tmp_path / "a.xlsx", sheets)
    assert run.guess_dataset(cut_off(local).register, [path]) == "profiles"
    tried = local.load("profiles", path, dry_run=True)
    assert tried.meanings[0].groups == ["B11", "B11em", "B12", "G11"] and listed(local) == []
    assert (tried.money.before.owed, tried.money.after.owed) == (EVENLY, BY_EVENINGS)
    assert "[Opis]" in local.load("profiles", path).notes[0].file
    assert listed(local) == [("B11", None, 0), ("B11em", None, 0), ("B12", None, 0), ("G11", None, 1)]
    again = local.load("profiles", path)
    assert counts(again) == (0, 0, 4) and again.batch_id is None


def test_a_sheet_that_is_not_understood_is_asked_about(local, tmp_path):
    path = xlsx(tmp_path / "a.xlsx", {"G11": profiles.rows(YEAR), "Domy": profiles.rows(YEAR), "G12": [["brak"]]})
    found = local.attempt("profiles", path).problems
    assert [(each.file, each.question) for each in found] == [
        ("a.xlsx [Domy]", "constants"),
        ("a.xlsx [Domy]", "sheet"),
        ("a.xlsx [G12]", ""),
        ("a.xlsx [G12]", "sheet"),
    ]
    local.load("profiles", path, constants={"tariff_group": "G13, Własna"}, skipped_sheets=("G12",))
    assert [each[0] for each in listed(local)] == ["G11", "G13", "Własna"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (EVENINGS.replace("2025-06-10;1", "2025-06-10;"), "every hour"),
        (EVENINGS.replace("2025-06-10;1", "2025-06-10;-1"), "negative"),
        (EVENINGS.replace("2025-06-10", "2025-06-31"), "no such date"),
        (EVENINGS.replace("2025-03-30;1;0", "2025-03-30;1;1"), "must be empty or 0"),
        ("\n".join(line.rpartition(";")[0] for line in EVENINGS.splitlines()), "25 hours"),
        (f"{EVENINGS}\n{MORNINGS.splitlines()[1]}", "other values for this day in file.csv, row 2"),
        (profiles.text(YEAR, lambda *_hour: 0), "are 0"),
        ("Data;Godzina;Udział\n2025-01-01;1;0,1", "a row for each day"),
    ],
    ids=range(8),
)
def test_a_day_that_is_not_understood_is_refused(local, content, words):
    assert words in local.problem("profiles", content).message and listed(local) == []


def test_a_contradiction_is_a_correction_or_a_change_and_can_be_undone(office):
    first = cut_off(office).load("profiles", EVENINGS)
    assert office.problem("profiles", MORNINGS).question == "since"
    corrected = office.load("profiles", MORNINGS, replace="zły plik")
    assert counts(corrected) == (0, 1, 0) and amounts(office) == [BY_MORNINGS]
    assert "Later work" in str(refused(undo, office.register, first.batch_id))
    undo(office.register, corrected.batch_id)
    assert amounts(office) == [BY_EVENINGS]
    office.load("profiles", MORNINGS, since=date(2025, 6, 11))
    office.outage(FIRM, "2025-06-24 08:00", "2025-06-25 14:00")
    assert amounts(office)[:2] == [BY_EVENINGS, BY_MORNINGS]
    assert [counts(office.load("profiles", each)) for each in (EVENINGS, MORNINGS)] == [(0, 0, 1)] * 2
    assert office.problem("profiles", EVENINGS, since=date(2025, 6, 11)).question == "replace"
    assert history_tables.history(search.search_history(office.register, Query("zły plik"))).rows


def test_a_year_may_come_in_parts(local):
    cut_off(local).load("profiles", profiles.text(YEAR[:200]))
    assert amounts(local) == [EVENLY]
    assert local.load("profiles", profiles.text(YEAR[200:])).notes == [] and amounts(local) == [BY_EVENINGS]
    assert len(listed(local)) == 1


def test_once_anything_is_granted_it_holds_from_a_day_or_is_a_correction(local):
    issue(cut_off(local))
    assert local.problem("profiles", MORNINGS).question == "since"
    later = local.load("profiles", MORNINGS, since=date(2025, 6, 11))
    assert later.effects == [] and amounts(local) == [EVENLY]
    undo(local.register, later.batch_id)
    report = local.load("profiles", MORNINGS, replace="pominięty profil")
    assert [(each.before, each.after) for each in report.effects] == [(EVENLY, BY_MORNINGS)]
    assert "Powód korekty: pominięty profil" in text_of(local, grant(local)[0])
    assert "rests on this import" in str(refused(undo, local.register, report.batch_id))


def test_a_correction_letter_names_a_profile_that_reached_back(local):
    issue(cut_off(local))
    local.clock.now += 1000
    assert local.load("profiles", MORNINGS, since=date(2025, 6, 10)).effects
    assert "Powód korekty: zastosowanie standardowego profilu" in text_of(local, grant(local)[0])


def test_a_files_own_day_shows_its_effects_too(local):
    issue(cut_off(local))
    assert [each.after for each in local.load("profiles", MORNINGS, constants={"since": "2025-06-01"}).effects] == [
        BY_MORNINGS
    ]


def test_a_closed_year_needs_a_reason(local):
    local.clock.now = at("2026-04-01")
    closing.close_year(local.register, 2025)
    assert local.problem("profiles", profiles.text(days_of(2024))).question == "reason"
    assert local.problem("profiles", EVENINGS).question == "reason"
    local.load("profiles", EVENINGS, since=date(2026, 1, 1))
    local.load("profiles", EVENINGS, since=date(2025, 1, 1), reason="uzupełnienie")


def test_removing_needs_a_reason_and_shows_its_effects(office):
    cut_off(office).load("profiles", EVENINGS)
    issue(office)
    ((profile, _points),) = recording.profiles_on_record(office.register)
    assert "reason" in str(refused(recording.remove_profile, office.register, profile, ""))
    seen = (
        refused(Context().run, recording.remove_profile, office.register, profile, "cudzy profil").questions[0].effects
    )
    recording.remove_profile(office.register, profile, "cudzy profil")
    assert [(each.before, each.after) for each in seen] == [(BY_EVENINGS, EVENLY)] and listed(office) == []
    assert "Someone else" in str(refused(recording.remove_profile, office.register, profile, "znów"))
    assert len(search.search_history(office.register, Query(), "profile", profile.id).items) == 3


def test_a_backup_keeps_them(office):
    cut_off(office).load("profiles", EVENINGS)
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    office.load("profiles", MORNINGS, replace="zły plik")
    restore(office.register, copy)
    assert amounts(office) == [BY_EVENINGS]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_carries_every_version_and_resolution(local, make_office, suffix):
    cut_off(local).load("profiles", profiles.text(YEAR, lambda day, column: f"0,{day.day:02}{column:02}1"))
    issue(local)
    local.load("profiles", MORNINGS, since=date(2025, 6, 11))
    quarters = [("2025-03-30", 92), ("2025-06-01", 96), ("2025-10-26", 100)]
    rows = [
        ("Grupa taryfowa", "Data", *range(1, 101)),
        *(("=C11", day, *range(1, count + 1)) for day, count in quarters),
    ]
    local.load("profiles", "\n".join(";".join(map(str, row)) for row in rows), since=date(2025, 1, 1))
    (folder := local.folder / "out").mkdir()
    exports.export_all(local.register, folder, suffix)
    other = make_office(filled=False)
    assert run.run(other.register, run.in_folder(folder)).problems == []

    def held(office):
        return [
            (each.tariff_group, each.since, each.source, each.checksum)
            for each, _points in recording.profiles_on_record(office.register)
        ]

    assert held(other) == held(local) and amounts(other) == amounts(local)
    assert counts(local.load("profiles", folder / f"profiles{suffix}", replace="bez zmian")) == (0, 0, 3)
