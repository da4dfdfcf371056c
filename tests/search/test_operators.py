import numpy as np
import pytest
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from glpea_core.model.repair import repair
from glpea_core.search.glpea import perturb
from glpea_core.search.moead import spread_weights
from glpea_core.search.operators import (
    crossover,
    distinct_pairs,
    move_stops,
    move_tonnes,
    mutate,
    swap_furnaces,
    tournament,
)
from glpea_core.search.population import Population, crowding, survive
from tests.helpers import reference_plant, small_plant, small_smelter


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_crowding_of_a_hand_worked_front():
    front = np.array([[0, 10, 5], [1, 6, 5], [3, 5, 5], [4, 0, 5]], float)
    np.testing.assert_allclose(crowding(front), [np.inf, 3 / 4 + 5 / 10, 3 / 4 + 6 / 10, np.inf])


def test_survival_fills_by_pymoos_fronts(rng):
    plant = reference_plant()
    parents, children = Population.random(plant, 50, rng), Population.random(plant, 50, rng)
    population, kept = survive(plant, parents, children.plans)
    objectives = np.concatenate([parents.objectives, children.objectives])
    _, rank = NonDominatedSorting().do(objectives, return_rank=True)
    assert len(set(kept)) == 50
    np.testing.assert_array_equal(population.rank, rank[kept])
    assert rank[kept].max() <= np.delete(rank, kept).min()


def test_the_tournament_prefers_rank_then_room(rng):
    objectives = np.array([[0, 4, 0], [2, 2, 0], [4, 0, 0], [5, 5, 0]], float)
    winners = tournament(Population(objectives, objectives, np.array([0, 0, 0, 1])), 12_000, rng)
    np.testing.assert_allclose(np.bincount(winners, minlength=4) / 1000, [5, 2, 5, 0], atol=0.2)


def test_pairs_are_distinct_and_cover_all(rng):
    pairs = set(zip(*distinct_pairs(3, 200, rng), strict=True))
    assert pairs == {(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)}


def test_crossover_swaps_tails_at_one_point(rng):
    children = crossover(np.zeros((4000, 6)), np.ones((4000, 6)), 0.7, rng)
    first, second = np.split(children, 2)
    assert (first + second == 1).all()
    assert (np.diff(first) >= 0).all()
    assert not first[:, 0].any()
    assert first[:, -1].mean() == pytest.approx(0.7, abs=0.03)


def test_mutation_redraws_one_cell_within_its_bounds(rng):
    plant, plans = small_plant(min_load=[20, 20]), np.full((4000, 4), np.nan)
    mutate(plant, plans, 0.2, rng)
    changed = np.isfinite(plans).sum(axis=1)
    assert changed.max() == 1
    assert changed.mean() == pytest.approx(0.2, abs=0.03)
    np.testing.assert_allclose(np.nanmin(plans, axis=0), plant.lower.ravel(), atol=2)
    np.testing.assert_allclose(np.nanmax(plans, axis=0), plant.upper.ravel(), atol=2)


def test_moving_tonnes_keeps_the_total_and_the_bounds(rng):
    plant = reference_plant()
    before = Population.random(plant, 2000, rng).plans
    move_tonnes(plant, after := before.copy(), 0.5, rng)
    changed = (np.abs(after - before) > 1e-9).sum(axis=1)
    assert set(changed) == {0, 2}
    np.testing.assert_allclose(repair(plant, after), after, atol=1e-6)


def test_swapping_takes_whole_furnaces_from_the_mate(rng):
    plant = reference_plant()
    cells = 2000, plant.upper.size
    taken = swap_furnaces(plant, np.zeros(cells), np.ones(cells), 0.5, rng)
    taken = taken.reshape(-1, *plant.shape)
    assert (taken == taken[:, :1]).all()
    assert taken.mean() == pytest.approx(0.5 * 0.3, abs=0.02)


def test_moving_stops_reaches_each_kind_of_pattern_and_spares_a_furnace_that_cannot_stop(rng):
    plant = small_smelter(can_stop=[False, True], power_limit=None, max_stock=None)
    moved = move_stops(plant, np.tile([90.0, 50, 90, 0, 90, 50, 90, 50], (500, 1)), rng)
    assert (moved[:, ::2] == 90).all()
    patterns = {"".join(f"{made > 0:d}" for made in row) for row in moved[:, 1::2]}
    assert {"1111", "1001", "1101", "0111", "0000"} <= patterns


def test_perturbing_follows_equation_22(rng):
    plant = small_plant()
    elite = Population.random(plant, 10, rng).plans
    possible = [x + 0.4 * (a - b) for x in elite for a in elite for b in elite if (a != b).any()]
    possible = repair(plant, np.array(possible))
    perturbed = perturb(plant, elite, 0.7, 0.4, rng)
    assert len(perturbed) == 7
    assert all(np.abs(possible - plan).max(axis=1).min() < 1e-9 for plan in perturbed)


def test_moead_has_one_weighting_for_each_plan():
    for count in (*range(2, 60), 100, 200, 300):
        assert len(np.unique(spread_weights(count), axis=0)) == count
