"""The formulation with its binaries fixed: a convex QP, for Clarabel.

Each free cell is measured from its lower bound, in units of the widest cell, and each objective is
divided by a natural size. So the solver sees the same numbers whatever units the plant was typed
in. No row ties all cells together, so a solve's work grows as the number of cells does.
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
from glpea_core.exact.objectives import COST, COUNT, LATE, PENALTY, SPREAD
from glpea_core.exact.polish import polish
from glpea_core.messages import message
from glpea_core.model.checks import TOLERANCE, Array, Mask
from glpea_core.model.formulation import Formulation
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.progress import report_progress

_LINEAR = np.arange(COUNT) != SPREAD
_NO_LIMITS = objectives.limited()


@dataclass(frozen=True)
class Solution:
    plan: Plan
    """Feasible to the last digit."""
    upper_prices: Array
    """(I, M) how far the weighted sum falls for each tonne that an upper bound rises."""
    lower_prices: Array
    """(I, M) how far it falls for each tonne that a lower bound drops."""


class QuadraticProgram:
    def __init__(
        self,
        plant: Plant,
        bounds: tuple[Array, Array] | None = None,
        model: Formulation | None = None,
    ) -> None:
        """`bounds` are those of one pattern of stops. `model` may add to the plant's own rows."""
        self.plant, model = plant, model or plant.formulation
        self.lower, self.upper = lower, upper = bounds or (plant.lower, plant.upper)
        self.sizes, self._unit = objectives.sizes(plant), objectives.tonnes_unit(plant)
        spare = plant.total - lower.sum()
        slack = min(upper.sum() - plant.total, spare)
        self._free = free = (upper > lower) & (slack > TOLERANCE * plant.total)

        # A variable is either fixed at `origin`, or lies between `low` and `high` above that.
        origin, fixed = model.values(upper, plant.total), np.zeros(len(model.lower), bool)
        fixed[[*model.discrete, *model.tonnes[~free], model.total]] = True
        fixed[[model.owed[-1], model.stock[-1]]] = True
        owed = (plant.demand.sum() - plant.opening_stock - plant.total) / model.unit
        origin[[model.owed[-1], model.stock[-1]]] = max(owed, 0), max(-owed, 0)
        origin[~fixed], origin[model.tonnes] = 0, lower / model.unit
        low, high = model.lower.copy(), model.upper.copy()
        low[model.tonnes] = 0
        high[model.tonnes] = np.minimum(upper - lower, 2 * plant.total) / model.unit
        # What is owed needs a ceiling in a month without a penalty, or it would drift.
        high[model.owed] = (self._unit + plant.demand.sum()) / model.unit
        self._reduce(model, origin, fixed, low, high)

        # The total is fixed, so only differences between cells matter.
        costs, cells = objectives.coefficients(model), np.count_nonzero(free)
        self._offsets, costs = costs @ origin, costs[:, ~fixed] / model.unit
        middles = costs[:, :cells].sum(axis=1) / max(cells, 1)
        costs[:, :cells] -= middles[:, None]
        self._offsets += middles * spare
        self._costs = costs * self._unit / self.sizes[:, None]
        self._gaps = gaps = (~fixed).cumsum()[model.load_gaps] - 1
        count = costs.shape[1]
        starts = np.clip(np.arange(count + 1) - gaps[0], 0, len(gaps))
        self._hessian = sparse.csc_array((np.ones(len(gaps)), gaps, starts), (count, count))
        self._reachable: dict[tuple[float, ...], tuple[Array, bool]] = {}
        self._constraints: dict[bytes, tuple[sparse.csc_array, list[object]]] = {}

    def _reduce(
        self, model: Formulation, origin: Array, fixed: Mask, low: Array, high: Array
    ) -> None:
        """The rows in Clarabel's form: equalities, then bounds, then the other upper limits."""
        values, rows, columns = model.entries
        count, at_origin = len(model.row_lower), model.activity(origin)
        least, most = model.row_lower - at_origin, model.row_upper - at_origin
        continuous = np.ones(len(fixed), bool)
        continuous[model.discrete] = False
        on_stops_alone = np.bincount(rows, continuous[columns], count) == 0
        self._stops_allowed = not (on_stops_alone & ((least > 0.5) | (most < -0.5))).any()

        kept = ~fixed[columns]
        values, rows, columns = values[kept], rows[kept], columns[kept]
        ends = values * low[columns], values * high[columns]
        smallest, largest = (np.bincount(rows, f(*ends), count) for f in (np.minimum, np.maximum))
        used = np.bincount(rows, minlength=count) > 0
        used[model.blocks["total"].rows] = False  # Fixing the last month's stock says the same.
        equal = used & (least == most)
        # A row that the bounds imply is left out.
        capped = used & ~equal & (largest > most + 1e-12)
        floored = used & ~equal & (smallest < least - 1e-12)

        matrix = values, rows, (~fixed).cumsum()[columns] - 1
        low, high, every = low[~fixed], high[~fixed], np.arange(np.count_nonzero(~fixed))
        identity = np.ones(len(every)), every, every
        blocks: list[Any] = [
            (matrix, equal, 1, most),
            (identity, np.isfinite(high), 1, high),
            (identity, np.isfinite(low), -1, low),
            (matrix, capped, 1, most),
            (matrix, floored, -1, least),
        ]
        sides, entries, top = [], [], 0
        for (value, row, column), chosen, sign, side in blocks:
            taken, place = chosen[row], top + chosen.cumsum() - 1
            entries.append((sign * value[taken], place[row[taken]], column[taken]))
            sides.append(sign * side[chosen])
            top += len(sides[-1])
        self._entries = tuple(map(np.concatenate, zip(*entries, strict=True)))
        self._sides = np.concatenate(sides) * (model.unit / self._unit)
        self._equalities = len(sides[0])
        self._bound_rows = np.array([len(sides[0]), len(sides[0]) + len(sides[1])])

    def solve(self, weights: Array, limits: Array = _NO_LIMITS) -> Solution:
        """Minimise the weighted sum of the figures, each over its natural size, the spread squared.

        `limits` are in the plant's units. They need room around them: see `reachable`.
        """
        report_progress()
        plant, shape = self.plant, self.plant.shape
        if not self._stops_allowed:
            raise SolverError(message("These stops allow no plan."))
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
        self._hessian.data[:] = 2 * weight[SPREAD] / len(self._gaps)
        result = _clarabel(self._hessian, weight @ _trim(self._costs), matrix, sides, cones)

        cells = np.count_nonzero(self._free)
        tonnes = self.lower.copy()
        tonnes[self._free] += np.array(result.x[:cells]) * self._unit
        duals = np.array(result.z)[self._bound_rows[:, None] + np.arange(cells)]
        prices = np.zeros((2, *shape))
        prices[:, self._free] = duals / boost / self._unit
        return Solution(Plan(plant, polish(plant, tonnes, self.lower, self.upper), 0.0), *prices)

    def best(self, weights: Array, limits: Array = _NO_LIMITS) -> Plan | None:
        """The best plan within the limits, if there is one."""
        reachable, kept = self.reachable(limits)
        return self.solve(weights, reachable).plan if kept else None

    def reachable(
        self, limits: Array, order: Sequence[int] = objectives.ORDER
    ) -> tuple[Array, bool]:
        """Limits that the solver can work to, and whether none had to give way.

        One by one, a limit is compared with the least value that the limits before it allow. It is
        then drawn in by a hair, so that the solver's error falls on the right side, or let out to
        a hair above that least value, so that the solver has room.
        """
        if (key := (*limits, *order)) in self._reachable:
            return self._reachable[key]
        reachable, kept, ceilings = objectives.limited(), True, objectives.ceilings(self.plant)
        # A limit above the ceiling would upset the scaling.
        for figure in (figure for figure in order if limits[figure] < ceilings[figure]):
            least, hair = self._offsets[figure], 1e-8 * self.sizes[figure]
            if figure == SPREAD or self._costs[figure].any():
                plan = self.solve(objectives.only(figure), reachable).plan
                least = objectives.figures(plan)[figure]
                floor = 0 if figure in (COST, PENALTY, LATE) and least == 0 else least + hair
                reachable[figure] = max(limits[figure] - 10 * hair, floor)
            kept &= limits[figure] >= least - 100 * hair
        self._reachable[key] = reachable, bool(kept)
        return self._reachable[key]

    def _with_limits(self, limited: Array) -> tuple[sparse.csc_array, list[object]]:
        if (key := limited.tobytes()) not in self._constraints:
            costs, gaps = self._costs[limited & _LINEAR], self._gaps
            row, column = np.nonzero(costs)
            entries = [self._entries, (costs[row, column], len(self._sides) + row, column)]
            rows = len(self._sides) + len(costs)
            cones = [
                clarabel.ZeroConeT(self._equalities),
                clarabel.NonnegativeConeT(rows - self._equalities),
            ]
            if limited[SPREAD]:
                norm = np.full(len(gaps), len(gaps) ** -0.5)
                entries.append((norm, rows + 1 + np.arange(len(gaps)), gaps))
                cones.append(clarabel.SecondOrderConeT(1 + len(gaps)))
                rows += 1 + len(gaps)
            value, row, column = map(np.concatenate, zip(*entries, strict=True))
            matrix = sparse.csc_array((value, (row, column)), (rows, costs.shape[1]))
            self._constraints[key] = matrix, cones
        return self._constraints[key]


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
    raise SolverError(
        message("The solver ended with the status {status}.", status=str(result.status))
    )
