"""The loop that every evolutionary algorithm runs in."""

import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Step
from glpea_core.search.glpea import glpea
from glpea_core.search.moead import moead
from glpea_core.search.nsga2 import nsga2
from glpea_core.search.plus import glpea_plus
from glpea_core.search.population import Generation, Population
from glpea_core.search.settings import Settings
from glpea_core.search.threads import one_thread

Algorithm = Callable[[Plant, Population, Settings, np.random.Generator], Iterator[Generation]]

# Name: (the algorithm, the settings that it fixes).
SEARCHES: dict[str, tuple[Algorithm, dict[str, float]]] = {
    "glpea": (glpea, {}),
    "glpea-plus": (glpea_plus, {}),
    "nsga2": (nsga2, {"gsr": 0, "beta": 0, "dr": 0}),
    "moead": (moead, {"gsr": 0, "beta": 0, "dr": 0}),
    "glpea-v1": (partial(glpea, max_components=1), {}),
    "glpea-v2": (glpea, {"gsr": 1, "beta": 0, "dr": 0}),
}


def settings_in_force(algorithm: str, settings: Settings) -> Settings:
    return replace(settings, **SEARCHES[algorithm][1])  # type: ignore[arg-type]


def search(
    plant: Plant,
    algorithm: str,
    settings: Settings,
    progress: Callable[[Step], object] | None = None,
    stop: Callable[[], bool] | None = None,
    watch: Callable[[int, Generation], object] | None = None,
) -> Front:
    """Run an algorithm for its generations, or until `stop()`. `watch` sees inside each one."""
    settings = settings_in_force(algorithm, settings)
    rng = np.random.default_rng(settings.seed)
    trace: list[Step] = []

    def record(seconds: float, components: int, origins: tuple[int, int, int]) -> None:
        elite = population.objectives[population.rank == 0]
        trace.append(Step(len(trace), seconds, elite, components, origins))
        if progress:
            progress(trace[-1])

    with one_thread():
        population = Population.random(plant, settings.population, rng)
        generations = SEARCHES[algorithm][0](plant, population, settings, rng)
        record(0.0, 0, (settings.population, 0, 0))
        while len(trace) <= settings.generations and not (stop and stop()):
            began = time.thread_time()
            generation = next(generations)
            seconds = trace[-1].seconds + time.thread_time() - began
            population, mixture = generation.population, generation.mixture
            if watch:
                watch(len(trace), generation)
            record(seconds, mixture.components if mixture else 0, generation.origins)
    return Front.of(
        plant,
        population.plans,
        algorithm=algorithm,
        settings=asdict(settings),
        trace=tuple(trace),
        stopped=len(trace) <= settings.generations,
    )
