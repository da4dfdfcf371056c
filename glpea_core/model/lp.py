"""A linear program, with whole numbers if need be, and HiGHS to solve it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from glpea_core.model.checks import Array
from glpea_core.progress import report_progress

Index = NDArray[np.intp]
Term = tuple[ArrayLike, Index]
"""Coefficients, and the variables that they multiply."""


@dataclass(frozen=True)
class Outcome:
    values: Array | None
    """Of the variables in the best solution found."""
    bound: float
    """No solution has a lower objective. Infinite if it is proven that there is none."""
    proven: bool = False
    """Whether the search ended before its limit of nodes."""
    others: tuple[Array, ...] = ()
    """The solutions that were the best for a time."""


class Linear:
    def __init__(self) -> None:
        self.lower, self.upper, self.whole = np.empty(0), np.empty(0), np.empty(0, bool)
        self._entries: list[tuple[Array, Index, Index]] = []
        self._sides = np.empty((2, 0))

    def variables(self, lower: ArrayLike, upper: ArrayLike, whole: ArrayLike = False) -> Index:
        """New variables, in the shape of their bounds."""
        lower, upper, whole = np.broadcast_arrays(lower, upper, whole)
        index = len(self.lower) + np.arange(lower.size).reshape(lower.shape)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.whole = np.append(self.whole, whole)
        return index

    def require(self, *terms: Term, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> None:
        """New rows: the first axis of each term's variables. Any further axis is summed."""
        rows = self._sides.shape[1] + np.arange(len(terms[0][1]))
        for coefficients, index in terms:
            row = rows.reshape(-1, *[1] * (index.ndim - 1))
            values, row, index = (a.ravel() for a in np.broadcast_arrays(coefficients, row, index))
            self._entries.append((values, row, index))
        self._sides = np.hstack([self._sides, np.broadcast_arrays(least, most, rows)[:2]])

    def vector(self, terms: Iterable[Term]) -> Array:
        """The coefficient of every variable in a sum of terms."""
        vector = np.zeros(len(self.lower))
        for coefficients, index in terms:
            vector[index] += np.asarray(coefficients)
        return vector

    def minimise(
        self, *terms: Term, nodes: int = 1000, start: Array | None = None, **options: Any
    ) -> Outcome:
        """The search is limited by `nodes`, never by time, so that it repeats.

        `start` gives the whole variables of a solution to begin from, and `options` go to HiGHS.
        """
        import highspy
        from scipy import sparse

        values, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        shape = self._sides.shape[1], len(self.lower)
        matrix = sparse.csc_array((values.astype(float), (rows, columns)), shape)
        matrix.eliminate_zeros()
        whole = self.whole & (self.lower < self.upper)
        solver: Any = highspy.Highs()
        defaults = {
            "output_flag": False,
            "parallel": "off",
            "primal_feasibility_tolerance": 1e-9,
            "mip_feasibility_tolerance": 1e-7,
            "mip_max_nodes": nodes,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 1e-7,
            "mip_improving_solution_save": True,
            # On these programs plain branching is five to twenty times as quick as the defaults.
            "mip_allow_restart": False,
            "mip_allow_cut_separation_at_nodes": False,
            "mip_pscost_minreliable": 0,
            "mip_heuristic_run_feasibility_jump": False,
            "mip_heuristic_run_rins": False,
            "mip_heuristic_run_root_reduced_cost": False,
            "mip_heuristic_run_rens": bool(whole.sum() > 120),
        }
        for name, value in (defaults | options).items():
            solver.setOptionValue(name, value)
        solver.passModel(
            *(shape[1], shape[0], matrix.nnz, 1, 1, 0.0),  # By columns, to minimise, no offset.
            *(self.vector(terms), self.lower, self.upper, *self._sides),
            *(matrix.indptr, matrix.indices, matrix.data, whole.astype(np.int32)),
        )
        if start is not None and whole.any():
            given = np.flatnonzero(whole).astype(np.int32)
            solver.setSolution(len(given), given, start[given])
        _run(solver)

        status, info = solver.getModelStatus(), solver.getInfo()
        if status in (status.kInfeasible, status.kUnboundedOrInfeasible):
            return Outcome(None, np.inf)
        bound = info.mip_dual_bound if whole.any() else info.objective_function_value
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(None, bound if whole.any() else -np.inf)
        others = tuple(np.array(each.col_value) for each in solver.getSavedMipSolutions())
        values = np.array(solver.getSolution().col_value)
        return Outcome(values, bound, status == status.kOptimal, others)


def _run(solver: Any) -> None:
    """Solve with a pulse. An exception cannot pass through HiGHS, so it waits outside."""
    raised: list[BaseException] = []

    def listen(event: Any) -> None:
        try:
            report_progress()
        except BaseException as error:
            raised.append(error)
        if raised:
            event.interrupt()

    report_progress()
    solver.cbMipInterrupt.subscribe(listen)
    solver.run()
    solver.cbMipInterrupt.clear()  # The callback refers back to the solver, and would keep it.
    if raised:
        raise raised[0]
