"""Weekly verdicts: the dated limits, and the rows that do not count."""

from decimal import Decimal

import pytest

from models.rules import quality
from models.rules.codes import Parameter
from models.rules.interruptions import Interruption
from models.rules.quality import STEP, Blackout, Sample, on_one_circuit
from tests.helpers import at
from tests.models.rules.build import HIGHER, LOW, law

MONDAY = "2025-06-02"


def verdicts(values, count=1008, contract=LOW, cuts=(), first=MONDAY, nominal=230, flagged=()):
    samples = [
        Sample(at(first) + index * STEP, {key: Decimal(value) for key, value in row.items()}, index in flagged)
        for index in range(count)
        if (row := values(index)) is not None
    ]
    found = quality.analyse(samples, Decimal(nominal), contract, cuts, law())
    return {each.parameter: each.outcome for each in found.weeks[0].verdicts}, found


@pytest.mark.parametrize(("outside", "outcome"), [(50, "passed"), (51, "failed")])
def test_a_week_needs_95_percent_of_its_voltages_in_the_band(outside, outcome):
    found, analysis = verdicts(lambda index: {("voltage", "L1"): "264.5" if index < outside else "253"})
    assert found == dict.fromkeys(Parameter, "not_measured") | {"voltage": outcome}
    assert [(each.deviation, each.hours) for each in analysis.days] == [(15, Decimal("8.5"))] * (outcome == "failed")


def test_time_in_interruptions_is_left_out_of_a_week():
    cut = Interruption(at("2025-06-02"), at("2025-06-03"), False)
    assert (
        verdicts(lambda index: {("voltage", ""): "0" if index < 144 else "230"}, cuts=[cut])[0]["voltage"] == "passed"
    )


def test_part_of_a_week_can_fail_but_not_pass():
    assert verdicts(lambda _index: {("voltage", ""): "230"}, 300)[0]["voltage"] == "incomplete"
    assert verdicts(lambda _index: {("voltage", ""): "200"}, 300)[0]["voltage"] == "failed"


@pytest.mark.parametrize(
    ("key", "value", "parameter", "low", "strict"),
    [
        ("pst", "0.9", "flicker", "passed", "failed"),
        ("plt", "1.01", "flicker", "failed", "failed"),
        ("unbalance", "2", "unbalance", "passed", "failed"),
        ("thd", "3", "thd", "passed", "passed"),
        ("h5", "6", "harmonics", "passed", "failed"),
        ("h5", "6", "thd", "not_measured", "failed"),
        ("h29", "0.7", "harmonics", "passed", "failed"),
        ("frequency", "50.5", "frequency", "passed", "passed"),
    ],
)
def test_each_parameter_has_its_groups_limit(key, value, parameter, low, strict):
    found = [
        verdicts(lambda _index: {(key, ""): value}, contract=each)[0][parameter]
        for each in (LOW, HIGHER._replace(connection_group="II"))
    ]
    assert found == [low, strict]


def test_one_frequency_outside_the_outer_band_fails_the_week():
    found = [
        verdicts(lambda index, odd=odd: {("frequency", ""): "50" if index else odd})[0]["frequency"]
        for odd in ("47", "46.9")
    ]
    assert found == ["passed", "failed"]


@pytest.mark.parametrize(("first", "outcome"), [("2023-05-12 23:50", "passed"), ("2023-05-13", "failed")])
@pytest.mark.parametrize("key", ["thd", "h5"])
def test_one_high_thd_fails_a_week_that_begins_under_the_law_of_2023(first, outcome, key):
    def row(index):
        full = {(f"h{order}", ""): 0 for order in range(2, 51)} if key == "h5" else {}
        return full | {(key, ""): "8.01" if index == 1000 else "8"}

    assert verdicts(row, first=first)[0]["thd"] == outcome


@pytest.mark.parametrize(("first", "outcome"), [("2022-06-13", "passed"), (MONDAY, "failed")])
def test_thd_runs_to_order_50_since_2023_whatever_the_analyser_summed(first, outcome):
    row = {(f"h{order}", ""): 9 if order == 47 else 0 for order in range(2, 51)} | {("thd", ""): 0}
    assert verdicts(lambda _index: row, first=first)[0]["thd"] == outcome


@pytest.mark.parametrize(
    ("first", "value", "outcome"),
    [("2022-06-13", "4", "not_measured"), (MONDAY, "1.362", "passed"), (MONDAY, "1.363", "failed")],
)
def test_the_29th_harmonic_has_a_limit_in_low_groups_since_2023(first, value, outcome):
    assert verdicts(lambda _index: {("h29", ""): value}, first=first)[0]["harmonics"] == outcome


@pytest.mark.parametrize(
    ("group", "nominal", "share", "outcome", "days"),
    [
        ("I", 400_000, "1.05", "passed", 0),
        ("I", 400_000, "1.051", "failed", 0),
        ("I", 400_000, "0.9", "passed", 0),
        ("I", 400_000, "1.11", "failed", 7),
        ("I", 230_940, "1.06", "failed", 0),
        ("VI", 231_000, "1.06", "failed", 0),
        ("I", 220_000, "1.1", "passed", 0),
    ],
)
def test_the_band_at_400_kv_ends_at_5_percent(group, nominal, share, outcome, days):
    contract = HIGHER._replace(connection_group=group, voltage="NN")
    row = {("voltage", ""): nominal * Decimal(share)}
    found, analysis = verdicts(lambda _index: row, contract=contract, nominal=nominal)
    assert (found["voltage"], len(analysis.days)) == (outcome, days)


@pytest.mark.parametrize(("voltage", "outcome"), [("nN", "passed"), ("SN", "passed"), ("WN", "failed")])
def test_group_vi_takes_the_limits_of_its_voltage(voltage, outcome):
    contract = LOW._replace(connection_group="VI", voltage=voltage)
    assert verdicts(lambda _index: {("thd", ""): 5}, contract=contract)[0]["thd"] == outcome


def test_disturbed_rows_are_left_out_and_counted_once():
    def row(index):
        volts, hertz = ("11.4", 0) if index < 100 else (150, 40) if index < 200 else (230, 50)
        return {("voltage", "L1"): volts, ("frequency", ""): hertz}

    cut = Interruption(at(MONDAY), at(f"{MONDAY} 01:00"), False)
    found, analysis = verdicts(row, cuts=[cut], flagged=range(50, 200))
    assert (found["voltage"], found["frequency"], analysis.days) == ("passed", "passed", ())
    assert analysis.left_out == {"interruption": 6, "no_supply": 94, "flagged": 100}
    assert (analysis.weeks[0].expected, analysis.weeks[0].left_out, analysis.flagged_outside) == (808, 200, 100)
    assert analysis.blackouts == (Blackout(cut.end, *[at(f"{MONDAY} 16:40")] * 2),)


@pytest.mark.parametrize("other", ["11.5", "230"])
def test_a_row_with_one_live_phase_counts(other):
    found, analysis = verdicts(lambda index: {("voltage", "L1"): 230 * (index > 60), ("voltage", "L2"): other})
    assert (found["voltage"], analysis.left_out) == ("failed", {})


def test_a_blackout_says_when_the_rows_resume():
    volts = {1: 0, 3: 0, 9: 0, 0: 230, 8: 230}
    _found, analysis = verdicts(lambda index: {("voltage", ""): volts[index]} if index in volts else None, 10)
    start = at(MONDAY)
    assert analysis.blackouts == (
        (start + STEP, start + 4 * STEP, start + 8 * STEP),
        (start + 9 * STEP, start + 10 * STEP, None),
    )


@pytest.mark.parametrize("quantity", ["pst", "plt"])
def test_flicker_leaves_out_the_two_hours_of_a_flagged_row(quantity):
    flagged = range(5, 240, 24)

    def row(index):
        if quantity == "pst":
            return {("pst", ""): 9 if index in flagged else "0.5"}
        return {} if index % 12 else {("plt", ""): 9 if index - 7 in flagged else "0.5"}

    assert verdicts(row, flagged=flagged)[0]["flicker"] == "passed"
    assert verdicts(row)[0]["flicker"] == "failed"


@pytest.mark.parametrize(
    ("between_phases", "kept"), [(False, {("pst", "L1")}), (True, {("pst", "L1-L2"), ("plt", "L1-L2")})]
)
def test_flicker_is_judged_on_the_same_circuit_as_the_voltage(between_phases, kept):
    values = dict.fromkeys([("pst", "L1"), ("pst", "L1-L2"), ("plt", "L1-L2")], Decimal(1))
    (sample,) = on_one_circuit([Sample(at(MONDAY), values)], between_phases)
    assert set(sample.values) == kept
