"""What planning gives: one plan, or a front of them. Each knows the plant that it is for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, Self

import moocore
import numpy as np
from numpy.typing import NDArray

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.checks import TOLERANCE, Array, Mask, as_array, wrong_plan_shape
from glpea_core.model.formatting import furnace_name
from glpea_core.model.plant import Plant

FIGURES = "co2", "cost", "spread", "penalty", "late", "restarts"
"""What can be minimised or limited."""


@dataclass(frozen=True)
class TradeOff:
    """What a plan was chosen by: the least weighted sum within limits, in the plant's units."""

    weights: dict[str, float]
    """Of "co2", "cost", "spread" (which weighs the imbalance), "penalty", "late" or "restarts"."""
    limits: dict[str, float] = field(default_factory=dict)
    """On the same figures."""
    first: Sequence[str] = ()
    """Figures to minimise before the sum, in this order."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "first", tuple(self.first))
        names = {*self.weights, *self.limits, *self.first}
        weights = [*self.weights.values()]
        is_valid = all(math.isfinite(x) for x in [*weights, *self.limits.values()])
        if not (is_valid and names <= {*FIGURES} and min(weights, default=0) >= 0 and any(weights)):
            raise InputError(message("This is not a trade-off: {value}.", value=repr(self)))

    def to_dict(self) -> dict[str, Any]:
        return {"weights": {**self.weights}, "limits": {**self.limits}, "first": [*self.first]}


@dataclass(frozen=True, eq=False)
class Plan:
    """Tonnes by month and furnace. It need not keep the plant's rules: see `violations`."""

    plant: Plant
    tonnes: Array
    gap: float | None = None
    """How much better a plan could be, as the solver has proven it, as a share of the range of
    what was minimised. 0 if the plan is optimal, and None if it is not the solver's."""
    trade_off: TradeOff | None = None
    """What the solver chose it by."""

    def __post_init__(self) -> None:
        try:
            tonnes = as_array(self.tonnes)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                message("A plan must be a table of numbers, in rows of one length.")
            ) from None
        if tonnes.shape != self.plant.shape:
            raise wrong_plan_shape(self.plant.shape, tonnes.shape)
        if not np.isfinite(tonnes).all():
            raise InputError(
                message(
                    "The output of furnace {furnace} in {month} is not a number.",
                    furnace=furnace_name(self.plant.names[j]),
                    month=self.plant.month_labels[i],
                )
                for i, j in np.argwhere(~np.isfinite(tonnes))
            )
        object.__setattr__(self, "tonnes", tonnes)

    @cached_property
    def objectives(self) -> Array:
        """CO2, cost and imbalance."""
        return as_array(self.plant.evaluate(self.tonnes))

    @property
    def co2(self) -> float:
        return float(self.objectives[0])

    @property
    def cost(self) -> float:
        return float(self.objectives[1])

    @cached_property
    def _parts(self) -> list[float]:
        return self.plant.cost_parts(self.tonnes).tolist()

    @property
    def penalty(self) -> float:
        """The cost of lateness alone."""
        return self._parts[0]

    @property
    def holding_cost(self) -> float:
        return self._parts[1]

    @property
    def power_cost(self) -> float:
        return self._parts[2]

    @property
    def restart_cost(self) -> float:
        return self._parts[3]

    @property
    def costs(self) -> dict[str, float]:
        """The parts of the cost that this plant has, by their labels."""
        plant = self.plant
        has = True, plant.holding_cost > 0, plant.power_rates.any(), plant.restart_cost.any()
        labels = message("Late delivery"), message("Stock"), message("Power"), message("Restarts")
        return dict(compress(zip(labels, self._parts, strict=True), has))

    @property
    def spread(self) -> float:
        return float(self.plant.spread(self.objectives[2]))

    @property
    def figures(self) -> Array:
        """CO2, cost and load spread: the objectives as managers read them."""
        return self.plant.figures(self.objectives)

    @property
    def backlog(self) -> Array:
        return self.plant.backlog(self.tonnes)

    @property
    def owed(self) -> Array:
        """(I,) tonnes that are late at each month's end."""
        return np.where(self.backlog > TOLERANCE * self.plant.total, self.backlog, 0.0)

    @property
    def late(self) -> float:
        """Tonnes owed at the ends of the months that are not over, summed."""
        return float(self.owed[len(self.plant.actual) :].sum())

    @property
    def stock(self) -> Array:
        """(I,) tonnes in the yard at each month's end."""
        return np.where(-self.backlog > TOLERANCE * self.plant.total, -self.backlog, 0.0)

    @property
    def peak_stock(self) -> float:
        return max(0.0, float(-self.backlog.min()))

    @property
    def power(self) -> Array:
        """(I,) MWh."""
        return self.tonnes @ self.plant.power_use

    @property
    def running(self) -> Mask:
        return self.plant.running(self.tonnes)

    @property
    def restarts(self) -> NDArray[np.int64]:
        """(M,) by furnace."""
        return self.plant.restarts(self.tonnes)

    @property
    def proof(self) -> str:
        """What is proven of the plan, like "optimal" or "within 1.2% of optimal"."""
        if self.gap is None:
            return ""
        if not self.gap:
            return message("optimal")
        percent = max(math.ceil(1000 * self.gap - 1e-9) / 10, 0.1)
        return message("within {percent:g}% of optimal", percent=percent)


@dataclass(frozen=True, eq=False)
class Step:
    """The light record of one generation. Generation 0 is the random start."""

    generation: int
    seconds: float
    """Processor time of the search so far."""
    objectives: Array
    """Of the non-dominated plans."""
    components: int
    """Of the chosen mixture; 0 where none was fitted."""
    survivors: tuple[int, int, int]
    """Parents, Gaussian children and genetic children in the new population."""


@dataclass(frozen=True, eq=False)
class Front:
    """Feasible, distinct plans of which none beats another, in order of CO2."""

    plant: Plant
    plans: Array
    objectives: Array
    algorithm: str
    settings: Mapping[str, Any]
    trace: tuple[Step, ...] = field(default=(), repr=False)
    stopped: bool = False
    """Whether the run was ended before its last generation."""

    @classmethod
    def of(cls, plant: Plant, plans: Array, **details: Any) -> Self:
        """The front among `plans`. Differences of the size of rounding error do not count."""
        plans = plans.reshape(-1, *plant.shape)
        objectives = plant.evaluate(plans)
        order = np.lexsort(objectives.T[::-1])
        grain = 1e-9 * plant.total * np.array([plant.factors.max(), plant.cost_scale, 1])
        coarse = np.round(plant.figures(objectives[order]) / np.where(grain > 0, grain, 1))
        kept = order[moocore.is_nondominated(coarse)]
        return cls(plant, as_array(plans[kept]), as_array(objectives[kept]), **details)

    @property
    def figures(self) -> Array:
        """(n, 3) CO2, cost and load spread."""
        return self.plant.figures(self.objectives)

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, index: int) -> Plan:
        optimal = self.algorithm == "exact" and not self.plant.has_stops
        return Plan(self.plant, self.plans[index], 0.0 if optimal else None)
