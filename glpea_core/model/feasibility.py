"""The totals that a plant can make. With stops they have holes, and a search may miss one."""

from typing import NamedTuple

import numpy as np

from glpea_core.model.checks import TOLERANCE, Array
from glpea_core.model.formulation import Formulation
from glpea_core.model.lp import SolverResult


class Found(NamedTuple):
    tonnes: Array | None
    proven: bool = True
    """Whether it is certain that no plan comes nearer, or that there is none."""


class Totals:
    """Limits that no plan could keep are widened first, so that further conflicts show too."""

    def __init__(self, formulation: Formulation) -> None:
        self.plant = plant = formulation.plant
        self.model = model = formulation.copy()
        least = model.activity(model.values(plant.lower, 0))
        power, stock, running = (
            model.blocks[name].rows for name in ("power_limit", "max_stock", "min_running")
        )
        model.row_upper[power] = np.maximum(model.row_upper[power], least[power])
        model.row_upper[stock] += max(0, (least - model.row_upper)[stock].max())
        able = np.count_nonzero(plant.upper, axis=1)
        model.row_lower[running] = np.minimum(model.row_lower[running], able)
        self.least_is_feasible = not model.broken(plant.lower, plant.lower.sum()).any()
        """Whether making the least in every cell keeps the rules. Limits on stops may forbid it."""

    def nearest(self, total: float) -> Found:
        """The plan that makes the most, up to `total`. If there is none, the next larger one."""
        below = self.at_most(total)
        if below.tonnes is not None:
            return below
        above = self.at_least(total)
        return Found(above.tonnes, below.proven and above.proven)

    def at_most(self, total: float) -> Found:
        plant, lower, upper = self.plant, self.plant.lower, self.plant.upper
        if self.least_is_feasible and lower.sum() >= total * (1 - TOLERANCE):
            return Found(lower if lower.sum() <= total * (1 + TOLERANCE) else None)
        if not (plant.has_stops or self.model.limits):
            part = (total - lower.sum()) / ((upper - lower).sum() or 1)
            return Found(np.minimum(lower + part * (upper - lower), upper))
        if total <= upper.sum() and (exact := self._exactly(total, nodes=20)).tonnes is not None:
            return exact
        model = self.model.making(0, total)
        most = model.solve((-1, model.total), mip_abs_gap=1e-10)
        if not most.proven and -most.bound * model.unit >= total * (1 - TOLERANCE):
            # Narrow ranges of load make this a subset sum. One for each month is easier.
            nodes = 600_000 // int(plant.optional.sum() or 1)
            for on_time in (True, False):
                if (exact := self._exactly(total, nodes, on_time)).tonnes is not None:
                    return exact
        if most.values is None and self.least_is_feasible:
            return Found(lower, False)
        return self._found(most)

    def at_least(self, total: float) -> Found:
        lower = self.plant.lower
        if self.least_is_feasible and lower.sum() >= total:
            return Found(lower)
        model = self.model.making(max(total, 0), np.inf)
        return self._found(model.solve((1, model.total), mip_abs_gap=1e-10))

    def can_make(self, total: float) -> bool:
        slack = TOLERANCE * abs(total) / 2
        tonnes = self.at_most(total).tonnes
        return tonnes is not None and abs(tonnes.sum() - total) <= slack

    def _exactly(self, total: float, nodes: int, on_time: bool = False) -> Found:
        model = self.model.making(total, total)
        if on_time:
            model.upper[model.owed[self.plant.is_future]] = 0
        return Found(self._found(model.solve((0, model.total), nodes=nodes)).tonnes)

    def _found(self, result: SolverResult) -> Found:
        tonnes = None if result.values is None else self.model.plan(result.values)
        return Found(tonnes, result.proven)
