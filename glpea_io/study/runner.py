"""Run a study on many cores, into a folder from which it can resume."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import NamedTuple

import joblib
import pandas as pd

from glpea_core.algorithms import ALGORITHMS, optimize
from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.formatting import listed
from glpea_core.model.generator import generate_plant
from glpea_core.model.plant import Plant
from glpea_core.search.settings import Settings
from glpea_core.study import taguchi
from glpea_core.study.measures import ReferenceFront
from glpea_core.study.trials import run_trial, score_table
from glpea_io.study.folder import RELEASE_1_0, RELEASE_1_1, Folder, SavedRun, code_version

EXACT_PLANS = 1000


class Task(NamedTuple):
    experiment: str
    """`comparison` or `taguchi`."""
    size: str
    algorithm: str
    settings: Settings
    name: str


def comparison_tasks(
    sizes: Sequence[str], algorithms: Sequence[str], seeds: int, base: Settings
) -> list[Task]:
    """Seed by seed, so that a study which is cut short is still balanced."""
    return [
        Task("comparison", size, name, replace(base, seed=seed), f"{size}-{name}-{seed}")
        for seed in range(seeds)
        for size in dict.fromkeys(sizes)
        for name in dict.fromkeys(algorithms)
    ]


def taguchi_tasks(seeds: int, base: Settings) -> list[Task]:
    return [
        Task("taguchi", taguchi.SIZE, "glpea", settings, f"taguchi-{number:02}-{seed}")
        for seed in range(seeds)
        for number, settings in enumerate(taguchi.design(replace(base, seed=seed)), 1)
    ]


class Study:
    def __init__(self, folder: str | os.PathLike[str], base: Settings, plant_seed: int = 0) -> None:
        self._folder, self._plant_seed = Folder(folder, base, plant_seed), plant_seed

    def pending(self, tasks: Sequence[Task]) -> list[Task]:
        """The tasks still to do. Refuses to add to an algorithm's runs if its code has changed."""
        pending = [task for task in tasks if not self._folder.has_run(task.name)]
        accepted = {code_version(), RELEASE_1_0, *RELEASE_1_1}
        if mixed := self._algorithms(pending, lambda code: code not in accepted):
            raise InputError(
                message(
                    "{path} holds runs of {algorithms} from another version of the search, and new "
                    "ones are not mixed with them. Use a new folder, or ask only for the sizes and "
                    "seeds that this one has finished.",
                    path=str(self._folder.path),
                    algorithms=mixed,
                )
            )
        return pending

    def caution(self, tasks: Sequence[Task]) -> str | None:
        """What to know before `tasks` are added to the folder."""
        if not (mixed := self._algorithms(tasks, lambda code: code == RELEASE_1_0)):
            return None
        return message(
            "The folder's runs of {algorithms} are from release 1.0, whose code differed. They are "
            "kept, and the summary mixes them with the new ones. For a study by one version, use a "
            "new folder.",
            algorithms=mixed,
        )

    def _algorithms(self, tasks: Sequence[Task], made_by: Callable[[str | None], bool]) -> str:
        """The names of those of `tasks` that have saved runs by such code."""
        saved = {run.trial.algorithm for run in self._folder.runs() if made_by(run.code)}
        return listed([ALGORITHMS[name] for name in sorted(saved & {t.algorithm for t in tasks})])

    def run(
        self, tasks: Sequence[Task], workers: int = -1, scheduler: str | None = None
    ) -> Iterator[Task]:
        """Run what is not yet done, and give each task once it is saved."""
        folder, pending = self._folder, self.pending(tasks)
        plants = {size: self._plant(size) for size in dict.fromkeys(t.size for t in pending)}
        fronts = {size: folder.front(size, plant) for size, plant in plants.items()}
        with _back_end(scheduler), _parallel(workers) as parallel:
            unsolved = [size for size in plants if fronts[size] is None]
            for size, front in parallel(joblib.delayed(_solve)(s, plants[s]) for s in unsolved):
                folder.save_front(size, plants[size], front)
                fronts[size] = front
            for task, run in parallel(
                joblib.delayed(_perform)(t, plants[t.size], fronts[t.size]) for t in pending
            ):
                if run.code != code_version():
                    raise InputError(
                        message("A worker runs another version of the search. Update it.")
                    )
                folder.save_run(task.name, run)
                yield task

    def table(self) -> pd.DataFrame:
        """A row for each run in the folder."""
        groups = defaultdict(list)
        for run in self._folder.runs():
            groups[run.experiment, run.size].append(run.trial)
        tables = {key: score_table(self._plant(key[1]), trials) for key, trials in groups.items()}
        return pd.concat(tables, names=["experiment", "size", None]).droplevel(2).reset_index()

    def _plant(self, size: str) -> Plant:
        return generate_plant(size, self._plant_seed)


def _parallel(workers: int) -> joblib.Parallel:
    """joblib fails on a temporary folder whose name is not ASCII, even if it has no use for one.

    So it is given the root, in which it makes nothing, since no array is mapped to a file.
    """
    root = os.environ.get("SYSTEMDRIVE", "") + os.sep
    return joblib.Parallel(
        workers, return_as="generator_unordered", batch_size=1, temp_folder=root, max_nbytes=None
    )


@contextmanager
def _back_end(scheduler: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        if scheduler:
            try:
                from distributed import Client

                stack.enter_context(Client(scheduler, timeout=10))
            except ImportError:
                raise InputError(
                    message('A cluster needs Dask: pip install "distributed".')
                ) from None
            except (OSError, ValueError) as error:
                raise InputError(
                    message(
                        "No Dask scheduler answers at {address}: {cause}",
                        address=scheduler,
                        cause=str(error),
                    )
                ) from None
            stack.enter_context(joblib.parallel_config("dask"))
        yield


def _solve(size: str, plant: Plant) -> tuple[str, Array]:
    return size, optimize(plant, "exact", population=EXACT_PLANS).objectives


def _perform(task: Task, plant: Plant, front: Array) -> tuple[Task, SavedRun]:
    trial = run_trial(plant, ReferenceFront.of(plant, front), task.algorithm, task.settings)
    return task, SavedRun(task.experiment, task.size, trial, code_version())
