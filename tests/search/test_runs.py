import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.peers import run_pymoo
from benchmarks.plants import Reference
from glpea_core import ALGORITHMS, InputError, optimize
from glpea_core.search.run import SEARCHES, search
from glpea_core.search.settings import Settings
from tests.helpers import assert_feasible, awkward_plants, plants, reference_plant, share


def assert_sound(plant, front):
    assert_feasible(plant, front.plans)
    np.testing.assert_allclose(front.objectives, plant.evaluate(front.plans))
    assert moocore.is_nondominated(front.objectives).all()


def generations_of(algorithm, **settings):
    seen = []
    search(reference_plant(), algorithm, Settings(**settings), watch=lambda _, g: seen.append(g))
    return seen


@given(plants(), st.sampled_from(list(SEARCHES)), st.integers(2, 25))
def test_fronts_are_feasible_distinct_and_non_dominated(plant, algorithm, population):
    assert_sound(plant, optimize(plant, algorithm, population=population, generations=8))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", awkward_plants())
def test_awkward_plants_run_without_a_warning(name, algorithm):
    plant = awkward_plants()[name]
    front = optimize(plant, algorithm, population=30, generations=40)
    assert_sound(plant, front)
    if name in ("one cell", "no slack", "no demand"):
        assert len(front) == 1


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_seed_repeats_exactly(algorithm):
    a, b, c = (optimize(reference_plant(), algorithm, generations=20, seed=s) for s in (1, 1, 2))
    assert np.array_equal(a.plans, b.plans)
    assert not np.array_equal(a.plans, c.plans)


def test_a_stopped_run_is_the_start_of_the_whole_run():
    plant, steps = reference_plant(), []
    stopped = optimize(plant, progress=steps.append, stop=lambda: len(steps) > 12)
    whole = optimize(plant, generations=12)
    assert stopped.stopped
    assert not whole.stopped
    assert [step.generation for step in steps] == list(range(13))
    assert np.array_equal(stopped.plans, whole.plans)
    assert all(1 <= step.components <= 5 and sum(step.survivors) == 200 for step in steps[1:])
    assert {*map(tuple, whole.objectives.round(3))} == {*map(tuple, steps[-1].objectives.round(3))}


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_every_algorithm_has_the_same_budget(algorithm):
    seen = generations_of(algorithm, population=31, generations=10)
    assert [len(generation.children) for generation in seen] == [31] * 10


@pytest.mark.parametrize("gsr", [0, 0.3, 0.8, 1])
def test_the_gaussian_share_of_children(gsr):
    seen = generations_of("glpea", gsr=gsr, generations=40)
    assert np.mean([g.gaussian for g in seen]) / 200 == pytest.approx(gsr / (2 - gsr), abs=0.02)


def test_glpea_fits_five_mixtures_and_its_variants_do_less():
    full, v1, v2 = (
        generations_of(name, generations=25) for name in ("glpea", "glpea-v1", "glpea-v2")
    )
    assert all(len(g.mixture.bic) == 5 and len(g.perturbed) for g in full)
    assert all(g.mixture.components == g.mixture.bic.argmin() + 1 for g in full)
    assert all(g.mixture.components == 1 and len(g.perturbed) for g in v1)
    assert all(g.gaussian == 200 and not len(g.perturbed) for g in v2)


@pytest.mark.slow
def test_glpea_reaches_its_share_and_learning_helps():
    plant = reference_plant("m7i12")
    with_learning, without = (
        np.mean([share("m7i12", optimize(plant, gsr=gsr, seed=s).objectives) for s in range(5)])
        for gsr in (0.3, 0)
    )
    assert with_learning >= 0.8
    assert with_learning > without


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "generations"), [("nsga2", 300), ("moead", 100)])
def test_baselines_are_as_good_as_pymoos(algorithm, generations):
    reference, budget = Reference.load("example"), {"population": 36, "generations": generations}
    ours = [optimize(reference.plant, algorithm, seed=s, **budget).objectives for s in range(10)]
    theirs = [
        run_pymoo(reference, algorithm, seed=s, our_operators=True, **budget) for s in range(3)
    ]
    assert (
        np.median([*map(reference.share, ours)]) > np.median([*map(reference.share, theirs)]) - 0.05
    )


def test_all_wrong_options_are_listed():
    with pytest.raises(InputError) as caught:
        optimize(reference_plant(), "glpia", populaton=10, gsr=1.5, seed=0.5, beta=float("nan"))
    assert len(caught.value.problems) == 5
    assert "Did you mean 'population'?" in str(caught.value)
