"""The figures that the solver minimises and limits, and their natural sizes."""

from collections.abc import Mapping

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.formulation import Formulation
from glpea_core.model.plant import Plant
from glpea_core.model.results import FIGURES, Plan

NAMES = *FIGURES, "distance"
COUNT = len(NAMES)
CO2, COST, SPREAD, PENALTY, LATE, RESTARTS, DISTANCE = range(COUNT)
"""The three objectives, three more figures of a plan, and in a re-plan the tonnes that move."""

ORDER = RESTARTS, LATE, PENALTY, COST, CO2, SPREAD
"""Limits are met in this order, so the last gives way first."""

TIE_BREAK = 1e-6
"""The least weight of any objective. With all weights positive, no optimum is merely weak."""


def figures(plan: Plan) -> Array:
    restarts = plan.plant.future_restarts(plan.tonnes).sum()
    return np.array([*plan.figures, plan.penalty, plan.late, restarts, 0])


def limited(limits: Mapping[int, float] | None = None) -> Array:
    """A limit for each figure: infinite where none is given."""
    return np.array([(limits or {}).get(figure, np.inf) for figure in range(COUNT)], float)


def only(figure: int) -> Array:
    return np.eye(COUNT)[figure]


def favouring(figure: int) -> Array:
    """Weights that minimise one figure, and break its ties by the objectives."""
    return positive(only(figure))


def positive(weights: Array) -> Array:
    """Weights of the first few figures as weights of all, with none of the objectives' at 0."""
    weights = np.append(weights / weights.max(), np.zeros(COUNT))[:COUNT]
    weights[:3] = np.maximum(weights[:3], TIE_BREAK)
    weights[DISTANCE] = 2 * TIE_BREAK  # Of equally good plans, the nearest comes first.
    return weights


def tonnes_unit(plant: Plant) -> float:
    return float(min((plant.upper - plant.lower).max(), plant.total)) or 1.0


def sizes(plant: Plant) -> Array:
    """A natural size of each figure, so that a solver's numbers do not depend on the units."""
    co2, unit = np.ptp(plant.factors) or plant.factors.max(), tonnes_unit(plant)
    per_tonne = np.array([co2, plant.cost_scale, 1, plant.penalty.max(), 1, 1 / unit, 1])
    return unit * np.where(per_tonne > 0, per_tonne, 1)


def objective_sizes(plant: Plant) -> Array:
    """The same, with imbalance in the place of load spread. Weights are for figures over these."""
    result = sizes(plant)
    result[SPREAD] *= tonnes_unit(plant) * len(plant.names)
    return result


def scaled(plan: Plan) -> Array:
    """What weights multiply."""
    return np.append(plan.objectives, figures(plan)[3:]) / objective_sizes(plan.plant)


def ceilings(plant: Plant) -> Array:
    """No plan's figures pass these."""
    months, ordered = len(plant.months), plant.demand.sum()
    penalty = ordered * plant.penalty.sum()
    held = (plant.total + plant.opening_stock) * plant.holding_cost + plant.restart_cost.sum()
    cost = penalty + months * held + plant.total * plant.power_rates.max()
    co2, late = plant.total * plant.factors.max(), months * ordered
    return np.array([co2, cost, plant.total, penalty, late, plant.upper.size, np.inf])


def overshoot(plan: Plan, limits: Array, tolerance: float = 1e-9) -> Array:
    """How far each figure passes its limit, beyond this share of its natural size."""
    noise, money = tolerance * sizes(plan.plant), [COST, PENALTY]
    # A huge penalty makes the size of money huge, and must not excuse passing a limit.
    noise[money] = np.minimum(noise[money], tolerance * (np.abs(limits[money]) + 1e3))
    over = figures(plan) - limits
    return np.where(over > noise, over, 0)


def coefficients(model: Formulation) -> Array:
    """(COUNT, variables) of each linear figure, in the plant's units."""
    return np.array([model.vector(model.objectives.get(name, ())) for name in NAMES])
