"""The genetic operators that all algorithms share. They work on many flat plans at once."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.lp import Index
from glpea_core.model.plant import Plant
from glpea_core.search.population import Population, crowding
from glpea_core.search.settings import Settings

_SLIDES = np.array([-2, -1, -1, 1, 1, 2])


def distinct_pairs(size: int, count: int, rng: np.random.Generator) -> tuple[Index, Index]:
    """`count` pairs of different numbers below `size`."""
    first, step = np.divmod(rng.integers(size * (size - 1), size=count), size - 1)
    return first, (first + 1 + step) % size


def tournament(population: Population, count: int, rng: np.random.Generator) -> Index:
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
    children = np.concatenate([fathers, mothers])
    np.copyto(children[:pairs], mothers, where=head)
    np.copyto(children[pairs:], fathers, where=head)
    return children


def mutate(plant: Plant, plans: Array, pm: float, rng: np.random.Generator) -> None:
    """With chance Pm for each plan, draw one cell anew within its bounds. In place.

    Where furnaces can stop, half of the mutations move the stops instead.
    """
    rows = np.flatnonzero(rng.random(len(plans)) < pm)
    if plant.has_stops:
        moved, rows = np.split(rng.permutation(rows), [rng.binomial(len(rows), 0.5)])
        plans[moved] = move_stops(plant, plans[moved], rng)
    cells = rng.integers(plans.shape[1], size=len(rows))
    lower, upper = plant.lower.take(cells), plant.upper.take(cells)
    plans[rows, cells] = lower + (upper - lower) * rng.random(len(rows))


def swap_furnaces(
    plant: Plant, plans: Array, mates: Array, pc: float, rng: np.random.Generator
) -> Array:
    """With chance Pc for each plan, take all months of about a third of its mate's furnaces."""
    months, furnaces = plant.shape
    taken = (rng.random((len(plans), furnaces)) < 0.3) & (rng.random((len(plans), 1)) < pc)
    return np.where(np.tile(taken, months), mates, plans)


def move_tonnes(plant: Plant, plans: Array, pm: float, rng: np.random.Generator) -> None:
    """With chance Pm for each plan, move tonnes from one cell to another. In place.

    Half of the moves are as large as the two cells' bounds allow.
    """
    rows = np.flatnonzero(rng.random(len(plans)) < pm)
    giver, taker = rng.integers(plans.shape[1], size=(2, len(rows)))
    spare = plans[rows, giver] - plant.lower.take(giver)
    room = plant.upper.take(taker) - plans[rows, taker]
    tonnes = np.minimum(spare, room) * np.minimum(1, 2 * rng.random(len(rows)))
    plans[rows, giver] -= tonnes
    plans[rows, taker] += tonnes


def move_stops(plant: Plant, plans: Array, rng: np.random.Generator) -> Array:
    """Each plan with another pattern of stops, not yet repaired.

    A furnace stops or runs for a block of months, or swaps loads with another for the block or
    the whole horizon, or has its loads slide by a month or two.
    """
    count, months = len(plans), np.arange(len(plant.months))
    moved, rows = plans.reshape(count, *plant.shape).copy(), np.arange(count)
    pair = rng.choice(np.flatnonzero(plant.optional.any(axis=0)), (2, count))
    upper = plant.upper.T[pair]
    own, other = np.divide(moved[rows, :, pair], upper, out=np.ones(upper.shape), where=upper > 0)
    length = rng.geometric(1 / 3, (count, 1))
    first = rng.integers(1 - length, len(months))
    block = (months >= first) & (months < first + length)
    slid = own[rows[:, None], np.clip(months + rng.choice(_SLIDES, (count, 1)), 0, months[-1])]
    moves = np.array(
        [
            (np.where(block, 0, own), other),
            (np.where(block, 1, own), other),
            (np.where(block, other, own), np.where(block, own, other)),
            (other, own),
            (slid, other),
        ]
    )
    own, other = moves[rng.integers(len(moves), size=count), :, rows].swapaxes(0, 1) * upper
    moved[rows, :, pair[1]] = other
    moved[rows, :, pair[0]] = own
    return moved.reshape(plans.shape)


def genetic_children(
    plant: Plant, parents: Population, count: int, settings: Settings, rng: np.random.Generator
) -> Array:
    """`count` children by tournament, crossover and mutation, not yet repaired."""
    pairs = (count + 1) // 2
    mates = parents.plans[tournament(parents, 2 * pairs, rng)]
    children = crossover(mates[:pairs], mates[pairs:], settings.pc, rng)[:count]
    mutate(plant, children, settings.pm, rng)
    return children
