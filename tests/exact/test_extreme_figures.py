"""People type 0 for a figure that they do not know, and a row of nines for "never"."""

import numpy as np
import pytest

from glpea_core import InputError, choose, generate_plant, improve, preset
from glpea_core.errors import LimitError
from tests.helpers import reference_plant, released_smelter, small_plant, small_smelter


@pytest.mark.parametrize("plant", [reference_plant(), released_smelter()], ids=["paper", "smelter"])
@pytest.mark.parametrize("penalty", [[0] * 12, [0] * 6 + [900] * 6])
def test_on_time_minds_lateness_that_costs_nothing(plant, penalty):
    plan = preset(plant.replace(penalty=penalty), "on-time")
    assert plan.late == 0
    assert plan.co2 == pytest.approx(preset(plant, "on-time").co2, abs=0.5)


def test_on_time_is_as_little_late_as_it_can_be():
    plan = preset(small_plant(demand=[180, 45], penalty=[0, 0]), "on-time", whole=True)
    assert plan.owed.tolist() == [20, 0]


@pytest.mark.parametrize("penalty", [999_999, 1e9, 1e15])
def test_a_prohibitive_penalty_is_never_late_at_the_least_cost(penalty):
    never_late = choose(released_smelter(), max_late=0, minimize="cost")
    assert never_late.cost == pytest.approx(180.65e6, abs=5e3)
    plant = released_smelter().replace(penalty=[penalty] * 12)
    assert preset(plant, "lowest-cost").cost == pytest.approx(never_late.cost, abs=100)
    assert choose(plant, max_cost=181_554_673).cost <= 181_554_673 + 1


def test_a_limit_just_out_of_reach_is_refused_under_a_prohibitive_penalty():
    plant = small_smelter(penalty=[1e12] * 4)
    least = preset(plant, "lowest-cost").cost
    with pytest.raises(LimitError) as caught:
        choose(plant, max_cost=least - 5)
    assert caught.value.nearest["max_cost"] == pytest.approx(least, abs=1)


def test_a_prohibitive_cost_that_must_be_paid_still_leaves_the_others_least():
    plan = preset(small_smelter(restart_cost=1e12), "lowest-cost")
    fewest = choose(small_smelter(restart_cost=0), max_restarts=1, minimize="cost")
    assert plan.cost - 1e12 == pytest.approx(fewest.cost, abs=1)


@pytest.mark.parametrize("name", ["max_stock", "power_limit", "max_restarts"])
def test_a_row_of_nines_is_no_limit(name):
    plans = [preset(small_smelter(**{name: x}), "lowest-cost") for x in (1e15, None)]
    np.testing.assert_allclose(plans[0].tonnes, plans[1].tonnes, atol=1e-3)


def test_bad_arguments_raise_our_own_error():
    with pytest.raises(InputError, match="seed"):
        generate_plant("m3i4", seed=-1)
    with pytest.raises(InputError, match="table of numbers"):
        improve(small_plant(), [[1, 2], [3]])
