"""An LP or MILP as named blocks of sparse rows, and HiGHS to solve it."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from glpea_core.model.checks import Array
from glpea_core.progress import report_progress

Index = NDArray[np.intp]
Term = tuple[ArrayLike, Index]
"""Coefficients, and the variables that they multiply."""


class Block(NamedTuple):
    """The rows of one constraint, such as `power_limit[month]`."""

    rows: Index
    unit: float
    """What 1 in these rows is in the plant's units."""


@dataclass(frozen=True)
class SolverResult:
    values: Array | None
    """Of the variables in the best solution found."""
    bound: float
    """No solution has a lower objective. Infinite if it is proven that there is none."""
    proven: bool = False
    """Whether the search ended before its limit of nodes."""
    incumbents: tuple[Array, ...] = ()
    """The solutions that were the best for a time."""


class LinearProgram:
    def __init__(self) -> None:
        self.lower, self.upper, self.integer = np.empty(0), np.empty(0), np.empty(0, bool)
        self.row_lower, self.row_upper = np.empty(0), np.empty(0)
        self.blocks: dict[str, Block] = {}
        self._entries = [(np.empty(0), np.empty(0, np.intp), np.empty(0, np.intp))]

    def copy(self) -> Self:
        """One that can be changed and added to."""
        twin = copy.copy(self)
        for name in ("lower", "upper", "integer", "row_lower", "row_upper", "blocks", "_entries"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def add_variables(
        self, lower: ArrayLike, upper: ArrayLike, integer: ArrayLike = False
    ) -> Index:
        """New variables, in the shape of their bounds."""
        lower, upper, integer = np.broadcast_arrays(lower, upper, integer)
        index = len(self.lower) + np.arange(lower.size).reshape(lower.shape)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.integer = np.append(self.integer, integer)
        return np.asarray(index)

    def add_rows(
        self,
        name: str,
        *terms: Term,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        unit: float = 1,
    ) -> None:
        """`lower` ≤ sum of `terms` ≤ `upper`, in the shape of those bounds.

        The first axes of a term are those of the rows, and any further ones are summed.
        """
        lower, upper = np.broadcast_arrays(lower, upper)
        rows = np.asarray(len(self.row_lower) + np.arange(lower.size).reshape(lower.shape))
        self.row_lower = np.append(self.row_lower, lower)
        self.row_upper = np.append(self.row_upper, upper)
        self.blocks[name] = Block(rows, unit)
        self.add_terms(name, *terms)

    def add_terms(self, name: str, *terms: Term) -> None:
        rows = self.blocks[name].rows
        for coefficients, index in terms:
            row = rows.reshape(rows.shape + (1,) * (index.ndim - rows.ndim))
            values, row, index = np.broadcast_arrays(np.asarray(coefficients, float), row, index)
            used = values != 0
            self._entries.append((values[used], row[used], index[used]))

    @property
    def entries(self) -> tuple[Array, Index, Index]:
        """The values, rows and columns of the matrix."""
        if len(entries := self._entries) > 1:
            values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
            entries = self._entries = [(values, rows, columns)]
        return entries[0]

    def activity(self, values: Array) -> Array:
        """The sum in every row."""
        coefficients, rows, columns = self.entries
        sums = np.bincount(rows, coefficients * values[columns], len(self.row_lower))
        return sums.astype(float)

    def vector(self, terms: Iterable[Term]) -> Array:
        """The coefficient of every variable in a sum of terms."""
        vector = np.zeros(len(self.lower))
        for coefficients, index in terms:
            vector[index] += np.asarray(coefficients)
        return vector

    def minimise(
        self, *terms: Term, nodes: int = 1000, start: Array | None = None, **options: Any
    ) -> SolverResult:
        """The search is limited by `nodes`, never by time, so that it repeats.

        `start` gives the integer variables of a solution to begin from, and `options` go to HiGHS.
        """
        import highspy
        from scipy import sparse

        values, rows, columns = self.entries
        shape = len(self.row_lower), len(self.lower)
        matrix = sparse.csc_array((values, (rows, columns)), shape)
        integer = self.integer & (self.lower < self.upper)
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
            "mip_heuristic_run_rens": bool(integer.sum() > 120),
        }
        for name, value in (defaults | options).items():
            solver.setOptionValue(name, value)
        solver.passModel(
            *(shape[1], shape[0], matrix.nnz, 1, 1, 0.0),  # By columns, to minimise, no offset.
            *(self.vector(terms), self.lower, self.upper, self.row_lower, self.row_upper),
            *(matrix.indptr, matrix.indices, matrix.data, integer.astype(np.int32)),
        )
        if start is not None and integer.any():
            given = np.flatnonzero(integer).astype(np.int32)
            solver.setSolution(len(given), given, start[given])
        _run(solver)

        status, info = solver.getModelStatus(), solver.getInfo()
        if status in (status.kInfeasible, status.kUnboundedOrInfeasible):
            return SolverResult(None, np.inf, proven=True)
        bound = info.mip_dual_bound if integer.any() else info.objective_function_value
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return SolverResult(None, bound if integer.any() else -np.inf)
        incumbents = tuple(np.array(each.col_value) for each in solver.getSavedMipSolutions())
        values = np.array(solver.getSolution().col_value)
        return SolverResult(values, bound, status == status.kOptimal, incumbents)


def _run(solver: Any) -> None:
    """Solve, and report progress. An exception cannot pass through HiGHS, so it waits outside."""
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
