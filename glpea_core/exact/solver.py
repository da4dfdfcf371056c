"""The best plan for weights and limits on any plant, and how far that is proven.

Without stops one convex QP gives it. With stops, the MILP proposes patterns of them and proves a
bound, and the QP gives each pattern its tonnes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from glpea_core.errors import SolverError
from glpea_core.exact import objectives
from glpea_core.exact.milp import MixedIntegerProgram
from glpea_core.exact.objectives import CO2, COST, DISTANCE, RESTARTS, SPREAD
from glpea_core.exact.qp import QuadraticProgram
from glpea_core.messages import message
from glpea_core.model.checks import Array, Mask
from glpea_core.model.formulation import Formulation
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

PROVEN = 2e-6
"""A smaller gap is the solvers' rounding error."""

_LARGE = 600
"""Furnace-months that may stop."""

_FINE = 1e3
"""The range of the objective as HiGHS sees it: wide enough for it to notice the tie-breaks."""


class Solver:
    """Remembers the stops of the plans that it gave, and starts later solves from them."""

    def __init__(
        self, plant: Plant, known: Iterable[Plan] = (), model: Formulation | None = None
    ) -> None:
        """`model` may add to the plant's own rows."""
        self.plant, self.model = plant, model or plant.formulation
        self.known = list(known)
        self._programs: dict[bytes, QuadraticProgram] = {}

    def key(self, pattern: Mask) -> bytes:
        """Equal for patterns that have the same stops."""
        return (pattern & self.plant.optional).tobytes()

    def program(self, pattern: Mask) -> QuadraticProgram:
        """The QP in which the optional cells of `pattern` run."""
        if (key := self.key(pattern)) not in self._programs:
            if len(self._programs) >= 64:
                del self._programs[next(iter(self._programs))]
            bounds = self.plant.bounds(pattern)
            self._programs[key] = QuadraticProgram(self.plant, bounds, self.model)
        return self._programs[key]

    def with_stops(self, pattern: Mask, weights: Array, limits: Array) -> Plan | None:
        """The best plan with these stops, if they allow one."""
        try:
            return self.program(pattern).best(weights, limits)
        except SolverError:
            if not self.plant.has_stops:
                raise
            return None

    def value(self, weights: Array, plan: Plan) -> float:
        """The weighted sum that is minimised."""
        distance = self.model.distance(plan.tonnes) / objectives.tonnes_unit(self.plant)
        return float(weights @ objectives.scaled(plan) + weights[DISTANCE] * distance)

    @cached_property
    def ranges(self) -> Array:
        """How far each scaled figure differs between the plans of least CO2, cost and imbalance."""
        weights = [objectives.favouring(figure) for figure in (CO2, COST, SPREAD)]
        if self.plant.has_stops:
            milp = MixedIntegerProgram(self.plant, objectives.limited())
            extremes = [milp.scaled(milp.relaxation(each).values) for each in weights]
        else:
            program = QuadraticProgram(self.plant)
            extremes = [objectives.scaled(program.solve(each).plan) for each in weights]
        # Where stops in part would leave nothing to choose, whole ones still may.
        ranges = np.maximum(np.ptp(extremes, axis=0), 1e-2 if self.plant.has_stops else 1e-4)
        ranges[RESTARTS] = max(ranges[RESTARTS], 1)
        return ranges

    def best(self, weights: Array, limits: Array, search: bool = True) -> Plan | None:
        """The least weighted sum of the scaled figures within the limits. None if none is found.

        Without `search`, only the known stops are tried.
        """
        plant = self.plant
        if not plant.has_stops:
            return self.with_stops(plant.optional, weights, limits)
        weights = weights / (weights @ self.ranges)
        found: dict[bytes, Plan | None] = {}

        def consider(patterns: Iterable[Mask]) -> Plan | None:
            for pattern in patterns:
                if (key := self.key(pattern)) not in found:
                    found[key] = self.with_stops(pattern, weights, limits)
            plans = filter(None, found.values())
            return min(plans, key=lambda plan: self.value(weights, plan), default=None)

        # Work is counted in nodes and rounds, never in time, so that a result repeats.
        choices = int(plant.optional.sum())
        nodes, rounds = min(200_000 // choices + 1, 20_000), min(256 // choices, 20)
        best = consider(plan.tonnes > 0 for plan in self.known)
        milp, bound = MixedIntegerProgram(plant, limits, self.model), -np.inf
        for turn in range(1, rounds + 4 if search else 0):
            start = None if best is None else milp.model.start_from(best.tonnes)
            result = milp.search(_FINE * weights, nodes=nodes, start=start, mip_abs_gap=1e-4)
            bound = max(bound, result.bound / _FINE)
            if result.values is None:
                break
            best = consider(map(milp.model.pattern, [result.values, *result.incumbents[-3:]]))
            gap = np.inf if best is None else self.value(weights, best) - bound
            if gap < PROVEN or (best and (turn >= rounds or not result.proven)):
                break
            # What is left of the gap is the tangents' error.
            loads = [milp.model.plan(result.values)]
            if best:
                loads.append(best.tonnes)
            gaps = np.sum(loads, axis=1) - plant.target
            milp.add_tangents(np.vstack([gaps, 0.9 * gaps[-1], 1.1 * gaps[-1]]))
        if not (best := best or consider([plant.feasible_plan > 0])):
            return None
        gap = self.value(weights, best) - bound
        if not -10 * PROVEN < gap < np.inf:  # A bound above a plan is no bound.
            gap = min(abs(self.value(weights, best) - milp.relaxation(weights).bound), 1)
        self.known.append(replace(best, gap=gap if gap >= PROVEN else 0.0))
        return self.known[-1]

    def nearest(
        self, weights: Array, limits: Array, order: Sequence[int] = objectives.ORDER
    ) -> Plan:
        """The best plan, after each limit in turn has given way as far as it must."""
        if not self.plant.has_stops:
            program = self.program(self.plant.optional)
            return program.solve(weights, program.reachable(limits, order)[0]).plan
        if plan := self.best(weights, limits):
            return plan
        kept, steps, search = objectives.limited(), [], True
        for figure in (figure for figure in order if limits[figure] < np.inf):
            if least := self.best(objectives.favouring(figure), kept, search):
                steps.append(least)
            if not steps:
                break
            kept[figure] = max(limits[figure], objectives.figures(steps[-1])[figure])
            # On a large plant, other stops that keep a limit so tight take minutes to find.
            search &= kept[figure] == limits[figure] or self.plant.optional.sum() < _LARGE
        if not steps:
            raise SolverError(message("No pattern of stops could be given its tonnes."))
        steps.append(self.best(weights, kept, search) or steps[-1])
        return replace(steps[-1], gap=max(step.gap or 0.0 for step in steps))
