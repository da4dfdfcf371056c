"""What planning gives: one plan, or a front of them. Each knows the plant that it is for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import moocore
import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.checks import Array, as_array
from glpea_core.model.plant import Plant


@dataclass(frozen=True, eq=False)
class Plan:
    """Tonnes by month and furnace. It need not keep the plant's rules: see `broken_rules`."""

    plant: Plant
    tonnes: Array

    def __post_init__(self) -> None:
        try:
            tonnes = as_array(self.tonnes)
        except (TypeError, ValueError) as error:
            raise InputError(f"A plan must be a table of numbers: {error}.") from None
        if tonnes.shape != self.plant.shape:
            raise InputError(
                f"A plan for this plant has shape {self.plant.shape} (months, furnaces), "
                f"not {tonnes.shape}."
            )
        if not np.isfinite(tonnes).all():
            raise InputError(
                f"The output of furnace {self.plant.names[j]} in {self.plant.month_labels[i]} "
                "is not a number."
                for i, j in np.argwhere(~np.isfinite(tonnes))
            )
        object.__setattr__(self, "tonnes", tonnes)

    @cached_property
    def objectives(self) -> Array:
        """CO2, penalty and imbalance."""
        return as_array(self.plant.evaluate(self.tonnes))

    @property
    def co2(self) -> float:
        return float(self.objectives[0])

    @property
    def penalty(self) -> float:
        return float(self.objectives[1])

    @property
    def spread(self) -> float:
        return float(self.plant.spread(self.objectives[2]))

    @property
    def figures(self) -> Array:
        """CO2, penalty and load spread: the objectives as managers read them."""
        return self.plant.figures(self.objectives)

    @property
    def backlog(self) -> Array:
        return self.plant.backlog(self.tonnes)

    @property
    def peak_stock(self) -> float:
        return max(0.0, float(-self.backlog.min()))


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
        grain = 1e-9 * plant.total * np.array([plant.factors.max(), plant.penalty.max(), 1])
        coarse = np.round(plant.figures(objectives[order]) / np.where(grain > 0, grain, 1))
        kept = order[moocore.is_nondominated(coarse)]
        return cls(plant, as_array(plans[kept]), as_array(objectives[kept]), **details)

    @property
    def figures(self) -> Array:
        """(n, 3) CO2, penalty and load spread."""
        return self.plant.figures(self.objectives)

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, index: int) -> Plan:
        return Plan(self.plant, self.plans[index])
