"""The smelter's rules and costs on one plan."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given

from glpea_core import InputError, Plan, Plant
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.formatting import money
from glpea_core.model.violations import (
    cautions,
    shortfall_by_month,
    unavoidable_backlog,
    violations,
)
from tests import plain
from tests.helpers import assert_feasible, reference_plant, small_plant, small_smelter, smelters


def test_costs_of_a_hand_worked_plan():
    plan = Plan(small_smelter(), [[0, 60], [0, 60], [100, 60], [100, 60]])
    assert plan.owed.tolist() == [0, 40, 0, 0]
    assert plan.stock.tolist() == [0, 0, 0, 40]
    assert plan.power.tolist() == [840, 840, 2040, 2040]
    assert plan.costs == {
        "Late delivery": 40 * 300,
        "Stock": 40 * 5,
        "Power": 2 * 840 * 50 + 2 * 2040 * 30,
        "Restarts": 2000,
    }
    assert (plan.cost, plan.penalty) == (220_600, 12_000)
    assert violations(plan) == []


@pytest.mark.parametrize(
    ("made", "stopped_for", "restarts"),
    [([1, 0, 1, 0], 0, 2), ([1, 1, 1, 0], 0, 1), ([1, 1, 1, 1], 3, 1), ([0, 0, 0, 0], 3, 0)],
)
def test_a_last_stop_owes_its_restart(made, stopped_for, restarts):
    plant = small_smelter(stopped_for=[0, stopped_for])
    assert Plan(plant, np.outer(made, [0, 50])).restarts[1] == restarts


def test_a_month_wholly_in_maintenance_is_no_stop():
    plant = small_smelter(maintenance=[[0, 0], [30, 0], [0, 0], [0, 0]])
    plan = Plan(plant, [[100, 0], [0, 60], [80, 60], [80, 60]])
    assert plan.running[:, 0].all()
    assert plan.restarts.tolist() == [0, 1]
    assert violations(plan) == []


def test_fair_loads_follow_the_available_capacity():
    assert small_plant(balance="utilisation").target == pytest.approx(np.array([200, 90]) * 18 / 29)


@given(smelters())
def test_scores_and_verdicts_are_those_of_plain_loops(plant):
    assert_feasible(plant, plant.feasible_plan)
    rng = np.random.default_rng(0)
    swapped = np.where(rng.random((12, *plant.shape)) < 0.15, plant.upper, plant.feasible_plan)
    plans = np.where(rng.random(swapped.shape) < 0.15, 0, swapped)
    for plan, objectives in zip(plans, plant.evaluate(plans), strict=True):
        assert objectives == pytest.approx(plain.objectives(plant, plan), abs=1e-3)
        assert plant.cost_parts(plan) == pytest.approx(plain.costs(plant, plan), abs=1e-3)
        good = not plain.broken(plant, plan) and plan.sum() == pytest.approx(plant.total)
        assert plant.is_feasible(plan) == good == (not violations(Plan(plant, plan)))


def test_each_broken_rule_is_named():
    found = violations(Plan(small_smelter(), [[0, 20], [100, 60], [100, 60], [100, 60]]))
    assert found == [
        "Furnace B makes 20 t in Jan 2027: 25 t below its minimum, 45 t.",
        "Furnace A restarts in Feb 2027, after only 1 of the 2 months that a stop must last.",
        "The plan holds 100 t in Apr 2027: 20 t above the stock limit, 80 t.",
        "The plan uses 2,040 MWh in Feb 2027: 540 MWh above the power limit, 1,500 MWh.",
        "The plan makes 500 t in all: 60 t more than the demand of 440 t.",
    ]


def test_the_past_breaks_no_rule_and_sets_the_state():
    # A stops for one month of its two, and February overruns the power limit and the yard.
    plant = small_smelter(actual=[[0, 10], [250, 0]], demand=[100, 100, 120, 160])
    assert_feasible(plant, plant.feasible_plan)
    resting = small_smelter(actual=[[0, 60]])
    assert resting.upper[:, 0].tolist() == [0, 0, 100, 100]


def test_a_lock_below_the_minimum_load_is_kept_with_a_warning():
    plant = small_smelter(locked=[[30, 0], *[[None, None]] * 3])
    assert plant.feasible_plan[0].tolist() == [30, 0]
    (caution,) = cautions(plant)
    assert "A is locked at 30 t in Jan 2027, below its minimum load of 80 t" in caution


def test_a_shortfall_hits_the_last_orders():
    plant = small_smelter(demand=[100, 100, 400, 50], allow_shortfall=True)
    # The power limit holds February to 80 t of A and 38.6 t of B, below B's minimum: A runs alone.
    # The yard holds January to 140 t.
    assert plant.total == pytest.approx(140 + 100 + 160 + 160)
    assert plant.shortfall == pytest.approx(90)
    assert shortfall_by_month(plant) == pytest.approx([0, 0, 0, 50])
    assert unavoidable_backlog(plant) == pytest.approx([0, 0, 160, 50])


def test_what_must_be_made_beyond_the_orders_ends_in_stock():
    plant = small_plant(min_load=[100, 0], allow_shortfall=True)
    assert (plant.total, plant.surplus, plant.shortfall) == (200, 20, 0)


@given(smelters())
def test_a_plant_survives_json_and_pickling(plant):
    assert Plant(**json.loads(json.dumps(plant.to_dict(), allow_nan=False))) == plant
    assert Plant(**with_defaults(plant.to_dict())) == plant
    assert pickle.loads(pickle.dumps(plant)).optional.dtype == bool


def test_a_plant_without_the_rules_keeps_its_released_fingerprint():
    plant = reference_plant()
    assert plant.fingerprint == "70b0db343f4e6ee6a5ca"
    assert with_defaults(plant.to_dict()).keys() == {*FIELDS, "names", "start"}
    assert plant.replace(max_stock=np.inf, min_stop=1, power_limit=[None] * 12) == plant


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"min_load": [0, 45]}, "Minimum load of furnace A is 0, but a furnace that can stop"),
        ({"min_stop": [0, 1]}, "Shortest stop of furnace A is 0. Enter 1 or more"),
        ({"stopped_for": [0, 1.5]}, "furnace B is 1.5. Enter a whole number"),
        ({"can_stop": [2, 1]}, "Can stop of furnace A is 2"),
        ({"can_stop": ["maybe", 1]}, "only True or False"),
        ({"closing_stock": 81}, "Closing stock is 81 t, above the stock limit of 80 t"),
        ({"opening_stock": [1, 2]}, "needs a single value"),
        ({"holding_cost": "dear"}, "holding_cost must be a number, not 'dear'"),
        ({"holding_cost": np.nan}, "Holding cost is missing"),
        ({"power_limit": [1, 2]}, "each of the 4 months"),
        ({"power_price": [50, -1, 30, 30]}, "Power price in Feb 2027 is negative"),
        ({"balance": "even"}, "'tonnes' or 'utilisation'"),
        ({"currency": 3}, "one line of text"),
        ({"allow_shortfall": "no"}, "True or False"),
    ],
)
def test_one_fault_gives_one_sentence(changes, words):
    with pytest.raises(InputError) as caught:
        small_smelter(**changes)
    (problem,) = caught.value.problems
    assert words in problem


@pytest.mark.parametrize(
    ("value", "words"),
    [(0, "0"), (2.5, "2.5"), (-8400.2, "−8,400"), (168_650, "168,650"), (999_999.7, "1 M")],
)
def test_money_reads_short(value, words):
    assert money(value) == words
    assert money(180_384_747, "CNY", signed=True) == "+180.4 M CNY"
