import pytest

from tests.helpers import FIRM
from tests.reports.paper import assert_tidy, in_window
from tests.services.helpers import amend, issue, pages_of


def granted(office, **changes):
    amend(office, FIRM, **changes)
    office.outage(FIRM)
    pages = pages_of(office, issue(office)[0])
    assert_tidy(pages)
    return pages


@pytest.mark.parametrize(
    ("changes", "lines"),
    [
        ({}, ["ul. Długa 3", "90-001 Malbork"]),
        ({"address": ""}, ["90-001 Malbork"]),
        ({"mailing_address": "ul. Biurowa 7/2, 00-950 Warszawa"}, ["ul. Biurowa 7/2", "00-950 Warszawa"]),
        ({"mailing_address": "skr. poczt. 12 00-950 Warszawa"}, ["skr. poczt. 12", "00-950 Warszawa"]),
        ({"mailing_address": "Hauptstr. 1, 10115 Berlin"}, ["Hauptstr. 1, 10115 Berlin"]),
    ],
)
def test_the_envelopes_window_shows_the_mailing_address_or_else_the_points(local, changes, lines):
    assert in_window(granted(local, **changes)[0]) == ["Firma Testowa", *lines]


def test_a_letter_sent_elsewhere_still_says_where_the_point_is(local):
    first = granted(local, mailing_address="ul. Biurowa 7, 00-950 Warszawa")[0]
    assert {FIRM, "ul. Długa 3, 90-001 Malbork", "Napięcie SN, grupa przyłączeniowa III"} <= set(first.lines)


@pytest.mark.parametrize("words", [9, 15])
def test_a_long_addressee_shrinks_to_stay_in_the_window(local, words):
    name = " ".join(["Spółdzielnia"] * words)
    street = "al. " + "Bardzo Długa " * 8 + "1"
    seen = in_window(granted(local, customer=name, mailing_address=f"{street}, 00-950 Warszawa")[0])
    assert " ".join(seen) == f"{name} {street} 00-950 Warszawa"
