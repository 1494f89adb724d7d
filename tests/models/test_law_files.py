"""A new regulation is a new file. The ones here are fictitious."""

import re
import shutil
from datetime import date
from decimal import Decimal

import pytest

from models import law_files
from models.results.summary import Selection
from services.documents import archive, granting
from services.settlement import years
from services.yearly import summary
from tests.helpers import FAR, FIRM, FLAT, HOME, at, pdf_text

FIRST_DAY = "2026-11-02"


@pytest.fixture
def enact(tmp_path, monkeypatch):
    """Follow the latest regulation of a sort with one that differs in the given texts."""

    def enact(sort, changes, first_day=FIRST_DAY):
        folder = shutil.copytree(law_files.FOLDER, tmp_path / f"law-{sort}")
        latest = max((folder / sort).glob("*.toml"))
        text = latest.read_text(encoding="utf-8")
        latest.write_text(text.replace("9999-12-31", "2026-11-01"), encoding="utf-8")
        text = re.sub(r"first_day = \S+", f"first_day = {first_day}", text)
        text = re.sub(r'journal = ".*"', 'journal = "akt fikcyjny"', text)
        for old, new in changes.items():
            assert old in text
            text = text.replace(old, new)
        (folder / sort / "fictitious.toml").write_text(text, encoding="utf-8")
        monkeypatch.setattr(law_files, "FOLDER", folder)

    return enact


@pytest.fixture
def late(office):
    office.clock.now = at("2026-12-20")
    office.load("tariffs", "Od;Do;Data zatwierdzenia;Stawka\n2026-01-01;2026-12-31;2025-12-16;10")
    return office


def test_a_new_multiplier_leaves_earlier_letters_settled(late, enact):
    late.outage(FIRM)
    late.outage(FIRM, "2026-11-01 08:00", "2026-11-02 14:00")  # It began on the old law's last day.
    granting.issue_due(late.register, None)
    enact("tariff", {"higher_multiplier = 5": "higher_multiplier = 6", "grant_term_days = 30": "grant_term_days = 21"})
    late.outage(FIRM, "2026-11-09 08:00", "2026-11-10 14:00")
    assert late.states() == [("granted", "15.00"), ("granted", "15.00"), ("due", "18.00")]
    assert [each.deadline for each in late.owed()[1:]] == [date(2026, 12, 2), date(2026, 12, 1)]
    (letter,) = granting.issue_due(late.register, None).letters
    text = pdf_text(archive.pdf(late.register, [letter.id]))
    assert "× 6 ×" in text and "akt fikcyjny" in text


def test_settling_a_year_finds_a_point_over_a_shorter_limit(late, enact):
    enact("system", {"single_unplanned = 24": "single_unplanned = 10", "yearly_planned = 35": "yearly_planned = 6"})
    late.outage(HOME, "2026-11-01 08:00", "2026-11-01 20:00")
    late.outage(FLAT, "2026-11-02 08:00", "2026-11-02 20:00")
    late.outage(FIRM, "2026-11-03 08:00", "2026-11-03 15:00", True)
    assert [(each.point.ppe, each.basis, each.amount) for each in late.owed(year=2026)] == [
        (FLAT, "single_unplanned", 10),
        (FIRM, "yearly_planned", Decimal("2.50")),
    ]


def test_settling_a_year_finds_a_notice_that_only_the_new_law_makes_late(late, enact):
    for code, day in ((HOME, "2026-11-01"), (FLAT, "2026-11-02")):
        late.outage(code, f"{day} 08:00", f"{day} 10:00", True, public_notice=date(2026, 10, 26))
    enact("tariff", {"notice_days = 5": "notice_days = 10", "4 = 50": "4 = 20"})
    assert [(each.point.ppe, each.basis, each.amount) for each in late.owed(year=2026)] == [
        (FLAT, "service_4", Decimal("409.09"))
    ]


def test_classes_and_indices_follow_the_day_on_which_an_interruption_began(late, enact):
    enact("system", {"short = 180": "short = 300"})
    for day in ("2026-11-01", "2026-11-02"):
        late.outage(FAR, f"{day} 08:00", f"{day} 08:04")
    assert [each.duration_class for each in years.interruptions_of_year(late.register, 2026)] == ["long", "short"]
    indices = summary.summary(late.register, Selection(2026)).indices
    assert (indices.saidi["unplanned"], indices.maifi) == (1, Decimal("0.25"))


def test_the_voltage_band_and_the_term_for_answers_are_dated(late, enact):
    enact("system", {"voltage_band = 10": "voltage_band = 5"})
    enact("tariff", {"request_term_days = 14": "request_term_days = 7"})
    late.load("voltage", f"PPE;Data;Odchylenie;Czas;Energia\n{HOME};2026-11-01;10;2;40\n{HOME};2026-11-02;10;2;40")
    late.load(
        "requests",
        "PPE;Rodzaj;Data wpływu;Data załatwienia\n"
        f"{FAR};licznik;2026-10-27;2026-11-06\n{FAR};licznik;2026-11-03;2026-11-13",
    )
    assert [(each.basis, each.day.day, each.amount) for each in late.owed()] == [
        ("voltage", 2, 5),
        ("service_12", 3, Decimal("98.19")),
    ]


@pytest.mark.parametrize("first_day", ["2026-11-01", "2026-11-03"])
def test_regulations_that_overlap_or_leave_a_gap_are_not_loaded(enact, first_day):
    enact("tariff", {}, first_day)
    with pytest.raises(ValueError, match="akt fikcyjny"):
        law_files.shipped()


def test_the_confirmed_prices_are_in_use_from_april_to_march():
    law = law_files.shipped().law
    days = (date(2019, 3, 31), date(2020, 3, 31), date(2020, 4, 1), date(2023, 4, 1))
    assert [price and str(price.price) for price in map(law.price_on, days)] == [None, "194.30", "245.44", None]
