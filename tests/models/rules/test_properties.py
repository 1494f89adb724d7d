"""What must hold for any log of outages."""

from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from models.rules.calendar import FOREVER, HOUR, MINUTE, day_of
from models.rules.interruptions import Interruption
from models.rules.records import Reading, Stage
from tests.helpers import at
from tests.models.rules import build
from tests.models.rules.build import HIGHER, LOW, NOW, law, owed
from tests.models.rules.reference import derive, excesses, next_limit

STEP = 30 * MINUTE
ORIGINS = [at(day) for day in ("2025-03-22", "2025-06-02", "2025-10-18", "2025-12-22")]


@st.composite
def logs(draw):
    """Crowded enough to overlap, around both clock changes and New Year."""
    origin = draw(st.sampled_from(ORIGINS))
    spans = draw(st.lists(st.tuples(st.integers(0, 700), st.integers(1, 70), st.booleans()), min_size=1, max_size=14))
    return [Stage(origin + start * STEP, origin + (start + length) * STEP, planned) for start, length, planned in spans]


contracts = st.sampled_from(
    [LOW, HIGHER._replace(single_planned=Decimal(4), yearly_unplanned=Decimal(6), yearly_planned=Decimal(10))]
)


def figures(found):
    return [(each.basis, each.day, each.excess.periods, each.amount, each.lines) for each in found]


@given(logs())
def test_interruptions_cover_exactly_the_time_without_supply(stages):
    cuts, _over, _late = build.derive(stages, LOW, law(), NOW)
    assert all(earlier.end <= later.start for earlier, later in pairwise(cuts))
    assert {at for each in cuts for at in range(each.start, each.end, STEP)} == {
        at for each in stages for at in range(each.start, each.end, STEP)
    }


@given(logs(), contracts, st.booleans())
def test_no_moment_is_paid_twice(stages, contract, catastrophic):
    found = owed(stages, contract, figures=law(catastrophic_in_yearly_sum=catastrophic))
    paid = sorted((line.start, line.end) for each in found for line in each.lines)
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(paid))
    assert sum(end - start for start, end in paid) == sum(each.excess.length for each in found)


@given(logs())
def test_excess_agrees_with_counting_half_hour_by_half_hour(stages):
    (cuts, found, _late), counted, used = build.derive(stages, LOW, law(), NOW), {}, {}
    for each in cuts:
        single, yearly = (16 * HOUR, 35 * HOUR) if each.planned else (24 * HOUR, 48 * HOUR)
        for moment in range(each.start, each.end, STEP):
            key = (day_of(moment).year, each.planned)
            used[key] = used.get(key, 0) + STEP * (each.length <= 24 * HOUR)
            if moment - each.start >= single:
                counted[moment] = f"single_{each.kind}"
            elif each.length <= 24 * HOUR and used[key] > yearly:
                counted[moment] = f"yearly_{each.kind}"
    assert {
        moment: each.basis for each in found for period in each.periods for moment in range(*period, STEP)
    } == counted


@given(logs(), contracts, st.randoms())
def test_row_order_does_not_matter(stages, contract, random):
    assert figures(owed(random.sample(stages, len(stages)), contract)) == figures(owed(stages, contract))


@given(logs(), contracts, st.data())
def test_splitting_an_outage_in_two_changes_nothing(stages, contract, data):
    first, *rest = stages
    middle = data.draw(st.integers(first.start + 1, first.end - 1))
    assert figures(owed([first._replace(end=middle), first._replace(start=middle), *rest], contract)) == figures(
        owed(stages, contract)
    )


@given(logs(), contracts, st.randoms())
def test_lines_add_up_on_a_pocket_calculator(stages, contract, random):
    origin = min(each.start for each in stages) // HOUR * HOUR - 8 * 24 * HOUR
    seed = random.randrange(1, 10**6)
    readings = [
        Reading(moment, moment + HOUR, moment // HOUR * seed % 3_000_000)
        for moment in range(origin, origin + 400 * HOUR, HOUR)
    ]
    for each in owed(stages, contract, readings):
        assert each.amount == sum(line.amount for line in each.lines)
        for line in each.lines:
            assert line.amount == (line.energy_kwh * line.multiplier * line.price / 1000).quantize(
                Decimal("0.01"), ROUND_HALF_UP
            )


@given(logs(), contracts, st.integers(0, 700), st.booleans())
def test_the_longest_safe_duration_adds_no_excess(stages, contract, offset, planned):
    others = derive([each._replace(planned=planned) for each in stages], [contract], law(), FOREVER)
    start = others[0].start + offset * STEP + MINUTE
    if any(each.start <= start <= each.end for each in others):
        return
    safe, _basis = next_limit(Interruption(start, start + 1, planned), others, contract, law())

    def over(cuts):
        return sum(each.length for each in excesses(cuts, [contract], law()))

    if not any(start < each.start <= safe + MINUTE for each in others) and safe > start:
        assert over(sorted([*others, Interruption(start, safe, planned)])) == over(others)
        assert over(sorted([*others, Interruption(start, safe + 1000, planned)])) != over(others) or _basis.startswith(
            "yearly"
        )
