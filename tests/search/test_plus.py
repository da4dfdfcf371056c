import clarabel
import highspy
import moocore
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from glpea_core import generate_plant, optimize
from glpea_core.model.repair import random_plans
from glpea_core.search import plus
from glpea_core.search.gradient import gradient, gradient_step
from glpea_core.search.population import Population
from glpea_core.search.run import search
from glpea_core.search.settings import Settings
from glpea_core.search.thinning import survive_by_hypervolume, thin
from tests import plain
from tests.helpers import reference_plant, share, small_plant, smelters


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def generations_of(name="example", **options):
    seen, settings = [], Settings(**{"population": 40, "generations": 6, **options})
    search(reference_plant(name), "glpea-plus", settings, watch=lambda _, g: seen.append(g))
    return seen


@given(smelters(stops=False), st.integers(0, 99))
def test_the_gradient_is_that_of_the_plain_objectives(plant, seed):
    rng = np.random.default_rng(seed)
    plan, weights = rng.uniform(1, 900, plant.shape), rng.random(3)
    assume(plant.total > 1)
    plan *= plant.total / plan.sum()
    way = rng.normal(size=plant.shape)
    way -= way.mean()
    rise = np.subtract(*(plain.objectives(plant, plan + side * way) for side in (1e-4, -1e-4)))
    slope = gradient(plant, plan[None], weights[None], np.array([1e-6]))[0]
    assume(np.abs(plant.backlog(plan)[:-1]).min(initial=1) > 0.01)  # Away from the cost's kink.
    assert (slope * way).sum() == pytest.approx(rise @ weights / 2e-4, rel=1e-3, abs=0.1)


def test_a_step_for_co2_alone_moves_tonnes_to_the_cleaner_cells(rng):
    plant, plan = small_plant(), [[70.0, 40, 50, 20]]
    steps = gradient_step(plant, np.repeat(plan, 50, axis=0), np.tile([1.0, 0, 0], (50, 1)), rng)
    # The factors are 14, 11, 12 and 10, and their mean is 11.75.
    direction = (steps - plan) / (steps - plan)[:, 3:]
    np.testing.assert_allclose(direction, np.tile([-2.25, 0.75, -0.25, 1.75], (50, 1)) / 1.75)


def test_gaussian_steps_have_the_neighbourhoods_covariance(rng):
    neighbourhood = 500 + rng.normal(size=(20, 3)) @ [[3, 1, 0], [0, 2, 1], [0, 0, 1]]
    steps = plus.gaussian_steps(np.broadcast_to(neighbourhood, (40_000, 20, 3)), rng)
    np.testing.assert_allclose(steps.mean(axis=0), 0, atol=0.04)
    expected = plus.WIDTH**2 * np.cov(neighbourhood.T, bias=True)
    np.testing.assert_allclose(np.cov(steps.T), expected, atol=0.06)


def test_a_share_dr_moves_by_beta_times_two_neighbours_difference():
    for generation in generations_of(dr=0.25, beta=0.4, generations=2):
        plans = generation.parents.plans
        assert len(set(generation.originals)) == 10
        for original, perturbed in zip(generation.originals, generation.perturbed, strict=True):
            near = plans[generation.neighbours[original]]
            possible = plans[original] + 0.4 * (near[:, None] - near)[~np.eye(20, dtype=bool)]
            assert np.abs(possible - perturbed).max(axis=1).min() < 1e-9


def test_neighbours_are_the_nearest_in_the_scaled_objectives():
    generation = generations_of()[-1]
    places = generation.parents.objectives / np.ptp(generation.parents.objectives, axis=0)
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    found = np.take_along_axis(distances, generation.neighbours, axis=1)
    np.testing.assert_allclose(found, np.sort(distances)[:, :20], atol=1e-9)


@pytest.mark.parametrize(("gsr", "kinds"), [(0, (0, 20)), (0.3, (12, 14)), (1, (40, 0))])
def test_gsr_is_the_share_of_gaussian_children(gsr, kinds):
    for generation in generations_of(gsr=gsr):
        assert (generation.gaussian, generation.gradient) == kinds
        assert sorted(generation.sources) == list(range(40))
        assert sum(generation.kinds) == 40
        assert min(generation.kinds) >= 0


@pytest.mark.parametrize("slider", ["beta", "dr"])
def test_beta_and_dr_widen_the_gaussian_steps(slider):
    def width(value):
        options = {"gsr": 1, "beta": 1, "dr": 1, slider: value}
        (first,) = generations_of(population=200, generations=1, **options)
        return np.std(first.children - first.parents.plans[first.sources])

    assert width(1) > 1.3 * width(0)


@pytest.mark.parametrize("chance", ["pc", "pm"])
def test_pc_and_pm_change_only_the_genetic_children(chance):
    never, always = (generations_of(generations=1, **{chance: value})[0] for value in (0, 1))
    np.testing.assert_allclose(never.children[:12], always.children[:12], atol=1e-6)
    assert not np.allclose(never.children[12:26], always.children[12:26])


def test_thinning_is_nearly_as_good_as_dropping_one_point_at_a_time(rng):
    points = np.abs(rng.normal(size=(150, 3)))
    points = 1 - points / np.linalg.norm(points, axis=1, keepdims=True)
    greedy, volume = points, lambda rows: moocore.hypervolume(rows, ref=[1.1] * 3)
    while len(greedy) > 75:
        greedy = np.delete(greedy, moocore.hv_contributions(greedy, ref=[1.1] * 3).argmin(), axis=0)
    kept = thin(points, 75)
    assert len(set(kept)) == 75
    assert set(points.argmin(axis=0)) <= set(kept)
    assert volume(points) - volume(points[kept]) < 1.3 * (volume(points) - volume(greedy))


@pytest.mark.parametrize("count", [1, 2, 3])
def test_thinning_ends_when_fewer_are_wanted_than_there_are_extremes(count):
    assert len(thin(1 - np.eye(3), count)) == count


def test_copies_survive_only_when_nothing_else_is_left(rng):
    plant = reference_plant()
    parents = Population.random(plant, 30, rng)
    population, _ = survive_by_hypervolume(plant, parents, parents.plans)
    assert len(np.unique(population.plans, axis=0)) == 30


def test_it_uses_no_solver(monkeypatch, rng):
    plant = generate_plant("s4i6")
    monkeypatch.delattr(clarabel, "DefaultSolver")
    monkeypatch.setattr(highspy.Highs, "run", None)
    front = optimize(plant, "glpea-plus", population=20, generations=20)
    starts = plant.evaluate(random_plans(plant, 20, rng))
    assert (front.objectives.min(axis=0) < starts.min(axis=0)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "generations", "least"),
    [
        ("example", 100, 0.98),
        ("m7i12", 100, 0.98),
        ("m17i12", 100, 0.98),
        ("smelter", 300, 0.97),
        ("s7i12", 300, 0.97),
        ("s17i12", 300, 0.88),
    ],
)
def test_it_reaches_its_share(name, generations, least):
    front = optimize(reference_plant(name), "glpea-plus", generations=generations)
    assert share(name, front.objectives) >= least
