"""The plan for a trade-off in the plant's own units, however extreme its costs are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from glpea_core.exact import objectives
from glpea_core.exact.integer_plan import integer_plan
from glpea_core.exact.objectives import LATE, NAMES, ORDER, PENALTY, overshoot
from glpea_core.exact.solver import Solver
from glpea_core.model.checks import Array
from glpea_core.model.formulation import Formulation
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff

_PROHIBITIVE = 100
"""A cost this many times the next lower one would drown the others in the solvers' tolerances."""


def _natural_weights(trade_off: TradeOff) -> Array:
    return np.array([trade_off.weights.get(name, 0) for name in NAMES])


def weights_of(trade_off: TradeOff, plant: Plant) -> Array:
    return objectives.positive(_natural_weights(trade_off) * objectives.objective_sizes(plant))


def limits_of(trade_off: TradeOff) -> Array:
    return objectives.limited({NAMES.index(name): x for name, x in trade_off.limits.items()})


@dataclass(frozen=True)
class Problem:
    plant: Plant
    whole: bool = False
    known: Sequence[Plan] = ()
    """Plans whose stops are worth trying."""
    formulate: Callable[[Plant], Formulation] = lambda plant: plant.formulation

    def within(self, trade_off: TradeOff) -> Plan | None:
        """The best plan that keeps the limits. None if none is found."""
        return self._solve(trade_off, strict=True)

    def nearest(self, trade_off: TradeOff) -> Plan:
        """The best plan, after the limits have given way as far as they must."""
        plan = self._solve(trade_off, strict=False)
        assert plan
        return plan

    def _solve(self, trade_off: TradeOff, strict: bool) -> Plan | None:
        """Capping a cost is a relaxation: a plan that never pays it is optimal without the cap."""
        plant, limits, plans = self.plant, limits_of(trade_off), list[Plan]()
        if "restarts" in (*trade_off.weights, *trade_off.limits) and _idles_freely(plant):
            plant = plant.replace(max_restarts=plant.upper.size)
        for each in (*_with_capped_costs(plant), plant):
            if not (found := self._on(each, [*self.known, *plans], trade_off, strict)):
                return None
            plans.append(plan := Plan(self.plant, found.tonnes, found.gap, trade_off))
            if plan.cost <= found.cost * (1 + 1e-12):
                break
        # Where a prohibitive cost must be paid, the capped solves see the other costs best.
        loosest = np.maximum(limits, objectives.figures(plan))
        for name in trade_off.first:
            loosest[NAMES.index(name)] = objectives.figures(plan)[NAMES.index(name)]
        rivals = [each for each in plans[::-1] if not overshoot(each, loosest).any()]
        weights = _natural_weights(trade_off) * objectives.objective_sizes(self.plant)
        best = min(rivals, key=lambda each: weights @ objectives.scaled(each))
        if strict and overshoot(best, limits, 1e-9 if self.whole else 2e-6).any():
            return None
        return replace(best, gap=plan.gap)

    def _on(
        self, plant: Plant, known: Sequence[Plan], trade_off: TradeOff, strict: bool
    ) -> Plan | None:
        solver = Solver(plant, known, self.formulate(plant))
        weights, limits = weights_of(trade_off, plant), limits_of(trade_off)
        first = [NAMES.index(name) for name in trade_off.first]
        if first == [PENALTY, LATE] and plant.penalty.min() > 1e-3 * plant.penalty.max():
            first = [PENALTY]  # It minds every late tonne already.
        limits[first] = 0
        if strict:
            plan = solver.best(weights, limits)
        else:
            plan = solver.nearest(weights, limits, [*dict.fromkeys([*first, *ORDER])])
        if not (plan and self.whole):
            return plan
        limits[first] = objectives.figures(plan)[first]
        return integer_plan(solver, plan, weights, limits)


def _idles_freely(plant: Plant) -> bool:
    """Whether a furnace can make nothing without the model counting that as a stop."""
    return bool(((plant.lower == 0) & (plant.upper > 0) & ~plant.optional).any())


def _with_capped_costs(plant: Plant) -> Iterator[Plant]:
    """Where some costs are prohibitive, such as a row of nines, the plant under rising caps."""
    to_tonnes = {
        "penalty": 1,
        "holding_cost": 1,
        "power_price": plant.power_use.max(),
        "restart_cost": 1 / plant.formulation.unit,
    }
    rates = np.unique(np.hstack([getattr(plant, name) * k for name, k in to_tonnes.items()]))
    rates = rates[rates > 0]
    for ordinary in rates[:-1][rates[1:] > _PROHIBITIVE * rates[:-1]][-2:]:
        for cap in (cap for cap in ordinary * np.array([10, 1000]) if cap < rates[-1] / 5):
            scaled = ((name, k) for name, k in to_tonnes.items() if k)
            capped = {name: np.minimum(getattr(plant, name), cap / k) for name, k in scaled}
            yield plant.replace(**capped)
