"""`max_restarts` and `min_running`, by hand and against brute force."""

import numpy as np
import pytest

from glpea_core import InputError, Plan, Plant, business_as_usual, choose, preset
from glpea_core.errors import LimitError
from glpea_core.exact.explain import explain
from glpea_core.model.calendar import running_at_end, unfinished_stops
from glpea_core.model.violations import violations
from tests import plain
from tests.exact.brute import every_pattern, least_over_patterns
from tests.helpers import (
    assert_feasible,
    random_smelter,
    reference_plant,
    released_smelter,
    small_smelter,
    with_limits_on_stops,
)


@pytest.mark.slow
def test_the_limits_match_brute_force():
    refused = binding = 0
    for seed in range(70):
        arguments = random_smelter(seed, 3, 2) | {"allow_shortfall": True}
        limited = with_limits_on_stops(arguments, seed)
        try:
            free = Plant(**arguments)
        except InputError:
            continue
        try:
            plant = Plant(**limited)
        except InputError:
            refused += 1
            vars(free).update({name: limited[name] for name in ("max_restarts", "min_running")})
            assert list(every_pattern(free, "totals")) == []
            continue
        plan = choose(plant, carbon_price=80)
        assert_feasible(plant, [plan.tonnes, business_as_usual(plant).tonnes])
        best = least_over_patterns(plant, (80, 1, 0))
        assert 80 * plan.co2 + plan.cost == pytest.approx(best, rel=1e-6, abs=1)
        other = choose(free, carbon_price=80).tonnes
        broken = plain.broken_limits_on_stops(plant, other)
        named = [each for each in violations(Plan(plant, other)) if "but the plan has" in each]
        assert len(named) == len(broken)
        binding += bool(broken)
    assert min(refused, binding) > 3


@pytest.mark.parametrize(
    ("limits", "cost"),
    [({"max_restarts": 7, "min_running": 3}, 181.27e6), ({"max_restarts": 4}, 182.89e6)],
)
def test_what_the_limits_cost_the_smelter(limits, cost):
    plan = preset(released_smelter().replace(**limits), "lowest-cost")
    assert plan.cost == pytest.approx(cost, abs=1e4)
    assert_feasible(plan.plant, plan.tonnes)


def test_restarts_can_be_limited_for_one_question():
    plant = released_smelter()
    plan = choose(plant, max_restarts=4, minimize="cost")
    assert (plan.plant, plan.restarts.sum()) == (plant, 4)
    assert plan.cost == pytest.approx(182.89e6, abs=1e4)
    with pytest.raises(LimitError) as caught:
        choose(small_smelter(), max_restarts=0)
    assert caught.value.nearest == {"max_restarts": 1}


def test_restarts_are_limited_in_the_papers_model_too():
    assert choose(reference_plant("m3i4")).restarts.sum() > 0
    assert choose(reference_plant("m3i4"), max_restarts=0, whole=True).restarts.sum() == 0


def test_past_restarts_do_not_count():
    past = {"actual": [[100, 0], [80, 45]], "demand": [100, 125, 150, 150], "max_restarts": 0}
    plan = preset(small_smelter(**past), "lowest-cost")
    assert (plan.restarts.sum(), plan.plant.future_restarts(plan.tonnes).sum()) == (1, 0)


def test_the_limits_are_priced_by_solving_without_them():
    free = small_smelter(power_limit=None, demand=[100, 100, 160, 160], max_stock=None)
    cheapest = preset(free, "lowest-cost")
    for limit, name in (({"max_restarts": 0}, "restart"), ({"min_running": 2}, "running")):
        plan = preset(free.replace(**limit), "lowest-cost")
        assert plan.cost > cheapest.cost + 100
        assert getattr(explain(plan), name) == pytest.approx(plan.cost - cheapest.cost, abs=0.1)


def test_an_unfinished_stop_is_named_and_can_be_forbidden():
    plant = small_smelter(min_stop=[3, 1], power_limit=None, max_stock=None, demand=[130] * 4)
    tonnes = np.array([[100, 60], [100, 60], [100, 0], [0, 0]])
    assert unfinished_stops(Plan(plant, tonnes)) == {0: "2027-06"}
    assert running_at_end(plant) == [0, 0, 0, 2]
    plan = preset(plant.replace(min_running=running_at_end(plant)), "lowest-co2")
    assert plan.running[-1].all()
    assert unfinished_stops(plan) == {}
