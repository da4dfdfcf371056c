"""Every plan that a search makes keeps the smelter's rules, as `tests.plain` states them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import InputError, Plant, optimize
from glpea_core.search.run import SEARCHES, search
from glpea_core.search.settings import Settings
from tests import plain
from tests.helpers import assert_feasible, reference_plant, small_smelter, smelters

pytestmark = pytest.mark.filterwarnings("error")
EVERY_SEARCH = pytest.mark.parametrize("algorithm", SEARCHES)
SLIDER = st.sampled_from([0.3, 0, 1])


def feasible_run(plant, algorithm, **options):
    """The front, once the random starts, every child and the front's scores have been checked."""
    seen = []
    front = search(plant, algorithm, Settings(**options), watch=lambda _, g: seen.append(g))
    assert_feasible(plant, np.concatenate([seen[0].parents.plans, *(g.children for g in seen)]))
    assert_feasible(plant, front.plans)
    scores = [plain.objectives(plant, plan) for plan in front.plans]
    np.testing.assert_allclose(front.objectives, scores, rtol=1e-9, atol=1e-3)
    return front


@pytest.mark.slow
@EVERY_SEARCH
@settings(max_examples=40)
@given(
    plant=smelters(months=6),
    options=st.fixed_dictionaries(
        {"population": st.integers(2, 12), "seed": st.integers(0, 99)}
        | dict.fromkeys(("gsr", "beta", "dr", "pc", "pm"), SLIDER)
    ),
)
def test_on_any_plant_and_at_any_setting(plant, algorithm, options):
    feasible_run(plant, algorithm, generations=5, **options)


@EVERY_SEARCH
def test_on_a_smelter_with_a_past_and_locks(algorithm):
    plant = reference_plant("smelter")
    locked = np.full(plant.shape, np.nan)
    locked[7, 1], locked[9, 2] = 0, 100
    past = plant.feasible_plan[:3] * [1.05, 0.5, 1, 1, 1, 1, 1]
    front = feasible_run(
        plant.replace(actual=past, locked=locked), algorithm, population=16, generations=8
    )
    assert (front.plans[:, :3] == past).all()
    assert (front.plans[:, [7, 9], [1, 2]] == [0, 100]).all()


@pytest.mark.slow
def test_with_the_mixture_as_printed():
    feasible_run(small_smelter(), "glpea", population=12, generations=3, mixture="scikit-learn")


def binary_plant(demand):
    """Furnaces of 1, 2, 4 ... t run flat out or not at all, so the demand spells the pattern."""
    capacity = 2.0 ** np.arange(14)
    return Plant(
        capacity, [30], [[0] * 14], [demand], [1], [[12] * 14], min_load=capacity, can_stop=True
    )


@EVERY_SEARCH
def test_one_feasible_pattern_in_sixteen_thousand(algorithm):
    front = feasible_run(binary_plant(0b10010010110101), algorithm, population=10, generations=3)
    assert ["".join(f"{made > 0:d}" for made in plan[0, ::-1]) for plan in front.plans] == [
        "10010010110101"
    ]


@EVERY_SEARCH
def test_with_no_yard_and_no_power_to_spare(algorithm):
    """Only B and then only A make these months' orders, and January has power for B alone."""
    stock = {"opening_stock": 0, "closing_stock": 0, "max_stock": 0}
    plant = small_smelter(demand=[50, 50, 90, 90], power_limit=[700, 700, 1080, 1080], **stock)
    front = feasible_run(plant, algorithm, population=10, generations=5)
    np.testing.assert_allclose(front.plans, [[[0, 50], [0, 50], [90, 0], [90, 0]]], atol=1e-5)


@EVERY_SEARCH
def test_a_plant_that_falls_short_makes_all_it_can(algorithm):
    with pytest.raises(InputError, match="power"):
        small_smelter(power_limit=[700] * 4)
    plant = small_smelter(power_limit=[700] * 4, allow_shortfall=True)
    front = feasible_run(plant, algorithm, population=10, generations=3)
    np.testing.assert_allclose(front.plans, [[[0, 50]] * 4], atol=1e-4)


def test_an_impossible_plant_is_explained_before_any_search():
    with pytest.raises(InputError, match=r"allow no plan of that size.* 0\.5 t short"):
        optimize(binary_plant(100.5), "glpea-plus")
