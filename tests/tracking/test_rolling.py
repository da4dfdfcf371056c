import numpy as np
import pytest
from hypothesis import given, settings

from glpea_core import Plan, Plant
from glpea_core.tracking.rolling import roll
from tests.helpers import reference_plant, small_plant, small_smelter, smelters


def test_the_smelter_moves_on_by_a_quarter():
    old = reference_plant("smelter").replace(start="2027-01")
    actual = [[300, 500, 900, 950, 0, 0, 0], [0, 0, 900, 950, 0, 0, 500], [500, 0, 0, 950, 0, 0, 0]]
    locked = np.full(old.shape, np.nan)
    locked[[0, 6], 0] = 300, 450
    new = roll(old := old.replace(actual=actual, locked=locked, allow_shortfall=True))
    assert (new.months[0], new.months[-1], len(new.actual)) == ("2027-04", "2028-03", 0)
    assert new.opening_stock == 3000 + 6450 - 8800
    assert new.stopped_for.tolist() == [0, 2, 1, 0, 3, 3, 1]
    for name in ("demand", "penalty", "factors", "power_price", "power_limit"):
        np.testing.assert_array_equal(getattr(new, name), np.roll(getattr(old, name), -3, axis=0))
    assert new.days[-3:].tolist() == [31, 29, 31]
    assert (new.maintenance[:9] == old.maintenance[3:]).all()
    assert (new.maintenance[9:] == 1).all()
    assert np.argwhere(new.locked >= 0).tolist() == [[3, 0]]
    copied = "maintenance", "demand", "penalty", "factors", "power_price", "power_limit"
    assert new.assumed == dict.fromkeys(copied, ["2028-01", "2028-02", "2028-03"])  # noqa: RUF024


def test_tonnes_owed_are_due_at_once_and_are_no_order_of_next_year():
    year = Plant([200], [30] * 12, [[0]] * 12, range(100, 112), [1] * 12, [[12]] * 12)
    owing = roll(year.replace(actual=[[70]]))
    assert (owing.opening_stock, owing.demand[0], owing.demand[-1]) == (0, 101 + 30, 100)
    caught_up = roll(owing.replace(actual=[[140]]))
    assert (caught_up.opening_stock, caught_up.demand[0], caught_up.demand[-1]) == (9, 102, 101)


def test_a_short_plan_that_is_all_over_goes_on_from_its_last_month():
    over = small_plant(
        actual=[[80, 40], [30, 30]], assumed={"demand": ["2027-01"], "capacity": "A"}
    )
    new = roll(over)
    assert (new.months, new.demand.tolist()) == (("2027-03", "2027-04"), [60, 60])
    assert new.maintenance.tolist() == [[0, 0], [0, 0]]
    assert (new.assumed["demand"], new.assumed["capacity"]) == (["2027-03", "2027-04"], ["A"])
    assert roll(new) is new


@pytest.mark.parametrize("over", [5, 14])
def test_a_long_plan_copies_the_same_month_of_the_latest_year(over):
    demand = np.arange(14)
    plant = Plant([50], [30] * 14, [[5]] * 14, demand, [1] * 14, [[12]] * 14)
    new = roll(plant.replace(actual=demand[:over, None]))
    expected = [*range(14), *range(2, 14), 2, 3]
    assert new.demand.tolist() == expected[over : over + 14]
    assert (new.maintenance == 5).all()


def test_a_stop_under_way_runs_its_course_and_a_shortfall_is_allowed():
    new = roll(small_smelter(actual=[[0, 60]], demand=[100, 10, 100, 160], closing_stock=0))
    assert (new.stopped_for.tolist(), new.upper[0].tolist()) == ([1, 0], [0, 60])
    assert not new.allow_shortfall
    assert roll(small_plant(actual=[[90, 60]], demand=[0, 270])).shortfall == 100


@settings(max_examples=15)
@given(smelters())
def test_what_was_still_to_make_stays_feasible_in_the_same_months(plant):
    plan = Plan(plant, plant.feasible_plan)
    over = max(len(plant.actual), 1)
    new = roll(plant.replace(actual=plan.tonnes[:over], max_stock=None, power_limit=None))
    left = len(plant.months) - over
    tonnes = np.vstack([plan.tonnes[over:], np.zeros((over, len(plant.names)))])
    np.testing.assert_allclose(new.backlog(tonnes)[:left], plan.backlog[over:], atol=1e-6)
    assert (new.running(tonnes)[:left] == plan.running[over:]).all()
    assert not new.short_stops(tonnes)[:left].any()
