"""The plant, within given bounds, as a convex program for Clarabel.

The variables are each free cell's output above its lower bound, each month's backlog V and late
tonnes U, and each furnace's gap from its fair load. Stock is U - V. With V and the gaps as
variables no row ties all cells together more than once, so a solve's work grows as the number of
cells does. Where furnaces can stop, the bounds are those of one pattern of stops.

Tonnes are divided by the widest cell, and each objective by a natural size, so the solver sees
the same numbers whatever units the plant was typed in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from glpea_core.errors import SolverError
from glpea_core.exact import objectives
from glpea_core.exact.objectives import CO2, COST, PENALTY, SPREAD
from glpea_core.exact.polish import polish
from glpea_core.model.checks import TOLERANCE, Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.progress import report_progress

_LINEAR = np.array([True, True, False, True])
_NO_LIMITS = objectives.limited()


@dataclass(frozen=True)
class Solution:
    plan: Plan
    """Feasible to the last digit."""
    upper_prices: Array
    """(I, M) how far the weighted sum falls for each tonne that an upper bound rises."""
    lower_prices: Array
    """(I, M) how far it falls for each tonne that a lower bound drops."""


class Program:
    def __init__(self, plant: Plant, bounds: tuple[Array, Array] | None = None) -> None:
        self.plant = plant
        self.lower, self.upper = lower, upper = bounds or (plant.lower, plant.upper)
        self.sizes = objectives.sizes(plant)
        self._unit = unit = objectives.tonnes_unit(plant)
        months, furnaces = plant.shape
        spare = plant.total - lower.sum()
        slack = min(upper.sum() - plant.total, spare)
        self._free = free = (upper > lower) & (slack > TOLERANCE * plant.total)
        month, furnace = np.nonzero(free)
        cell, v, u, gap = np.split(
            np.arange(len(month) + 2 * months + furnaces), len(month) + months * np.arange(3)
        )

        # Each block is its right side, and then (row, column, value) of its entries.
        i, j = np.arange(months), np.arange(furnaces)
        due = plant.demand - lower.sum(axis=1) - plant.opening_stock * (i == 0)
        owed = plant.demand.sum() - plant.opening_stock - plant.total
        use = plant.power_use / (plant.power_use.max() or 1)
        power = plant.most_power / (plant.power_use.max() or 1) - lower @ use
        capped = np.isfinite(power) & free.any(axis=1)
        counted, row = capped[month], (capped.cumsum() - 1)[month]
        yard = np.flatnonzero(np.isfinite(plant.most_stock[:-1]))
        equalities: list[Any] = [
            (due, (month, cell, 1), (i, v, 1), (i[1:], v[:-1], -1)),
            ([owed], (0, v[-1:], 1)),
            (plant.target - lower.sum(axis=0), (furnace, cell, 1), (j, gap, -1)),
        ]
        at_most: list[Any] = [
            (np.minimum((upper - lower)[free], 2 * plant.total), (cell, cell, 1)),
            (np.zeros(len(cell)), (cell, cell, -1)),
            (np.zeros(months), (i, v, 1), (i, u, -1)),
            (np.zeros(months), (i, u, -1)),
            # U needs a ceiling in a month without a penalty, or it would drift.
            (np.full(months, unit + plant.demand.sum()), (i, u, 1)),
            (plant.most_stock[yard], (np.arange(len(yard)), v[yard], -1)),
            (power[capped], (row[counted], cell[counted], use[furnace[counted]])),
        ]
        self._equalities = months + 1 + furnaces
        self._sides = np.concatenate([block[0] for block in equalities + at_most]) / unit
        self._entries = _stacked(equalities + at_most)

        # The total is fixed, so only differences between cells matter.
        self._costs, self._offsets = np.zeros((4, gap[-1] + 1)), np.zeros(4)
        for goal, rates in ((CO2, plant.factors), (COST, plant.power_rates)):
            middle = rates[free].mean() if len(cell) else 0.0
            self._costs[goal, cell] = rates[free] - middle
            self._offsets[goal] = (rates * lower).sum() + middle * spare
        self._offsets[COST] += plant.restarts(upper) @ plant.restart_cost
        self._costs[COST, u] = plant.penalty + plant.holding_cost
        self._costs[COST, v] = -plant.holding_cost
        self._costs[PENALTY, u] = plant.penalty
        self._costs *= unit / self.sizes[:, None]
        self._gaps = gap
        self._reachable: dict[tuple[float, ...], tuple[Array, bool]] = {}
        self._constraints: dict[bytes, tuple[sparse.csc_array, list[object]]] = {}

    def solve(self, weights: Array, limits: Array = _NO_LIMITS) -> Solution:
        """Minimise the weighted sum of the goals, each over its natural size, the spread squared.

        `limits` are in the plant's units. They need room around them: see `reachable`.
        """
        report_progress()
        plant, shape = self.plant, self.plant.shape
        if not self._free.any():
            only = polish(plant, self.lower, self.lower, self.upper)
            return Solution(Plan(plant, only, 0.0), np.zeros(shape), np.zeros(shape))
        scaled = (limits - self._offsets) / self.sizes
        limited = np.isfinite(scaled)
        matrix, cones = self._with_limits(limited)
        sides = np.zeros(matrix.shape[0])
        ends = np.concatenate([self._sides, scaled[limited & _LINEAR], scaled[limited & ~_LINEAR]])
        sides[: len(ends)] = _trim(ends)
        # Enlarged, so that tie-breaking terms stand clear of the solver's regularisation.
        boost = 100 / max(weights)
        weight = _trim(boost * weights)
        count, gaps = matrix.shape[1], self._gaps
        diagonal = np.full(len(gaps), 2 * weight[SPREAD] / len(gaps))
        starts = np.maximum(np.arange(count + 1) - gaps[0], 0)
        square = sparse.csc_array((diagonal, gaps, starts), (count, count))
        result = _clarabel(square, weight @ _trim(self._costs), matrix, sides, cones)

        cells = np.count_nonzero(self._free)
        tonnes = self.lower.copy()
        tonnes[self._free] += np.array(result.x[:cells]) * self._unit
        duals = np.array(result.z[self._equalities : self._equalities + 2 * cells])
        prices = np.zeros((2, *shape))
        prices[:, self._free] = duals.reshape(2, -1) / boost / self._unit
        return Solution(Plan(plant, polish(plant, tonnes, self.lower, self.upper), 0.0), *prices)

    def best(self, weights: Array, limits: Array = _NO_LIMITS) -> Plan | None:
        """The best plan within the limits, if there is one."""
        reachable, kept = self.reachable(limits)
        return self.solve(weights, reachable).plan if kept else None

    def reachable(
        self, limits: Array, order: Sequence[int] = objectives.ORDER
    ) -> tuple[Array, bool]:
        """Limits that the solver can work to, and whether none had to give way.

        Goal by goal, a limit is compared with the least value that the limits before it allow. It
        is then drawn in by a hair, so that the solver's error falls on the right side, or let out
        to a hair above that least value, so that the solver has room.
        """
        if (key := (*limits, *order)) in self._reachable:
            return self._reachable[key]
        reachable, kept = objectives.limited(), True
        for goal in order:
            if (
                limits[goal] < objectives.ceilings(self.plant)[goal]
            ):  # More would upset the scaling.
                least = objectives.figures(self.solve(objectives.only(goal), reachable).plan)[goal]
                hair = 1e-8 * self.sizes[goal]
                kept &= limits[goal] >= least - 100 * hair
                floor = 0 if goal in (COST, PENALTY) and least == 0 else least + hair
                reachable[goal] = max(limits[goal] - 10 * hair, floor)
        self._reachable[key] = reachable, bool(kept)
        return self._reachable[key]

    def _with_limits(self, limited: Array) -> tuple[sparse.csc_array, list[object]]:
        if (key := limited.tobytes()) not in self._constraints:
            costs, gaps = self._costs[limited & _LINEAR], self._gaps
            row, column = np.nonzero(costs)
            blocks: list[Any] = [
                (self._sides, self._entries),
                (costs, (row, column, costs[row, column])),
            ]
            rows = len(self._sides) + len(costs)
            cones = [
                clarabel.ZeroConeT(self._equalities),
                clarabel.NonnegativeConeT(rows - self._equalities),
            ]
            if limited[SPREAD]:
                blocks.append(([], (1 + np.arange(len(gaps)), gaps, len(gaps) ** -0.5)))
                cones.append(clarabel.SecondOrderConeT(1 + len(gaps)))
                rows += 1 + len(gaps)
            row, column, value = _stacked(blocks)
            matrix = sparse.csc_array((value, (row, column)), (rows, costs.shape[1]))
            self._constraints[key] = matrix, cones
        return self._constraints[key]


def _stacked(blocks: list[Any]) -> tuple[Any, ...]:
    """The rows, columns and values of blocks that stand one below the other."""
    entries, top = [], 0
    for side, *parts in blocks:
        for row, column, value in parts:
            entries.append((0 * column + row + top, column, np.zeros(len(column)) + value))
        top += len(side)
    return tuple(map(np.concatenate, zip(*entries, strict=True)))


def _trim(values: Array) -> Array:
    """Drop the last digits, in which the same plant differs when typed in another unit."""
    return np.round(values * 2.0**38) / 2.0**38


def _clarabel(*problem: object) -> clarabel.DefaultSolution:
    """Ask for all the digits that there are. If the solver stalls, ask again in another way.

    About one program in a hundred stalls, and no one way suits them all.
    """
    demands = (1e-11, 0.99), (1e-9, 0.9), (1e-7, 0.8), (1e-6, 0.5)
    for (tolerance, step), damping, rescale in product(demands, (1e-8, 1e-10), (False, True)):
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.max_threads = 1
        settings.direct_solve_method = "qdldl"
        settings.equilibrate_enable = rescale
        settings.static_regularization_constant = damping
        settings.max_step_fraction = step
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = 100 * tolerance
        settings.reduced_tol_feas = 100 * tolerance
        result = clarabel.DefaultSolver(*problem, settings).solve()
        if result.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
            return result
    raise SolverError(f"The solver ended with the status {result.status}.")
