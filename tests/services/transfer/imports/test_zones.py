"""Readings of different tariff zones add up however they arrive, each once."""

import pytest

from services.recording import energy
from services.transfer import exports
from services.transfer.imports import run, undo
from tests.helpers import HOME, at

JUNE = ("2025-06-01 00:00", "2025-07-01 00:00")


def zoned(*pairs, span=JUNE):
    return "\n".join(["PPE;Od;Do;Strefa;Energia", *(f"{HOME};{span[0]};{span[1]};{zone};{kwh}" for zone, kwh in pairs)])


@pytest.mark.parametrize("span", [JUNE, ("2025-06-01 08:00", "2025-06-01 09:00")])
@pytest.mark.parametrize(("first", "second", "again"), [("dzienna", "nocna", "Dzień"), ("T1", "strefa II", "1")])
def test_each_zone_counts_once_under_any_spelling(local, span, first, second, again):
    added = [local.load("consumption", zoned((zone, 4), span=span)).added for zone in (first, second, again)]
    assert added == [1, 1, 0] and local.energy(*span) == (8, 0)


def test_files_of_one_import_add_up(local):
    files = [local.file(zoned((zone, 480)), f"{at}.csv") for at, zone in enumerate(("dzienna", "nocna", "dzienna"))]
    assert not run.run(local.register, {"consumption": files}).problems
    assert local.energy(*JUNE) == (960, 0)


def test_a_zone_is_replaced_and_undone_alone(office):
    office.load("consumption", zoned(("dzienna", 400)))
    night = office.load("consumption", zoned(("nocna", 100)))
    assert "(noc) is already stored as 100" in office.problem("consumption", zoned(("nocna", 200))).message
    corrected = office.load("consumption", zoned(("nocna", 200)), replace="korekta")
    assert office.energy(*JUNE) == (600, 0)
    undo.undo(office.register, corrected.batch_id)
    assert office.energy(*JUNE) == (500, 0)
    undo.undo(office.register, night.batch_id)
    office.load("consumption", zoned(("nocna", 50)))
    assert office.energy(*JUNE) == (450, 0)


def test_a_whole_reading_meets_the_sum_and_replaces_all_zones(local):
    local.load("consumption", zoned(("dzienna", 400), ("nocna", 100)))
    assert local.load("consumption", zoned(("", 500))).unchanged == 1
    assert local.load("consumption", zoned(("T1", 400), ("T2", 100))).unchanged == 1
    local.load("consumption", zoned(("", 700)), replace="korekta")
    assert local.problem("consumption", zoned(("nocna", 100))).question == "replace"
    assert local.energy(*JUNE) == (700, 0)


def test_zones_named_in_another_way_are_not_added(local):
    local.load("consumption", zoned(("dzienna", 400)))
    assert local.problem("consumption", zoned(("T2", 400))).question == "replace"


def test_zones_read_on_different_days_are_refused(local):
    local.load("consumption", zoned(("T1", 400)))
    assert (
        "different periods"
        in local.problem("consumption", zoned(("T2", 9), span=(JUNE[0], "2025-06-15 00:00"))).message
    )


def test_a_removed_reading_takes_its_zones_along(local):
    hours = [("2025-06-01 08:00", "2025-06-01 09:00"), ("2025-06-01 09:00", "2025-06-01 10:00")]
    for span in hours:
        local.load("consumption", zoned(("T1", 4), span=span))
    run.remove_reading(local.register, HOME, energy.Reading(*map(at, hours[0]), 4_000_000), "pomyłka")
    local.load("consumption", zoned(("T2", 1), span=hours[0]))
    assert local.energy(*hours[0]) == (1, 0)


def test_zones_survive_an_export(local, command, tmp_path):
    local.load("consumption", zoned(("dzienna", 400)))
    local.load("consumption", zoned(("", 7), span=("2025-05-01 00:00", "2025-05-02 00:00")))
    exports.export_all(local.register, tmp_path / "out")
    other = ("--db", tmp_path / "other.sqlite")
    assert command(*other, "import", "all", tmp_path / "out").status == 0
    assert command(*other, "import", "consumption", local.file(zoned(("nocna", 100), ("dzienna", 400)))).status == 0
    span = ("--from", "2025-05-01 00:00", "--to", JUNE[1])
    assert float(command(*other, "consumption", "--ppe", HOME, *span, "--json").json["energy_kwh"]) == 507


def test_a_title_or_a_header_may_name_the_zone(local):
    row = f"{HOME};{JUNE[0]};{JUNE[1]};480"
    local.load("consumption", f"Strefa: dzienna\nPPE;Od;Do;Energia\n{row}")
    local.load("consumption", f"PPE;Od;Do;Zużycie noc\n{row}")
    assert local.energy(*JUNE) == (960, 0)
