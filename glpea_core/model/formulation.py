"""The plant's rules, written once, as the named rows of a MILP.

HiGHS takes the rows as they are, and Clarabel with the binaries fixed. A violation is a row that a
plan breaks. A block that is named after a field is a limit: where there is no plan, a slack on its
rows tells how far that field must give way.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from glpea_core.model.checks import TOLERANCE, Array, Mask
from glpea_core.model.fields import FIELDS
from glpea_core.model.lp import LinearProgram, SolverResult, Term
from glpea_core.model.plant_data import PlantData


class Formulation(LinearProgram):
    """A plant keeps its own as it was built. `making` gives a copy to solve or add to.

    Tonnes are in `unit`s, so the solvers see the same numbers whatever the plant was typed in.
    """

    def __init__(self, plant: PlantData) -> None:
        super().__init__()
        self.plant = plant
        # No plan makes more than this in one cell, and a larger bound would upset the scaling.
        self._reach = reach = 2 * max(plant.wanted, float(plant.floor.sum())) or np.inf
        self.unit = float(min(plant.upper.max(), reach / 2)) or 1.0
        self.reference = np.full(plant.shape, np.nan)
        """(I, M) tonnes from which `distance` is measured."""
        # Of equally good plans HiGHS picks one by the order of these, and results must not change.
        self._add_output()
        self._add_stock()
        self._add_power()
        self._add_stops()
        self._add_limits_on_stops()
        self._add_objectives()

    def _add_output(self) -> None:
        plant, unit = self.plant, self.unit
        upper = np.minimum(plant.upper, self._reach)
        self.tonnes = self.add_variables(plant.lower / unit, upper / unit)
        self.total = self.add_variables(0, np.inf)
        self.add_rows("total", (1, self.tonnes), (-1, self.total), lower=0, upper=0)

    def _add_stock(self) -> None:
        plant, unit = self.plant, self.unit
        months = np.arange(len(plant.months))
        self.owed = owed = self.add_variables(0 * months, np.inf)
        self.stock = stock = self.add_variables(0 * months, np.inf)
        due = (plant.demand - plant.opening_stock * (months == 0)) / unit
        carried = (-1 * (months > 0), np.roll(owed, 1)), (months > 0, np.roll(stock, 1))
        flow = (1, self.tonnes), (1, owed), (-1, stock), *carried
        self.add_rows("stock_balance", *flow, lower=due, upper=due)
        self.add_rows("max_stock", (1, stock), upper=plant.most_stock / unit, unit=unit)

    def _add_power(self) -> None:
        plant, unit = self.plant, self.unit
        mwh = unit * (plant.power_use.max() or 1)
        power = plant.power_use * unit / mwh, self.tonnes
        self.add_rows("power_limit", power, upper=plant.most_power / mwh, unit=mwh)

    def _add_stops(self) -> None:
        plant, tonnes, optional = self.plant, self.tonnes, self.plant.optional
        floor, upper = plant.floor / self.unit, self.upper[tonnes]
        idle = (plant.available == 0) & (upper == 0)
        self.on = on = self.add_variables((upper > 0) & ~optional, (upper > 0) | idle, optional)
        self.add_rows("floor", (1, tonnes), (-floor * optional, on), lower=floor * ~optional)
        self.add_rows("ceiling", (1, tonnes), (-upper * optional, on), upper=upper * ~optional)

        at_first, zeros = plant.stopped_for == 0, np.zeros(idle.sum())
        self._before = before = np.vstack([self.add_variables(at_first, at_first), on[:-1]])
        state = (1, on[idle]), (-1, before[idle])
        self.add_rows("maintenance_keeps_state", *state, lower=zeros, upper=zeros)
        self._stops = stops = self.add_variables(np.zeros(plant.shape), 1)
        self.add_rows("stop", (1, stops), (1, on), (-1, before), lower=np.zeros(plant.shape))
        self.discrete = np.concatenate([on, stops, before[:1]]).ravel()
        """The variables that a pattern of stops settles."""

        future = plant.is_future
        bound = (plant.can_stop & (plant.min_stop > 1))[:, None] & future  # By furnace and month.
        since = np.subtract.outer(*[np.arange(len(future))] * 2)
        recent = bound[..., None] & future & (since >= 0) & (since < plant.min_stop[:, None, None])
        terms = (bound, on.T), (recent, stops.T[:, None])
        self.add_rows("min_down_time", *terms, upper=np.where(bound, 1, np.inf))

    def _add_limits_on_stops(self) -> None:
        plant = self.plant
        restarts = self.restarts(np.ones(len(plant.names)), first=len(plant.actual))
        most = np.inf if plant.max_restarts is None else min(plant.max_restarts, self.on.size)
        self.add_rows("max_restarts", *restarts, upper=most)
        fewest = np.where(plant.is_future & (plant.min_running > 0), plant.min_running, -np.inf)
        self.add_rows("min_running", (plant.upper > 0, self.on), lower=fewest)

    def _add_objectives(self) -> None:
        plant, unit = self.plant, self.unit
        zeros = np.zeros(len(plant.names))
        self.load_gaps = self.add_variables(zeros - np.inf, np.inf)
        load = (1, self.tonnes.T), (-plant.fair_shares, self.total), (-1, self.load_gaps)
        self.add_rows("load_gap", *load, lower=zeros, upper=zeros)
        penalty = plant.penalty * unit, self.owed
        self.objectives: dict[str, list[Term]] = {
            "co2": [(plant.factors * unit, self.tonnes)],
            "cost": [
                penalty,
                (plant.holding_cost * unit, self.stock),
                (plant.power_rates * unit, self.tonnes),
                *self.restarts(plant.restart_cost),
            ],
            "penalty": [penalty],
            "late": [(plant.is_future * unit, self.owed)],
            "restarts": self.restarts(np.ones(len(plant.names)), first=len(plant.actual)),
        }
        """The linear ones, in the plant's units. Imbalance is the sum of `load_gaps` squared."""

    def restarts(self, weights: Array, first: int = 0) -> list[Term]:
        """From month `first`. A furnace that stands then and runs at last has one more start."""
        if first == len(self.on):
            return []
        stands = ~self.plant.running_before(self.plant.upper, first)
        return [(weights, self._stops[first:]), (weights * stands, self.on[-1])]

    @property
    def limits(self) -> list[str]:
        """The fields that set a limit on this plant."""
        bounded = np.isfinite(self.row_lower) | np.isfinite(self.row_upper)
        return [n for n, block in self.blocks.items() if n in FIELDS and bounded[block.rows].any()]

    def making(self, least: float, most: float) -> "Formulation":
        """A copy whose plans make between `least` and `most` tonnes."""
        model = self.copy()
        model.lower[self.total], model.upper[self.total] = least / self.unit, most / self.unit
        return model

    def measure_from(self, reference: Array) -> None:
        """Add the objective "distance": the tonnes moved from `reference`, where it is not NaN."""
        self.reference, cells = reference, ~np.isnan(reference)
        at = reference[cells] / self.unit
        up, down = moves = self.add_variables(0, [self.upper[self.tonnes[cells]] + at + 1] * 2)
        self.add_rows("distance", (1, self.tonnes[cells]), (-1, up), (1, down), lower=at, upper=at)
        self.objectives = self.objectives | {"distance": [(self.unit, moves)]}

    def distance(self, tonnes: Array) -> float:
        return float(np.nansum(np.abs(tonnes - self.reference)))

    def values(self, tonnes: Array, total: float) -> Array:
        """The variables of a plan that should make `total`."""
        plant, values = self.plant, np.zeros(len(self.lower))
        backlog = plant.backlog(tonnes) / self.unit
        values[self.tonnes], values[self.total] = tonnes / self.unit, total / self.unit
        values[self.owed], values[self.stock] = np.maximum(backlog, 0), np.maximum(-backlog, 0)
        values[self.load_gaps] = (tonnes.sum(axis=0) - total * plant.fair_shares) / self.unit
        values[self._before[0]], values[self.on] = plant.stopped_for == 0, plant.running(tonnes)
        values[self._stops] = values[self._before] > values[self.on]
        return values

    def broken(self, tonnes: Array, total: float) -> Mask:
        """The rows that a plan breaks by more than rounding error."""
        sums, noise = self.activity(self.values(tonnes, total)), TOLERANCE * total / self.unit
        low = sums < self.row_lower - TOLERANCE * np.abs(self.row_lower) - noise
        broken = low | (sums > self.row_upper + TOLERANCE * np.abs(self.row_upper) + noise)
        for name in ("stock_balance", "load_gap", "distance"):  # These only define variables.
            if name in self.blocks:
                broken[self.blocks[name].rows] = False
        return broken

    def pattern(self, values: Array) -> Mask:
        """(I, M) the optional cells that run in a solution."""
        return (values[self.on] > 0.5) & self.plant.optional

    def fix(self, pattern: Mask) -> None:
        optional = self.plant.optional
        self.lower[self.on[optional]] = self.upper[self.on[optional]] = pattern[optional]

    def start_from(self, tonnes: Array) -> Array:
        """A start for the search, with the stops of a plan."""
        return self.vector([(tonnes > 0, self.on)])

    def plan(self, values: Array) -> Array:
        """The tonnes of a solution, within their bounds to the last digit."""
        bounds = self.plant.bounds(self.pattern(values))
        return np.clip(values[self.tonnes] * self.unit, *bounds)

    def solve(self, *terms: Term, **options: Any) -> SolverResult:
        """`minimise`, and solve again with the binaries fixed to remove the last error."""
        result = self.minimise(*terms, **options)
        if result.values is None or not self.plant.has_stops:
            return result
        fixed = self.copy()
        fixed.fix(self.pattern(result.values))
        values = fixed.minimise(*terms).values
        return replace(result, values=values, proven=result.proven and values is not None)
