"""Business as usual: the plan that a plant follows without an optimiser."""

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.constraints import Constraints
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

# Against a tonne too many or too few in stock for a month. A stop counts by the tonne of capacity.
_LATE, _STOP = 100, 6


def business_as_usual(plant: Plant) -> Plan:
    """Each month makes its demand and backlog, shared in proportion to available capacity.

    Stock goes evenly from the opening to the closing figure. More is built only where the months
    that are left could not otherwise make the total. Where the rules forbid that plan, this is the
    lawful one that follows the orders most closely with few stops. Neither looks at prices or CO2.
    """
    months = len(plant.months)
    change = (plant.closing_stock - plant.opening_stock) * np.arange(1, months + 1) / months
    least, most = plant.floor.sum(axis=1), plant.upper.sum(axis=1)
    rows, made = [], 0.0
    for i, due in enumerate(plant.demand.cumsum() + change):
        left = plant.total - made
        wanted = np.clip(due - made, left - most[i + 1 :].sum(), left - least[i + 1 :].sum())
        rows.append(_share(wanted, plant.available[i], plant.floor[i], plant.upper[i]))
        made += rows[-1].sum()
    tonnes = np.array(rows)
    if not plant.lawful(tonnes):
        tonnes = _evenly(plant, _following_the_orders(plant, plant.opening_stock + change))
    return Plan(plant, tonnes)


def _following_the_orders(plant: Plant, stock: Array) -> Array:
    program = Constraints(plant)
    program.make(plant.total, plant.total)
    above, below = program.variables(np.zeros((2, len(stock))), np.inf)
    aim = stock / program.unit
    level = (1, program.stock), (-1, program.owed), (-1, above), (1, below)
    program.require(*level, least=aim, most=aim)
    stops = program.restarts(_STOP * plant.capacity / program.unit)
    terms = (1, above), (1, below), (_LATE, program.owed), *stops
    values = program.solve(*terms, nodes=200, mip_rel_gap=0.01, start=program.begin(plant.witness))
    return plant.witness if values is None else program.plan(values)


def _evenly(plant: Plant, tonnes: Array) -> Array:
    """Each month's output, shared at one rate as far as its power limit allows."""
    cells = zip(tonnes.sum(axis=1), plant.available, *plant.bounds(tonnes > 0), strict=True)
    move = np.array([_share(*month) for month in cells]) - tonnes
    spare = np.maximum(plant.most_power - tonnes @ plant.power_use, 0)
    part = np.minimum(spare / np.maximum(move @ plant.power_use, 1e-9), 1)
    return np.clip(tonnes + part[:, None] * move, *plant.bounds(tonnes > 0))


def _share(amount: float, available: Array, lower: Array, upper: Array) -> Array:
    """Run every furnace at one rate of its available capacity, as far as its bounds allow."""
    running = available > 0
    rates = np.unique([0, *(np.stack([lower, upper])[:, running] / available[running]).flat])
    totals = np.clip(rates[:, None] * available, lower, upper).sum(axis=1)
    return np.clip(np.interp(amount, totals, rates) * available, lower, upper)
