"""Readings as meter portals and clerks write them."""

import pytest

from tests.helpers import FLAT, HOME
from tests.importers.reading import lines, reading, readings_from

DAY, AUTUMN = "2025-06-03", "2025-10-26"


def spans(header, *rows, day=DAY):
    return lines(f"Data;Godzina od;Godzina do;{header}", *(f"{day};{row}" for row in rows))


def stamps(header, clocks, values):
    return lines(
        f"Czas;{header}", *(f"{DAY} {clock};{value}" for clock, value in zip(clocks.split(), values, strict=True))
    )


@pytest.mark.parametrize(
    ("title", "header", "value"),
    [
        ("", "Wartość [W]", 2000),
        ("", "Wartość (w kW)", 2),
        ("", "Energia (w watogodzinach)", 1000),
        ("Jednostka: Wh", "Wartość", 1000),
        ("Values in MW", "Value", "0,002"),
        ("Moc umowna 40 kW", "Wartość", 1),
        ("Mnożna: 1", "Energia", 1),
    ],
)
def test_the_unit_comes_from_the_header_or_the_title(files, title, header, value):
    content = lines(title, spans(header, f"08:00;08:30;{value}"))
    assert files.readings(content).records == readings_from(f"{DAY} 08:00", 30, 1)


def test_an_answer_about_the_values_keeps_the_files_own_prefix(files):
    assert files.readings(spans("Energia [Wh]", "08:00;09:00;500"), values="kwh").records[0].kwh == 0.5
    assert files.readings(spans("Wartość [W]", "08:00;09:00;500"), values="kw").records[0].kwh == 0.5


def test_a_title_that_contradicts_the_header_is_asked_about(files):
    assert files.readings(lines("Dane w Wh", spans("Energia [kWh]", "08:00;09:00;5"))).problem.value == "Dane w Wh"


@pytest.mark.parametrize(
    "table",
    [
        spans("Energia", "00:00;01:00;2"),
        f"Data;Wartość;Rodzaj\n{DAY} 1:00;2;pobór",
        f"Data;{';'.join(map(str, range(1, 25)))}\n{DAY};2{';' * 23}",
    ],
)
def test_a_multiplier_in_the_title_is_asked_about_in_every_layout(files, table):
    content = lines("Mnożna: 40", table)
    assert files.readings(content).problem.question == "multiplier"
    assert files.readings(content, multiplier="apply").records == readings_from(DAY, 60, 80)
    assert files.readings(content, multiplier="included").records == readings_from(DAY, 60, 2)
    assert files.readings(lines(f"PPE: {FLAT}", table), ppe="").records == readings_from(DAY, 60, 2, ppe=FLAT)
    assert files.readings(lines(f"PPE: {FLAT}", table)).problem.question == "ppe"


@pytest.mark.parametrize("table", [spans("Energia", "08:00;09:00;2"), f"Data;Wartość;Rodzaj\n{DAY} 9:00;2;pobór"])
def test_times_are_in_the_titles_zone(files, table):
    assert files.readings(lines("Czas zimowy", table)).records == readings_from(f"{DAY} 09:00", 60, 2)


def test_a_given_ppe_does_not_pass_for_the_files_own(files):
    content = spans("Energia;PPE", f"08:00;09:00;2;{FLAT}")
    assert [found.ppe for found in files.readings(content, ppe=HOME).found] != [HOME]


@pytest.mark.parametrize("code", ["4294967,295", "4294967295", "2147483,647", "NaN", "ERR"])
def test_an_error_code_is_a_gap(files, code):
    content = spans("Energia", "08:00;09:00;1,5", f"09:00;10:00;{code}")
    assert files.readings(content).records == readings_from(f"{DAY} 08:00", 60, "1.5")


@pytest.mark.parametrize("word", ["niewiarygodny", "INVALID", "dane błędne", "brak danych"])
def test_a_value_marked_invalid_is_a_gap(files, word):
    content = spans("Energia;Ocena", "08:00;09:00;1;OK", f"09:00;10:00;0;{word}")
    assert files.readings(content).records == readings_from(f"{DAY} 08:00", 60, 1)


def test_an_unknown_status_is_asked_about(files):
    content = spans("Energia;Status", "08:00;09:00;1;OK", "09:00;10:00;2;F3")
    assert (files.readings(content).problem.question, files.readings(content).problem.choices) == ("counts", ("F3",))
    assert files.readings(content, counts={"Status:F3": "no"}).records == readings_from(f"{DAY} 08:00", 60, 1)
    assert files.readings(content, counts={"Status:F3": "yes"}).records == readings_from(f"{DAY} 08:00", 60, 1, 2)


@pytest.mark.parametrize(
    ("rows", "minutes"),
    [
        (("22:00;22:59", "23:00;23:59"), 60),
        (("22:01;23:00", "23:01;24:00"), 60),
        (("22:00;23:00", "23:00;23:59"), 60),
        (("22:00;22:14:59", "22:15;22:29:59"), 15),
    ],
)
def test_an_end_may_be_the_last_minute(files, rows, minutes):
    content = spans("Energia", *(f"{row};1" for row in rows))
    assert files.readings(content).records == readings_from(f"{DAY} 22:00", minutes, 1, 1)


def test_a_short_period_among_round_ends_keeps_its_length(files):
    found = files.readings(spans("Energia", "08:00;08:15;1", "08:15;08:29;2")).records
    assert found[1] == reading(f"{DAY} 08:15", f"{DAY} 08:29", 2)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("clocks", "start", "minutes"),
    [
        ("01:00;02:00 02:00;02:00 02:00;03:00 03:00;04:00", "01:00", 60),
        ("01:00;02:00 02:00;03:00 02:00;03:00 03:00;04:00", "01:00", 60),
        ("01:30;02:00 02:00;02:30 02:30;02:00 02:00;02:30 02:30;03:00 03:00;03:30", "01:30", 30),
    ],
)
def test_autumns_hour_with_a_start_and_an_end(files, clocks, start, minutes, order):
    rows = [f"{span};{kwh}" for kwh, span in enumerate(clocks.split())]
    result = files.readings(spans("Energia", *rows[::order], day=AUTUMN))
    assert result.records == readings_from(f"{AUTUMN} {start}", minutes, *range(len(rows))) and not result.notes


def test_autumns_hour_given_once_is_asked_about(files):
    assert files.readings(spans("Energia", "02:00;03:00;1", day=AUTUMN)).problem.question == "offset"


def test_a_record_off_the_grid_changes_no_other(files):
    content = stamps("Wartość [kW]", "08:15 08:30 08:45 09:00 09:06 11:24 11:30 11:45", [4] * 8)
    assert files.readings(content, stamps="end").records == [
        *readings_from(f"{DAY} 08:00", 15, 1, 1, 1, 1),
        reading(f"{DAY} 09:00", f"{DAY} 09:06", "0.4"),
        reading(f"{DAY} 11:24", f"{DAY} 11:30", "0.4"),
        reading(f"{DAY} 11:30", f"{DAY} 11:45", 1),
    ]


@pytest.mark.parametrize("edge", ["start", "end"])
def test_the_step_may_change_within_a_day(files, edge):
    clocks = ["0:00", "1:00", "2:00", "3:00", "4:00", "5:00", "6:00", "7:00", "7:15", "7:30", "7:45", "8:00"]
    content = stamps("Wartość [kW]", " ".join(clocks[1:] if edge == "end" else clocks[:-1]), [4] * 11)
    expected = [*readings_from(DAY, 60, *[4] * 7), *readings_from(f"{DAY} 07:00", 15, *[1] * 4)]
    assert files.readings(content, stamps=edge).records == expected


def test_stamps_with_no_grid_are_refused(files):
    assert "irregular" in files.readings(stamps("Energia [kWh]", "8:03 8:18", [1, 2]), stamps="end").problem.message


@pytest.mark.parametrize(("title", "first"), [("Energia [kWh]", 7000), ("Stan licznika [kWh]", 0)])
def test_running_states_are_asked_about(files, title, first):
    content = stamps(title, "0:00 1:00 2:00", range(first, first + 3))
    answers = {"stamps": "start", "mapping": {title: "energy_kwh"}}
    assert files.readings(content, **answers).problem.question == "values"
    assert files.readings(content, values="total", **answers).records == readings_from(DAY, 60, 1, 1)


def test_two_meters_states_give_no_energy(files):
    content = stamps("Nr licznika;Wartość", "0:00 1:00 2:00 3:00", ["11;5", "11;7", "33;90", "33;93"])
    assert files.readings(content, values="total").records == readings_from(DAY, 60, 2, None, 3)


def test_a_date_wrapped_twice(files):
    content = 'Data;Wartość;Rodzaj\n"=""=""""2025-06-03 1:00""""""";2;pobór'
    assert files.readings(content).records == readings_from(DAY, 60, 2)


def test_two_blocks_of_hours_with_the_year_in_the_title(files):
    def block(hours):
        figures = ";".join(str(2 * hour) for hour in hours)
        return f"Data;{';'.join(f'{hour}:00' for hour in hours)}", f"03-06 Wt;{figures}", f"PMax;{figures}"

    content = lines("Moce godzinowe [kW], czerwiec 2025", *block(range(1, 13)), "", *block(range(13, 25)))
    assert files.readings(content).records == readings_from(DAY, 60, *range(2, 50, 2))


@pytest.mark.parametrize(
    ("title", "header", "question"),
    [
        ("Profil mocy", "Wartość", "values"),
        ("Stany licznika", "Wartość [kWh]", "values"),
        ("Jednostka: GJ", "Wartość", "harmless"),
        ("Prognoza zużycia", "Energia", "harmless"),
        ("", "Energia (strona wtórna)", "harmless"),
    ],
)
def test_words_that_may_mean_something_other_than_use_are_asked_about(files, title, header, question):
    assert files.readings(lines(title, spans(header, "08:00;09:00;5"))).problem.question == question


def test_running_states_with_a_start_and_an_end_are_asked_about(files):
    content = spans("Energia", *(f"{hour}:00;{hour + 1}:00;{120 + hour}" for hour in range(8)))
    assert files.readings(content).problem.question == "values"


@pytest.mark.parametrize(
    "table", [spans("Energia", "08:00;09:00;2", day="03.06"), "Data;Godzina;Energia [kWh]\n03.06;9:00;2\n03.06;10:00;"]
)
def test_the_title_gives_the_year(files, table):
    assert files.readings(lines("Rok 2025", table), stamps="end").records == readings_from(f"{DAY} 08:00", 60, 2)
    assert files.readings(table, stamps="end").findings.problems[0].question == "year"
