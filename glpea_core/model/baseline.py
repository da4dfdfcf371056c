"""Business as usual: the plan that a plant follows without an optimiser."""

from contextlib import suppress

import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.checks import Array
from glpea_core.model.formulation import Constraints
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

# Against a tonne too many or too few in stock for a month. A stop counts by the tonne of capacity.
_LATE, _STOP = 100, 6


def business_as_usual(plant: Plant) -> Plan:
    """Each month makes its demand and backlog, shared in proportion to available capacity.

    Stock goes evenly from the opening to the closing figure. More is built only where the months
    that are left could not otherwise make the total. Where the rules forbid that plan, this is the
    feasible one that follows the orders most closely with few stops. Neither minds prices or CO2.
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
    if not plant.is_feasible(tonnes):
        tonnes = _evenly(plant, _following_the_orders(plant, plant.opening_stock + change))
    return Plan(plant, tonnes)


def baseline_plan(plant: Plant) -> Plan:
    """What savings are measured against: business as usual without locks and actual output.

    It stands still while the user steers. It is a plan of another plant than `plant`, then, and
    under a shortfall it may make another total.
    """
    if len(plant.actual) or not np.isnan(plant.locked).all():
        with suppress(InputError):  # Only the locks let this plant keep its rules.
            plant = plant.replace(locked=None, actual=None, allow_shortfall=True)
    return business_as_usual(plant)


def _following_the_orders(plant: Plant, stock: Array) -> Array:
    program = Constraints(plant)
    program.make(plant.total, plant.total)
    above, below = program.variables(np.zeros((2, len(stock))), np.inf)
    aim = stock / program.unit
    level = (1, program.stock), (-1, program.owed), (-1, above), (1, below)
    program.require(*level, least=aim, most=aim)
    stops = program.restarts(_STOP * plant.capacity / program.unit)
    terms = (1, above), (1, below), (_LATE, program.owed), *stops
    values = program.solve(
        *terms, nodes=200, mip_rel_gap=0.01, start=program.begin(plant.feasible_plan)
    )
    return plant.feasible_plan if values is None else program.plan(values)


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
