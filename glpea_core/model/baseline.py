"""Business as usual: the plan that a plant follows without an optimiser."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.repair import repair
from glpea_core.model.results import Plan


def business_as_usual(plant: Plant) -> Plan:
    """Each month makes its demand and backlog, shared in proportion to available capacity.

    It builds stock only where the months that are left could not otherwise make the total.
    """
    least, most = plant.lower.sum(axis=1), plant.upper.sum(axis=1)
    rows, made = [], 0.0
    for i, due in enumerate(plant.demand.cumsum()):
        left = plant.total - made
        wanted = np.clip(due - made, left - most[i + 1 :].sum(), left - least[i + 1 :].sum())
        rows.append(_share(wanted, plant.available[i], plant.lower[i], plant.upper[i]))
        made += rows[-1].sum()
    return Plan(plant, repair(plant, np.array(rows)))


def _share(amount: float, available: Array, lower: Array, upper: Array) -> Array:
    """Run every furnace at one rate of its available capacity, as far as its bounds allow."""
    running = available > 0
    rates = np.unique([0, *(np.stack([lower, upper])[:, running] / available[running]).flat])
    totals = np.clip(rates[:, None] * available, lower, upper).sum(axis=1)
    return np.clip(np.interp(amount, totals, rates) * available, lower, upper)
