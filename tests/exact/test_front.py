import moocore
import numpy as np
import pytest
from hypothesis import given
from scipy.spatial import KDTree

from glpea_core import choose, generate_plant, optimize
from glpea_core.exact.curves import curves
from tests.exact.oracle import assert_optimal, least
from tests.helpers import REFERENCES, assert_feasible, plants, reference, reference_plant, share


@pytest.mark.parametrize("name", REFERENCES)
def test_the_front_is_whole_even_and_optimal(name):
    plant, data = reference_plant(name), reference(name)
    front = optimize(plant, "exact", population=200)
    assert len(front) == 200
    assert_feasible(plant, front.plans)
    assert share(name, front.objectives) >= 0.98
    scaled = (front.objectives - data["ideal"]) / np.subtract(data["nadir"], data["ideal"])
    np.testing.assert_allclose(scaled.min(axis=0), 0, atol=2e-5)
    nearest = KDTree(scaled).query(scaled, k=2)[0][:, 1]
    assert nearest.max() < 4 * nearest.min()
    for index in range(0, 200, 20):
        assert_optimal(front[index])


def test_highs_finds_no_less_imbalance():
    plant = reference_plant("m3i4")
    for co2, penalty, imbalance in optimize(plant, "exact", population=12).objectives:
        best = least(plant, (0, 0, 1), max_co2=co2 + 1e-5, max_penalty=penalty + 1e-5)
        assert imbalance == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("name", ["m3i4", "example"])
def test_kilograms_give_the_same_plans(name):
    plant = reference_plant(name)
    in_kg = plant.replace(
        capacity=plant.capacity * 1000, demand=plant.demand * 1000, penalty=plant.penalty / 1000
    )
    tonnes, kg = (optimize(each, "exact", population=60).plans for each in (plant, in_kg))
    np.testing.assert_allclose(kg / 1000, tonnes, atol=0.05)


@given(plants())
def test_any_plant_gets_optimal_plans_and_its_extremes(plant):
    front = optimize(plant, "exact", population=8)
    assert len(front) <= 8
    assert_feasible(plant, front.plans)
    assert front.objectives[0, 0] == pytest.approx(least(plant, (1, 0, 0)), rel=1e-7, abs=1e-6)
    assert front.objectives[:, 1].min() == pytest.approx(
        least(plant, (0, 1, 0)), rel=1e-7, abs=1e-3
    )
    for index in range(len(front)):
        assert_optimal(front[index])


@pytest.mark.parametrize("size", ["m3i6", "m3i8", "m3i12", "m5i8"])
def test_plants_on_which_the_solver_stalls_at_first(size):
    plant = generate_plant(size, seed=1)
    front = optimize(plant, "exact", population=300)
    assert len(front) > 250
    assert_feasible(plant, front.plans)


def test_a_front_whose_extremes_are_all_on_time_has_no_hole():
    plant = generate_plant("m3i12")
    exact = optimize(plant, "exact", population=100).objectives
    assert exact[exact.argmin(axis=0), 1].max() < 1e-3 * exact[:, 1].max()
    searched = optimize(plant, "glpea-plus", population=100, generations=60).objectives
    ideal, extent = exact.min(axis=0), np.ptp(exact, axis=0)
    ours, theirs = (moocore.hypervolume((f - ideal) / extent, ref=1.1) for f in (exact, searched))
    assert ours > 0.97 * theirs


@pytest.mark.slow
def test_a_curves_cheap_end_is_the_cleanest_plan_on_time():
    plant = generate_plant("m60i24")
    for curve in curves(optimize(plant, "exact", population=4)):
        cleanest = choose(plant, max_penalty=0, max_spread=curve.spread)
        assert curve.plans[0].figures[:2] == pytest.approx(cleanest.figures[:2], abs=1)
