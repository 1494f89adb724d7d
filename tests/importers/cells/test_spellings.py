from decimal import Decimal

import pytest

from importers.cells import numbers, times, values
from importers.cells.cell import Unreadable
from models.inputs.datasets import DATASETS
from models.inputs.validation import voltage_level
from tests.helpers import HOME, at


@pytest.mark.parametrize(
    "text",
    [
        "2025-06-10 08:00", "2025-06-10T08:00:00", "2025/06/10 8:00", "10.06.2025 8:00", "10/06/2025 08:00",
        "10-06-2025, 08.00",
        "10 czerwca 2025 r., godz. 8:00", "wtorek, 10 cze 2025 08:00", "10 VI 2025 8:00", "June 10, 2025 8:00 AM",
        "2025-06-10T06:00:00Z", "2025-06-10 07:00 +0100", "2025-06-10 08:00 CEST", "45818,33333", "45818.3333333333",
    ],
)  # fmt: skip
def test_one_moment_however_it_is_written(text):
    assert times.resolve(times.written(text)) == at("2025-06-10 08:00")


@pytest.mark.parametrize(
    "text",
    [
        "10.06.25 08:00",
        "06/13/2025 08:00",
        "6/10/2025 8:00 AM",
        "2025-06-10",
        "2025-06-10 24:01",
        "2025-02-29 08:00",
        "45818,33",
        "2025-06-10 08:00-09:00",
        "0001-01-01 00:00",
        "9999-12-31 23:00",
        "jutro",
    ],
)
def test_a_doubtful_moment_is_refused(text):
    with pytest.raises(Unreadable):
        times.resolve(times.written(text))


@pytest.mark.parametrize(
    "text",
    ["1234,5", "1234.5", "1 234,5", "1\u00a0234,5 kWh", "1.234,5", "1,234.5", "1,2345 MWh", "1,2345E+03", "+1234,50"],
)
def test_one_number_however_it_is_written(text):
    assert numbers.number(text, "kWh") == Decimal("1234.5")


@pytest.mark.parametrize("text", ["1.234", "12 34", "1,2,3", "5 kW", "NaN", "1e99", "١٢", ","])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(Unreadable):
        numbers.number(text, "kWh")


def test_the_file_or_the_user_settles_what_a_point_means():
    marks = (numbers.decimal_mark(["0.5"], ";"), "=point", "=comma")
    assert [numbers.number("1.234", mark=mark) for mark in marks] == [Decimal("1.234"), Decimal("1.234"), 1234]


@pytest.mark.parametrize("text", [HOME, f"PPE: {HOME}", f"{HOME[:3]} {HOME[3:]}"])
def test_a_ppe_ignores_spaces_and_its_prefix(text):
    assert values.ppe(text) == HOME


def test_older_codes_are_accepted_and_spreadsheet_numbers_are_not():
    assert [values.ppe(each) for each in ("PL_ZEWD_0001_05", "480548101000000001")] == [
        "PL_ZEWD_0001_05",
        "480548101000000001",
    ]
    for cell in ("5,90541E+17", f"{HOME}.0", Decimal("4.80548101E+17")):
        with pytest.raises(Unreadable, match="formatted as text"):
            values.ppe(cell)


@pytest.mark.parametrize(
    ("written", "group", "level"),
    [
        ("NN", "V", "nN"),
        ("nn", "IV", "nN"),
        ("NN", "I", "NN"),
        ("0,4 kV", "V", "nN"),
        ("230/400 V", "V", "nN"),
        ("15 kV", "III", "SN"),
        ("110", "II", "WN"),
        ("nN", "I", None),
        ("SN", "V", None),
        ("nn", "III", None),
        ("NN", "VI", None),
    ],
)
def test_the_connection_group_decides_the_voltage(written, group, level):
    assert voltage_level(values.parse(DATASETS["points"].by_name["voltage"], written), group) == level
