"""The short ways for a long log's times give what the general ones give."""

from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from importers.cells import times
from importers.cells.cell import Unreadable

FORMS = ("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%d.%m.%Y %H:%M:%S")


@given(
    st.datetimes(datetime(1900, 1, 1), datetime(2200, 12, 31)),
    st.sampled_from(FORMS),
    st.sampled_from(("", "Z", "+00:00", "+01:00", "+02:00")),
)
def test_a_systems_form_reads_as_any_other(moment, form, offset):
    text = moment.strftime(form) + offset
    assert times.time_or_range(text) == times.written(text)


@pytest.mark.parametrize("text", ["2025-02-30 08:00", "06.13.2025 08:00", "1899-12-31 08:00", "2025-06-10 08:60"])
def test_an_impossible_time_in_such_a_form_is_refused(text):
    with pytest.raises(Unreadable):
        times.time_or_range(text)


def test_every_day_of_a_year_resolves_as_the_calendar_says():
    for days in range(365):
        for hours in (0, 1.5, 3, 23.75, 24):
            moment = times.Written(date(2025, 1, 1) + timedelta(days), timedelta(hours=hours))
            assert [times.resolve(moment)] == times.possible(moment)
