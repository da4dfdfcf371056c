"""The figures that the solver minimises and limits, and their natural sizes."""

from collections.abc import Mapping

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

CO2, COST, SPREAD, PENALTY = range(4)
"""The three objectives, and the part of the cost that is lateness."""

ORDER = PENALTY, COST, CO2, SPREAD
"""Limits are met in this order, so the last gives way first."""

TIE_BREAK = 1e-6
"""The least weight of any objective. With all weights positive, no optimum is merely weak."""


def figures(plan: Plan) -> Array:
    return np.append(plan.figures, plan.penalty)


def limited(limits: Mapping[int, float] | None = None) -> Array:
    """A limit for each goal: infinite where none is given."""
    return np.array([(limits or {}).get(goal, np.inf) for goal in range(4)], float)


def only(goal: int) -> Array:
    return np.eye(4)[goal]


def favouring(goal: int) -> Array:
    """Weights that minimise one goal, and break its ties by the objectives."""
    return positive(only(goal))


def positive(weights: Array) -> Array:
    """Weights of the objectives, or of all goals, with none of the objectives' at 0."""
    weights = np.append(weights, 0)[:4] / weights.max()
    return np.maximum(weights, [TIE_BREAK, TIE_BREAK, TIE_BREAK, 0])


def tonnes_unit(plant: Plant) -> float:
    return float(min((plant.upper - plant.lower).max(), plant.total)) or 1.0


def sizes(plant: Plant) -> Array:
    """A natural size of each figure, so that a solver's numbers do not depend on the units."""
    co2 = np.ptp(plant.factors) or plant.factors.max()
    per_tonne = np.array([co2, plant.cost_scale, 1, plant.penalty.max()])
    return tonnes_unit(plant) * np.where(per_tonne > 0, per_tonne, 1)


def objective_sizes(plant: Plant) -> Array:
    """The same, with imbalance in the place of load spread. Weights are for goals over these."""
    return sizes(plant) * [1, 1, tonnes_unit(plant) * len(plant.names), 1]


def scaled(plan: Plan) -> Array:
    """What weights multiply."""
    return np.append(plan.objectives, plan.penalty) / objective_sizes(plan.plant)


def ceilings(plant: Plant) -> Array:
    """No plan's figures pass these."""
    late = plant.demand.sum() * plant.penalty.sum()
    held = (plant.total + plant.opening_stock) * plant.holding_cost + plant.restart_cost.sum()
    cost = late + len(plant.months) * held + plant.total * plant.power_rates.max()
    return np.array([plant.total * plant.factors.max(), cost, plant.total, late])
