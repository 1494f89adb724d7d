from datetime import date
from decimal import Decimal

import pytest

from models.inputs.datasets import DATASETS
from resources import i18n
from services import forms
from services.forms import Leaning
from tests.helpers import at
from tests.services.helpers import fields_of

NOW = at("2025-07-01 12:34:56")


@pytest.mark.parametrize(
    ("typed", "after", "meant"),
    [
        ("", None, []),
        ("Teraz", None, ["2025-07-01 12:34"]),
        ("8:15", None, ["2025-07-01 08:15"]),
        ("23:00", "2025-06-10 22:00", ["2025-06-10 23:00"]),
        ("22:00", "2025-06-10 22:00", ["2025-06-10 22:00", "2025-06-11 22:00"]),
        ("30.06 21:00", None, ["2025-06-30 21:00"]),
        ("przedwczoraj 21:30", None, ["2025-06-29 21:30"]),
        ("30.06 21.30", None, ["2025-06-30 21:30"]),
        ("1.01 8:00", None, ["2025-01-01 08:00"]),
        ("wczoraj 5:25", None, ["2025-06-30 05:25"]),
        ("6:00", "2025-06-10 22:00", ["2025-06-11 06:00"]),
        ("1,5 h", "2025-06-10 22:00", ["2025-06-10 23:30"]),
        ("90 min", "2025-06-10 22:00", ["2025-06-10 23:30"]),
        ("+2 godz. 5 min", "2025-06-10 22:00", ["2025-06-11 00:05"]),
        ("09.06.2025 10:00", "2025-06-10 22:00", ["2025-06-09 10:00"]),
        ("26.10.2025 02:30", None, ["2025-10-26 02:30+02:00", "2025-10-26 02:30+01:00"]),
    ],
)
def test_a_time_typed_in_a_hurry(typed, after, meant):
    assert forms.instants(typed, "end", NOW, after and at(after)) == list(map(at, meant))


@pytest.mark.parametrize(
    ("typed", "after"), [("4 h", None), ("+", NOW), ("30.03.2025 02:30", None), ("2:30", at("2025-03-30 01:00"))]
)
def test_a_time_that_means_nothing_is_refused(typed, after):
    assert fields_of(forms.instants, typed, "end", NOW, after) == ["end"]


def test_a_date_alone_is_its_midnight():
    assert [forms.instant(text, "start") for text in ("2025-06-10", "2025-06-10 08:00")] == [
        at("2025-06-10 00:00"),
        at("2025-06-10 08:00"),
    ]


@pytest.mark.parametrize(("language", "plain", "unclear"), [("pl", "1,234", "1.234"), ("en", "1.234", "1,234")])
def test_the_other_languages_decimal_mark_is_not_guessed_at(language, plain, unclear):
    i18n.set_language(language)
    field = DATASETS["points"].by_name["annual_kwh"]
    assert forms.value(field, plain) == Decimal("1.234")
    assert fields_of(forms.value, field, unclear) == ["annual_kwh"]


def test_every_wrong_field_is_named_at_once():
    typed = {"first_day": "wczoraj", "last_day": "2025-01-01"}
    assert fields_of(forms.parse, DATASETS["prices"].fields, typed) == ["first_day", "price"]


@pytest.mark.parametrize(
    ("typed", "after", "on", "meant"),
    [
        ("23:10", None, Leaning.PAST, "2025-06-30 23:10"),
        ("4:33", None, Leaning.PAST, "2025-07-01 04:33"),
        ("4:00", "2025-06-28 20:00", Leaning.PAST, "2025-07-01 04:00"),
        ("1:00", None, Leaning.FUTURE, "2025-07-02 01:00"),
        ("8:00", None, Leaning.FUTURE, "2025-07-01 08:00"),
        ("9:15", None, date(2025, 6, 10), "2025-06-10 09:15"),
        ("15:00", "2025-06-10 08:00", date(2025, 6, 11), "2025-06-11 15:00"),
        ("1:00", "2025-06-10 08:00", date(2025, 6, 10), "2025-06-11 01:00"),
    ],
)
def test_the_day_of_a_time_typed_alone_at_half_past_four(typed, after, on, meant):
    assert forms.instants(typed, "end", at("2025-07-01 04:30"), after and at(after), on) == [at(meant)]


@pytest.mark.parametrize(("typed", "stored"), [("62100", "62-100"), ("62-100", "62-100"), ("621", "621")])
def test_a_postcode_typed_without_its_dash_gets_one(typed, stored):
    assert forms.value(DATASETS["operator"].by_name["postcode"], typed) == stored


@pytest.mark.parametrize(
    ("typed", "on", "meant"),
    [
        ("4:45", Leaning.PAST, ["2025-06-30 04:45", "2025-07-01 04:45"]),
        ("2:00", Leaning.FUTURE, ["2025-07-01 02:00", "2025-07-02 02:00"]),
    ],
)
def test_a_time_just_on_the_wrong_side_has_two_meanings(typed, on, meant):
    assert forms.instants(typed, "end", at("2025-07-01 04:30"), None, on) == list(map(at, meant))


def test_a_day_and_month_with_a_time_is_the_nearest_such_day():
    assert forms.instants("8.01 8:00", "start", at("2025-12-30 12:00")) == [at("2026-01-08 08:00")]
