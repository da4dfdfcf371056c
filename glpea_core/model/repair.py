"""The repair operator, through which every algorithm meets the plant's rules."""

import numpy as np

from glpea_core.model.checks import TOLERANCE, Array
from glpea_core.model.lp import Index
from glpea_core.model.pattern_repair import repair_patterns
from glpea_core.model.plant import Plant
from glpea_core.model.projection import project

_REDRAWN = (1, 1, 1, 0.5, 0.5, 0.3, 0.2, 0.1)
"""The share of a random plan's furnaces that is drawn anew, round by round."""


def repair(plant: Plant, plans: Array, fallback: Array | None = None) -> Array:
    """Feasible plans near `plans`, which may be matrices or flat rows. A feasible one is kept.

    In the paper's model this is Algorithm 1. Under stops and limits, a plan's pattern of stops may
    allow no feasible tonnes. The same row of `fallback` then takes its place (counting round, if
    there are fewer), or else the plant's own `feasible_plan`.
    """
    if not (plant.has_stops or plant.has_limits):
        flat = plans.reshape(-1, plant.upper.size)
        flat = project(flat, plant.lower.ravel(), plant.upper.ravel(), plant.total)
        return flat.reshape(plans.shape)
    rows, mended = _mend(plant, plans.reshape(-1, *plant.shape))
    fallback = plant.feasible_plan if fallback is None else fallback
    repaired = np.resize(fallback, plans.size).astype(float)
    repaired.reshape(-1, *plant.shape)[rows] = mended
    return repaired.reshape(plans.shape)


def random_plans(plant: Plant, count: int, rng: np.random.Generator) -> Array:
    """(count, I, M) feasible plans to start a search from.

    Under stops and limits a random plan may be past repair, so each is drawn several times, in
    ever fewer of its furnaces. On a plant so tight that most draws fail, it stays near the
    plant's own.
    """
    shape = count, *plant.shape
    if not (plant.has_stops or plant.has_limits):
        return repair(plant, rng.uniform(plant.lower, plant.upper, shape))
    plans = np.broadcast_to(plant.feasible_plan, shape)
    powered = np.minimum(1, plant.most_power / np.maximum(plant.upper @ plant.power_use, 1e-9))
    for share in _REDRAWN:
        pattern = rng.random(shape) < powered[:, None] - rng.uniform(0, 0.2, (count, 1, 1))
        redrawn = rng.random((count, 1, shape[2])) < share
        plans = repair(plant, np.where(redrawn, rng.uniform(*plant.bounds(pattern)), plans), plans)
    return plans


def _mend(plant: Plant, plans: Array) -> tuple[Index, Array]:
    """Settle the stops, the power, the total and the stock: the rows that allow it, mended.

    No step undoes an earlier one, since each works within the bounds that those leave.
    """
    noise, ones = TOLERANCE / 4 * plant.total, np.ones(len(plant.names))
    pattern = plans >= plant.floor / 2
    possible = repair_patterns(plant, pattern, plans)
    low, high = plant.bounds(pattern)
    possible &= (low @ plant.power_use <= plant.most_power + noise * plant.power_use.max()).all(1)
    _ration_power(plant, plans, low, high)

    # Bounds on the output up to each month's end, from which the rest of the year can be made.
    least, most = (low @ ones).cumsum(axis=1), (high @ ones).cumsum(axis=1)
    yard = plant.demand.cumsum() - plant.opening_stock + plant.most_stock
    tops = np.append(yard[:-1], plant.total) - least
    top = np.minimum.accumulate(tops[:, ::-1], axis=1)[:, ::-1] + least
    bottom = plant.total - most[:, -1:] + most
    possible &= (top >= np.maximum(least, bottom) - noise).all(axis=1)
    possible &= bottom[:, 0] <= most[:, 0] + noise

    rows = np.flatnonzero(possible)
    flat, lower, upper = (array[rows].reshape(-1, plant.upper.size) for array in (plans, low, high))
    plans = project(flat, lower, upper, plant.total).reshape(-1, *plant.shape)
    full = np.flatnonzero(((plans @ ones).cumsum(axis=1) > yard + noise).any(axis=1))
    if len(full):
        own = rows[full]
        plans[full] = _delay(plans[full], low[own], high[own], bottom[own], top[own])
    return rows, plans


def _ration_power(plant: Plant, plans: Array, low: Array, high: Array) -> None:
    """Lower `high`, in place, to tonnes that use no more than each month's power.

    They lie on the way from the minimum loads through the plan to the capacities.
    """
    months = np.flatnonzero(np.isfinite(plant.most_power))
    use, least, most = plant.power_use, low[:, months], high[:, months]
    plans = np.clip(plans[:, months], least, most)
    ceiling = _towards(plans, least, most, use, plant.most_power[months])
    high[:, months] = np.where(use > 0, ceiling, most)


def _delay(plans: Array, low: Array, high: Array, bottom: Array, top: Array) -> Array:
    """Make later what the yard has no room for: output so far stays within `bottom` and `top`."""
    ones = np.ones(plans.shape[2])
    least, most, wanted = low @ ones, high @ ones, (plans @ ones).cumsum(axis=1)
    wanted = np.minimum(np.maximum(wanted, bottom), top)
    monthly, so_far = np.empty(least.shape), np.zeros(len(plans))
    for i in range(plans.shape[1]):
        monthly[:, i] = np.minimum(np.maximum(wanted[:, i] - so_far, least[:, i]), most[:, i])
        so_far += monthly[:, i]
    return _towards(plans, low, high, ones, monthly)


def _towards(plans: Array, low: Array, high: Array, weights: Array, target: Array) -> Array:
    """Bring each month's weighted sum as near to `target` as it goes, each furnace by its room."""
    change = target - plans @ weights
    way = np.where(change[..., None] > 0, high, low) - plans
    reach = way @ weights
    part = np.divide(change, reach, out=np.ones(reach.shape), where=np.abs(reach) > np.abs(change))
    return np.clip(plans + part[..., None] * way, low, high)
