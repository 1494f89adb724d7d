from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from importers.cells import numbers, values
from importers.cells.cell import Unreadable
from importers.tables.claims import name_and_unit
from models.inputs.fields import Field

# The field's unit, the file's unit, the file's figure and the field's value.
CONVERSIONS = [
    ("kWh", "kWh", "1,25", "1.25"),
    ("kWh", "MWh", "1,25", "1250"),
    ("kWh", "GWh", "1,25", "1250000"),
    ("kWh", "Wh", "1,25", "0.00125"),
    ("kWh", "kWh/rok", "1,25", "1.25"),
    ("kWh", "MWh/rok", "1,25", "1250"),
    ("h", "h", "1,25", "1.25"),
    ("h", "godz.", "1,25", "1.25"),
    ("h", "godzin", "12", "12"),
    ("h", "godziny", "2", "2"),
    ("h", "hours", "1,25", "1.25"),
    ("h", "min", "75", "1.25"),
    ("h", "s", "4500", "1.25"),
    ("zł/MWh", "zł/MWh", "518,81", "518.81"),
    ("zł/MWh", "PLN / MWh netto", "518,81", "518.81"),
    ("zł/MWh", "zł", "518,81", "518.81"),
    ("zł/MWh", "zł/kWh", "0,51881", "518.81"),
    ("zł/MWh", "gr/kWh", "51,881", "518.81"),
    ("zł/h", "zł/h", "12,50", "12.5"),
    ("zł/h", "zł/godz.", "12,50", "12.5"),
    ("zł/h", "zł", "12,50", "12.5"),
    ("zł", "zł", "12,50", "12.5"),
    ("%", "%", "12,5", "12.5"),
    ("%", "proc.", "12,5", "12.5"),
    ("V", "V", "230,5", "230.5"),
    ("V", "kV", "0,4", "400"),
    ("Hz", "Hz", "49,95", "49.95"),
    ("kW", "kW", "1,25", "1.25"),
    ("kW", "MW", "1,25", "1250"),
    ("kW", "W", "1,25", "0.00125"),
]


def test_every_unit_has_an_example():
    known = {(unit, key) for unit, factors in numbers.UNITS.items() for key in factors}
    assert {(unit, numbers.unit_key(stated)) for unit, stated, _figure, _value in CONVERSIONS} == known


@pytest.mark.parametrize(("unit", "stated", "figure", "value"), CONVERSIONS)
def test_a_unit_is_converted_in_the_header_and_in_the_cell(unit, stated, figure, value):
    field = Field("amount", "Ile", "Amount", "number", unit=unit)
    header_unit = name_and_unit(f"Ile [{stated}]").unit
    assert values.parse(field, figure, header_unit) == Decimal(value)
    assert values.parse(field, Decimal(figure.replace(",", ".")), header_unit) == Decimal(value)
    assert values.parse(field, f"{figure} {stated}") == Decimal(value)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Cena [zł/kWh]", "0,51881"),
        ("Cena w zł/kWh", "0.51881"),
        ("Cena (gr/kWh)", "51,881"),
        ("Cena", "0,51881 zł/kWh"),
        ("Cena [zł/MWh]", "0,51881 zł/kWh"),
        ("Cena [zł/kWh]", "518,81 zł/MWh"),
    ],
)
def test_a_files_price_comes_out_in_zl_per_mwh(files, title, cell):
    (row,) = files.rows("prices", f"Od;Do;{title}\n2025-01-01;2025-12-31;{cell}").records
    assert row["price"] == Decimal("518.81")


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("-2,5", "mixed", "-2.5"),
        ("−2.5", "mixed", "-2.5"),
        ("PLN 3", "mixed", "3"),
        (",5", "mixed", "0.5"),
        ("1’234.5", "mixed", "1234.5"),
        ("1.234.567", "point", "1234567"),
        ("1,234,567", "comma", "1234567"),
        ("1,234", "likely_comma", "1.234"),
        ("1,234", "comma", "1.234"),
        ("1,234", "=point", "1234"),
        ("1.234", "likely_point", "1.234"),
        ("1.234e2", "=comma", "123.4"),
        ("1,234e-2", "=point", "0.01234"),
        ("999999999,9", "comma", "999999999.9"),
        ("0" * 39 + "1", "comma", "1"),
    ],
)
def test_signs_marks_and_exponents(cell, mark, value):
    assert numbers.number(cell, mark=mark) == Decimal(value)


def test_zero_has_no_sign():
    assert str(numbers.number(Decimal("-0"))) == "0"


@pytest.mark.parametrize(("cell", "mark"), [("1,234", "point"), ("1.234", "comma"), ("1,234", "mixed")])
def test_a_mark_against_the_files_habit_is_asked_about(cell, mark):
    with pytest.raises(Unreadable) as caught:
        numbers.number(cell, mark=mark)
    assert caught.value.question == "decimal"


@pytest.mark.parametrize(
    ("cell", "unit", "message"),
    [
        ("1000000000", "", "too large"),
        ("-1000000001", "", "too large"),
        ("1000 GWh", "kWh", "too large"),
        (Decimal("Infinity"), "", "too large"),
        ("0" * 40 + "1", "", "not a number"),
        (date(2025, 6, 1), "h", "not a number"),
        ("1:30", "kWh", "not a number"),
        ("1:30", "%", "not a number"),
        ("5 kW", "kWh", "“kw” does not fit here; expected kWh"),
        ("5 kW", "", "expected no unit"),
    ],
)
def test_a_refused_number_says_why(cell, unit, message):
    with pytest.raises(Unreadable, match=message):
        numbers.number(cell, unit)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [("1:30", "1.5"), ("100:00:36", "100.01"), (time(2, 15), "2.25"), (time(), "0"), (timedelta(days=2), "48")],
)
def test_hours_and_minutes_ignore_the_headers_unit(cell, hours):
    assert numbers.number(cell, "h", "min") == Decimal(hours)


@pytest.mark.parametrize(
    ("cells", "separator", "mark"),
    [
        (["1,5", "2", "1.234"], ",", "comma"),
        (["'1.5", "x", "1,2,3", Decimal(1)], ";", "point"),
        (["1,5", "1.5"], ";", "mixed"),
        (["1", "1.234"], ",", "likely_point"),
        (["1"], ";", "likely_comma"),
        ([], "\t", "likely_comma"),
    ],
)
def test_the_files_decimal_mark(cells, separator, mark):
    assert numbers.decimal_mark(cells, separator) == mark
