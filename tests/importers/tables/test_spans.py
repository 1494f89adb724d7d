import pytest

from tests.helpers import at


def outage(files, titles, cells, **options):
    return files.rows("outages", f"Linia;Rodzaj;{titles}\nL1;awaria;{cells}", **options)


@pytest.mark.parametrize(
    ("titles", "cells", "end"),
    [
        ("Początek", "10.06.2025 8:00-2:00", "2025-06-11 02:00"),
        ("Początek (UTC+1);Koniec (UTC+1)", "10.06.2025 7:00;10.06.2025 8:00", "2025-06-10 09:00"),
        ("Planowany początek;Planowany koniec", "10.06.2025 8:00;10.06.2025 9:00", "2025-06-10 09:00"),
        ("Termin;Godziny", "10.06.2025;8-14", "2025-06-10 14:00"),
        ("Data;Godzina;Czas przerwy", "10.06.2025;8:00;90 min", "2025-06-10 09:30"),
        ("Data;Od;Do;Czas trwania", "10.06.2025;8:00;10:30;26:30", "2025-06-11 10:30"),
        ("Data;Od;Do;Czas trwania", "10.06.2025;8:00;8:00;24 h", "2025-06-11 08:00"),
        ("Data;Od;Do;Czas wyłączenia", "10.06.2025;8:00;10:15;2:15", "2025-06-10 10:15"),
        ("Data;Od;Do;Godziny", "10.06.2025;8:00;10:00;2", "2025-06-10 10:00"),
        ("Data wyłączenia;Czas wyłączenia [min]", "10.06.2025 8:00;15", "2025-06-10 08:15"),
        ("Początek;Koniec;Czas trwania [h]", "10.06.2025 8:00;10.06.2025 9:20;1,3", "2025-06-10 09:20"),
        ("Początek;Koniec;Czas trwania", "10.06.2025 8:00;10.06.2025 9:20;80", "2025-06-10 09:20"),
        ("Początek;Czas trwania [h];Czas trwania [min]", "10.06.2025 8:00;2;15", "2025-06-10 10:15"),
        ("Początek;Czas trwania [h];Czas trwania [min]", "10.06.2025 8:00;2,25;135", "2025-06-10 10:15"),
        ("Początek;;Koniec;", "10.06.2025;8:00;11.06.2025;9:00", "2025-06-11 09:00"),
        ("Data;Od;Do", "10.06.2025;0,333333;0,5", "2025-06-10 12:00"),
    ],
)
def test_an_outage_that_began_at_eight(files, titles, cells, end):
    (row,) = outage(files, titles, cells).records
    assert (row["start"], row["end"]) == (at("2025-06-10 08:00"), at(end))


@pytest.mark.parametrize(
    ("titles", "cells", "column", "question"),
    [
        ("Początek", "2025-06-10 08:00-12:00", "Początek", "dashes"),
        ("Początek;Koniec", "10.06.2025 8:00-12:00;10.06.2025 13:00", "Koniec", "mapping"),
        ("Początek;Koniec", "10.06.2025 8:00;10.06.2025 9:00-12:00", "Koniec", ""),
        ("Data od;Data do;Godziny", "10.06.2025;12.06.2025;8-14", "Data do", "hours"),
        ("Początek;Godzina od", "10.06.2025 8:00;9:00", "Godzina od", "mapping"),
        ("Początek;Koniec;Czas trwania [h]", "10.06.2025 8:00;10.06.2025 14:00;7", "Czas trwania [h]", ""),
        ("Początek;Koniec;Czas trwania [h]", "10.06.2025 8:00;10.06.2025 14:00;30", "Czas trwania [h]", ""),
        ("Początek;Koniec;Czas trwania [h]", "10.06.2025 8:00;trwa;3", "Czas trwania [h]", ""),
        ("Początek;Czas trwania", "10.06.2025 8:00;90", "Czas trwania", "mapping"),
        ("Data;Od;Do;Pole", "10.06.2025;8:00;10:30;1590", "Pole", "mapping"),
        ("Data;Od;Do", "10.06.2025;8,30;9", "Od", "fractions"),
    ],
)
def test_times_that_are_unclear_or_disagree_name_their_column(files, titles, cells, column, question):
    problem = outage(files, titles, cells).problem
    assert (problem.column, problem.question) == (column, question)


@pytest.mark.parametrize(
    ("end", "dashes", "expected"),
    [
        ("2025-06-10 09:00-02:00", "", ("2025-06-10 12:00", "2025-06-10 13:00")),
        ("2025-06-10 13:00", "offset", ("2025-06-10 12:00", "2025-06-10 13:00")),
        ("", "range", ("2025-06-10 08:00", "2025-06-11 02:00")),
    ],
)
def test_a_dash_after_an_iso_date(files, end, dashes, expected):
    (row,) = outage(files, "Początek;Koniec", f"2025-06-10 08:00-02:00;{end}", dashes=dashes).records
    assert (row["start"], row["end"]) == tuple(map(at, expected))


def test_a_duration_by_the_wall_clock_agrees_across_a_clock_change(files):
    (row,) = outage(files, "Początek;Koniec;Czas trwania", "30.03.2025 1:00;30.03.2025 5:00;4:00").records
    assert row["end"] - row["start"] == 3 * 3_600_000


def test_a_row_of_no_length_is_left_out_only_if_that_is_stated(files):
    assert outage(files, "Data;Od;Do", "10.06.2025;8;8").problem[5::2] == ("0 min", "harmless")
    assert outage(files, "Data;Od;Do", "10.06.2025;8;8", harmless=("0 min",)).records == []
    result = outage(files, "Od;Czas trwania", "10.06.2025 8:00;0 min")
    assert (result.records, result.notes) == ([], ["It ends as it starts, so it was left out."])


def test_columns_that_the_user_joins_are_one_time(files):
    mapping = dict.fromkeys(("D", "M", "R", "G", "Min"), "start") | {"Ile": "length_minutes"}
    (row,) = outage(files, "D;M;R;G;Min;Ile", "10;6;2025;8;5;10", mapping=mapping).records
    assert (row["start"], row["end"]) == (at("2025-06-10 08:05"), at("2025-06-10 08:15"))
