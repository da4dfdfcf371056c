"""A plant that has a feasible plan, and what any plan for it costs."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.model import checks
from glpea_core.model.assumptions import still_assumed
from glpea_core.model.checks import Array, Mask, as_array
from glpea_core.model.fields import FIELDS
from glpea_core.model.formulation import Formulation
from glpea_core.model.infeasibility import check_feasibility
from glpea_core.model.plant_data import DEFAULT_START, PlantData


class Plant(PlantData):
    """M furnaces and an order book for I months. Frozen, and made only if it has a feasible plan.

    capacity:     (M,) tonnes in a month without maintenance
    days:         (I,) days in each month
    maintenance:  (I, M) days out of service
    demand:       (I,) tonnes due
    penalty:      (I,) cost of each tonne still owed at the month's end
    factors:      (I, M) t CO2 per tonne
    names:        (M,) furnace names; #1, #2 ... if left out
    start:        the first month, like "2027-01"
    min_load:     (M,) least tonnes in a full month; shrinks with maintenance as capacity does
    locked:       (I, M) tonnes fixed by hand, NaN or None where free; overrides `min_load`
    actual:       (k, M) output of the first k months, which are over; overrides every rule
    assumed:      the figures that nobody has confirmed; see `assumptions`
    rules:        stock, power, stops and the other rows of `fields.FIELDS`; one value may stand
                  for all furnaces or months
    """

    total: float
    """Tonnes that every plan makes."""
    total_is_proven: bool
    """False if a search gave up, so that a plan nearer to the orders may exist."""
    feasible_plan: Array
    """The tonnes of one feasible plan."""

    def __init__(
        self,
        capacity: ArrayLike,
        days: ArrayLike,
        maintenance: ArrayLike,
        demand: ArrayLike,
        penalty: ArrayLike,
        factors: ArrayLike,
        *,
        names: Iterable[str] | None = None,
        start: str = DEFAULT_START,
        min_load: ArrayLike | None = None,
        locked: ArrayLike | None = None,
        actual: ArrayLike | None = None,
        assumed: Mapping[str, Iterable[str]] | Iterable[str] = (),
        **rules: Any,
    ) -> None:
        first = (capacity, days, maintenance, demand, penalty, factors, min_load, locked, actual)
        labels = {"names": names, "start": start, "assumed": assumed}
        problems: list[str] = []
        data = PlantData(dict(zip(FIELDS, first, strict=False)) | labels | rules, problems)
        formulation = Formulation(data)
        try:
            total, plan, proven = check_feasibility(formulation)
        except InputError as error:
            problems += error.problems
        if problems:
            raise InputError(problems)
        vars(self).update(vars(data), formulation=formulation, total=total)
        vars(self).update(feasible_plan=as_array(plan), total_is_proven=proven)

    @cached_property
    def formulation(self) -> Formulation:
        return Formulation(self)

    @property
    def shortfall(self) -> float:
        """Tonnes that are wanted and cannot be made."""
        return max(0.0, self.wanted - self.total)

    @property
    def surplus(self) -> float:
        """Tonnes that must be made though they are not wanted."""
        return max(0.0, self.total - self.wanted)

    @property
    def target(self) -> Array:
        """(M,) each furnace's fair load."""
        return self.total * self.fair_shares

    def is_feasible(self, plans: Array) -> Mask:
        """(...) whether each plan keeps every rule, but for rounding error."""
        plans = np.asarray(plans, dtype=float)
        each = plans.reshape(-1, *self.shape)
        broken = [self.formulation.broken(plan, self.total).any() for plan in each]
        return ~np.array(broken, bool).reshape(plans.shape[:-2])

    # The names in release 1.1.
    ahead = property(lambda self: self.is_future)
    witness = property(lambda self: self.feasible_plan)
    lawful = is_feasible

    def cost_parts(self, plans: Array) -> Array:
        """(..., 4) the cost of lateness, of stock, of power and of restarts."""
        backlog = self.backlog(plans)
        parts = np.zeros((*plans.shape[:-2], 4))
        parts[..., 0] = self._penalty(backlog)
        parts[..., 1] = (backlog * (backlog < -self._noise)).sum(axis=-1) * -self.holding_cost + 0.0
        parts[..., 2] = plans @ self.power_use @ self.power_price
        if self.restart_cost.any():
            parts[..., 3] = self.restarts(plans) @ self.restart_cost
        return parts

    @property
    def _noise(self) -> float:
        """Rounding error must not make an on-time plan late, or an even one uneven."""
        return 1e-11 * (self.total + self.opening_stock)

    def _penalty(self, backlog: Array) -> Array:
        return (backlog * (backlog > self._noise)) @ self.penalty + 0.0

    def evaluate(self, plans: ArrayLike) -> Array:
        """CO2, cost and imbalance (f1, f2, f3) of plans (..., I, M), as (..., 3)."""
        plans = np.asarray(plans, dtype=float)
        if plans.shape[-2:] != self.shape:
            raise checks.wrong_plan_shape(self.shape, plans.shape)
        load = np.ones(len(self.months)) @ plans
        made = (load @ np.ones(len(self.names)))[..., None]
        gap = load - (
            made / len(self.names) if self.balance == "tonnes" else made * self.fair_shares
        )
        objectives = np.empty((*plans.shape[:-2], 3))
        cells = plans.reshape(*plans.shape[:-2], self.factors.size)
        objectives[..., 0] = cells @ self.factors.ravel()
        if self.has_costs:
            objectives[..., 1] = self.cost_parts(plans).sum(axis=-1)
        else:
            objectives[..., 1] = self._penalty(self.backlog(plans))
        objectives[..., 2] = np.vecdot(gap * (np.abs(gap) > self._noise), gap) + 0.0
        return objectives

    def spread(self, imbalance: Any) -> Any:
        """Imbalance (t²) as managers read it: the typical distance from a fair load, in t."""
        return np.sqrt(imbalance / len(self.names))

    def figures(self, objectives: Array) -> Array:
        """Objectives (..., 3) with load spread in the place of imbalance."""
        return np.concatenate([objectives[..., :2], self.spread(objectives[..., 2:])], axis=-1)

    def to_dict(self) -> dict[str, Any]:
        """The arguments that make this plant, as JSON values: `Plant(**plant.to_dict())`.

        Later fields are left out at their default, so that a saved plant keeps its fingerprint.
        """
        arguments = {}
        for name, field in FIELDS.items():
            value = np.asarray(getattr(self, name))
            plain = np.where(value != value, np.array(None), value.astype(object)).tolist()
            if field.version == 1 or plain != field.empty(*self.shape):
                arguments[name] = plain
        if self.assumed:
            arguments["assumed"] = {name: list(places) for name, places in self.assumed.items()}
        return {**arguments, "names": list(self.names), "start": self.start}

    def replace(self, **changes: Any) -> Self:
        """A new plant with some arguments changed. A changed figure is no longer assumed."""
        before = self.to_dict()
        plant = type(self)(**before | changes)
        if self.assumed and "assumed" not in changes:
            vars(plant).update(assumed=still_assumed(before, plant.to_dict()))
        return plant

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal plants, in any process: the key that ties a result to its plant."""
        return hashlib.sha256(json.dumps(self.to_dict()).encode()).hexdigest()[:20]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plant) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Plant: {len(self.names)} furnaces, {self.months[0]} to {self.months[-1]}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "formulation"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Keep the arrays read-only in a copy, too."""
        for name, value in state.items():
            is_array = isinstance(value, np.ndarray)
            vars(self)[name] = as_array(value, value.dtype) if is_array else value


# Programs that list a plant's fields look for them here.
Plant.__annotations__ = PlantData.__annotations__ | Plant.__annotations__
