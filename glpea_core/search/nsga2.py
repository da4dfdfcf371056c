"""NSGA-II: Deb, Pratap, Agarwal and Meyarivan, IEEE Trans. Evol. Comput. 2002."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.repair import repair
from glpea_core.search.operators import genetic_children
from glpea_core.search.population import Generation, Population, survive
from glpea_core.search.settings import Settings

SPARE = 0.25
"""Children bred in reserve, as a share of PS. About a tenth of all children are copies."""


def nsga2(
    plant: Plant, parents: Population, settings: Settings, rng: np.random.Generator
) -> Iterator[Generation]:
    """GLPEA at GSR 0, except that, like pymoo's, it spends no evaluation on a copy of a plan."""
    size = settings.population
    while True:
        bred = genetic_children(plant, parents, size + int(np.ceil(SPARE * size)), settings, rng)
        newest = copies(bred, parents.plans).argsort(kind="stable")[:size]
        children = repair(plant, bred[newest], fallback=parents.plans)
        population, survivors = survive(plant, parents, children)
        yield Generation(parents, children, population, survivors)
        parents = population


def copies(children: Array, parents: Array) -> NDArray[np.bool_]:
    """Which children repeat a parent or an earlier child, judged by a weighted sum of the cells."""
    weights = np.sqrt(np.arange(2.0, children.shape[1] + 2))
    sums = np.concatenate([np.vecdot(parents, weights), np.vecdot(children, weights)])
    repeats = np.ones(len(sums), bool)
    repeats[np.unique(sums, return_index=True)[1]] = False
    return repeats[len(parents) :]
