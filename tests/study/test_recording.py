import numpy as np
import pytest

from glpea_core import optimize
from glpea_core.search.run import search
from glpea_core.search.settings import Settings
from glpea_core.study.recording import Recorder
from tests.helpers import reference_plant, small_smelter

SEARCHES = pytest.mark.parametrize("algorithm", ["glpea", "glpea-plus"])


def record(algorithm, plant=None, **options):
    """The recording, the front, and each generation by its number."""
    settings = Settings(**{"population": 60, "generations": 12} | options)
    recorder, seen = Recorder(settings.generations), {}

    def watch(number, generation):
        seen[number] = generation
        recorder.watch(number, generation)

    front = search(plant or reference_plant(), algorithm, settings, watch=watch)
    return recorder.finished(front), front, seen


@SEARCHES
@pytest.mark.parametrize("make", [reference_plant, small_smelter])
def test_a_recording_is_of_the_real_run(algorithm, make):
    recording, front, _ = record(algorithm, make())
    unwatched = optimize(make(), algorithm, population=60, generations=12)
    assert np.array_equal(front.plans, unwatched.plans)
    tally = [[k, old, gaussian, bred + down] for k, old, gaussian, bred, down in recording.tally]
    assert tally == [[step.components, *step.survivors] for step in front.trace[1:]]
    for snapshot in recording.snapshots:
        step = front.trace[snapshot.generation]
        assert np.array_equal(recording.fronts[snapshot.generation], step.objectives)
        assert sum(len(snapshot.points[kind]) for kind in ("gaussian", "genetic", "gradient")) == 60
        assert algorithm != "glpea" or len(snapshot.means) == step.components


def test_the_widening_is_that_of_the_distances_between_plans():
    """A set's variance is half the mean squared distance between two of its members."""
    recording, _, seen = record("glpea", beta=1, dr=1)
    parents = seen[12].parents
    elite = parents.plans[parents.rank == 0]
    learnt = np.concatenate([elite, seen[12].perturbed])
    old, new = (((x[:, None] - x) ** 2).sum(axis=2).mean() for x in (elite, learnt))
    assert recording.snapshots[-1].perturbation.widening == pytest.approx(np.sqrt(new / old) - 1)


@SEARCHES
def test_copies_that_do_not_move_stay_on_their_plans(algorithm):
    perturbation = record(algorithm, beta=0, dr=1)[0].snapshots[-1].perturbation
    assert len(perturbation.moves) == len(perturbation.before)
    assert perturbation.moves[:, 1] == pytest.approx(perturbation.moves[:, 0], abs=1e-3)
    assert perturbation.widening == pytest.approx(0, abs=1e-6)


@SEARCHES
def test_nothing_is_learnt_at_gsr_0(algorithm):
    snapshots = record(algorithm, gsr=0)[0].snapshots
    assert {(snapshot.perturbation, len(snapshot.means)) for snapshot in snapshots} == {(None, 0)}


@SEARCHES
def test_a_run_that_is_stopped_at_once_has_its_first_front(algorithm):
    front = search(reference_plant(), algorithm, Settings(population=10), stop=lambda: True)
    recording = Recorder(1000).finished(front)
    assert (recording.generation, recording.snapshots) == (0, ())
    assert np.array_equal(recording.objectives, front.trace[0].objectives)
