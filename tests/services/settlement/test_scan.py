import random

import pytest

from models.rules.calendar import HOUR, MINUTE, year_start
from presentation.formats import iso_moment
from services.register import legal_figures
from services.settlement import dossiers, settling
from tests.helpers import at, ppe


@pytest.mark.parametrize("seed", range(3))
def test_the_quick_scan_finds_just_what_the_exact_rules_do(make_office, location, seed):
    office, pick = make_office(location, filled=False), random.Random(seed)
    rows = [
        (
            "PPE;Odbiorca;Napięcie;Grupa;Linia;Stacja;Zasilanie wspólne;Zużycie roczne;Limit roczny nieplanowany;"
            "Umowa od;Umowa do"
        )
    ]
    for index in range(1, 61):
        level, dates = (
            pick.choice(["nN;V"] * 4 + ["SN;III"]),
            pick.choice([";"] * 5 + ["2025-05-01;", ";2025-08-31", ";2024-12-31"]),
        )
        rows.append(
            f"{ppe(index)};O;{level};L{index % 2};S{index % 6};{'G' * (index in (7, 9))};1000;"
            f"{pick.choice([''] * 8 + ['3'])};{dates}"
        )
    office.load("points", "\n".join(rows))
    rows = ["Rodzaj;PPE;Linia;Stacja;Początek;Koniec;Powiadomiono"]
    for _each in range(70):
        start = (
            pick.choice([year_start(2025), year_start(2026), at("2025-06-01"), at("2025-09-01")])
            + pick.randrange(-200, 200) * HOUR
        )
        where = pick.choice([f"{ppe(pick.randrange(1, 61))};;", f";;S{pick.randrange(6)}", f";;S{pick.randrange(3)}"])
        end = "" if pick.random() < 0.02 else iso_moment(start + pick.choice([1, 90, 700, 1300, 1900]) * MINUTE)
        rows.append(
            f"{pick.choice(['planowana', 'awaria'])};{where};{iso_moment(start)};{end};"
            f"{pick.choice(['', '', '2020-01-01', 'brak'])}"
        )
    office.clock.now = at("2026-02-01")
    office.load("outages", "\n".join(rows))
    office.clock.now = at("2026-01-05")
    with office.register.read() as connection:
        exact = dossiers.timelines(
            connection, range(1, 61), legal_figures.law_in_use(connection), office.clock.now
        ).values()
        owed = settling.of_points(
            connection, range(1, 61), legal_figures.law_in_use(connection), office.register.when()
        )
    for year in (2024, 2025, 2026):
        cuts = [
            (each.point.ppe, cut.start, cut.end, cut.planned)
            for each in exact
            for cut in each.interruptions
            if year_start(year) <= cut.start < year_start(year + 1)
        ]
        assert office.cuts(year) == sorted(cuts) != []
        assert office.owed(year=year) == [each for each in owed if each.day.year == year]
    assert office.owed() == owed
