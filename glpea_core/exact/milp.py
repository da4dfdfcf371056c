"""The formulation as a MILP, for HiGHS to find a pattern of stops and a bound.

HiGHS has no mixed-integer QP, so each furnace's squared gap from its fair load is bounded from
below by tangents: an outer approximation. What is proven of it holds for the true problem.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from glpea_core.exact import objectives
from glpea_core.exact.objectives import NAMES, SPREAD
from glpea_core.model.checks import Array
from glpea_core.model.formulation import Formulation
from glpea_core.model.lp import SolverResult
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


class MixedIntegerProgram:
    def __init__(self, plant: Plant, limits: Array, model: Formulation | None = None) -> None:
        self.plant = plant
        self.model = model = (model or plant.formulation).making(plant.total, plant.total)
        unit, furnaces = model.unit, len(plant.names)
        limits = limits + 1e-6 * objectives.sizes(plant)  # HiGHS must not refuse what is just met.
        widest = limits[SPREAD] * np.sqrt(furnaces) / unit
        model.lower[model.load_gaps], model.upper[model.load_gaps] = -widest, widest
        self._squares = model.add_variables(np.zeros(furnaces), np.inf)
        most = np.minimum(plant.upper.sum(axis=0), plant.total)
        reach = np.maximum(most - plant.target, plant.target - plant.lower.sum(axis=0))
        if limits[SPREAD] < reach.max() / 3:
            steps = np.outer(
                [0.2, 0.45, 0.7, 1, 1.3, 1.7, 2.2, 3], np.full(furnaces, limits[SPREAD])
            )
        else:
            steps = np.outer(0.8 * 0.6 ** np.arange(8), reach)
        self.add_tangents(np.vstack([steps, -steps]))

        # The total is fixed, so only differences between cells matter.
        costs, sizes = objectives.coefficients(model), objectives.objective_sizes(plant)
        middles = costs[:, model.tonnes].mean(axis=(1, 2))
        costs[:, model.tonnes] -= middles[:, None, None]
        costs[SPREAD, self._squares] = unit**2
        self._costs, self._offsets = costs / sizes[:, None], middles * plant.total / unit / sizes
        self._every = np.arange(costs.shape[1])
        bound = limits < objectives.ceilings(plant)
        limits[SPREAD] *= furnaces * abs(limits[SPREAD])
        for k in np.flatnonzero(bound):
            most = limits[k] / sizes[k] - self._offsets[k]
            model.add_rows(f"{NAMES[k]}_limit", (self._costs[k], self._every), upper=most)

    def add_tangents(self, gaps: Array) -> None:
        """Make the squares exact at each row of `gaps`, (n, M) tonnes."""
        at = gaps / self.model.unit
        terms = (1, self._squares[None]), (-2 * at, self.model.load_gaps[None])
        self.model.add_rows("tangent", *terms, lower=-(at**2))

    def search(self, weights: Array, **options: Any) -> SolverResult:
        """The least weighted sum, with its bound on the scale of `objectives.scaled`."""
        result = self.model.minimise((weights @ self._costs, self._every), **options)
        return replace(result, bound=result.bound + weights @ self._offsets)

    def relaxation(self, weights: Array) -> SolverResult:
        """The same, if a furnace could stop in part."""
        model = self.model
        integer, model.integer = model.integer, np.zeros_like(model.integer)
        result = self.search(weights)
        model.integer = integer
        return result

    def scaled(self, values: Array | None) -> Array:
        """The figures of a solution, with the true squares; or else those of a feasible plan."""
        if values is None:
            return objectives.scaled(Plan(self.plant, self.plant.feasible_plan))
        values = values.copy()
        values[self._squares] = values[self.model.load_gaps] ** 2
        return self._costs @ values + self._offsets
