"""Repair and the searches under `max_restarts` and `min_running`."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from glpea_core import InputError, Plant, optimize, preset
from glpea_core.model.repair import random_plans, repair
from glpea_core.search.run import SEARCHES
from tests.helpers import assert_feasible, reference_plant, smelters
from tests.search.test_rules import feasible_run

pytestmark = pytest.mark.filterwarnings("error")


def twins(*patterns, **rules):
    """Furnaces of 50 to 100 t, and a plan that makes 75 t at each "1" of their patterns."""
    plan = 75.0 * np.array([[*map(int, pattern)] for pattern in patterns]).T
    months, furnaces = plan.shape
    plant = Plant(
        *([100] * furnaces, [30] * months, np.zeros(plan.shape), plan.sum(axis=1), [1] * months),
        factors=np.full(plan.shape, 12),
        min_load=[50] * furnaces,
        can_stop=True,
        **rules,
    )
    return plant, plan


def repaired(*patterns, **rules):
    plant, plan = twins(*patterns, **rules)
    mended = repair(plant, plan, fallback=np.full(plan.shape, np.nan))
    assert_feasible(plant, [mended])
    return ["".join(f"{made > 0:d}" for made in column) for column in mended.T]


def test_the_shortest_stop_is_dropped_first():
    assert repaired("110111", "100011", max_restarts=1) == ["111111", "100011"]


def test_two_stops_become_one_where_the_run_between_them_is_shorter():
    assert repaired("100010001", "1" * 9, max_restarts=1) == ["100000001", "1" * 9]


def test_a_run_that_min_running_needs_is_kept():
    rules = {"max_restarts": 1, "min_running": [0, 0, 0, 2, 0, 0, 0, 0]}
    assert repaired("10010001", "11111111", **rules) == ["11110001", "11111111"]


def test_a_stop_that_the_power_limit_needs_is_kept():
    rules = {"max_restarts": 1, "power_use": 1, "power_limit": [None, None, 99, *[None] * 4]}
    assert repaired("1101111", "1111001", **rules) == ["1101111", "1111111"]


def test_too_few_furnaces_are_made_up_without_cutting_a_stop_in_two():
    assert repaired("10001", "11001", min_running=[0, 0, 1, 0, 0]) == ["10001", "11101"]


def test_what_is_left_of_a_stop_goes_if_it_is_too_short():
    rules = {"min_running": [0, 0, 0, 2], "min_stop": 2}
    assert repaired("1100", "1111", **rules) == ["1111", "1111"]


def test_restarts_in_months_that_are_over_do_not_count():
    rules = {"max_restarts": 1, "actual": [[0, 75], [75, 75]]}
    assert repaired("01101", "11111", **rules) == ["01101", "11111"]


@st.composite
def limited_smelters(draw):
    plant = draw(smelters(months=6, stops=True))
    months = len(plant.months)
    running = draw(st.lists(st.integers(0, len(plant.names)), min_size=months, max_size=months))
    most = draw(st.sampled_from([None, 0, 1, 2, 3]))
    with suppress(InputError):
        return plant.replace(
            max_restarts=most,
            min_running=np.minimum(running, (plant.upper > 0).sum(axis=1))
            * draw(st.integers(0, 1)),
        )
    return assume(False)


@settings(max_examples=25)
@given(limited_smelters(), st.sampled_from([300, 1e5]))
def test_any_plan_is_brought_within_the_limits_and_one_within_them_is_left_alone(plant, noise):
    rng = np.random.default_rng(0)
    starts = random_plans(plant, 6, rng)
    mended = repair(plant, starts + rng.normal(0, noise, starts.shape), starts)
    assert_feasible(plant, [*starts, *mended])
    assert plant.is_feasible(mended).all()
    np.testing.assert_allclose(repair(plant, mended, np.full(plant.shape, -1)), mended, atol=1e-5)


@pytest.fixture(scope="module")
def tight():
    return reference_plant("smelter").replace(max_restarts=3, min_running=4)


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_every_search_keeps_tight_limits(algorithm, tight):
    for plan in feasible_run(tight, algorithm, population=12, generations=5).plans:
        running = np.vstack([np.ones(7), plan > 0])
        assert running.sum(axis=1).min() >= 4
        assert (np.diff(running, axis=0) < 0).sum() <= 3


def test_random_starts_differ_under_tight_limits(tight):
    plans = random_plans(tight, 40, np.random.default_rng(0))
    assert len(np.unique(plans > 0, axis=0)) >= 20


@pytest.mark.slow
def test_glpea_plus_comes_near_the_solvers_extremes_under_tight_limits(tight):
    cleanest, cheapest = (preset(tight, name) for name in ("lowest-co2", "lowest-cost"))
    found = optimize(tight, "glpea-plus", population=40, generations=150).objectives.min(axis=0)
    assert found[0] - cleanest.co2 < 0.2 * (cheapest.co2 - cleanest.co2)
    assert found[1] - cheapest.cost < 0.2 * (cleanest.cost - cheapest.cost)
