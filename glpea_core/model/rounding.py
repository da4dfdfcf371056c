"""Whole tonnes for the shop floor."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from glpea_core.model.results import Plan


def whole_tonnes(plan: Plan) -> Plan:
    """The plan in whole tonnes: with its stops, keeping every rule, and no later than it was.

    Rounding each cell would break the rules. But for power limits this is a flow problem, so a
    linear program gives whole numbers. A fraction stays only where the rules leave no whole answer:
    in a locked or actual cell, or where the total is not whole or needs the last of a limit.
    """
    from scipy.optimize import linprog

    plant, wanted = plan.plant, plan.tonnes.ravel()
    months, furnaces = plant.shape
    lower, upper = (bound.ravel() for bound in plant.bounds(plan.tonnes > 0))
    low, high = np.ceil(lower - 1e-9), np.floor(upper + 1e-9)
    no_whole = low > high
    low, high = np.where(no_whole, wanted, low), np.where(no_whole, wanted, high)
    low, high = np.clip([low, high], lower - 1e-9, upper + 1e-9)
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
    capped = np.isfinite(plant.most_power)
    if capped.any():  # A power limit can leave room for just a part of a tonne.
        moves += [(1, first, 2e4), (-1, np.minimum(base - low, 1), 2e4)]
    # The month's balance, with the lead over the due tonnes as (ahead - behind).
    ordered = plant.demand.cumsum() - plant.opening_stock
    due = np.minimum(ordered, plan.tonnes.sum(axis=1).cumsum())
    fixed = (base % 1).reshape(plant.shape).sum(axis=1).cumsum()
    on_time = plan.backlog <= 1e-9 * plant.total
    due = fixed + np.where(on_time, np.ceil(due - fixed - 1e-6), np.round(due - fixed))
    most = fixed + np.floor(ordered + plant.most_stock - fixed + 1e-9)
    due = np.minimum(due, most)
    due[-1] = plant.total
    in_month = sparse.kron(sparse.eye_array(months), np.ones((1, furnaces)))
    carry = sparse.eye_array(months, months - 1, k=-1) - sparse.eye_array(months, months - 1)
    rooms = [room for _, room, _ in moves]
    room = np.concatenate([*rooms, (most - due)[:-1], np.full(months - 1, np.inf)])
    costs = [np.broadcast_to(cost, base.shape) for _, _, cost in moves]
    limits: dict[str, Any] = {"method": "highs-ds"}
    if capped.any():
        power = sparse.csr_array(sparse.kron(sparse.eye_array(months), [plant.power_use]))
        whole = np.pad(np.tile(capped.repeat(furnaces), 4), (0, len(room) - 4 * len(base)))
        limits = {
            "A_ub": sparse.hstack(
                [*(s * power for s, _, _ in moves), 0 * carry, 0 * carry]
            ).tocsr()[capped],
            "b_ub": (plant.most_power - power @ base)[capped],
            "integrality": whole,
            "options": {"mip_max_nodes": 50, "mip_rel_gap": 0.01},
        }
    result = linprog(
        np.concatenate([*costs, np.zeros(months - 1), np.where(on_time, 100, 2)[:-1]]),
        A_eq=sparse.hstack([*(sign * in_month for sign, _, _ in moves), carry, -carry]),
        b_eq=np.diff(due, prepend=0) - in_month @ base,
        bounds=np.column_stack([np.zeros(len(room)), room]),
        **limits,
    )
    if result.x is None:  # Only a plan with no slack at all, to within rounding error.
        return plan
    steps = result.x[: len(moves) * len(base)].reshape(len(moves), -1)
    tonnes = base + np.array([sign for sign, _, _ in moves]) @ steps
    tonnes = np.where(np.abs(tonnes - tonnes.round()) < 1e-7, tonnes.round(), tonnes)
    tonnes = np.clip(tonnes, lower, upper).reshape(plant.shape) + 0.0
    if not plant.is_feasible(tonnes) and plant.is_feasible(plan.tonnes):
        return _by_milp(plan)
    return replace(plan, tonnes=tonnes)


def _by_milp(plan: Plan) -> Plan:
    """The slower way, for a rule that the flow problem does not know. Failing that, the plan."""
    plant = plan.plant
    model = plant.formulation.making(plant.total, plant.total)
    model.fix(plan.tonnes > 0)
    model.measure_from(plan.tonnes)
    model.upper[model.owed] = np.ceil(plan.owed) / model.unit
    cells = plant.upper > plant.lower
    zeros = np.zeros(cells.sum())
    whole = model.add_variables(zeros, np.inf, integer=True)
    model.add_rows(
        "whole", (model.unit, model.tonnes[cells]), (-1, whole), lower=zeros, upper=zeros
    )
    values = model.minimise(*model.objectives["distance"], nodes=50, mip_rel_gap=0.1).values
    if values is None:
        return plan
    tonnes = plan.tonnes.copy()
    tonnes[cells] = values[whole].round() + 0.0
    return replace(plan, tonnes=tonnes) if plant.is_feasible(tonnes) else plan
