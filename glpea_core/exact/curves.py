"""The trade-off as a manager reads it: CO2 against cost, at a few levels of load spread."""

from dataclasses import dataclass, replace
from itertools import pairwise

import moocore
import numpy as np

from glpea_core.exact import objectives
from glpea_core.exact.objectives import CO2, COST, SPREAD
from glpea_core.exact.solver import Solver
from glpea_core.model.checks import Array
from glpea_core.model.results import Front, Plan

POINTS = 14
PATTERNS = 4
"""The patterns of stops that are tried for each point."""


@dataclass(frozen=True)
class Curve:
    spread: float
    """The limit on load spread. Infinite for any."""
    plans: tuple[Plan, ...]
    """By rising cost and falling CO2."""

    @property
    def figures(self) -> Array:
        return np.array([plan.figures for plan in self.plans])

    @property
    def knee(self) -> int | None:
        """The plan beyond which a tonne saved costs more than it does on the curve as a whole."""
        if len(self.plans) < 3:
            return None
        points = self.figures[:, :2]
        return int((points / np.ptp(points, axis=0)).sum(axis=1)[1:-1].argmin()) + 1


def curves(front: Front) -> list[Curve]:
    """Up to three curves, from the tightest limit on load spread to none."""
    spreads = front.figures[:, SPREAD]
    useful = spreads[moocore.is_nondominated(front.objectives[:, :2])].max()
    levels = {_round(spreads.min() + part * (useful - spreads.min())) for part in (0.15, 0.45)}
    solver = Solver(front.plant)
    wanted = sorted(level for level in levels if spreads.min() < level < 0.95 * useful)
    return [_curve(solver, front, level) for level in (*wanted, np.inf)]


def _round(value: float) -> float:
    """Up to a figure that reads well."""
    step = 10 ** np.floor(np.log10(max(value, 1))) / (10 if value < 1 else 2)
    return float(np.ceil(value / step) * step)


def _curve(solver: Solver, front: Front, level: float) -> Curve:
    """Between two neighbours, take the weighted sum that is level on them, until none bends."""
    plant, limits = front.plant, objectives.limited({SPREAD: level})
    sizes, spreads = objectives.sizes(plant), front.figures[:, SPREAD]

    def best(weights: Array) -> Plan:
        # Plans a little beyond the level often have stops that suit it well.
        order = np.argsort(front.objectives[:, :2] / sizes[:2] @ weights[:2])
        within, beyond = order[spreads[order] <= level], order[spreads[order] <= 1.3 * level]
        rows = [*within[:PATTERNS], *beyond[:PATTERNS]]
        patterns = {solver.key(pattern): pattern for pattern in front.plans[rows] > 0}
        plans = [solver.with_stops(each, weights, limits) for each in list(patterns.values())]
        found = min(
            filter(None, [*plans, front[within[0]]]),
            key=lambda plan: weights @ objectives.scaled(plan),
        )
        return replace(found, gap=None if plant.has_stops else 0.0)

    # Many plans can be the cheapest, and the tie-break would spend CO2 on an evener load.
    cheapest = best(objectives.favouring(COST))
    as_cheap = objectives.limited({SPREAD: level, COST: cheapest.cost + 1e-6 * sizes[COST]})
    cleaner = (
        solver.with_stops(cheapest.tonnes > 0, objectives.favouring(CO2), as_cheap) or cheapest
    )
    plans, straight = [replace(cleaner, gap=cheapest.gap), best(objectives.favouring(CO2))], set()
    extent = np.abs(plans[0].figures - plans[1].figures)[:2]
    if (extent < 1e-5 * sizes[:2]).any():
        return Curve(level, (min(plans, key=lambda plan: objectives.scaled(plan)[:2].sum()),))

    def step(pair: tuple[Plan, Plan]) -> Array:
        return np.abs(pair[0].figures - pair[1].figures)[:2] / extent

    while len(plans) < POINTS and (pairs := [p for p in pairwise(plans) if p not in straight]):
        pair = max(pairs, key=lambda each: step(each).prod())
        normal = step(pair)[::-1] / extent
        between = best(objectives.positive(np.append(normal * sizes[:2], 0)))
        if normal @ (pair[0].figures - between.figures)[:2] < 1e-4 * step(pair).sum():
            straight.add(pair)
        else:
            plans.insert(plans.index(pair[1]), between)
    kept = moocore.is_nondominated([plan.figures[:2] for plan in plans])
    ordered = sorted((plan for plan, keep in zip(plans, kept, strict=True) if keep), key=_cost)
    return Curve(level, tuple(ordered))


def _cost(plan: Plan) -> float:
    return plan.cost
