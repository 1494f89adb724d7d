from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from importers.cells import values
from importers.cells.cell import Unreadable
from importers.cells.times import Written
from models.inputs.fields import YES_NO, Field
from models.inputs.validation import LIKELY_LOW, LOW_OR_EXTRA_HIGH
from models.rules.records import NO_NOTICE
from tests.helpers import HOME


def field(type, name="x", **more):
    return Field(name, "X", "X", type, **more)


def parsed(spec, cell, header_unit=""):
    return values.parse(spec, cell, header_unit)


TEXT = field("text", longest=3)
NUMBER = field("number")
MONEY = field("number", places=2)
PERCENT = field("number", unit="%", signed=True)
CHOICE = field("choice", choices=YES_NO, default=True)
LAST_DAY = field("day", "last_day")
END = field("time", "end")


@pytest.mark.parametrize(
    ("spec", "cell", "value"),
    [
        (TEXT, "abc", "abc"),
        (TEXT, "", ""),
        (TEXT, "-", "-"),
        (TEXT, Decimal(12345), "123"),
        (NUMBER, "B/D", None),
        (NUMBER, "0", 0),
        (NUMBER, Decimal("0.5"), Decimal("0.5")),
        (NUMBER, "0,0000005", Decimal("0.000001")),
        (MONEY, "1,2500", Decimal("1.25")),
        (PERCENT, "0,5", Decimal("0.5")),
        (PERCENT, Decimal(0), 0),
        (PERCENT, Decimal(-1), -1),
        (field("integer"), "12.345", 12345),
        (CHOICE, "", True),
        (CHOICE, "Fałsz", False),
        (CHOICE, Decimal("0.0"), False),
        (CHOICE, "1,00", True),
        (field("notice"), "Brak", NO_NOTICE),
        (field("notice"), "Nie odnotowano", values.NOT_RECORDED),
        (field("notice"), "1.06.2025", date(2025, 6, 1)),
        (LAST_DAY, "Bezterminowo", None),
        (LAST_DAY, "9999-12-31", None),
        (END, "trwa", None),
        (field("clock", "end_clock"), "w toku", None),
        (field("clock"), Decimal(8), Written(None, timedelta(hours=8))),
    ],
)
def test_a_cells_value(spec, cell, value):
    assert parsed(spec, cell) == value


@pytest.mark.parametrize(
    ("spec", "cell", "message"),
    [
        (TEXT, "abcd", "longer than 3"),
        (TEXT, "#REF!", "spreadsheet error"),
        (replace(TEXT, required=True), "", "cannot be empty"),
        (replace(NUMBER, required=True), "-", "cannot be empty"),
        (NUMBER, "-0,5", "negative"),
        (MONEY, "1,254", "At most 2"),
        (MONEY, "1,256", "At most 2"),
        (field("number", places=5), "0,000001", "At most 5"),
        (field("integer"), "1,5", "At most 0"),
        (PERCENT, Decimal("-0.15"), "percentage"),
        (CHOICE, "może", "one of: tak, nie"),
        (CHOICE, "-1", "one of: tak, nie"),
        (replace(LAST_DAY, required=True), "bezterminowo", "not a date"),
        (field("day", "first_day"), "9999-12-31", "no such date"),
        (field("day", "settled"), "bezterminowo", "not a date"),
        (replace(END, required=True), "trwa", "not a date"),
        (field("time", "start"), "trwa", "not a date"),
        (field("voltage"), "duże", "Expected nN"),
        (field("ppe"), "ŁÓDŹ1", "consists of digits"),
        (field("ppe"), Decimal(10**15), "lost its digits"),
        (field("ppe"), "590999999900000010", r"check digit is wrong\.$"),
        (field("ppe"), "590999999900000019", r"check digit is wrong\.$"),
        (field("ppe"), "590999999900001000", "check digit is wrong. A spreadsheet"),
    ],
)
def test_a_refused_cell_says_why(spec, cell, message):
    with pytest.raises(Unreadable, match=message):
        parsed(spec, cell)


@pytest.mark.parametrize("cell", [HOME[:17], f"{HOME}5", f"{HOME[:17]}A", Decimal(10**15 - 1)])
def test_only_a_gs1_code_has_a_check_digit(cell):
    assert values.ppe(cell) == str(cell)


@pytest.mark.parametrize(
    ("cell", "header_unit", "level"),
    [
        ("nN", "", "nN"),
        ("NN", "", LOW_OR_EXTRA_HIGH),
        ("nn", "", LIKELY_LOW),
        ("Średnie napięcie", "", "SN"),
        ("high voltage", "", "WN"),
        ("1 kV", "", "nN"),
        ("1000 V", "kv", "nN"),
        ("1001 V", "", "SN"),
        ("109,9", "", "SN"),
        ("110 000", "", "WN"),
        ("219", "", "WN"),
        ("220", "", LOW_OR_EXTRA_HIGH),
        ("400", "", LOW_OR_EXTRA_HIGH),
        ("221", "", "nN"),
        ("220", "kv", "NN"),
        ("400 kV", "", "NN"),
        ("110", "v", "nN"),
    ],
)
def test_a_voltages_level(cell, header_unit, level):
    assert parsed(field("voltage"), cell, header_unit) == level


@pytest.mark.parametrize(
    ("cell", "header_unit", "offset"),
    [("8:00", "utc", 0), ("8:00 CET", "utc", 60), ("8:00", "", None), ("8:00", "v", None)],
)
def test_a_header_can_say_that_times_are_utc(cell, header_unit, offset):
    assert parsed(END, cell, header_unit).offset == offset


@pytest.mark.parametrize(
    ("type", "value", "doubt"),
    [
        ("nip", "123-456-32-18", ""),
        ("nip", "1234563219", "This is not a valid NIP."),
        ("nip", "", ""),
        ("email", "a@poczta.example", ""),
        ("email", "a@poczta", "This is not a valid e-mail address."),
        ("email", "jan.o'neil+x@moja-poczta.com.pl", ""),
        ("email", "a@1.xn--p1ai", ""),
        ("email", "biuro@osd.local", ""),
        *(
            ("email", each, "This is not a valid e-mail address.")
            for each in (
                *("a..b@x.pl", ".a@x.pl", "a.@x.pl", "a..b@", "a@x..pl", "a@x.pl.", "a@-x.pl", "a@x-.pl", "a@x_y.pl"),
                *("a@x.p", "a@10.0.0.12", f"{'a' * 65}@x.pl", f"a@{'x' * 64}.pl", f"a@{'xyz.' * 63}pl"),
            )
        ),
        ("email", "", ""),
        ("text", "a", ""),
        ("day", "a", ""),
    ],
)
def test_doubts(type, value, doubt):
    assert values.doubt(field(type), value) == doubt
