"""What a file's wording did not give away, the gate asks about by its size."""

from datetime import datetime, timedelta

import pytest

from tests.helpers import HOME, asked


def hours(values):
    edges = [f"{datetime(2025, 6, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M}" for hour in range(len(values) + 1)]
    return "\n".join(
        ["PPE;Od;Do;Energia", *(f"{HOME};{edges[at]};{edges[at + 1]};{kwh}" for at, kwh in enumerate(values))]
    )


def log(month, days, minutes, each_day=1):
    starts = [datetime(2025, month, day + 1, hour) for day in range(days) for hour in range(each_day)]
    rows = (f"nieplanowana;Łąkowa;{start};{start + timedelta(minutes=minutes)}" for start in starts)
    return "\n".join(["Rodzaj;Stacja;Początek;Koniec", *rows])


@pytest.mark.parametrize(
    ("values", "effect"), [([800] * 2, "1600 kWh in 2"), ([400] * 48, "gives 48 kWh"), (["0,001"] * 24, "0.024 kWh")]
)
def test_energy_far_from_the_yearly_use_is_asked_about(local, values, effect):
    (question,) = asked(local.load, "consumption", hours(values))
    assert HOME in question and effect in question.replace(",", "")


@pytest.mark.parametrize("values", [[1] * 48, ["0,01"] * 96, [0] * 96, [0] * 95 + ["0,002"], [40] * 3, [6] * 500])
def test_an_empty_house_a_prosumer_and_a_busy_month_are_not(local, values):
    assert asked(local.load, "consumption", hours(values)) == []


@pytest.mark.parametrize(
    ("days", "minutes", "each_day", "count"), [(6, 3600, 1, 1), (6, 1, 1, 1), (6, 300, 1, 0), (3, 3600, 12, 0)]
)
def test_a_log_is_asked_about_if_far_from_usual_but_one_storm_is_not(local, days, minutes, each_day, count):
    local.load("outages", log(3, 10, 60))
    assert len(asked(local.load, "outages", log(5, days, minutes, each_day))) == count


def test_the_command_names_the_flag_and_asks_once(local, command):
    words = ("--db", local.folder / "other.sqlite", "import")
    points = local.file(f"PPE;Odbiorca;Napięcie;Grupa przyłączeniowa;Zużycie roczne\n{HOME};Anna;nN;V;8760")
    assert command(*words, "points", points).status == 0
    watts = local.file(hours([800] * 2))
    assert "--confirm-unlikely" in command(*words, "consumption", watts).err
    assert command(*words, "consumption", watts, "--confirm-unlikely").status == 0
    assert command(*words, "consumption", watts).status == 0
