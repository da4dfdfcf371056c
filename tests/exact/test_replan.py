import json

import numpy as np
import pytest

from glpea_core import InputError, Plan, Plant, business_as_usual, choose, preset, replan
from glpea_core.errors import LimitError
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.replan import changes
from glpea_core.model.results import TradeOff
from tests import plain
from tests.exact.brute import every_pattern
from tests.helpers import (
    assert_feasible,
    random_smelter,
    reference_plant,
    released_smelter,
    small_plant,
    small_smelter,
)


def shocked(seed):
    """An approved plan, and its plant after a month's miss and a change of prices and orders."""
    rng = np.random.default_rng(seed)
    arguments = random_smelter(seed, 4, 2) | {"actual": None, "locked": None}
    approved = choose(Plant(**arguments, allow_shortfall=True), carbon_price=80)
    return approved, approved.plant.replace(
        actual=approved.tonnes[:1] * rng.choice([0, 0.9, 1], 2, p=[0.1, 0.45, 0.45]),
        power_price=rng.choice([100, 900], 4),
        demand=approved.plant.demand * rng.choice([0.8, 1, 1.2]),
    )


@pytest.mark.slow
def test_a_replan_matches_brute_force():
    refused = solved = 0
    for seed in range(36):
        try:
            approved, plant = shocked(seed)
        except InputError:
            continue
        most, frozen = [0, 1, 2, None][seed % 4], seed % 3 // 2

        def allowed(upper, most=most, frozen=frozen, approved=approved, plant=plant):
            few = most is None or plain.changes(approved, plant, upper, 4) <= most
            return few and not plain.changes(approved, plant, upper, frozen)

        values = list(every_pattern(plant, (80, 1, 0), keep=allowed))
        if values:
            solved += 1
            plan = replan(approved, plant, max_changes=most, frozen=frozen, whole=False)
            assert_feasible(plant, plan.tonnes)
            assert allowed(plan.tonnes)
            assert changes(approved, plan).sum() == plain.changes(approved, plant, plan.tonnes, 4)
            assert 80 * plan.co2 + plan.cost == pytest.approx(min(values), rel=1e-6, abs=1)
            continue
        refused += 1
        with pytest.raises(LimitError) as caught:
            replan(approved, plant, max_changes=most, frozen=frozen)
        nearest = {"frozen": frozen} | caught.value.nearest
        assert_feasible(plant, replan(approved, plant, **nearest).tonnes)
        fewer = nearest["max_changes"] - 1, nearest["frozen"]
        assert not list(every_pattern(plant, (0, 1, 0), keep=lambda x, f=fewer: allowed(x, *f)))
    assert solved > 10
    assert refused > 2


@pytest.mark.parametrize("name", PRESETS)
def test_months_that_went_as_approved_change_nothing(name):
    approved = preset(small_smelter(max_restarts=2), name, whole=True)
    for over in range(5):
        plant = approved.plant.replace(actual=approved.tonnes[:over])
        np.testing.assert_array_equal(replan(approved, plant).tonnes, approved.tonnes)
        renamed = plant.replace(currency="RMB")  # Another plant, so it is solved.
        np.testing.assert_array_equal(replan(approved, renamed).tonnes, approved.tonnes)


def test_a_small_miss_moves_only_those_tonnes():
    approved = preset(released_smelter().replace(max_restarts=7), "balanced", whole=True)
    actual = approved.tonnes[:6].copy()
    actual[0, actual[0].argmax()] -= 40
    plan = replan(approved, approved.plant.replace(actual=actual), max_changes=0)
    assert np.abs(plan.tonnes - approved.tonnes)[6:].sum() < 120
    assert not (plan.tonnes % 1).any()
    assert plan.trade_off == approved.trade_off
    assert plan.restarts.sum() <= 7


def test_what_changing_is_worth_when_the_rains_are_late():
    approved = preset(released_smelter(), "lowest-cost")
    prices = approved.plant.power_price.copy()
    prices[5:7] = 520, 450
    plant = approved.plant.replace(power_price=prices)
    costs = [replan(approved, plant, max_changes=most).cost / 1e6 for most in (0, 2, None)]
    assert costs == pytest.approx([196.34, 195.32, 193.17], abs=0.02)


def test_of_equally_good_plans_the_nearest_is_taken():
    # Every plan on time costs nothing, so only the 10 t that are newly ordered need a place.
    approved = Plan(small_plant(), [[70, 50], [55, 5]])
    plan = replan(approved, small_plant(demand=[120, 70]), minimize="cost")
    assert np.abs(plan.tonnes - approved.tonnes).sum() == pytest.approx(10, abs=0.01)


def test_twin_furnaces_do_not_swap_their_stops():
    twins = {"capacity": [100, 100], "min_load": [80, 80], "restart_cost": 0, "min_stop": 1}
    twins |= {"power_use": 12, "factors": [[12, 12]] * 4, "demand": [90] * 4, "power_price": 40}
    plant = small_smelter(**twins)
    for tonnes in ([[90, 0]] * 4, [[0, 90]] * 4, [[0, 90], [90, 0]] * 2):
        approved = Plan(plant, tonnes)
        plan = replan(approved, plant.replace(demand=[90, 90, 90, 95]), minimize="cost")
        assert not changes(approved, plan).any()


def test_a_plan_that_the_solver_did_not_choose_keeps_its_co2():
    approved = business_as_usual(reference_plant())
    plan = replan(approved, approved.plant.replace(holding_cost=1))
    assert plan.co2 <= approved.co2 + 0.01
    assert plan.spread <= approved.spread + 0.01


def test_months_and_furnaces_are_matched_by_name():
    approved = preset(small_smelter(), "lowest-cost")  # B stands in January and February.
    later = small_smelter(start="2027-02", names=["A", "C"], power_limit=None)
    moved = changes(approved, Plan(later, [[0, 60], [90, 0], [90, 60], [0, 60]]))
    assert np.argwhere(moved).tolist() == [[0, 0]]


def test_its_own_limits_give_way_but_those_asked_for_do_not():
    approved = choose(small_plant(), max_late=0)
    plant = small_plant(demand=[170, 10])
    assert replan(approved, plant).late == pytest.approx(10)
    with pytest.raises(LimitError):
        replan(approved, plant, max_late=0)


def test_a_trade_off_survives_json():
    trade_off = preset(small_smelter(), "even-load").trade_off
    assert TradeOff(**json.loads(json.dumps(trade_off.to_dict()))) == trade_off


@pytest.mark.parametrize(
    "options", [{"max_changes": -1}, {"frozen": 1.5}, {"max_change": 1}, {"minimise": None}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        replan(preset(small_plant(), "on-time"), small_plant(), **options)
