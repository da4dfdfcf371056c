"""The step of GLPEA+ that uses knowledge of the model: down the gradient of a weighted sum."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.pattern_repair import has_limits_on_stops, keeps_limits_on_stops
from glpea_core.model.plant import Plant
from glpea_core.search.operators import move_stops

LENGTHS = (-2, 1)
"""Powers of ten between which a step's length lies, in mean capacities."""
SMOOTHING = (-3, 0)
"""Likewise for the backlog over which lateness sets in, in mean months' output."""
SWITCHING = 2
"""How many furnaces, on average, a step may stop or start."""
MOVES = 8
"""Random moves of the stops, of which the gradient picks one."""


def gradient(plant: Plant, plans: Array, weights: Array, smoothing: Array) -> Array:
    """(N, I, M) what one more tonne in each cell adds to each plan's weighted objectives.

    The cost has a kink where stock turns into backlog, which is rounded over `smoothing` tonnes.
    """
    late = np.clip(0.5 + plant.backlog(plans) / smoothing[:, None], 0, 1)
    monthly = plant.holding_cost * (1 - late) - plant.penalty * late
    from_then_on = monthly[:, ::-1].cumsum(axis=1)[:, ::-1]
    excess = np.ones(len(plant.months)) @ plans - plant.target
    rates = np.stack([plant.factors.ravel(), plant.power_rates.ravel()])
    slope = (weights[:, :2] @ rates).reshape(plans.shape)
    slope += (weights[:, 1:2] * from_then_on)[:, :, None]
    slope += (weights[:, 2:] * 2 * excess)[:, None]
    return slope


def gradient_step(plant: Plant, plans: Array, weights: Array, rng: np.random.Generator) -> Array:
    """Flat plans, each after a step of random length, not yet repaired."""
    count, floor, upper = len(plans), plant.floor.ravel(), plant.upper.ravel()
    smoothing = (plant.total or 1) / len(plant.months) * 10 ** rng.uniform(*SMOOTHING, count)
    slope = gradient(plant, plans.reshape(count, *plant.shape), weights, smoothing).reshape(
        plans.shape
    )
    # The total is fixed, so only differences count: from the cells that can move either way.
    loose = ((plans > floor) & (plans < upper)) + 1e-3
    slope -= (np.vecdot(slope, loose) / loose.sum(axis=1))[:, None]
    steepness = np.sqrt(np.vecdot(slope, slope) / upper.size) + 1e-100
    length = upper.mean() * 10 ** rng.uniform(*LENGTHS, count)
    stepped = plans - slope * (length / steepness)[:, None]
    if not plant.has_stops:
        return stepped

    # A long step would stop and start many furnaces, blind to restarts. Most keep their state.
    held = np.where(plans >= floor / 2, np.maximum(stepped, floor / 2), 0)
    months, furnaces = plant.shape
    chance = rng.uniform(0, 2 * SWITCHING / furnaces, (count, 1))
    stepped = np.where(np.tile(rng.random((count, furnaces)) < chance, months), stepped, held)
    rows = np.flatnonzero(rng.random(count) < 0.5)
    moved = best_move(plant, plans[rows], slope[rows], weights[rows], rng)
    stepped[rows] = np.where((moved > 0) & (plans[rows] > 0), held[rows], moved)
    return stepped


def best_move(
    plant: Plant, plans: Array, slope: Array, weights: Array, rng: np.random.Generator
) -> Array:
    """Each flat plan after the most promising of a few random moves of its stops.

    The promise is by the gradient, with the imbalance's curvature and the cost of the restarts.
    """
    count, cells = plans.shape
    moved = move_stops(plant, plans.repeat(MOVES, axis=0), rng).reshape(count, MOVES, cells)
    tables = count, MOVES, *plant.shape
    change = moved - plans[:, None]
    loads = np.ones(len(plant.months)) @ change.reshape(tables)
    rise = np.vecdot(change, slope[:, None]) + weights[:, 2:] * np.vecdot(loads, loads)
    rise += weights[:, 1:2] * (plant.restarts(moved.reshape(tables)) @ plant.restart_cost)
    rise[((moved > 0) == (plans > 0)[:, None]).all(axis=2)] = np.inf
    if has_limits_on_stops(plant):  # Repair would most likely undo such a move.
        rise[~keeps_limits_on_stops(plant, moved.reshape(tables))] = np.inf
    return moved[np.arange(count), rise.argmin(axis=1)]
