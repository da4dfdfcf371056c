"""MOEA/D with Tchebycheff decomposition: Zhang and Li, IEEE Trans. Evol. Comput. 2007."""

from collections.abc import Iterator

import moocore
import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.repair import repair
from glpea_core.model.spacing import farthest_first, simplex_lattice
from glpea_core.search.operators import crossover, distinct_pairs, mutate
from glpea_core.search.population import Generation, Population
from glpea_core.search.settings import Settings

NEIGHBOURS = 20
NEIGHBOUR_MATING = 0.9
"""The chance that parents come from the neighbourhood rather than from anywhere."""


def moead(
    plant: Plant, parents: Population, settings: Settings, rng: np.random.Generator
) -> Iterator[Generation]:
    """Each plan answers to one weighting of the objectives, and breeds with its neighbours.

    A generation's children are made together; then each plan gives way to the best child of its
    neighbourhood, if that child suits its weighting better. Distances are divided by the weights
    (Qi et al., Evol. Comput. 2014), so that even weights give evenly spread plans.
    """
    size = settings.population
    rows = np.arange(size)
    weights = spread_weights(size)
    near = np.linalg.norm(weights[:, None] - weights, axis=2).argsort(axis=1)[:, :NEIGHBOURS]
    weights = np.maximum(weights, 1e-3)
    ideal = parents.objectives.min(axis=0)
    while True:
        mates = near[rows, np.stack(distinct_pairs(near.shape[1], size, rng))]
        anywhere = np.stack(distinct_pairs(size, size, rng))
        mothers, fathers = parents.plans[
            np.where(rng.random(size) < NEIGHBOUR_MATING, mates, anywhere)
        ]
        children = crossover(mothers, fathers, settings.pc, rng)[:size]
        mutate(plant, children, settings.pm, rng)
        children = repair(plant, children, parents.plans)

        scores = plant.evaluate(children.reshape(-1, *plant.shape))
        objectives = np.concatenate([parents.objectives, scores])
        ideal = np.minimum(ideal, scores.min(axis=0))
        extent = parents.objectives.max(axis=0) - ideal
        extent = np.where(extent > 0, extent, np.ptp(objectives, axis=0) + 1e-300)
        scaled = (objectives - ideal) / extent
        rivals = np.column_stack([rows, size + near])
        tchebycheff = (scaled.T[:, rivals] / weights.T[:, :, None]).max(axis=0)
        kept = rivals[rows, tchebycheff.argmin(axis=1)]

        plans = np.concatenate([parents.plans, children])[kept]
        population = Population(plans, objectives[kept], moocore.pareto_rank(objectives[kept]))
        yield Generation(parents, children, population, kept)
        parents = population


def spread_weights(count: int) -> Array:
    """`count` weightings of three objectives, evenly spread, the three pure ones first."""
    weights = np.concatenate([np.eye(3), simplex_lattice(int(np.sqrt(2 * count)))])
    return weights[farthest_first(weights, count, first=3)]
