"""Run a study on many cores, into a folder from which it can resume."""

import json
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import joblib
import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.exact.front import exact_front
from glpea_core.files.writers.sheets import save_atomically
from glpea_core.model.generator import generate_plant
from glpea_core.search.settings import Settings
from glpea_core.study import taguchi
from glpea_core.study.measures import Yardstick
from glpea_core.study.trials import Trial, run_trial, score_table

VERSION = 1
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
    """A folder with `study.json` (the settings) and one file in `runs` for each finished run."""

    def __init__(self, folder: str | os.PathLike[str], base: Settings, plant_seed: int = 0) -> None:
        self.folder, self.plant_seed = Path(folder), plant_seed
        wanted = {"version": VERSION, "plant_seed": plant_seed, **asdict(base)}
        del wanted["seed"]
        manifest = self.folder / "study.json"
        if not manifest.exists():
            if any(self.folder.glob("runs/*.json")):
                raise InputError(f"{manifest} is missing, so the settings of its runs are unknown.")
            self.folder.mkdir(parents=True, exist_ok=True)
            save_atomically(manifest, json.dumps(wanted, indent=1).encode())
        with _damage_refused(manifest, "Use a new folder."):
            found = {"mixture": Settings.mixture, **json.loads(manifest.read_bytes())}
            changed = [name for name in wanted if found[name] != wanted[name]]
        if changed:
            raise InputError(
                f"{self.folder} holds a study with {name} {found[name]}, not {wanted[name]}. "
                "Results of different settings are not mixed: use a new folder."
                for name in changed
            )
        (self.folder / "runs").mkdir(exist_ok=True)

    def pending(self, tasks: Sequence[Task]) -> list[Task]:
        return [task for task in tasks if not self._path(task).exists()]

    def run(
        self, tasks: Sequence[Task], workers: int = -1, scheduler: str | None = None
    ) -> Iterator[Task]:
        """Run what is not yet done, and give each task once it is saved."""
        calls = (joblib.delayed(_perform)(task, self.plant_seed) for task in self.pending(tasks))
        with _back_end(scheduler):
            parallel = joblib.Parallel(workers, return_as="generator_unordered", batch_size=1)
            for task, record in parallel(calls):
                save_atomically(self._path(task), json.dumps(record).encode())
                yield task

    def table(self) -> pd.DataFrame:
        """A row for each run in the folder."""
        groups = defaultdict(list)
        for path in sorted(self.folder.glob("runs/*.json")):
            with _damage_refused(path, "Delete it, and that run is repeated."):
                run = json.loads(path.read_bytes())
                parts = Settings(**run["settings"]), np.array(run["objectives"]), run["scores"]
                groups[run["experiment"], run["size"]].append(Trial(run["algorithm"], *parts, []))
        tables = {
            (experiment, size): score_table(generate_plant(size, self.plant_seed), trials)
            for (experiment, size), trials in groups.items()
        }
        return pd.concat(tables, names=["experiment", "size", None]).droplevel(2).reset_index()

    def _path(self, task: Task) -> Path:
        return self.folder / "runs" / f"{task.name}.json"


@contextmanager
def _damage_refused(path: Path, remedy: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged. {remedy}") from None


@contextmanager
def _back_end(scheduler: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        if scheduler:
            try:
                from distributed import Client

                stack.enter_context(Client(scheduler, timeout=10))
            except ImportError:
                raise InputError('A cluster needs Dask: pip install "distributed".') from None
            except (OSError, ValueError) as error:
                raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
            stack.enter_context(joblib.parallel_config("dask"))
        yield


@cache
def _yardstick(size: str, plant_seed: int) -> Yardstick:
    plant = generate_plant(size, plant_seed)
    return Yardstick.of(plant, exact_front(plant, EXACT_PLANS).objectives)


def _perform(task: Task, plant_seed: int) -> tuple[Task, dict[str, Any]]:
    plant, exact = generate_plant(task.size, plant_seed), _yardstick(task.size, plant_seed)
    trial = run_trial(plant, exact, task.algorithm, task.settings)
    record = task._asdict() | {"settings": asdict(task.settings), "scores": trial.scores}
    return task, record | {"objectives": trial.objectives.tolist()}
