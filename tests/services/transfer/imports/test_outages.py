from datetime import date

import pytest

from presentation import formats
from tests.helpers import FAR, FLAT, HOME
from tests.services.helpers import amend

HEADER = "Numer;Rodzaj;PPE;Linia;Stacja;Obwód;Początek;Koniec"
TIMES = "2025-06-10 08:00;2025-06-10 10:00"


@pytest.mark.parametrize(
    ("place", "column"),
    [(";;;", "PPE"), (";;;1", "Obwód"), (";L9;;", "Linia"), (";;Nowa;1", "Stacja"), (";;Huta;9", "Obwód")],
)
def test_an_unknown_place_names_its_column(local, place, column):
    assert local.problem("outages", f"{HEADER}\n;awaria;{place};{TIMES}").column == column


def test_a_place_matches_whatever_its_case_and_accents_unless_two_do(local):
    local.load("outages", f"{HEADER}\n;awaria;;;LAKOWA;2;{TIMES}")
    assert [code for code, *_rest in local.cuts()] == [FLAT]
    amend(local, FAR, station="Lakowa")
    assert local.problem("outages", f"{HEADER}\n;awaria;;;ŁAKOWA;;{TIMES}").column == "Stacja"


def test_rows_with_one_number_are_one_outage_and_a_repeated_row_counts_once(local):
    home, far = (f"A1;awaria;{code};;;;{TIMES}" for code in (HOME, FAR))
    report = local.load("outages", "\n".join((HEADER, home, far, far)))
    assert (report.added, report.unchanged, len(local.opened(1).stages)) == (2, 1, 2)
    assert local.load("outages", f"{HEADER}\n{home}").unchanged == 1
    report = local.load("outages", f"{HEADER}\n{home}", replace="jeden etap")
    assert report.replaced == 1 and "more stages" in report.notes[0].message and len(local.cuts()) == 1


@pytest.mark.parametrize("number", ["", "A1"])
def test_a_points_row_adds_nothing_to_its_stations_outage(local, number):
    local.load("outages", f"{HEADER}\n{number};awaria;;;Łąkowa;;{TIMES}")
    report = local.load("outages", f"{HEADER}\n{number};awaria;{FLAT};;;;{TIMES}")
    assert (report.added, report.unchanged) == (0, 1)
    assert local.attempt("outages", f"{HEADER}\n{number};awaria;{FAR};;;;{TIMES}").unchanged == 0


def test_a_replacing_file_keeps_what_it_has_no_column_for_and_the_points_of_the_time(local):
    row = "A1;planowana;;;Łąkowa;;"
    local.load("outages", f"{HEADER};Przyczyna;Powiadomiono\n{row}{TIMES};remont;2025-06-01")
    amend(local, FLAT, station="Huta")
    local.load("outages", f"{HEADER}\n{row}{TIMES.replace('10:00', '11:00')}", replace="koniec")
    (stage,) = local.opened(1).stages
    assert (stage.cause, stage.public_notice, stage.individual_notice) == ("remont", date(2025, 6, 1), date(2025, 6, 1))
    assert [(code, formats.clock(end)) for code, _start, end, _planned in local.cuts()] == [
        (HOME, "11:00"),
        (FLAT, "11:00"),
    ]


@pytest.mark.parametrize(
    ("row", "added"),
    [
        (f"awaria;{HOME};{TIMES};burza", 0),
        (f"planowana;{HOME};{TIMES};wiatr", 0),
        (f"awaria;{HOME};{TIMES.replace('10:00', '09:00')};wiatr", 0),
        (f"awaria;{HOME};2025-06-10 10:00;2025-06-10 11:00;wiatr", 1),
        (f"awaria;{FAR};{TIMES};wiatr", 1),
    ],
)
def test_a_row_without_a_number_corrects_the_one_of_its_place_that_it_overlaps(local, row, added):
    header = "Rodzaj;PPE;Początek;Koniec;Przyczyna"
    local.load("outages", f"{header}\nawaria;{HOME};{TIMES};wiatr")
    report = local.load("outages", f"{header}\n{row}", replace="poprawka")
    assert (report.added, report.replaced) == (added, 1 - added)


def test_only_a_row_without_an_end_gets_a_note(local):
    report = local.load("outages", f"{HEADER}\n;awaria;{HOME};;;;{TIMES}\n;awaria;{FAR};;;;2025-06-10 08:00;")
    assert [each.row for each in report.notes] == [3]
