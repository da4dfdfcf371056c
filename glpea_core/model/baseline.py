"""Business as usual: the plan that a plant follows without an optimiser."""

from contextlib import suppress

import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.checks import TOLERANCE, Array, Mask
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

# Against a tonne too many or too few in stock for a month. A stop counts by the tonne of capacity.
_LATE, _STOP = 100, 6


def business_as_usual(plant: Plant) -> Plan:
    """Each month makes its demand and backlog, shared in proportion to available capacity.

    Stock goes evenly from the opening to the closing figure. More is built only where the months
    that are left could not otherwise make the total. A furnace that is cold at first stays so,
    unless orders would be later for it. Where the rules forbid that plan, this is the feasible one
    that follows the orders most closely with few stops. Neither minds prices or CO2.
    """
    months = len(plant.months)
    change = (plant.closing_stock - plant.opening_stock) * np.arange(1, months + 1) / months
    running = plant.optional
    plan = Plan(plant, _pro_rata(plant, change, running))
    if not plant.is_feasible(plan.tonnes):
        stock = plant.opening_stock + change
        return Plan(plant, _evenly(plant, _following_the_orders(plant, stock)))
    cold = np.flatnonzero(~plant.running_before(plant.upper, len(plant.actual)))
    for j in cold[np.argsort(-plant.restart_cost[cold], kind="stable")]:
        fewer = running & (np.arange(len(plant.names)) != j)
        other = Plan(plant, _pro_rata(plant, change, fewer))
        if plant.is_feasible(other.tonnes) and other.late <= plan.late + TOLERANCE * plant.total:
            plan, running = other, fewer
    return plan


def _pro_rata(plant: Plant, stock_change: Array, running: Mask) -> Array:
    lower, upper = plant.bounds(running)
    least, most = lower.sum(axis=1), upper.sum(axis=1)
    rows, made = [], 0.0
    for i, due in enumerate(plant.demand.cumsum() + stock_change):
        left = plant.total - made
        wanted = np.clip(due - made, left - most[i + 1 :].sum(), left - least[i + 1 :].sum())
        rows.append(_share(wanted, plant.available[i], lower[i], upper[i]))
        made += rows[-1].sum()
    return np.array(rows)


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
    model = plant.formulation.making(plant.total, plant.total)
    above, below = model.add_variables(np.zeros((2, len(stock))), np.inf)
    aim = stock / model.unit
    level = (1, model.stock), (-1, model.owed), (-1, above), (1, below)
    model.add_rows("stock_level", *level, lower=aim, upper=aim)
    stops = model.restarts(_STOP * np.minimum(plant.capacity, plant.total) / model.unit)
    terms = (1, above), (1, below), (_LATE, model.owed), *stops
    start = model.start_from(plant.feasible_plan)
    values = model.solve(*terms, nodes=200, mip_rel_gap=0.01, start=start).values
    return plant.feasible_plan if values is None else model.plan(values)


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
