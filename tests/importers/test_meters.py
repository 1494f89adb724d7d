from decimal import Decimal

import pytest

from importers.meters import collector
from presentation.tables import point_tables
from services.recording import energy
from services.settlement import quality
from services.transfer.imports import run
from tests.helpers import FLAT, HOME, refused

AUTUMN, SPRING = ("2025-10-26", "2025-10-27"), ("2025-03-30", "2025-03-31")
SECOND_TWO = ("2025-10-26 02:00+01:00", "2025-10-26 03:00")


def csire(version, *volumes, quality="CK0031", prolog=""):
    rows = "".join(
        f"<EnergyProductMeasurement><SEQ>{at}</SEQ><Volume>{each}</Volume><QQ>{quality}</QQ></EnergyProductMeasurement>"
        for at, each in enumerate(volumes, 1)
    )
    return f"""{prolog}<Message xmlns="urn:pl:oire:unk_6_1_1_1:v1">
    <DailyMeteringPointMeasurements><MeteringPointCode>{HOME}</MeteringPointCode>
    <BasicData><PeriodStart>2025-10-26T00:00:00+02:00</PeriodStart><DataVersionNumber>{version}</DataVersionNumber><EnergyProduct>
    <ProductType>CK1128</ProductType><ResolutionDuration>CK0098</ResolutionDuration>{rows}</EnergyProduct></BasicData></DailyMeteringPointMeasurements></Message>"""


def tauron(day, hours, step=1):
    rows = [f"{day} {hour}:00;{position};pobór;" for position, hour in enumerate(hours, 1)]
    return "\n".join(["Data; Wartość kWh;Rodzaj;", *rows[::step]])


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("hours", [[1, 2, 3, 3], [1, 2, 2, 3]])
def test_the_repeated_autumn_hour_goes_by_row_order(local, hours, step):
    local.load("consumption", tauron(AUTUMN[0], [*hours, *range(4, 25)], step), ppe=HOME)
    assert local.energy(*AUTUMN) == (325, 0) and local.energy(*SECOND_TWO) == (4, 0)


@pytest.mark.parametrize("second", [2, 3])
def test_the_spring_day_has_23_hours(local, second):
    local.load("consumption", tauron(SPRING[0], [1, second, *range(4, 25)]), ppe=HOME)
    assert local.energy(*SPRING) == (276, 0) and local.energy("2025-03-30 01:00", "2025-03-30 03:00") == (2, 0)


def test_the_resolution_comes_from_each_days_data(local):
    quarters = "".join(f"\n2024-06-14 {minute // 60}:{minute % 60:02};0,25;pobór;" for minute in range(15, 1441, 15))
    local.load("consumption", tauron("2024-06-13", range(1, 25)) + quarters, ppe=HOME)
    assert local.energy("2024-06-13", "2024-06-15") == (324, 0)


def test_a_file_that_names_no_point_asks_for_one(local):
    assert local.problem("consumption", tauron("2025-06-10", [1, 2])).question == "ppe"


def test_the_estimated_flag_is_kept_and_a_missing_flag_is_a_gap(local):
    local.load(
        "consumption",
        "Data;Strefa;Wartość;Rodzaj;Status\n2025-06-10 1:00;T1;1;pobór [kWh];szacowane\n2025-06-10 2:00;T1;0;"
        "pobór [kWh];brak danych",
        ppe=HOME,
    )
    assert [row.cells[2:] for row in point_tables.readings(energy.readings_of_year(local.register, 1, 2025)).rows] == [
        (1, "estimated")
    ]


def test_pge_keeps_a_clock_change_day_as_one_total(local):
    header = ";".join(f"H{hour:02}" for hour in range(1, 25))
    local.load(
        "consumption",
        f"KodPP;DataOdczytu;Kierunek;{header}\n{HOME};20251026;En.Czynna Pobrana;{';'.join(['2'] * 23)};4",
    )
    assert local.energy(*AUTUMN) == (50, 0) and local.energy(*SECOND_TWO) == (2, 0)


def test_enea_stamps_on_the_hour_are_starts(local):
    rows = "".join(
        f'\n"2025.10.26 {hour:02}:00:00" ;"{position},0"' for position, hour in enumerate([0, 1, 2, *range(2, 24)], 1)
    )
    local.load(
        "consumption",
        f'Data;"Wolumen energii elektrycznej pobranej z sieci przed bilansowaniem godzinowym"{rows}',
        ppe=HOME,
    )
    assert local.energy(*AUTUMN) == (325, 0) and local.energy(*SECOND_TWO) == (4, 0)


def test_a_higher_csire_version_corrects_a_lower_in_any_order(office):
    for version, volume in ((2, "0.0002"), (1, "9"), (3, "0.0003")):
        office.load("consumption", csire(version, *[volume] * 100))
        assert office.energy(*AUTUMN) == (Decimal("0.03" if version == 3 else "0.02"), 0)
    assert office.problem("consumption", csire(3, "1")).question == "replace"
    office.load("consumption", csire(4, "0", quality="CK0035"))
    assert office.energy(*AUTUMN)[1] == 900


def test_xml_entities_are_refused(local):
    assert "entities" in local.problem("consumption", csire(1, "&a;", prolog='<!DOCTYPE x [<!ENTITY a "1">]>')).message


@pytest.mark.parametrize(
    ("stamps", "values", "energy"),
    [
        ("start", "kwh", (30, 0)),
        ("end", "kwh", (50, 0)),
        ("start", "mwh", (30_000, 0)),
        ("start", "kw", (Decimal("7.5"), 0)),
        ("", "total", (20, 0)),
    ],
)
def test_any_other_table_is_mapped(local, stamps, values, energy):
    content, mapping = (
        "Kiedy;Ile\n10.06.2025 08:00;10\n10.06.2025 08:15;20\n10.06.2025 08:30;30",
        {"Kiedy": "stamp", "Ile": "energy_kwh"},
    )
    assert local.problem("consumption", content, ppe=HOME, mapping=mapping).question == "values"
    local.load("consumption", content, ppe=HOME, mapping=mapping, stamps=stamps, values=values)
    local.load("consumption", content, ppe=FLAT)
    assert [local.energy("2025-06-10 08:00", "2025-06-10 08:30", code) for code in (HOME, FLAT)] == [energy] * 2


def test_dates_that_could_end_either_way_are_asked_about(local):
    content = f"PPE;Od;Do;Energia\n{HOME};2025-06-01;2025-07-01;30"
    assert local.problem("consumption", content).question == "days"
    local.load("consumption", content, days="midnight")
    local.load("consumption", f"PPE;Od;Do;Energia\n{HOME};2025-05-01;2025-05-31;31")
    assert local.energy("2025-05-01", "2025-07-02") == (61, 86_400)


@pytest.mark.parametrize("held", [0, 1000])
def test_a_folder_imports_at_once_and_contradictions_name_their_rows(local, monkeypatch, held):
    monkeypatch.setattr(collector, "MOST_BLOCKS_HELD", held)
    (local.folder / "in").mkdir()
    for name, hour, kwh in (("a", 1, 1), ("b", 2, 2), ("c", 1, 5)):
        local.file(f"PPE;Od;Do;Energia\n{HOME};2025-06-10 {hour}:00;2025-06-10 {hour + 1}:00;{kwh}", f"in/{name}.csv")
    (problem,) = run.run(local.register, {"consumption": [local.folder / "in"]}).problems
    assert (problem.file, problem.row) == ("c.csv", 2)
    (local.folder / "in" / "c.csv").unlink()
    assert run.run(local.register, {"consumption": [local.folder / "in"]}).added == 2


def analyser_file(office):
    rows = (
        f"0{2 + index // 144}.06.2025;{index % 144 // 6}:{index % 6}0;{'264,5' if index < 60 else '231,0'};229;1,5;3"
        for index in range(1008)
    )
    return office.file("\n".join(["Data;Czas;U L1 śr. [V];UL2;THD U1 [%];Prąd L1", *rows]), "analyser.csv")


def test_an_analysers_file_gives_verdicts_and_days(local):
    study = quality.study(local.register, HOME, [analyser_file(local)], Decimal(230))
    assert [each.outcome for each in study.analysis.weeks[0].verdicts] == [
        "failed",
        *["not_measured"] * 3,
        "passed",
        "not_measured",
    ]
    assert [quality.record_days(local.register, study, study.analysis.days) for _twice in range(2)] == [1, 0]
    assert (local.owed()[0].lines[0].delta_u, local.owed()[0].lines[0].hours) == (5, 10)
    assert (
        refused(quality.study, local.register, HOME, [analyser_file(local)], Decimal(400)).problems[0].field
        == "nominal"
    )
