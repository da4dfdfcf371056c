import numpy as np
import pytest

from glpea_core import choose, preset
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.explain import (
    best_days_to_save,
    maintenance_prices,
    next_saving,
    next_tonne_cost,
)
from tests.helpers import awkward_plants, reference_plant, released_smelter, small_plant


def test_the_next_tonne_by_hand():
    assert next_tonne_cost(choose(small_plant(), max_penalty=0)) == pytest.approx(10 / 2)
    assert next_tonne_cost(choose(small_plant())) is None


@pytest.mark.parametrize("penalty", [0, 300_000, 2_000_000])
def test_the_next_tonne_by_finite_differences(penalty):
    plant = reference_plant()
    plan = choose(plant, max_penalty=penalty, max_spread=1500)
    cleaner = choose(plant, max_co2=plan.co2 - 1, max_spread=1500, minimize="penalty")
    assert next_tonne_cost(plan) == pytest.approx(cleaner.penalty - plan.penalty, rel=0.01)


@pytest.mark.parametrize("least_load", [0, 0.5])
def test_maintenance_prices_by_finite_differences(least_load):
    plant = reference_plant()
    plant = plant.replace(min_load=plant.capacity * least_load)
    limits = {"max_penalty": 200_000, "max_spread": 1500}
    plan = choose(plant, **limits)
    prices = maintenance_prices(plan)
    assert prices.max() > 10
    for cell in range(0, prices.size, 5):
        shorter = plant.maintenance.copy()
        shorter.flat[cell] -= 0.01
        saved = plan.co2 - choose(plant.replace(maintenance=shorter), **limits).co2
        assert prices.flat[cell] == pytest.approx(saved / 0.01, rel=0.02, abs=0.05)


def test_the_best_day_by_hand():
    # A day gives B 2 t more in February, at 10 where A would have made them at 12.5.
    plant = small_plant(demand=[125, 60], penalty=[0, 0], factors=[[14, 11], [12.5, 10]])
    (day,) = best_days_to_save(choose(plant))
    assert (day.month, day.furnace, day.days) == (1, 1, 1)
    assert day.co2 == pytest.approx(5, abs=1e-3)


@pytest.mark.parametrize("plant", awkward_plants().values(), ids=awkward_plants())
def test_awkward_plants_can_be_explained(plant):
    for name in PRESETS:
        plan = preset(plant, name)
        assert np.isfinite(next_tonne_cost(plan) or 0)
        assert all(0 < day.co2 < plan.co2 for day in best_days_to_save(plan, 2))


@pytest.mark.parametrize(("name", "cost"), [("on-time", 1.13e6), ("even-load", -6.03e6)])
def test_the_next_saving_is_the_cheapest_cleaner_plan_less_this_one(name, cost):
    plan = preset(released_smelter(), name)
    cleaner = choose(plan.plant, max_co2=plan.co2 - 1000, minimize="cost")
    assert next_saving(plan).cost == pytest.approx(cleaner.cost - plan.cost, abs=100)
    assert next_saving(plan).cost == pytest.approx(cost, abs=2e4)
