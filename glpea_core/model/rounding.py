"""Whole tonnes for the shop floor."""

import numpy as np
from scipy import sparse

from glpea_core.model.results import Plan


def whole_tonnes(plan: Plan) -> Plan:
    """The plan in whole tonnes: within the bounds, making the total, and no later than it was.

    Rounding each cell would break all three. This is a flow problem, so a linear program gives
    whole numbers. A fraction stays only where the rules leave no whole answer: in a locked or
    actual cell, or where the total is not whole or needs the last fraction of capacity.
    """
    from scipy.optimize import linprog

    plant, wanted = plan.plant, plan.tonnes.ravel()
    months, furnaces = plant.shape
    lower, upper = plant.lower.ravel(), plant.upper.ravel()
    low, high = np.ceil(lower - 1e-9), np.floor(upper + 1e-9)
    no_whole = low > high
    low, high = np.where(no_whole, wanted, low), np.where(no_whole, wanted, high)
    base = np.clip(np.floor(wanted), low, high)

    # Each cell moves from `base` in steps of rising cost: (direction, room, cost per tonne).
    # Clean cells come first. An idle furnace is lit only when the others are full.
    first = np.minimum(high - base, 1)
    factors = plant.factors.ravel()
    dirt, idle = (factors - factors.min()) / (np.ptp(factors) or 1), wanted < 0.5
    moves = [
        (1, first, np.where(idle, 20, 1 - 2 * np.clip(wanted - base, 0, 1)) + dirt),
        (1, np.minimum(high - base - first, 2), np.where(idle, 20, 2) + dirt),
        (1, np.maximum(high - base - first - 2, 0), np.where(idle, 20, 3) + dirt),
        (-1, base - low, 3.0),
        (1, np.maximum(upper - high, 0), 1e4),
        (-1, np.maximum(low - lower, 0), 1e4),
    ]
    # The month's balance, with the lead over the due tonnes as (ahead - behind).
    due = np.minimum(plant.demand.cumsum(), plan.tonnes.sum(axis=1).cumsum())
    fixed = (base % 1).reshape(plant.shape).sum(axis=1).cumsum()
    on_time = plan.backlog <= 1e-9 * plant.total
    due = fixed + np.where(on_time, np.ceil(due - fixed - 1e-6), np.round(due - fixed))
    due[-1] = plant.total
    in_month = sparse.kron(sparse.eye_array(months), np.ones((1, furnaces)))
    carry = sparse.eye_array(months, months - 1, k=-1) - sparse.eye_array(months, months - 1)
    room = np.concatenate([*(room for _, room, _ in moves), np.full(2 * (months - 1), np.inf)])
    costs = [np.broadcast_to(cost, base.shape) for _, _, cost in moves]
    result = linprog(
        np.concatenate([*costs, np.zeros(months - 1), np.where(on_time, 100, 2)[:-1]]),
        A_eq=sparse.hstack([*(sign * in_month for sign, _, _ in moves), carry, -carry]),
        b_eq=np.diff(due, prepend=0) - in_month @ base,
        bounds=np.column_stack([np.zeros(len(room)), room]),
        method="highs-ds",
    )
    if not result.success:  # Only a plan with no slack at all, to within rounding error.
        return plan
    steps = result.x[: len(moves) * len(base)].reshape(len(moves), -1)
    tonnes = base + np.array([sign for sign, _, _ in moves]) @ steps
    tonnes = np.where(np.abs(tonnes - tonnes.round()) < 1e-7, tonnes.round(), tonnes)
    return Plan(plant, np.clip(tonnes, lower, upper).reshape(plant.shape) + 0.0)
