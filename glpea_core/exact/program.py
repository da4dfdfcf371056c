"""The plant as a convex program for Clarabel.

The variables are each free cell's output above its lower bound, each month's backlog V and late
tonnes U, and each furnace's gap from the mean load (a constant, as the total is fixed). With V
and the gaps as variables no row ties all cells together more than once, so a solve's work grows
as the number of cells does.

Tonnes are divided by the widest cell, and each objective by a natural size, so the solver sees
the same numbers whatever units the plant was typed in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import clarabel
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from glpea_core.errors import SolverError
from glpea_core.model.checks import TOLERANCE, Array
from glpea_core.model.plant import Plant
from glpea_core.model.repair import repair
from glpea_core.model.results import Plan

CO2, PENALTY, SPREAD = range(3)
NO_LIMITS = (np.inf, np.inf, np.inf)

TIE_BREAK = 1e-6
"""The least weight of any objective. With all weights positive, no optimum is merely weak."""


@dataclass(frozen=True)
class Solution:
    plan: Plan
    """Feasible to the last digit."""
    limit_prices: Array
    """How far the weighted sum falls for each unit more of the CO2 limit and the penalty limit."""
    upper_prices: Array
    """(I, M) how far it falls for each tonne that an upper bound rises."""
    lower_prices: Array
    """(I, M) how far it falls for each tonne that a lower bound drops."""


class Program:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        months, furnaces = plant.shape
        width = plant.upper - plant.lower
        slack = min(plant.upper.sum() - plant.total, plant.total - plant.lower.sum())
        self._free = (width > 0) & (slack > TOLERANCE * plant.total)
        self._unit = unit = float(min(width.max(), plant.total)) or 1.0
        month, furnace = np.nonzero(self._free)
        cells = len(month)
        factors = plant.factors[self._free]
        # The total is fixed, so only differences between factors matter.
        middle = factors.mean() if cells else 0.0
        self._co2_offset = (plant.factors * plant.lower).sum() + middle * (
            plant.total - plant.lower.sum()
        )
        self.sizes = unit * np.array(
            [np.ptp(plant.factors) or plant.factors.max() or 1, plant.penalty.max() or 1, 1]
        )
        """A natural size of CO2, penalty and load spread."""
        self.objective_sizes = self.sizes * [1, 1, unit * furnaces]
        """The same, with imbalance in the place of load spread."""

        def sums(groups: ArrayLike, count: int) -> sparse.csc_array:
            return sparse.csc_array((np.ones(cells), (groups, np.arange(cells))), (count, cells))

        eye = sparse.eye_array
        carry = eye(months) - sparse.diags_array(
            np.ones(months - 1), offsets=-1, shape=(months,) * 2
        )
        # Columns: cells, V, U, gaps. Equalities come first, then rows that read A x <= b.
        self._rows = sparse.block_array(
            [
                [sums(month, months), carry, None, None],
                [None, eye(1, months, k=months - 1), None, None],
                [sums(furnace, furnaces), None, None, -eye(furnaces)],
                [eye(cells), None, None, None],
                [-eye(cells), None, None, None],
                [None, eye(months), -eye(months), None],
                [None, None, -eye(months), None],
                [None, None, eye(months), None],
            ],
            format="csr",
        )
        self._equalities = months + 1 + furnaces
        self._sides = np.concatenate(
            [
                (plant.demand - plant.lower.sum(axis=1)) / unit,
                [0],
                (plant.total / furnaces - plant.lower.sum(axis=0)) / unit,
                np.minimum(width[self._free], 2 * plant.total) / unit,
                np.zeros(cells + 2 * months),
                # U needs a ceiling in a month without a penalty, or it would drift.
                np.full(months, 1 + plant.total / unit),
            ]
        )
        count = cells + 2 * months + furnaces
        self._costs = np.zeros((2, count))
        self._costs[CO2, :cells] = (factors - middle) * unit / self.sizes[CO2]
        self._costs[PENALTY, cells + months : -furnaces] = (
            plant.penalty * unit / self.sizes[PENALTY]
        )
        self._gaps = eye(furnaces, count, k=count - furnaces) / np.sqrt(furnaces)
        self._square = sparse.csc_array(2 * self._gaps.T @ self._gaps)
        self._constraints: dict[tuple[bool, ...], tuple[sparse.csc_array, list[object]]] = {}

    def solve(
        self, weights: Sequence[float] | Array, limits: Sequence[float] | Array = NO_LIMITS
    ) -> Solution:
        """Minimise the weighted sum of CO2, penalty and squared spread, each over its natural size.

        `limits` on CO2, penalty and load spread are in the plant's units, and must be reachable.
        """
        plant, shape = self.plant, self.plant.shape
        if not self._free.any():
            only = Plan(plant, repair(plant, plant.upper))
            return Solution(only, np.zeros(2), np.zeros(shape), np.zeros(shape))
        scaled = (np.asarray(limits) - [self._co2_offset, 0, 0]) / self.sizes
        limited = np.isfinite(scaled)
        matrix, cones = self._with_limits(tuple(limited))
        sides = np.zeros(matrix.shape[0])
        ends = np.concatenate([self._sides, scaled[limited]])
        sides[: len(ends)] = _trim(ends)
        # Enlarged, so that tie-breaking terms stand clear of the solver's regularisation.
        boost = 100 / max(weights)
        weight = _trim(boost * np.asarray(weights))
        result = _clarabel(
            self._square * weight[SPREAD], weight[:2] @ _trim(self._costs), matrix, sides, cones
        )

        cells = np.count_nonzero(self._free)
        tonnes = plant.lower.copy()
        tonnes[self._free] += np.array(result.x[:cells]) * self._unit
        duals = np.array(result.z[self._equalities :]) / boost
        bound_prices, limit_prices = np.zeros((2, *shape)), np.zeros(2)
        bound_prices[:, self._free] = duals[: 2 * cells].reshape(2, -1) / self._unit
        limit_duals = duals[len(self._sides) - self._equalities :]
        limit_prices[limited[:2]] = limit_duals[: limited[:2].sum()]
        plan = Plan(plant, self._polish(tonnes))
        return Solution(plan, limit_prices / self.sizes[:2], *bound_prices)

    def _with_limits(self, limited: tuple[bool, ...]) -> tuple[sparse.csc_array, list[object]]:
        if limited not in self._constraints:
            rows = [self._rows, sparse.csr_array(self._costs[list(limited[:2])])]
            inequalities = sum(block.shape[0] for block in rows) - self._equalities
            cones = [clarabel.ZeroConeT(self._equalities), clarabel.NonnegativeConeT(inequalities)]
            if limited[SPREAD]:
                rows += [sparse.csr_array((1, self._rows.shape[1])), self._gaps]
                cones.append(clarabel.SecondOrderConeT(1 + self.plant.shape[1]))
            self._constraints[limited] = sparse.vstack(rows, format="csc"), cones
        return self._constraints[limited]

    def _polish(self, tonnes: Array) -> Array:
        """Remove the solver's last error: meet the bounds and due dates that it nearly met."""
        plant, near = self.plant, 1e-8 * self._unit
        tonnes = np.where(tonnes - plant.lower < near, plant.lower, tonnes)
        tonnes = np.where(plant.upper - tonnes < near, plant.upper, tonnes)
        due = np.abs(plant.backlog(tonnes)) < 10 * near
        stretch = due.cumsum() - due  # Months between two due dates must make their own demand.
        room = np.minimum(tonnes - plant.lower, plant.upper - tonnes)
        missing = np.bincount(stretch, plant.demand - tonnes.sum(axis=1))
        whole_room = np.maximum(np.bincount(stretch, room.sum(axis=1)), near)
        return repair(plant, tonnes + room * np.clip(missing / whole_room, -1, 1)[stretch, None])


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


def favouring(objective: int) -> Array:
    """Weights that minimise one objective, and break its ties by the other two."""
    return np.maximum(np.eye(3)[objective], TIE_BREAK)
