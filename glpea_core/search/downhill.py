"""The step of GLPEA+ that uses knowledge of the model: down the gradient of a weighted sum."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant

LENGTHS = (-2, 1)
"""Powers of ten between which a step's length lies, in mean capacities."""
BLURS = (-4, -1.5)
"""Likewise for the backlog over which lateness sets in, in mean months' output."""
FREE = 0.5


def gradient(plant: Plant, plans: Array, weights: Array, blur: Array) -> Array:
    """(N, I, M) what one more tonne in each cell adds to each plan's weighted objectives.

    The cost has a kink where stock turns into backlog, which is rounded over `blur` tonnes.
    """
    late = np.clip(0.5 + plant.backlog(plans) / blur[:, None], 0, 1)
    monthly = plant.holding_cost * (1 - late) - plant.penalty * late
    from_then_on = monthly[:, ::-1].cumsum(axis=1)[:, ::-1]
    excess = np.ones(len(plant.months)) @ plans - plant.target
    rates = np.stack([plant.factors.ravel(), plant.power_rates.ravel()])
    slope = (weights[:, :2] @ rates).reshape(plans.shape)
    slope += (weights[:, 1:2] * from_then_on)[:, :, None]
    slope += (weights[:, 2:] * 2 * excess)[:, None]
    return slope


def step_downhill(plant: Plant, plans: Array, weights: Array, rng: np.random.Generator) -> Array:
    """Flat plans, each after a step of random length, not yet repaired."""
    count, floor, upper = len(plans), plant.floor.ravel(), plant.upper.ravel()
    blur = (plant.total or 1) / len(plant.months) * 10 ** rng.uniform(*BLURS, count)
    slope = gradient(plant, plans.reshape(count, *plant.shape), weights, blur).reshape(plans.shape)
    # The total is fixed, so only differences count: from the cells that can move either way.
    loose = ((plans > floor) & (plans < upper)) + 1e-3
    slope -= (np.vecdot(slope, loose) / loose.sum(axis=1))[:, None]
    steepness = np.sqrt(np.vecdot(slope, slope) / upper.size) + 1e-100
    length = upper.mean() * 10 ** rng.uniform(*LENGTHS, count)
    stepped = plans - slope * (length / steepness)[:, None]
    if plant.has_stops:
        held = np.where(plans >= floor / 2, np.maximum(stepped, floor / 2), 0)
        stepped = np.where(rng.random((count, 1)) < FREE, stepped, held)
    return stepped
