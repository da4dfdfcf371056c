import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import InputError, Plan, business_as_usual
from glpea_core.tracking.baseline import next_baseline
from glpea_core.tracking.rolling import roll
from glpea_core.tracking.variance import measured_co2, variance
from glpea_io import tracking_sentences as said
from tests.helpers import plants, small_plant, small_smelter

APPROVED = Plan(small_plant(), [[80, 40], [40, 20]])


def test_a_miss_worked_by_hand():
    """January's plan has 1,560 t of CO2, 13 a tonne. B made less, and A was dirtier."""
    plant = small_plant(actual=[[80, 30]])
    miss = variance(APPROVED, plant, [[14.5, np.nan]])
    assert (miss.output, miss.co2, miss.split) == (-10, -70, (-130, 20, 40))
    assert measured_co2(Plan(plant, [[80, 30], [40, 30]]), [[14.5, np.nan]]) == 1490 + 780
    assert said.progress(APPROVED, plant, miss) == "After 1 month, output is 10 t behind plan."
    assert said.co2_miss(miss) == (
        "CO2 so far is 70 t below plan. Output accounts for −130 t, the mix of furnaces and months "
        "for +20 t, and emission factors for +40 t. The history has the CO2 of 1 of 2 "
        "furnace-months. The rest is worked out from the plant's factors."
    )
    with pytest.raises(InputError, match="1 months by 2 furnaces"):
        variance(APPROVED, plant, [1, 2, 3])


def test_furnaces_are_matched_by_name_and_months_by_the_calendar():
    later = roll(small_plant(actual=[[80, 40]])).replace(names=["C", "A"], actual=[[5, 45]])
    miss = variance(APPROVED, later)
    assert (miss.months, miss.names) == (("2027-02",), ("C", "A", "B"))
    assert (miss.planned.tolist(), miss.actual.tolist()) == ([[0, 40, 20]], [[5, 45, 0]])
    assert said.progress(APPROVED, later, miss) == "In Feb 2027, output was 10 t behind plan."
    assert said.unplanned(APPROVED, later).startswith("No plan is approved yet for Mar 2027.")


def test_months_that_were_over_at_the_approval_are_not_counted_as_on_plan():
    plant = small_plant(actual=[[70, 40]])
    second = Plan(plant, [[70, 40], [50, 20]])
    assert said.progress(second, plant, variance(second, plant)) is None
    plant = small_plant(actual=[[70, 40], [50, 20]])
    assert (
        said.progress(second, plant, variance(second, plant)) == "In Feb 2027, output was on plan."
    )


@settings(max_examples=12)
@given(plants(), st.integers(0, 99))
def test_the_parts_add_up_and_each_cause_alone_moves_only_its_own(plant, seed):
    rng, approved = np.random.default_rng(seed), business_as_usual(plant)
    planned = approved.tonnes[: rng.integers(1, len(plant.months) + 1)]
    factors = plant.factors[: len(planned)]

    def miss(actual, measured=None):
        return variance(approved, plant.replace(actual=actual, allow_shortfall=True), measured)

    actual, measured = rng.uniform(0, 900, planned.shape), rng.uniform(9, 15, planned.shape)
    any_miss = miss(actual, measured)
    assert sum(any_miss.split) == pytest.approx((actual * measured - planned * factors).sum())
    assert sum(said.rounded_split(any_miss)) == round(any_miss.co2)
    assert miss(0.9 * planned).split[1:] == pytest.approx((0, 0), abs=1e-6)
    assert miss(planned[:, ::-1]).split[::2] == pytest.approx((0, 0), abs=1e-6)
    assert miss(planned, measured).split[:2] == pytest.approx((0, 0), abs=1e-6)


def test_the_baseline_stands_still_until_it_no_longer_fits():
    plant = small_smelter()
    own = Plan(plant, [[100, 0], [100, 0], [100, 45], [95, 0]])
    assert next_baseline(own, plant.replace(actual=[[80, 45]])) == (own, True)
    dearer, is_same = next_baseline(own, plant.replace(power_price=[60, 50, 30, 30]))
    assert (is_same, dearer.cost - own.cost) == (True, 100 * 12 * 10)
    other, is_same = next_baseline(own, plant.replace(demand=[100, 100, 120, 140]))
    assert (is_same, other.tonnes.sum()) == (False, pytest.approx(460))
