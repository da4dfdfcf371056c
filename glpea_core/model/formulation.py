"""The plant's rules as a mixed-integer linear program, for any objective."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.model.checks import Array, Mask
from glpea_core.model.lp import Linear, Term

if TYPE_CHECKING:
    from glpea_core.model.plant import Plant


class Constraints(Linear):
    """Every rule but the total, which is the caller's to set with `make`. Tonnes are in `unit`s.

    The limits on power and stock each have a slack, which is shut until a caller opens it.
    """

    def __init__(self, plant: Plant, unit: float | None = None) -> None:
        super().__init__()
        self.plant = plant
        self.unit = unit = unit or float(plant.upper.max()) or 1.0
        months = len(plant.months)
        self.tonnes = self.variables(plant.lower / unit, plant.upper / unit)
        self.total = self.variables([0], np.inf)
        self.require((1, self.tonnes[None]), (-1, self.total), least=0, most=0)

        self.owed = self.variables(np.zeros(months), np.inf)
        self.stock = self.variables(np.zeros(months), np.inf)
        due = (plant.demand - plant.opening_stock * (np.arange(months) == 0)) / unit
        carried = np.arange(months) > 0
        self.require(
            *((1, self.tonnes), (1, self.owed), (-1, self.stock)),
            *((-1 * carried, np.roll(self.owed, 1)), (carried, np.roll(self.stock, 1))),
            least=due,
            most=due,
        )
        self.more_stock = self.variables([0], 0)
        self.require((1, self.stock), (-1, self.more_stock), most=plant.most_stock / unit)
        self.power_unit = unit * (plant.power_use.max() or 1)
        self.more_power = self.variables(np.zeros(months), 0)
        self.require(
            (plant.power_use * unit / self.power_unit, self.tonnes),
            (-1, self.more_power),
            most=plant.most_power / self.power_unit,
        )
        self._add_stops()

    def _add_stops(self) -> None:
        plant, optional = self.plant, self.plant.optional
        keeps = (plant.available == 0) & (plant.lower == 0)
        self.on = on = self.variables(
            plant.lower > 0, (plant.lower > 0) | optional | keeps, optional
        )
        self.require(
            (1, self.tonnes[optional]), (-self._scaled(plant.floor), on[optional]), least=0
        )
        self.require((1, self.tonnes[optional]), (-self._scaled(plant.upper), on[optional]), most=0)
        at_first = plant.stopped_for == 0
        before = np.vstack([self.variables(at_first, at_first), on[:-1]])
        self.require((1, on[keeps]), (-1, before[keeps]), least=0, most=0)
        self._stops = stops = self.variables(np.zeros(plant.shape), 1)
        self.require((1, stops.ravel()), (1, on.ravel()), (-1, before.ravel()), least=0)
        ahead = np.flatnonzero(plant.is_future)
        for j in np.flatnonzero(plant.can_stop & (plant.min_stop > 1)):
            since = ahead[:, None] - ahead
            recent = (since >= 0) & (since < plant.min_stop[j])
            self.require((1, on[ahead, j]), (recent, stops[None, ahead, j]), most=1)

    def _scaled(self, tonnes: Array) -> Array:
        return tonnes[self.plant.optional] / self.unit

    def restarts(self, costs: Array) -> list[Term]:
        """A furnace that stands at first and runs at last has one start more than it has stops."""
        return [(costs, self._stops), (costs * (self.plant.stopped_for > 0), self.on[-1])]

    def make(self, least: float, most: float) -> None:
        self.lower[self.total], self.upper[self.total] = least / self.unit, most / self.unit

    def pattern(self, values: Array) -> Mask:
        """(I, M) the optional cells that run in a solution."""
        return (values[self.on] > 0.5) & self.plant.optional

    def hold(self, pattern: Mask) -> None:
        optional = self.plant.optional
        self.lower[self.on[optional]] = self.upper[self.on[optional]] = pattern[optional]

    def begin(self, tonnes: Array) -> Array:
        """A start for the search, with the stops of a plan."""
        return self.vector([(tonnes > 0, self.on)])

    def plan(self, values: Array) -> Array:
        """The tonnes of a solution, within their bounds to the last digit."""
        bounds = self.plant.bounds(self.pattern(values))
        return np.clip(values[self.tonnes] * self.unit, *bounds)

    def solve(self, *terms: Term, **options: Any) -> Array | None:
        """The best solution found, solved again with its stops held to remove the last error."""
        values = self.minimise(*terms, **options).values
        if values is None or not self.plant.has_stops:
            return values
        bounds = self.lower.copy(), self.upper.copy()
        self.hold(self.pattern(values))
        values = self.minimise(*terms).values
        self.lower, self.upper = bounds
        return values
