import pytest

from services.recording import energy
from tests.helpers import HOME, at
from tests.services.helpers import fields_of


def test_a_year_has_the_readings_up_to_both_its_midnights(local):
    days = ("2023-12-31", "2024-01-01", "2024-12-31", "2025-01-01")
    rows = [f"{HOME};{day} 10:00;{day} 11:00;1" for day in days]
    local.load("consumption", "\n".join(["PPE;Od;Do;Energia", *rows]))
    assert [each.start for each in energy.readings_of_year(local.register, 1, 2024)] == [
        at(f"{day} 10:00") for day in days[1:3]
    ]


@pytest.mark.parametrize("end", ["2025-06-01 10:00", "2025-06-01 09:00"])
def test_a_span_must_run_forward(local, end):
    assert fields_of(local.energy, "2025-06-01 10:00", end) == ["end"]
