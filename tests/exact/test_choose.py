import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import InputError, Plan, choose, improve, optimize, preset
from glpea_core.exact.choose import PRESETS, presets
from glpea_core.model.repair import repair
from tests.exact.oracle import assert_optimal, least
from tests.helpers import assert_feasible, awkward_plants, plants, reference_plant, small_plant


@pytest.mark.parametrize(
    ("wish", "tonnes"),
    [
        ({}, [[0, 60], [90, 30]]),  # Fill the cleanest cells first.
        ({"max_penalty": 0}, [[60, 60], [30, 30]]),  # A makes 60 t a month early.
        ({"max_penalty": 250}, [[35, 60], [55, 30]]),
        # Being a tonne late saves 2 t of CO2 and costs 10, so the price that tips it is 5.
        ({"carbon_price": 4.9}, [[60, 60], [30, 30]]),
        ({"carbon_price": 5.1}, [[0, 60], [90, 30]]),
        ({"max_co2": 2100, "minimize": "penalty"}, [[30, 60], [60, 30]]),
    ],
)
def test_hand_worked_optima(wish, tonnes):
    np.testing.assert_allclose(choose(small_plant(), **wish).tonnes, tonnes, atol=1e-3)


def test_a_hand_worked_spread_limit():
    # B would make 90 of the 120 t. A spread of 10 allows it 70, and January gives up the rest.
    plan = choose(small_plant(demand=[60, 60], penalty=[0, 0]), max_spread=10)
    np.testing.assert_allclose(plan.tonnes, [[0, 40], [50, 30]], atol=1e-3)


def test_limits_are_kept_to_the_last_digit():
    plan = choose(reference_plant(), max_penalty=0, max_spread=900)
    assert plan.penalty == 0
    assert 899.99 < plan.spread <= 900
    assert_optimal(plan)


@pytest.mark.parametrize("price", [0, 60, 2000])
def test_a_carbon_price_matches_highs(price):
    plant = reference_plant("m7i12")
    plan = choose(plant, carbon_price=price)
    assert price * plan.co2 + plan.penalty == pytest.approx(least(plant, (price, 1, 0)), rel=1e-8)
    assert_optimal(plan)


@pytest.mark.parametrize(
    "limits",
    [
        {"max_co2": 500_000},
        {"max_spread": 10},
        {"max_penalty": -1},
        {"max_co2": 531_000, "max_penalty": 0},
        {"max_co2": 532_500, "max_penalty": 0, "max_spread": 1500},
    ],
)
def test_an_impossible_limit_names_the_nearest_one(limits):
    plant = reference_plant()
    with pytest.raises(InputError) as caught:
        choose(plant, **limits)
    problem = caught.value.problems[0]
    name = next(n for n in limits if n[4:] in problem.lower())
    nearest = float(re.search(r"met is ([\d,]+(\.\d+)?)", problem)[1].replace(",", ""))
    assert_feasible(plant, choose(plant, **{**limits, name: nearest}).tonnes)
    with pytest.raises(InputError):
        choose(plant, **{**limits, name: nearest - 1.5})


def test_wrong_arguments_are_all_listed():
    with pytest.raises(InputError) as caught:
        choose(small_plant(), max_spred=1, max_co2=float("nan"), carbon_price=-1)
    assert len(caught.value.problems) == 3


@given(plants(), st.integers(0, 9))
def test_any_plan_improves_to_an_optimal_one_that_is_no_worse(plant, seed):
    plan = Plan(plant, repair(plant, np.random.default_rng(seed).uniform(plant.lower, plant.upper)))
    better = improve(plant, plan)
    assert_feasible(plant, better.tonnes)
    assert (better.figures <= plan.figures + 1e-7 * plant.total).all()
    assert_optimal(better)
    assert improve(plant, better).co2 == pytest.approx(better.co2, rel=1e-5)


def test_glpeas_plans_improve():
    plant = reference_plant()
    front = optimize(plant, generations=50, population=20)
    for index in range(len(front)):
        better = improve(plant, front.plans[index])
        assert (better.objectives <= front.objectives[index]).all()
        assert better.co2 < front[index].co2 - 100


def test_a_plan_that_breaks_the_rules_gets_the_nearest_feasible_one():
    plant = small_plant(demand=[180, 45])
    better = improve(plant, [[120, 60], [15, 30]])
    assert_feasible(plant, better.tonnes)
    assert better.penalty == pytest.approx(200)


@pytest.mark.parametrize("plant", awkward_plants().values(), ids=awkward_plants())
def test_presets_are_optimal_for_awkward_plants(plant):
    for name in PRESETS:
        plan = preset(plant, name)
        assert_feasible(plant, plan.tonnes)
        if name == "on-time" and not plant.penalty.any():  # A late plan is cleaner for nothing.
            assert plan.late == 0
        else:
            assert_optimal(plan)


def test_each_preset_is_best_at_its_own_goal():
    plant = reference_plant()
    figures = np.array([preset(plant, name).figures for name in presets(plant)])
    np.testing.assert_allclose(figures.diagonal(), figures.min(axis=0), atol=1e-3)
    assert (figures[3] < figures.max(axis=0)).all()


def test_replanning_keeps_actual_output_even_above_capacity():
    plan = choose(small_plant(actual=[[110, 20]]))
    np.testing.assert_allclose(plan.tonnes, [[110, 20], [20, 30]])


@given(plants(), st.sampled_from(list(PRESETS)))
def test_an_optimum_in_whole_tonnes_is_feasible(plant, name):
    assert_feasible(plant, preset(plant, name, whole=True).tonnes)


@pytest.mark.parametrize(("penalty", "spread"), [(0, 1200), (100_000, 1500), (2_000_000, 800)])
def test_whole_tonnes_keep_the_limits_at_little_cost(penalty, spread):
    best = choose(reference_plant(), max_penalty=penalty, max_spread=spread)
    whole = choose(reference_plant(), max_penalty=penalty, max_spread=spread, whole=True)
    assert (whole.tonnes % 1 == 0).all()
    assert (whole.figures <= [best.co2 + 150, penalty, spread]).all()
