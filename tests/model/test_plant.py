import copy
import pickle

import numpy as np
import pytest
from hypothesis import given

from glpea_core import InputError, Plant
from tests.helpers import plants, small_plant


def problems(**changes):
    with pytest.raises(InputError) as caught:
        small_plant(**changes)
    return caught.value.problems


def test_objectives_of_a_hand_worked_plan():
    plant = small_plant()
    objectives = plant.evaluate([[50, 40], [70, 20]])
    # 30 t late in January; loads of 120 and 60 lie 30 from their mean.
    assert objectives.tolist() == [700 + 440 + 840 + 200, 30 * 10, 2 * 30**2]
    assert plant.spread(objectives[2]) == 30


@given(plants())
def test_a_population_scores_as_a_plain_loop_does(plant):
    plans = np.random.default_rng(0).uniform(0, 900, (4, *plant.shape))
    for plan, objectives in zip(plans, plant.evaluate(plans), strict=True):
        owed = penalty = 0
        for made, due, rate in zip(plan, plant.demand, plant.penalty, strict=True):
            owed += due - sum(made)
            penalty += rate * max(0, owed)
        load = plan.sum(axis=0)
        expected = (plan * plant.factors).sum(), penalty, load.var() * len(load)
        np.testing.assert_allclose(objectives, expected, atol=1e-6)


def test_minimum_loads_locks_and_actuals_move_the_bounds():
    plant = small_plant(min_load=[10, 20], locked=[[None, None], [0, None]], actual=[[110, 50]])
    assert plant.lower.tolist() == [[110, 50], [0, 10]]
    assert plant.upper.tolist() == [[110, 50], [0, 30]]


def test_every_problem_is_listed_with_its_place():
    found = problems(
        factors=[[14, np.nan], [12, 10]],
        penalty=[10, -1],
        maintenance=[[31, 0], [0, 0]],
        min_load=[1, 2, 3],
        start="2027-11",
    )
    assert len(found) == 4
    text = "\n".join(found)
    assert "Emission factor of furnace B in Nov 2027 is missing" in text
    assert "Penalty in Dec 2027 is negative" in text
    assert "Maintenance of furnace A in Nov 2027 is 31 days" in text
    assert "min_load has shape (3,)" in text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand": [200, 100]}, "10 t short"),
        ({"demand": [200, 90.25]}, "0.25 t short"),
        ({"min_load": [100, 0]}, "20 t too much"),
        ({"min_load": [0, 61], "demand": [100, 100]}, "furnace B is 61 t, above its capacity"),
        ({"locked": [[None, None], [None, 31]]}, "furnace B in Feb 2027 is 31 t"),
        ({"names": ["A", "A"]}, "2 furnaces are named A"),
        ({"names": ["A", " "]}, "number 2 has no name"),
        ({"names": ["A", "B\x01"]}, "control character"),
        ({"names": 3}, "1 furnace names for 2"),
        ({"start": "March"}, "first month"),
        ({"days": [30, 0]}, "Days in Feb 2027 is 0"),
        ({"capacity": [np.inf, 60]}, "too large"),
        ({"capacity": []}, "at least one"),
        ({"demand": ["lots", 1]}, "only numbers"),
        ({"factors": [[1, 2], [3]]}, "only numbers"),
        ({"actual": [[1, 2]] * 3}, "up to 2 months"),
        ({"minload": [0, 0]}, "no 'minload'"),
    ],
)
def test_one_fault_gives_one_sentence(changes, words):
    (problem,) = problems(**changes)
    assert words in problem


def test_a_shortfall_is_listed_beside_other_faults():
    assert len(problems(demand=[200, 100], penalty=[-1, 0])) == 2


def test_a_plant_is_frozen_and_keeps_its_own_arrays():
    demand = np.array([120.0, 60.0])
    plant = small_plant(demand=demand)
    demand[0] = 0
    assert plant.demand[0] == 120
    with pytest.raises(AttributeError):
        plant.demand = demand
    for twin in (plant, copy.deepcopy(plant), pickle.loads(pickle.dumps(plant))):
        with pytest.raises(ValueError, match="read-only"):
            twin.upper[0, 0] = 1


@given(plants())
def test_plants_are_equal_by_value(plant):
    assert Plant(**plant.to_dict()) == plant
    assert plant.replace(penalty=plant.penalty + 1) != plant
