import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import Plant
from glpea_core.model import projection as module
from glpea_core.model.repair import random_plans, repair
from tests.helpers import (
    assert_feasible,
    plants,
    reference_plant,
    small_plant,
    small_smelter,
    smelters,
)


def bisection(plant, z):
    """Algorithm 1 as the paper has it, with its two slips corrected."""
    low, high = (z - plant.upper).min(), (z - plant.lower).max()
    for _ in range(200):
        theta = (low + high) / 2
        if np.clip(z - theta, plant.lower, plant.upper).sum() > plant.total:
            low = theta
        else:
            high = theta
    return np.clip(z - theta, plant.lower, plant.upper)


def test_a_hand_worked_projection():
    # Three cells give up 20 t each; the fourth stays at its upper bound.
    repaired = repair(small_plant(), np.array([[90.0, 50], [70, 80]]))
    np.testing.assert_allclose(repaired, [[70, 30], [50, 30]])


@pytest.mark.parametrize("newton_steps", [0, 6])
@given(plant=plants(), noise=st.sampled_from([1, 500, 1e5]))
def test_repair_agrees_with_bisection(newton_steps, plant, noise):
    z = plant.upper / 2 + np.random.default_rng(0).normal(0, noise, (6, *plant.shape))
    before = z.copy()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_NEWTON_STEPS", newton_steps)
        repaired = repair(plant, z)
    assert_feasible(plant, repaired)
    np.testing.assert_allclose(repaired, [bisection(plant, plan) for plan in z], atol=1e-6)
    np.testing.assert_allclose(repair(plant, repaired), repaired, atol=1e-6)
    np.testing.assert_array_equal(z, before)


@settings(max_examples=60)
@given(smelters(months=6), st.sampled_from([1, 300, 1e5]))
def test_any_plan_is_made_feasible_and_a_feasible_one_is_left_alone(plant, noise):
    rng = np.random.default_rng(0)
    starts = random_plans(plant, 8, rng)
    z = starts + rng.normal(0, noise, starts.shape)
    before = z.copy()
    repaired = repair(plant, z, starts)
    assert_feasible(plant, [*starts, *repaired])
    np.testing.assert_array_equal(z, before)
    feasible = np.array([*repaired, plant.feasible_plan])
    np.testing.assert_allclose(
        repair(plant, feasible, np.full(plant.shape, -1)), feasible, atol=1e-5
    )


def test_a_stop_that_is_too_short_is_lengthened():
    plant = small_smelter(demand=[100, 60, 60, 120])
    repaired = repair(plant, np.array([[80, 0], [39, 60], [90, 60], [80, 60]]))
    np.testing.assert_allclose(repaired, [[80, 0], [0, 60], [0, 60], [80, 60]])


def test_a_month_over_its_power_limit_shrinks_towards_the_minimum_loads():
    # February's minimum loads use 1,590 MWh and its capacities 2,040: the limit lies halfway.
    plant = small_smelter(demand=[160, 142.5, 160, 160], power_limit=[None, 1815, None, None])
    np.testing.assert_allclose(repair(plant, plant.upper)[1], [90, 52.5])


def test_what_the_yard_cannot_hold_is_made_later():
    plant = small_plant(demand=[40, 120], max_stock=40)
    np.testing.assert_allclose(repair(plant, np.array([[100, 60], [0, 0]])).sum(axis=1), [80, 80])


def test_a_plan_past_repair_gives_way_to_the_fallback_or_the_plants_own():
    plant = small_smelter()
    parents = random_plans(plant, 2, np.random.default_rng(0))
    all_stopped = np.zeros((3, 8))
    np.testing.assert_array_equal(
        repair(plant, all_stopped, parents), parents[[0, 1, 0]].reshape(3, 8)
    )
    np.testing.assert_array_equal(repair(plant, all_stopped)[2], plant.feasible_plan.ravel())


def test_random_starts_differ_in_their_stops():
    plant = reference_plant("smelter")
    plans = random_plans(plant, 50, np.random.default_rng(0))
    assert_feasible(plant, plans)
    assert len(np.unique(plans > 0, axis=0)) >= 40


def test_a_plant_with_one_feasible_pattern_gets_its_starts():
    # Furnaces of 1, 2, 4 ... t run flat out or not at all, so the demand spells the pattern.
    capacity, pattern = 2.0 ** np.arange(14), np.arange(14) % 3 == 0
    plant = Plant(
        *(capacity, [30], [[0] * 14], [capacity @ pattern], [1], [[12] * 14]),
        min_load=capacity,
        can_stop=True,
    )
    plans = random_plans(plant, 20, np.random.default_rng(0))
    np.testing.assert_allclose(plans[:, 0], np.tile(capacity * pattern, (20, 1)))
