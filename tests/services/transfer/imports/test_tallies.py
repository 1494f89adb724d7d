from datetime import date
from decimal import Decimal

import pytest

from models.rules.calendar import HOUR
from presentation import labels
from tests.helpers import FIRM, FLAT, HOME, at, ppe

LOG = """Numer;Rodzaj;Stacja;Początek;Koniec
7;planowana;Huta;2025-03-03 08:00;2025-03-03 10:00
8;planowana;Huta;2025-04-03 08:00;2025-04-04 10:30
7;awaria;Leśna;2025-03-03 10:00;2025-03-03 11:00
7;awaria;Huta;2024-03-03 08:00;2024-03-03 09:00
;awaria;Leśna;2025-06-30 08:00;
;awaria;Leśna;2025-06-30 08:00;
;awaria;Huta;2025-06-29 08:00;
"""


def meaning(office, kind, content):
    (found,) = office.load(kind, content, dry_run=True).meanings
    return found


def test_outages_are_counted_as_they_are_stored(local):
    found = meaning(local, "outages", LOG)
    assert (found.rows, found.outages, found.planned, found.open) == (7, 5, 1, 2)
    assert (found.start, found.end) == (at("2024-03-03 08:00"), at("2025-06-30 08:00"))
    assert (found.longest.number, found.longest.row, found.longest.scope.station) == ("8", 3, "Huta")
    assert found.oldest_open.row == 8


def test_a_file_with_a_problem_is_given_no_meaning(local):
    report = local.attempt("outages", LOG + ";awaria;Nieznana;2025-06-01 08:00;2025-06-01 09:00", dry_run=True)
    assert report.problems and not report.meanings and report.money is None


def test_points_show_an_address_as_a_letter_prints_it(local):
    found = meaning(
        local,
        "points",
        "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa;Zużycie roczne\n"
        f"{ppe(8)};Bez Adresu;;;;SN;III;100\n{ppe(9)};Anna Nowa;Polna 7;05-100;Wzorcowo;nN;V;",
    )
    assert found[:5] == (2, 2, {"III": 1, "V": 1}, 1, 1)
    assert labels.addressee(found.sample) == "Anna Nowa\nPolna 7\n05-100 Wzorcowo"


def readings(*spans):
    return "PPE;Od;Do;Energia [kWh]\n" + "\n".join(f"{code};2025-{start};2025-{end};1,5" for code, start, end in spans)


@pytest.mark.parametrize(
    ("third", "gaps"),
    [
        ((HOME, "06-02 10:00", "06-02 11:00"), (0, 0, 0)),
        ((HOME, "06-02 13:00", "06-02 14:00"), (1, 3 * HOUR, 0)),
        ((HOME, "06-02 12:00", "06-20 12:00"), (1, 2 * HOUR, 0)),
        ((HOME, "06-01 12:00", "06-20 12:00"), (0, 0, 1)),
        ((FLAT, "06-05 13:00", "06-05 14:00"), (0, 0, 0)),
    ],
)
def test_readings_tell_their_energy_gaps_and_overlaps(local, third, gaps):
    content = readings((HOME, "06-02 08:00", "06-02 09:00"), (HOME, "06-02 09:00", "06-02 10:00"), third)
    found = meaning(local, "consumption", content)
    assert (found.readings, found.energy_kwh, found.points) == (3, Decimal("4.5"), len({HOME, third[0]}))
    assert (found.points_with_gaps, found.missing, found.overlapping) == gaps


def test_other_kinds_tell_their_points_days_and_amounts(local):
    found = meaning(
        local,
        "grants",
        "PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma\n"
        f"{FIRM};2025-01-10;10,10;A/1;2025-02-01\n{FIRM};2025-03-10;5,05;A/2;2025-04-01",
    )
    assert found[:6] == ("grants", 2, 1, date(2025, 1, 10), date(2025, 4, 1), Decimal("15.15"))
