"""Plants with stops, against brute force over every pattern, against PyPSA, and as properties."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import Plan, business_as_usual, choose, improve, optimize, preset, whole_tonnes
from glpea_core.errors import InputError, LimitError
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.curves import curves
from glpea_core.exact.explain import explain, next_saving
from glpea_core.model.plant import Plant
from glpea_core.progress import on_progress
from tests.exact.brute import every_pattern, least_over_patterns
from tests.helpers import (
    assert_feasible,
    random_smelter,
    reference_plant,
    share,
    small_smelter,
    smelters,
)

tiny = smelters(months=3, furnaces=2, stops=True)


def test_a_hand_worked_least_cost_plan():
    # The dear months need 160 t: A, which uses less power, makes just that while B stands.
    # B's minimum load then leaves A 190 t, made as late as it can be.
    plan = preset(small_smelter(), "lowest-cost")
    np.testing.assert_allclose(plan.tonnes, [[80, 0], [80, 0], [90, 45], [100, 45]], atol=1e-3)
    assert plan.cost == pytest.approx(160 * 600 + 190 * 360 + 90 * 420 + 75 * 5 + 1000)
    assert (plan.gap, plan.proof) == (0, "optimal")


@pytest.mark.slow
@given(tiny, st.sampled_from([0, 80, 3000]))
def test_a_carbon_price_matches_brute_force(plant, price):
    plan = choose(plant, carbon_price=price)
    assert_feasible(plant, plan.tonnes)
    best = least_over_patterns(plant, (price, 1, 0))
    assert price * plan.co2 + plan.cost == pytest.approx(best, rel=1e-6, abs=1)
    assert plan.gap == 0


@pytest.mark.slow
@settings(max_examples=20)
@given(tiny)
def test_limits_and_the_evenest_load_match_brute_force(plant):
    evenest = choose(plant, minimize="spread")
    assert evenest.objectives[2] == pytest.approx(least_over_patterns(plant, (0, 0, 1)), 1e-3, 5)
    usual = business_as_usual(plant)
    limits = {"max_cost": usual.cost + 1, "max_penalty": usual.penalty + 1}
    best = least_over_patterns(plant, (1, 0, 0), **limits)
    assert choose(plant, **limits).co2 == pytest.approx(best, rel=1e-5, abs=1e-3)


@pytest.mark.slow
def test_a_plant_is_refused_only_if_no_pattern_has_a_plan():
    refused = 0
    for seed in range(60):
        arguments = random_smelter(seed, 3, 2)
        try:
            plant = Plant(**arguments, allow_shortfall=True)
        except InputError:
            continue
        totals = list(every_pattern(plant, "totals"))
        below = [min(most, plant.wanted) for least, most in totals if least <= plant.wanted + 1e-6]
        assert plant.total == pytest.approx(max(below, default=min(totals)[0]), abs=1e-4)
        if plant.total != plant.wanted:
            refused += 1
            with pytest.raises(InputError, match=r"short|too much"):
                Plant(**arguments)
    assert refused > 5


@pytest.mark.slow
@pytest.mark.parametrize("name", ["smelter", "s7i12"])
def test_the_least_cost_matches_pypsa(name):
    from benchmarks.unit_commitment import least_cost

    plant = reference_plant(name)
    cost, tonnes = least_cost(plant, carbon_price=80)
    plan = choose(plant, carbon_price=80)
    assert plan.cost + 80 * plan.co2 == pytest.approx(cost, rel=1e-6)
    theirs = Plan(plant, tonnes)
    assert theirs.cost + 80 * theirs.co2 == pytest.approx(cost, rel=1e-6)


@pytest.mark.slow
@given(smelters(), st.sampled_from(list(PRESETS)))
def test_every_way_to_a_plan_keeps_every_rule(plant, name):
    usual, plan = business_as_usual(plant), preset(plant, name)
    better, rounded = improve(plant, usual), whole_tonnes(plan)
    whole = preset(plant, name, whole=True)
    assert_feasible(plant, [each.tonnes for each in (usual, plan, better, rounded, whole)])
    assert (better.figures <= usual.figures * (1 + 1e-7) + 1e-3).all()
    assert (rounded.restarts == plan.restarts)[plant.min_load > 0].all()
    why = explain(whole)
    assert np.isfinite([*why.mwh, why.yard, why.carbon_price or 0]).all()


@pytest.mark.slow
@settings(max_examples=8)
@given(smelters())
def test_any_plant_gets_a_feasible_front_and_curves(plant):
    front = optimize(plant, "exact", population=10)
    assert 1 <= len(front) <= 10
    assert_feasible(plant, front.plans)
    assert front.objectives[0, 0] == pytest.approx(choose(plant).co2, rel=1e-5)
    for curve in curves(front):
        assert_feasible(plant, [plan.tonnes for plan in curve.plans])
        assert (curve.figures[:, 2] <= curve.spread + 1e-3).all()
        assert (np.diff(curve.figures[:, :2], axis=0) * [-1, 1] > 0).all()


@pytest.mark.slow
def test_the_smelters_front_is_near_the_best_known():
    plant = reference_plant("smelter")
    front = optimize(plant, "exact", population=200)
    assert_feasible(plant, front.plans)
    assert len(front) == 200
    assert share("smelter", front.objectives) > 0.95


def test_the_same_input_gives_the_same_plan():
    first, second = (preset(reference_plant("s7i12"), "lowest-co2", whole=True) for _ in range(2))
    assert (first.tonnes == second.tonnes).all()
    assert not (first.tonnes % 1).any()


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    "limits",
    [{"max_co2": 1}, {"max_cost": 1, "max_spread": 60}, {"max_co2": 1, "max_cost": 1}],
    ids=str,
)
def test_the_nearest_limit_works_when_it_is_typed_in(limits, whole):
    plant = small_smelter(
        capacity=[100.7, 60.4], factors=[[14.1, 11], [12, 10], [13, 12.3], [12, 13]]
    )
    with pytest.raises(LimitError) as caught:
        choose(plant, **limits, whole=whole)
    nearest = caught.value.nearest
    printed = re.findall(r"met is ([\d,]+)", str(caught.value))
    assert printed == [f"{figure:,.0f}" for figure in nearest.values()]
    plan = choose(plant, **limits | nearest, whole=whole)
    for name, limit in (limits | nearest).items():
        assert getattr(plan, name[4:]) <= limit * (1 + (0 if whole else 1e-8))
    assert not (whole and (plan.tonnes % 1).any())


def test_an_unproven_plan_does_not_claim_to_be_optimal():
    tonnes = small_smelter().feasible_plan
    proofs = [Plan(small_smelter(), tonnes, gap).proof for gap in (None, 1e-5, 0.0121)]
    assert proofs == ["", "within 0.1% of optimal", "within 1.3% of optimal"]


def test_a_progress_callback_can_end_a_solve():
    plant, beats = reference_plant("smelter"), iter(range(6))
    with pytest.raises(StopIteration), on_progress(lambda: next(beats)):
        preset(plant, "balanced")


def test_business_as_usual_stops_a_furnace_only_when_it_must():
    busy = small_smelter(demand=[144] * 4, power_limit=None)
    np.testing.assert_allclose(business_as_usual(busy).tonnes, [[90, 54]] * 4)
    quiet = business_as_usual(small_smelter(demand=[90] * 4))
    np.testing.assert_allclose(quiet.tonnes, [[90, 0]] * 4)


def test_one_more_mwh_and_one_more_tonne_of_yard_by_hand():
    # February's power is the cheapest, by 20 a MWh. B takes 14 MWh a tonne.
    rules = {"can_stop": False, "min_load": [0, 0], "restart_cost": 0, "holding_cost": 0}
    plant = small_smelter(
        **rules, power_use=14, power_price=[50, 30, 50, 50], max_stock=None, penalty=[1e4] * 4
    )
    assert explain(preset(plant, "lowest-cost")).mwh == pytest.approx([0, 20, 0, 0], abs=0.01)
    cramped = plant.replace(power_limit=None, max_stock=50)
    assert explain(preset(cramped, "lowest-cost")).yard == pytest.approx(14 * 20, abs=0.1)
    short = plant.replace(demand=[400] * 4, allow_shortfall=True)
    why = explain(preset(short, "lowest-cost"))
    assert why.in_tonnes
    assert why.mwh == pytest.approx([0, 1 / 14, 0, 0], abs=1e-5)


def test_the_plan_changes_at_the_carbon_price_that_is_named():
    plant = small_smelter()
    plan = preset(plant, "lowest-cost")
    price = explain(plan).carbon_price
    assert choose(plant, carbon_price=0.99 * price).co2 == pytest.approx(plan.co2)
    assert choose(plant, carbon_price=1.01 * price).co2 < plan.co2 - 0.1


def test_the_cleanest_plan_in_whole_tonnes_has_nothing_more_to_save():
    plant = reference_plant("smelter")
    assert next_saving(preset(plant, "lowest-co2", whole=True)) is None
    assert next_saving(preset(plant, "lowest-cost", whole=True)).co2 == 1000
