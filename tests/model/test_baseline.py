import numpy as np
import pytest

from glpea_core import Plant, baseline_plan, business_as_usual
from tests.helpers import small_smelter


def mothballed(demand):
    return Plant(
        *([1000] * 3, [30] * 4, np.zeros((4, 3)), [demand] * 4, [100] * 4, np.full((4, 3), 12)),
        min_load=[500] * 3,
        can_stop=True,
        stopped_for=[0, 0, 24],
        restart_cost=[0, 0, 5e6],
    )


@pytest.mark.parametrize(("demand", "month"), [(1800, [900, 900, 0]), (2400, [800, 800, 800])])
def test_a_mothballed_furnace_restarts_only_if_it_is_needed(demand, month):
    np.testing.assert_allclose(business_as_usual(mothballed(demand)).tonnes, [month] * 4)


def test_the_baseline_stands_still_while_the_user_steers():
    plant = small_smelter()
    steered = plant.replace(actual=[[90, 0]], locked=[[None, None]] * 3 + [[85, None]])
    assert business_as_usual(steered).co2 != pytest.approx(business_as_usual(plant).co2)
    np.testing.assert_allclose(baseline_plan(steered).tonnes, business_as_usual(plant).tonnes)
