"""The paper's repair: the nearest plan that keeps the bounds and makes the total."""

import numpy as np

from glpea_core.model.checks import Array

_NEWTON_STEPS = 6


def project(plans: Array, lower: Array, upper: Array, total: float) -> Array:
    """Algorithm 1, for flat plans. The bounds are one row for all plans, or a row for each.

    The answer is `clip(z - θ, lower, upper)`, with one shift θ for each plan z. The total is
    piecewise linear in θ, so Newton's method lands on the root in a few steps. It can cycle; the
    few plans that it leaves are solved by sorting.
    """
    ones = np.ones(plans.shape[1])
    shifted, rows = plans.astype(float), np.arange(len(plans))
    projected = clipped = np.empty(plans.shape)
    for _ in range(_NEWTON_STEPS):
        np.minimum(np.maximum(shifted, lower, out=clipped), upper, out=clipped)
        excess = clipped @ ones - total
        unsettled = np.abs(excess) > 1e-13 * total
        remaining = np.count_nonzero(unsettled)
        if 2 * remaining <= len(rows):  # Dropping rows costs a copy, so wait until it pays.
            if clipped is not projected:
                projected[rows] = clipped
            if not remaining:
                return projected
            rows, excess = rows[unsettled], excess[unsettled]
            shifted, clipped = shifted[unsettled], clipped[unsettled]
            if lower.ndim == 2:
                lower, upper = lower[unsettled], upper[unsettled]
        slope = np.maximum(np.equal(clipped, shifted, out=clipped, casting="unsafe") @ ones, 1)
        shifted -= (excess / slope)[:, None]
    projected[rows] = _project_by_sorting(shifted, lower, upper, total)
    return projected


def _project_by_sorting(z: Array, lower: Array, upper: Array, total: float) -> Array:
    """Walk the values of θ at which a cell leaves its upper bound or meets its lower one."""
    kinks = np.concatenate([z - upper, z - lower], axis=1)
    order = kinks.argsort(axis=1)
    rows = np.arange(len(z))
    kinks = kinks[rows[:, None], order]
    slope = np.where(order < z.shape[1], 1, -1).cumsum(axis=1)[:, :-1]
    excess = upper.sum(axis=-1, keepdims=True) - total - (slope * np.diff(kinks)).cumsum(axis=1)
    piece = np.minimum((excess > 0).sum(axis=1), excess.shape[1] - 1)
    theta = kinks[rows, piece + 1] + excess[rows, piece] / np.maximum(slope[rows, piece], 1)
    return np.clip(z - theta[:, None], lower, upper)
