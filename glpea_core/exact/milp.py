"""A plant with stops as a mixed-integer program, for HiGHS to find a pattern of stops and a bound.

HiGHS has no mixed-integer quadratic programs, so each furnace's squared gap from its fair load is
bounded from below by tangents. What it proves about this program holds for the true one.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from glpea_core.exact import objectives
from glpea_core.exact.objectives import CO2, COST, PENALTY, SPREAD
from glpea_core.model.checks import Array
from glpea_core.model.formulation import Constraints
from glpea_core.model.lp import Outcome
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


class Mixed(Constraints):
    def __init__(self, plant: Plant, limits: Array) -> None:
        super().__init__(plant, objectives.tonnes_unit(plant))
        self.make(plant.total, plant.total)
        unit, furnaces = self.unit, len(plant.names)
        limits = limits + 1e-6 * objectives.sizes(plant)  # HiGHS must not refuse what is just met.
        widest = np.full(furnaces, limits[SPREAD] * np.sqrt(furnaces) / unit)
        self.gaps = self.variables(-widest, widest)
        target = plant.target / unit
        self.require((1, self.tonnes.T), (-1, self.gaps), least=target, most=target)
        self._squares = squares = self.variables(np.zeros(furnaces), np.inf)
        reach = np.maximum(
            plant.upper.sum(axis=0) - plant.target, plant.target - plant.lower.sum(axis=0)
        )
        if limits[SPREAD] < reach.max() / 3:
            steps = np.outer(
                [0.2, 0.45, 0.7, 1, 1.3, 1.7, 2.2, 3], np.full(furnaces, limits[SPREAD])
            )
        else:
            steps = np.outer(0.8 * 0.6 ** np.arange(8), reach)
        self.touch(np.vstack([steps, -steps]))

        # The total is fixed, so only differences between cells matter.
        middles = np.array([plant.factors.mean(), plant.power_rates.mean(), 0, 0])
        sizes = objectives.objective_sizes(plant)
        self._offsets = middles * plant.total / sizes
        late = (plant.penalty * unit, self.owed)
        sums = {
            CO2: [((plant.factors - middles[CO2]) * unit, self.tonnes)],
            COST: [
                late,
                (plant.holding_cost * unit, self.stock),
                ((plant.power_rates - middles[COST]) * unit, self.tonnes),
                *self.restarts(plant.restart_cost),
            ],
            SPREAD: [(unit**2, squares)],
            PENALTY: [late],
        }
        self._goals = np.array([self.vector(sums[goal]) / sizes[goal] for goal in range(4)])
        self._every = np.arange(self._goals.shape[1])
        most = np.where(np.arange(4) == SPREAD, furnaces * limits * np.abs(limits), limits)
        for goal in np.flatnonzero(limits < objectives.ceilings(plant)):
            most_scaled = most[goal] / sizes[goal] - self._offsets[goal]
            self.require((self._goals[goal], self._every[None]), most=most_scaled)

    def touch(self, gaps: Array) -> None:
        """Make the squares exact at each row of `gaps`, (n, M) tonnes."""
        for at in gaps / self.unit:
            self.require((1, self._squares), (-2 * at, self.gaps), least=-(at**2))

    def search(self, weights: Array, **options: Any) -> Outcome:
        """The least weighted sum, with its bound on the scale of `objectives.scaled`."""
        outcome = self.minimise((weights @ self._goals, self._every), **options)
        return replace(outcome, bound=outcome.bound + weights @ self._offsets)

    def relaxed(self, weights: Array) -> Outcome:
        """The same, if a furnace could stop in part."""
        whole, self.whole = self.whole, np.zeros_like(self.whole)
        outcome = self.search(weights)
        self.whole = whole
        return outcome

    def scaled(self, values: Array | None) -> Array:
        """The goals of a solution, with the true squares; or else those of some feasible plan."""
        if values is None:
            return objectives.scaled(Plan(self.plant, self.plant.feasible_plan))
        values = values.copy()
        values[self._squares] = values[self.gaps] ** 2
        return self._goals @ values + self._offsets
