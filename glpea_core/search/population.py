"""Populations: non-dominated sorting, crowding and survival. Plans are flat rows here."""

from dataclasses import dataclass
from typing import Self

import moocore
import numpy as np
from numpy.typing import NDArray

from glpea_core.model.checks import Array
from glpea_core.model.lp import Index
from glpea_core.model.plant import Plant
from glpea_core.model.repair import random_plans
from glpea_core.search.mixture import Mixture


@dataclass(frozen=True)
class Population:
    plans: Array
    objectives: Array
    rank: NDArray[np.int32]
    """0 for the elite: the plans that no other beats."""

    @classmethod
    def random(cls, plant: Plant, size: int, rng: np.random.Generator) -> Self:
        plans = random_plans(plant, size, rng)
        objectives = plant.evaluate(plans)
        return cls(plans.reshape(size, -1), objectives, moocore.pareto_rank(objectives))


@dataclass(frozen=True)
class Generation:
    """All that happened in one generation, for whoever watches a run."""

    parents: Population
    children: Array
    """The Gaussian ones first."""
    population: Population
    survivors: Index
    """Where the new population comes from: rows of the parents followed by the children."""
    gaussian: int = 0
    """The number of Gaussian children."""
    perturbed: Array | None = None
    mixture: Mixture | None = None
    originals: Index | None = None
    """The rows of the parents of which `perturbed` are copies."""

    @property
    def origins(self) -> tuple[int, int, int]:
        """Parents, Gaussian children and genetic children in the new population."""
        size = len(self.parents.plans)
        parents = int(np.count_nonzero(self.survivors < size))
        genetic = int(np.count_nonzero(self.survivors >= size + self.gaussian))
        return parents, size - parents - genetic, genetic


def crowding(objectives: Array) -> Array:
    """The crowding distance of each plan of one front; infinite at the front's ends."""
    distance = np.zeros(len(objectives))
    for values in objectives.T:
        order = values.argsort()
        values = values[order]
        if extent := values[-1] - values[0]:
            distance[order[1:-1]] += (values[2:] - values[:-2]) / extent
            distance[order[0]] = distance[order[-1]] = np.inf
    return distance


def survive(plant: Plant, parents: Population, children: Array) -> tuple[Population, Index]:
    """The best half of parents and children: by front, then by crowding distance."""
    size = len(parents.plans)
    scores = plant.evaluate(children.reshape(-1, *plant.shape))
    objectives = np.concatenate([parents.objectives, scores])
    rank = moocore.pareto_rank(objectives)
    last = np.partition(rank, size - 1)[size - 1]
    safe, contested = np.flatnonzero(rank < last), np.flatnonzero(rank == last)
    roomiest = (-crowding(objectives[contested])).argsort()[: size - len(safe)]
    kept = np.sort(np.concatenate([safe, contested[roomiest]]))
    old = kept.searchsorted(size)
    plans = np.empty(parents.plans.shape)
    parents.plans.take(kept[:old], 0, plans[:old], "clip")  # Any other mode copies twice.
    children.take(kept[old:] - size, 0, plans[old:], "clip")
    return Population(plans, objectives[kept], rank[kept]), kept
