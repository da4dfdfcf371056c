"""Why an optimal plan is as it is, and what would make it better.

Optimal plans often sit at a kink of the front, where a dual could be the slope of either side. So
each figure comes from solving again with the change made.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from glpea_core.errors import InputError, SolverError
from glpea_core.exact import objectives
from glpea_core.exact.objectives import CO2, COST, NAMES, SPREAD, limited, only
from glpea_core.exact.optimum import Problem
from glpea_core.exact.qp import QuadraticProgram, Solution
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff

NEXT_SAVING = 1000
"""Tonnes of CO2."""


@dataclass(frozen=True)
class Saving:
    co2: float
    """`NEXT_SAVING` tonnes, or all that is left to save."""
    cost: float
    """Negative where a cleaner plan is cheaper, and worse in some other way."""

    @property
    def price(self) -> float:
        """The carbon price at which it pays."""
        return self.cost / self.co2


@dataclass(frozen=True)
class SavedDay:
    month: int
    furnace: int
    days: float
    """One, or all the month's maintenance if that is less."""
    co2: float
    """Tonnes saved, at no more cost or load spread."""


@dataclass(frozen=True)
class Why:
    next_saving: Saving | None
    carbon_price: float | None
    """The least price at which a cleaner plan pays. None if there is no cleaner plan."""
    mwh: Array
    """(I,) cost saved by one more MWh of each month's power limit, with the same stops."""
    yard: float
    """Cost saved by one more tonne of the stock limit, with the same stops."""
    days: list[SavedDay]
    same_spread: bool = False
    """Whether the first two allow no more load spread. `explain` leaves the spread free."""
    in_tonnes: bool = False
    """Where the plant falls short, each limit is worth the further tonnes that it could make."""
    restart: float = 0.0
    """Cost saved by one more restart than `max_restarts`."""
    running: float = 0.0
    """Cost saved by one furnace fewer than `min_running`, in every month."""


def explain(plan: Plan) -> Why:
    plant, (exact, held) = plan.plant, _unrounded(plan)
    saving = next_saving(plan)
    mwh, yard, restart, running = np.zeros(len(plant.months)), 0.0, 0.0, 0.0
    for i in np.flatnonzero(plant.most_power - exact.power < plant.power_use.max()):
        mwh[i] = _worth(exact, held, power_limit=plant.power_limit + (np.arange(len(mwh)) == i))
    if plant.max_stock is not None and (plant.most_stock - exact.stock).min() < 1:
        yard = _worth(exact, held, max_stock=plant.max_stock + 1)
    if plant.max_restarts is not None and plant.max_restarts < plant.upper.size:
        restart = _worth(exact, held, new_stops=True, max_restarts=plant.max_restarts + 1)
    if plant.min_running[plant.is_future].any():
        fewer = np.maximum(plant.min_running - 1, 0)
        running = _worth(exact, held, new_stops=True, min_running=fewer)
    price = _turning_price(plan, saving) if saving else None
    days = best_days_to_save(plan)
    return Why(saving, price, mwh, yard, days, False, plant.shortfall > 0, restart, running)


def _solve(plant: Plant, plan: Plan, figure: int, limits: Array) -> Solution:
    """The least of a figure on this plant, with the stops of the plan."""
    program = QuadraticProgram(plant, plant.bounds(plan.running))
    return program.solve(only(figure), program.reachable(limits)[0])


@lru_cache(4)
def _unrounded(plan: Plan) -> tuple[Plan, Array]:
    """The optimal plan next to this one, so that undoing its rounding is not taken for a gain.

    With it come its CO2 and load spread as limits, each only if the plan gave something up for it.
    """
    plant, noise = plan.plant, 1e-3 * objectives.sizes(plan.plant)

    def least(figure: int, limits: dict[int, float]) -> Plan:
        return _solve(plant, plan, figure, limited(limits)).plan

    cost = least(COST, {CO2: plan.co2, SPREAD: plan.spread}).cost
    exact, free = least(CO2, {COST: cost, SPREAD: plan.spread}), least(CO2, {COST: cost})
    # Rounding can leave the spread a few tonnes below that of a plan which does not mind it.
    if free.spread < plan.spread + 20 * noise[SPREAD] or free.co2 > exact.co2 - noise[CO2]:
        exact, limits = free, {}
    else:
        limits = {SPREAD: plan.spread}
    if least(COST, limits).cost < cost - 20 * noise[COST]:
        limits[CO2] = exact.co2
    return exact, limited(limits)


def next_saving(plan: Plan) -> Saving | None:
    """The least cost with 1,000 t less CO2, less this plan's. None if no more can be saved."""
    problem = Problem(plan.plant, known=[plan])
    cleaner = problem.within(TradeOff({"cost": 1.0}, {"co2": plan.co2 - NEXT_SAVING}))
    cleaner = cleaner or problem.nearest(TradeOff({"co2": 1.0}))
    saved = round(plan.co2 - cleaner.co2, 2)
    # What rounding took from the cleanest plan cannot be had back.
    if saved < NEXT_SAVING:
        whole = replace(problem, whole=True, known=[cleaner]).nearest(TradeOff({"co2": 1.0}))
        if plan.co2 - whole.co2 <= 2e-3 * objectives.sizes(plan.plant)[CO2]:
            return None
    return Saving(min(saved, NEXT_SAVING), cleaner.cost - plan.cost)


def next_tonne_cost(plan: Plan) -> float | None:
    """What one more tonne of CO2 saved would cost with the same stops. None if none can be."""
    (exact, held), step = _unrounded(plan), 1e-3 * objectives.sizes(plan.plant)[CO2]
    limits = limited({SPREAD: held[SPREAD], CO2: exact.co2 - step})
    further = _solve(plan.plant, plan, COST, limits).plan
    saved = exact.co2 - further.co2
    return max(0.0, (further.cost - exact.cost) / saved) if saved > step / 2 else None


def _turning_price(plan: Plan, saving: Saving) -> float:
    """Other stops may pay sooner than the next tonne: lower the price until no plan beats this."""
    exact, nearby = _unrounded(plan)[0], next_tonne_cost(plan)
    price = max(0.0, saving.price if nearby is None else min(saving.price, nearby))
    problem, noise = Problem(plan.plant, known=[exact]), 1e-3 * objectives.sizes(plan.plant)[CO2]
    for _ in range(3):
        if not price:
            break
        other = problem.nearest(TradeOff({"co2": price, "cost": 1.0}))
        saved = exact.co2 - other.co2
        if saved < noise or other.cost - exact.cost > 0.999 * price * saved:
            break
        price = max(0.0, (other.cost - exact.cost) / saved)
    return price


def _worth(plan: Plan, held: Array, new_stops: bool = False, **wider: Any) -> float:
    before, after = plan.plant, plan.plant.replace(**wider)
    if before.shortfall:
        return max(0.0, round(after.total - before.total, 6))
    if new_stops:
        limits = {NAMES[k]: float(held[k]) for k in np.flatnonzero(held < np.inf)}
        problems = (Problem(plant, known=[plan]) for plant in (before, after))
        costs = [problem.nearest(TradeOff({"cost": 1.0}, limits)).cost for problem in problems]
    else:
        costs = [_solve(plant, plan, COST, held).plan.cost for plant in (before, after)]
    saved = costs[0] - costs[1]
    return saved if saved > 1e-6 * objectives.sizes(before)[COST] else 0.0


def maintenance_prices(plan: Plan) -> Array:
    """(I, M) t CO2 saved per day less of maintenance, at the same cost, load spread and stops.

    These are the duals of the bounds, so they hold for a small change only.
    """
    plant = opened = plan.plant
    # A furnace that is shut all month has no bound to price until it is opened a crack.
    shut = plant.maintenance == plant.days[:, None]
    if shut.any() and not plant.min_load.any():
        opened = plant.replace(maintenance=plant.maintenance * (1 - 1e-4 * shut))
    solution = _solve(opened, plan, CO2, limited({COST: plan.cost, SPREAD: plan.spread}))
    per_day = solution.upper_prices * plant.capacity - solution.lower_prices * plant.min_load
    return per_day / plant.days[:, None] * objectives.sizes(opened)[CO2]


def best_days_to_save(plan: Plan, count: int = 5) -> list[SavedDay]:
    """Where a day less of maintenance saves most CO2. Duals find places; solves confirm them."""
    plant, limits = plan.plant, limited({COST: plan.cost, SPREAD: plan.spread})
    if plant.shortfall:  # The day would go to making more.
        return []
    days = np.minimum(plant.maintenance, 1)
    promise = maintenance_prices(plan) * days
    before, saved = _solve(plant, plan, CO2, limits).plan.co2, []
    for cell in np.argsort(-promise, axis=None)[: 2 * count]:
        i, j = divmod(int(cell), plant.shape[1])
        if promise[i, j] <= 1e-9 * plan.co2:
            break
        shorter = plant.maintenance.copy()
        shorter[i, j] -= days[i, j]
        try:
            better = _solve(plant.replace(maintenance=shorter), plan, CO2, limits).plan
        except (InputError, SolverError):  # The day's minimum load is more than is wanted.
            continue
        if (objectives.figures(better) <= limits + 1e-5 * objectives.sizes(plant)).all():
            saved.append(SavedDay(i, j, float(days[i, j]), before - better.co2))
    return sorted((day for day in saved if day.co2 > 0), key=lambda day: -day.co2)[:count]
