"""Why an optimal plan is as it is, and what would make it better."""

from dataclasses import dataclass

import numpy as np

from glpea_core.exact.choose import improve, reachable_limits
from glpea_core.exact.program import CO2, PENALTY, Program
from glpea_core.model.checks import Array
from glpea_core.model.results import Plan


def next_tonne_cost(plan: Plan) -> float | None:
    """The penalty that one more tonne of CO2 saved would cost, at the same load spread.

    None if no more can be saved. Optimal plans often sit at a kink of the front, where the dual
    could be the slope of either side. So it is read a small step towards less CO2.
    """
    program = Program(plan.plant)
    limits, _ = reachable_limits(program, np.array([np.inf, np.inf, plan.spread]))
    step = 1e-4 * program.sizes[CO2]
    if program.solve(np.eye(3)[CO2], limits).plan.co2 > plan.co2 - 2 * step:
        return None
    limits[CO2] = plan.co2 - step
    price = program.solve(np.eye(3)[PENALTY], limits).limit_prices[CO2]
    return max(0.0, float(price * program.sizes[PENALTY]))


def maintenance_prices(plan: Plan) -> Array:
    """(I, M) t CO2 saved per day less of maintenance, at the same penalty and load spread.

    These are the duals of the bounds, so they hold for a small change only.
    """
    plant, program = plan.plant, Program(plan.plant)
    limits, _ = reachable_limits(program, np.array([np.inf, plan.penalty, plan.spread]))
    # A furnace that is shut all month has no bound to price until it is opened a crack.
    shut = plant.maintenance == plant.days[:, None]
    if shut.any() and not plant.min_load.any():
        program = Program(plant.replace(maintenance=plant.maintenance * (1 - 1e-4 * shut)))
    solution = program.solve(np.eye(3)[CO2], limits)
    per_day = solution.upper_prices * plant.capacity - solution.lower_prices * plant.min_load
    return per_day / plant.days[:, None] * program.sizes[CO2]


@dataclass(frozen=True)
class SavedDay:
    month: int
    furnace: int
    days: float
    """One, or all the month's maintenance if that is less."""
    co2: float
    """Tonnes saved, at no more penalty or load spread."""


def best_days_to_save(plan: Plan, count: int = 5) -> list[SavedDay]:
    """Where a day less of maintenance saves most CO2. Duals find places; solves confirm them."""
    plant = plan.plant
    days = np.minimum(plant.maintenance, 1)
    promise = maintenance_prices(plan) * days
    saved = []
    for cell in np.argsort(-promise, axis=None)[: 2 * count]:
        i, j = divmod(int(cell), plant.shape[1])
        extra_minimum = plant.min_load[j] * days[i, j] / plant.days[i]
        if promise[i, j] <= 1e-9 * plan.co2 or plant.lower.sum() + extra_minimum > plant.total:
            continue
        shorter = plant.maintenance.copy()
        shorter[i, j] -= days[i, j]
        better = improve(plant.replace(maintenance=shorter), plan)
        saved.append(SavedDay(i, j, float(days[i, j]), plan.co2 - better.co2))
    return sorted((day for day in saved if day.co2 > 0), key=lambda day: -day.co2)[:count]
