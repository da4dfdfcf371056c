import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import InputError, Plant, choose
from glpea_core.model.emission_factors import estimate_factors, process_emissions
from glpea_core.model.new_plant import new_plant


def test_a_new_plant_has_the_documented_values_and_marks_them():
    plant = new_plant([1000, 600], 1300, "2028-01", holding_cost=50, power_use=[12, 14])
    assert (plant.shape, plant.days[1], plant.total) == ((12, 2), 29, 15_600)
    assert plant.min_load.tolist() == [800, 480]
    assert plant.restart_cost.tolist() == [400_000, 240_000]
    assert plant.factors[5].tolist() == [11.367, 12.428]
    assert (plant.max_stock, plant.max_restarts, *set(plant.min_running)) == (2600, 3, 1)
    assert plant.assumed["factors"] == list(plant.months)
    assert plant.assumed["min_load"] == ["#1", "#2"]
    assert not plant.assumed.keys() & {"capacity", "demand", "holding_cost", "power_use"}
    assert Plant(**plant.to_dict()) == plant
    assert not new_plant([1000], 900, assumed={}).assumed


def test_one_value_or_row_stands_for_all_and_another_keyword_may_list_the_months():
    factors = estimate_factors([12, 14], 0.5)
    plant = new_plant([90, 60], 120, power_price=[3, 4, 5], penalty=7, factors=factors)
    assert (plant.demand.tolist(), plant.penalty.tolist()) == ([120] * 3, [7] * 3)
    assert plant.factors.tolist() == [[11, 12]] * 3
    assert new_plant([1000], 900, currency="EUR").power_price[0] == 50


@pytest.mark.parametrize(
    ("demand", "keywords", "field", "value"),
    [
        (1500, {}, "shortfall", 18_000 - 12_000 + 7 * 1000 / 31 + 4 * 1000 / 30 + 1000 / 28),
        (1000, {}, "shortfall", 0),  # Only without the routine maintenance.
        ([50], {}, "closing_stock", 725),  # 800 t for 30 days of 31 is 774.2 t.
        (300, {"can_stop": False}, "total", 3600),
        (600, {"can_stop": True, "max_restarts": 0}, "total", 7200),
        (700, {"power_limit": [0, 0] + [None] * 10}, "total", 8400),
    ],
)
def test_no_assumption_stands_in_the_way_of_a_plan(demand, keywords, field, value):
    assert getattr(new_plant([1000], demand, **keywords), field) == pytest.approx(value)


@pytest.mark.parametrize(
    ("capacity", "demand"), [([1084, 314], [350] * 6), ([876, 333, 1566], [959, 455, 164])]
)
def test_orders_that_fit_no_whole_months_are_not_made_late_for_it(capacity, demand):
    assert choose(new_plant(capacity, demand, "2028-01"), minimize="late").late == 0


@settings(max_examples=12)
@given(
    st.lists(st.integers(300, 1600), min_size=1, max_size=4),
    st.lists(st.sampled_from([0, 0.1, 0.35, 0.6, 0.8, 0.95]), min_size=1, max_size=8),
)
def test_orders_within_capacity_are_met_on_time_by_a_plan_with_a_smelters_rules(capacity, loads):
    plant = new_plant(capacity, np.round(np.multiply(loads, sum(capacity))))
    plan = choose(plant, max_penalty=0, minimize="cost")
    assert plant.shortfall == 0
    assert plant.max_stock and plan.restarts.sum() <= plant.max_restarts
    least = 0.79 * np.array(capacity) * (1 - 1 / plant.days[:, None])
    assert ((plan.tonnes == 0) | (plan.tonnes >= least)).all()


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"capacity": [100, -1]}, "Capacity of furnace #2 is negative"),
        ({"capacity": []}, "capacity must list"),
        ({"demand": [1, "x"]}, "demand must hold only numbers"),
        ({"start": "May"}, "first month"),
        ({"colour": 1}, "colour"),
        ({"power_use": [13, 13, 13]}, "power_use has shape"),
        ({"min_load": [1, 2, 3]}, "min_load has shape"),
        ({"demand": 900, "allow_shortfall": False}, "short"),
    ],
)
def test_a_bad_figure_is_the_only_problem(keywords, words):
    with pytest.raises(InputError, match=words) as error:
        new_plant(**{"capacity": [100, 60], "demand": 120} | keywords)
    assert len(error.value.problems) == 1


def test_factors_by_hand():
    np.testing.assert_allclose(estimate_factors([12, 13], [0.5, 0.1]), [[11, 11.5], [6.2, 6.3]])
    np.testing.assert_allclose(estimate_factors(10, 0.5, [4, 5], months=3), [[9, 10]] * 3)
    assert process_emissions(coal=1, electrode_paste=0.1, charcoal=0.5) == pytest.approx(3.44)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: estimate_factors([13_000], 0.5), "Power use: 13000 .* unit"),
        (lambda: estimate_factors([13], [0.5, None]), "Grid factor: enter"),
        (lambda: estimate_factors([13], [0.5, 0.4], months=3), "2 grid factors for 3"),
        (lambda: estimate_factors([13, 13], 0.5, [5, 5, 5]), "3 figures .* but 2"),
        (lambda: process_emissions(peat=1), "no material peat"),
    ],
)
def test_bad_figures_for_an_estimate(call, words):
    with pytest.raises(InputError, match=words):
        call()
