import numpy as np
import pytest
from hypothesis import given

from glpea_core import Front, InputError, Plan, business_as_usual, generate_plant, preset
from glpea_core.model.generator import SIZES
from glpea_core.model.repair import repair
from glpea_core.model.rounding import whole_tonnes
from glpea_core.model.violations import unavoidable_backlog, violations
from tests.helpers import assert_feasible, plants, reference_plant, small_plant


def test_business_as_usual_shares_by_available_capacity_and_carries_backlog():
    plan = business_as_usual(small_plant(demand=[180, 45]))
    np.testing.assert_allclose(plan.tonnes, [[100, 60], [50, 15]])
    assert plan.penalty == pytest.approx(20 * 10)


def test_business_as_usual_builds_stock_only_when_it_must():
    plan = business_as_usual(small_plant(demand=[20, 190]))
    np.testing.assert_allclose(plan.tonnes, [[50, 30], [100, 30]])
    assert plan.peak_stock == pytest.approx(60)


@given(plants())
def test_business_as_usual_is_feasible(plant):
    assert_feasible(plant, business_as_usual(plant).tonnes)


def test_broken_rules_name_the_cell_and_the_amount():
    plant = small_plant(min_load=[10, 0])
    assert violations(Plan(plant, [[100, 40], [10, 30]])) == []
    assert violations(Plan(plant, [[100, 40], [4, 45]])) == [
        "Furnace A makes 4 t in Feb 2027: 6 t below its minimum, 10 t.",
        "Furnace B makes 45 t in Feb 2027: 15 t above its capacity after maintenance, 30 t.",
        "The plan makes 189 t in all: 9 t more than the demand of 180 t.",
    ]


def test_limits_and_unavoidable_backlog():
    plant = small_plant(demand=[180, 45])
    assert unavoidable_backlog(plant).tolist() == [20, 0]
    assert unavoidable_backlog(plant.replace(min_load=[70, 0])).tolist() == [25, 0]


@pytest.mark.parametrize("tonnes", [[[1, 2]], [[1, 2], [3, np.nan]], "much"])
def test_a_plan_must_be_a_table_of_numbers(tonnes):
    with pytest.raises(InputError):
        Plan(small_plant(), tonnes)


def test_a_front_drops_twins_and_beaten_plans():
    clean, even, beaten = [[0, 60], [90, 30]], [[60, 60], [30, 30]], [[90, 60], [0, 30]]
    plans = np.array([even, beaten, clean, even]) + np.array([0, 0, 0, 1e-13])[:, None, None]
    front = Front.of(small_plant(), plans, algorithm="", settings={})
    assert front.plans.round().tolist() == [clean, even]


@given(plants())
def test_rounding_keeps_every_rule(plant):
    tonnes = repair(plant, np.random.default_rng(1).uniform(plant.lower, plant.upper))
    rounded = whole_tonnes(Plan(plant, tonnes)).tonnes
    assert_feasible(plant, rounded)
    assert np.abs(rounded - tonnes).max() <= tonnes.size + 1
    if (
        0
        < plant.total - plant.lower.sum() - tonnes.size
        < np.sum(plant.upper - plant.lower) - 2 * tonnes.size
    ):
        assert np.count_nonzero(rounded[plant.upper > plant.lower] % 1) <= 1


@pytest.mark.parametrize("name", ["lowest-co2", "on-time", "even-load", "balanced"])
def test_rounding_gives_whole_tonnes_and_makes_no_month_late(name):
    plan = preset(reference_plant(), name)
    rounded = whole_tonnes(plan)
    assert_feasible(plan.plant, rounded.tonnes)
    assert not (rounded.tonnes % 1).any()
    assert (rounded.backlog[plan.backlog < 1e-6] <= 0).all()
    assert np.count_nonzero(rounded.tonnes[plan.tonnes == 0]) <= 1
    assert rounded.co2 == pytest.approx(plan.co2, rel=1e-4)


def test_the_generator_makes_the_papers_sizes_and_repeats():
    assert len({generate_plant(size).shape for size in SIZES}) == 40
    assert generate_plant("m7i4").shape == (4, 7)
    assert generate_plant("m7i4", 1) == generate_plant("m7i4", 1) != generate_plant("m7i4", 2)
    with pytest.raises(InputError, match="m7i12"):
        generate_plant("7x12")
