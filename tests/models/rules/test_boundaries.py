"""Both sides of each boundary that the acceptance cases leave out."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from models.rules.calendar import HOUR, term_end
from models.rules.energy import measure, move, reference_day
from models.rules.interruptions import Interruption
from models.rules.records import NO_NOTICE, Breach, Claim, ManualEntry, Price, Reading, Request, VoltageDay
from tests.helpers import at
from tests.models.rules.build import HIGHER, LOW, NOW, law, owed, stage
from tests.models.rules.reference import derive, time_off

THIRTY_HOURS = stage("2025-06-10 08:00", "2025-06-11 14:00")


def test_a_term_ending_on_a_day_off_moves_only_if_the_setting_says_so():
    assert term_end(date(2025, 12, 10), 14, True) == date(2025, 12, 29)  # Christmas Eve is a holiday from 2025.
    assert term_end(date(2024, 12, 10), 14, True) == date(2024, 12, 24)
    assert term_end(date(2025, 12, 10), 14, False) == date(2025, 12, 24)


def test_an_excess_that_ends_at_midnight_had_its_last_day_the_day_before():
    days = [
        owed([stage("2025-06-09 08:00", end)], HIGHER)[0].deadline for end in ("2025-06-11 00:00", "2025-06-11 00:01")
    ]
    assert days == [date(2025, 7, 10), date(2025, 7, 11)]


def test_a_claim_made_during_the_excess_counts_from_its_last_day():
    assert owed([THIRTY_HOURS], claims=[Claim(1, date(2025, 6, 10), "outage")])[0].deadline == date(2025, 7, 11)


def test_events_before_2020_get_no_amount():
    before, after = (owed([stage(f"{day} 08:00", "2020-01-03 08:00")])[0] for day in ("2019-12-31", "2020-01-01"))
    assert (before.amount, before.missing, before.status) == (None, "law", "blocked")
    assert after.amount == Decimal("120.00")


def test_a_missing_price_is_named_before_missing_consumption():
    found = owed([THIRTY_HOURS], LOW._replace(annual_kwh=None), figures=replace(law(), prices=()))[0]
    assert (found.missing, found.amount, found.energy_kwh) == ("price", None, None)


def test_only_an_end_customer_is_paid_for_energy():
    assert owed([THIRTY_HOURS], LOW._replace(end_customer=False)) == []


def test_above_1_kv_only_an_individual_notice_counts():
    public_only = stage(
        "2025-06-10 08:00", "2025-06-10 10:00", True, public_notice=date(2025, 6, 1), individual_notice=NO_NOTICE
    )
    assert owed([public_only], LOW) == []
    assert [(each.basis, each.amount) for each in owed([public_only], HIGHER)] == [("service_5", Decimal("715.55"))]


def test_a_recorded_breach_that_also_arose_by_itself_is_paid_once():
    unannounced = stage("2025-06-10 08:00", "2025-06-10 10:00", True, public_notice=NO_NOTICE)
    assert len(owed([unannounced], breaches=[Breach(1, 4, date(2025, 6, 10))])) == 1


def test_the_settings_change_the_sum_the_rounding_and_the_wage():
    later = stage("2025-08-01 08:00", "2025-08-02 04:00")
    assert [each.amount for each in owed([THIRTY_HOURS, later], figures=law(catastrophic_in_yearly_sum=True))] == [
        30,
        10,
    ]
    assert owed([stage("2025-06-10 08:00", "2025-06-11 10:30")], figures=law(whole_kwh=True))[0].amount == 15
    request = Request(1, "billing", date(2025, 6, 2), date(2025, 6, 18))
    assert owed(requests=[request], figures=law(wage_before_payment=True))[0].amount == Decimal("80.00")


def test_the_reference_day_falls_back_to_a_week_when_all_four_had_interruptions():
    cuts = [Interruption(at(f"2025-06-{day:02} 08:00"), at(f"2025-06-{day:02} 08:04"), False) for day in (23, 16, 9, 2)]
    assert [reference_day(date(2025, 6, 30), cuts[:count], law()).day for count in range(5)] == [23, 16, 9, 2, 23]
    assert reference_day(date(2025, 6, 30), [cuts[0]._replace(end=at("2025-06-23 08:03"))], law()).day == 23


def test_a_piece_moved_into_the_spring_gap_starts_at_the_jump_and_keeps_its_length():
    assert move(at("2025-04-06 02:10"), at("2025-04-06 02:40"), date(2025, 3, 30)) == (
        at("2025-03-30 03:00"),
        at("2025-03-30 03:30"),
    )


def test_where_readings_overlap_the_shorter_counts():
    assert measure([Reading(0, 4 * HOUR, 8_000_000), Reading(HOUR, 2 * HOUR, 5_000_000)], 0, 5 * HOUR)[:2] == (11, HOUR)


def test_a_feed_whose_contract_has_ended_supplies_nothing():
    ended = time_off([], [HIGHER._replace(last_day=date(2025, 1, 31))], law(), NOW)
    assert len(derive([THIRTY_HOURS], [HIGHER], law(), NOW, lambda _day: [ended])) == 1
    assert derive([THIRTY_HOURS], [HIGHER], law(), NOW, lambda _day: [time_off([], [HIGHER], law(), NOW)]) == []


def test_entered_energy_is_shared_by_time_across_a_change_of_price():
    prices = (
        Price(date(2025, 1, 1), date(2025, 6, 11), Decimal(500)),
        Price(date(2025, 6, 12), date(2025, 12, 31), Decimal(1000)),
    )
    outage = stage("2025-06-10 22:00", "2025-06-12 01:00")
    entry = ManualEntry(1, "single_unplanned", outage.start, outage.end, "umowa", Decimal(10))
    found = owed([outage], figures=replace(law(), prices=prices), manual_entries=[entry])[0]
    assert [(line.energy_kwh, line.amount) for line in found.lines] == [
        (Decimal("6.667"), Decimal("33.34")),
        (Decimal("3.333"), Decimal("33.33")),
    ]


@pytest.mark.parametrize(
    ("deviation", "amounts"), [("10", []), ("10.1", ["0.00"]), ("20", ["20.00"]), ("-20.01", ["50.00"])]
)
def test_the_voltage_formula_changes_beyond_delta_u_of_ten(deviation, amounts):
    record = VoltageDay(1, date(2025, 6, 10), Decimal(deviation), Decimal(3), Decimal(40))
    assert [str(each.amount) for each in owed(voltage_days=[record])] == amounts
