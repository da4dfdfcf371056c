"""The repair operator, through which every algorithm meets the plant's rules."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant

_NEWTON_STEPS = 6


def repair(plant: Plant, plans: Array) -> Array:
    """Algorithm 1: the nearest plans that keep the bounds and make the total.

    That is `clip(z - θ, lower, upper)`, with one shift θ for each plan z. The total is piecewise
    linear in θ, so Newton's method lands on the root in a few steps. It can cycle; the few plans
    that it leaves are solved by sorting. Plans may be matrices or flat rows.
    """
    lower, upper = plant.lower.ravel(), plant.upper.ravel()
    ones = np.ones(lower.size)
    shifted = plans.reshape(-1, lower.size)
    repaired = np.empty(shifted.shape)
    rows = np.arange(len(shifted))
    for _ in range(_NEWTON_STEPS):
        clipped = np.maximum(shifted, lower)
        np.minimum(clipped, upper, out=clipped)
        excess = clipped @ ones - plant.total
        unsettled = np.abs(excess) > 1e-13 * plant.total
        remaining = np.count_nonzero(unsettled)
        if 2 * remaining <= len(rows):  # Dropping rows costs a copy, so wait until it pays.
            repaired[rows] = clipped
            if not remaining:
                return repaired.reshape(plans.shape)
            rows, excess = rows[unsettled], excess[unsettled]
            shifted, clipped = shifted[unsettled], clipped[unsettled]
        slope = np.maximum((clipped == shifted) @ ones, 1)
        shifted = shifted - (excess / slope)[:, None]
    repaired[rows] = _project_by_sorting(shifted, lower, upper, plant.total)
    return repaired.reshape(plans.shape)


def _project_by_sorting(z: Array, lower: Array, upper: Array, total: float) -> Array:
    """Walk the values of θ at which a cell leaves its upper bound or meets its lower one."""
    kinks = np.concatenate([z - upper, z - lower], axis=1)
    order = kinks.argsort(axis=1)
    rows = np.arange(len(z))
    kinks = kinks[rows[:, None], order]
    slope = np.where(order < lower.size, 1, -1).cumsum(axis=1)[:, :-1]
    excess = upper.sum() - total - (slope * np.diff(kinks)).cumsum(axis=1)
    piece = np.minimum((excess > 0).sum(axis=1), excess.shape[1] - 1)
    theta = kinks[rows, piece + 1] + excess[rows, piece] / np.maximum(slope[rows, piece], 1)
    return np.clip(z - theta[:, None], lower, upper)
