"""A chosen plan in whole tonnes, still within its limits."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from glpea_core.errors import SolverError
from glpea_core.exact import objectives
from glpea_core.exact.objectives import overshoot
from glpea_core.exact.qp import QuadraticProgram
from glpea_core.exact.solver import Solver
from glpea_core.model.checks import Array
from glpea_core.model.results import Plan
from glpea_core.model.rounding import whole_tonnes


def integer_plan(solver: Solver, plan: Plan, weights: Array, limits: Array) -> Plan:
    """The plan that these weights and limits chose, in whole tonnes and with the same stops.

    Rounding takes a fraction from every cell that runs flat out, so the plan is first solved again
    within whole bounds. If rounding then carries a figure past its limit, it is solved with room
    for that. On the front's very rim there may be no room: then this comes as near as it can.
    """
    plant, tries = plan.plant, [whole_tonnes(plan)]
    sizes = objectives.sizes(plant)
    lower, upper = plant.bounds(plan.tonnes > 0)
    low, high = np.ceil(lower - 1e-9), np.floor(upper + 1e-9)
    low, high = (
        np.where(low > high, *pair).clip(lower, upper) for pair in ((lower, low), (upper, high))
    )
    program, aim = QuadraticProgram(plant, (low, high), solver.model), limits
    with suppress(SolverError):  # The total may need the fractions.
        for turn in range(6):
            reachable, kept = program.reachable(aim)
            tries.append(whole_tonnes(program.solve(weights, reachable).plan))
            over = overshoot(tries[-1], limits)
            if not kept or not over.any():
                break
            aim = aim - 2**turn * np.where(
                over, over + 0.1 * sizes / objectives.tonnes_unit(plant), 0
            )
            aim = np.maximum(aim, np.minimum(limits, 0))

    def rank(each: Plan) -> tuple[float, float]:
        return (overshoot(each, limits) / sizes).sum(), solver.value(weights, each)

    return replace(min(tries, key=rank), gap=plan.gap)
