"""The genetic operators that all algorithms share. They work on many flat plans at once."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.search.population import Indices, Population, crowding
from glpea_core.search.settings import Settings


def distinct_pairs(size: int, count: int, rng: np.random.Generator) -> tuple[Indices, Indices]:
    """`count` pairs of different numbers below `size`."""
    first, step = np.divmod(rng.integers(size * (size - 1), size=count), size - 1)
    return first, (first + 1 + step) % size


def tournament(population: Population, count: int, rng: np.random.Generator) -> Indices:
    """Algorithm 5: of two random plans take the one in the better front, or the less crowded."""
    rank = population.rank
    distance = np.empty(len(rank))
    for level in range(rank.max() + 1):
        front = rank == level
        distance[front] = crowding(population.objectives[front])
    a, b = distinct_pairs(len(rank), count, rng)
    return np.where(
        np.where(rank[a] == rank[b], distance[a] > distance[b], rank[a] < rank[b]), a, b
    )


def crossover(mothers: Array, fathers: Array, pc: float, rng: np.random.Generator) -> Array:
    """One-point crossover with chance Pc: each pair's first child, then each pair's second."""
    pairs, cells = mothers.shape
    cut = np.where(rng.random(pairs) < pc, rng.integers(1, max(cells, 2), pairs), cells)
    head = np.arange(cells) < cut[:, None]
    return np.concatenate([np.where(head, mothers, fathers), np.where(head, fathers, mothers)])


def mutate(plant: Plant, plans: Array, pm: float, rng: np.random.Generator) -> None:
    """With chance Pm for each plan, draw one cell anew within its bounds. In place."""
    rows = np.flatnonzero(rng.random(len(plans)) < pm)
    cells = rng.integers(plans.shape[1], size=len(rows))
    lower, upper = plant.lower.take(cells), plant.upper.take(cells)
    plans[rows, cells] = lower + (upper - lower) * rng.random(len(rows))


def genetic_children(
    plant: Plant, parents: Population, count: int, settings: Settings, rng: np.random.Generator
) -> Array:
    """`count` children by tournament, crossover and mutation, not yet repaired."""
    pairs = (count + 1) // 2
    mates = parents.plans[tournament(parents, 2 * pairs, rng)]
    children = crossover(mates[:pairs], mates[pairs:], settings.pc, rng)[:count]
    mutate(plant, children, settings.pm, rng)
    return children
