"""A plant: furnaces, an order book, the smelter's rules, and what any plan for them costs."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from glpea_core.errors import InputError
from glpea_core.model import checks, infeasibility
from glpea_core.model.assumptions import Assumed, normalised, still_assumed
from glpea_core.model.bounds import set_bounds
from glpea_core.model.checks import TOLERANCE, Array, Mask, as_array
from glpea_core.model.fields import FIELDS
from glpea_core.model.months import is_month, month_label, month_range

DEFAULT_START = "2027-01"

# A fault in one of these does not hide a conflict between the rules.
_ONLY_SCORED = {"penalty", "factors", "holding_cost", "power_price", "balance", "currency"}


class Plant:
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

    capacity: Array
    days: Array
    maintenance: Array
    demand: Array
    penalty: Array
    factors: Array
    min_load: Array
    locked: Array
    actual: Array
    opening_stock: float
    closing_stock: float
    max_stock: float | None
    holding_cost: float
    power_use: Array
    power_price: Array
    power_limit: Array
    can_stop: Mask
    restart_cost: Array
    min_stop: NDArray[np.int64]
    stopped_for: NDArray[np.int64]
    max_restarts: int | None
    min_running: NDArray[np.int64]
    balance: str
    allow_shortfall: bool
    currency: str
    assumed: Assumed
    names: tuple[str, ...]
    start: str
    months: tuple[str, ...]
    available: Array
    """(I, M) capacity left after maintenance."""
    optional: Mask
    """(I, M) the cells that are either 0 or between `floor` and `upper`."""
    floor: Array
    lower: Array
    """(I, M) `floor`, or 0 in an optional cell."""
    upper: Array
    total: float
    """Tonnes that every plan makes."""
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
        problems = [
            f"A plant has no {name!r}. It takes {', '.join(FIELDS)}, names and start."
            for name in rules
            if name not in FIELDS
        ]
        first = (capacity, days, maintenance, demand, penalty, factors, min_load, locked, actual)
        given = dict(zip(FIELDS, first, strict=False)) | rules
        rows, columns = checks.size(demand, capacity, problems)
        if not is_month(start):
            problems.append(f"The first month must be written like {DEFAULT_START}, not {start!r}.")
            start = DEFAULT_START
        numbered = tuple(f"#{j + 1}" for j in range(columns))
        if names is None:
            names = numbered
        elif isinstance(names, str) or not isinstance(names, Iterable):
            names = [names]
        names = tuple("" if name is None else str(name).strip() for name in names)
        problems += checks.name_problems(names, columns)
        names = names if len(names) == columns else numbered
        vars(self).update(names=names, start=start, months=month_range(start, rows))
        try:
            vars(self).update(assumed=normalised(assumed or (), self.months, names))
        except (TypeError, ValueError):
            problems.append(f"assumed must name fields of the plant, not {assumed!r}.")

        values = {}
        for name, field in FIELDS.items():
            try:
                values[name] = checks.parse(field, given.get(name), rows, columns)
            except ValueError as error:
                problems.append(f"{name} {error}.")
        for name, problem in list(checks.value_problems(values, self.month_labels, names)):
            problems.append(problem)
            values.pop(name, None)
        if FIELDS.keys() - values.keys() <= _ONLY_SCORED:
            vars(self).update({name: checks.typed(FIELDS[name], values[name]) for name in values})
            set_bounds(self)
            try:
                total, plan = infeasibility.resolve(self)
                vars(self).update(total=total, feasible_plan=as_array(plan))
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(problems)

    @property
    def shape(self) -> tuple[int, int]:
        """(I, M): the shape of a plan."""
        return len(self.months), len(self.names)

    @property
    def month_labels(self) -> list[str]:
        return [month_label(month) for month in self.months]

    @property
    def is_future(self) -> Mask:
        """(I,) the months that are not over."""
        return np.arange(len(self.months)) >= len(self.actual)

    @cached_property
    def wanted(self) -> float:
        """Tonnes that meet the orders and leave the closing stock."""
        return float(self.demand.sum() - self.opening_stock + self.closing_stock)

    @property
    def shortfall(self) -> float:
        """Tonnes that are wanted and cannot be made."""
        return max(0.0, self.wanted - self.total)

    @property
    def surplus(self) -> float:
        """Tonnes that must be made though they are not wanted."""
        return max(0.0, self.total - self.wanted)

    @cached_property
    def most_power(self) -> Array:
        """(I,) MWh that a plan may use: infinite where there is no limit or the month is over."""
        limited = self.is_future & ~np.isnan(self.power_limit) & self.power_use.any()
        return as_array(np.where(limited, self.power_limit, np.inf))

    @cached_property
    def most_stock(self) -> Array:
        """(I,) tonnes that a plan may hold: infinite where there is no limit, likewise."""
        limit = np.inf if self.max_stock is None else self.max_stock
        return as_array(np.where(self.is_future, limit, np.inf))

    @cached_property
    def has_stops(self) -> bool:
        """Whether a plan chooses which furnaces run. Only then is the problem not convex."""
        return bool(self.optional.any())

    @cached_property
    def has_limits(self) -> bool:
        return bool(np.isfinite([self.most_power, self.most_stock]).any())

    @cached_property
    def has_costs(self) -> bool:
        """Whether anything but lateness costs money."""
        return bool(self.holding_cost or self.power_rates.any() or self.restart_cost.any())

    @property
    def cost_name(self) -> str:
        return "cost" if self.has_costs else "penalty"

    @cached_property
    def power_rates(self) -> Array:
        """(I, M) the cost of the power for one tonne."""
        return as_array(np.outer(self.power_price, self.power_use))

    @cached_property
    def cost_scale(self) -> float:
        """About how much the cost changes when one tonne moves."""
        restart = self.restart_cost.max() / (self.capacity.max() or 1)
        return float(max(self.penalty.max(), self.holding_cost, np.ptp(self.power_rates), restart))

    @cached_property
    def fair_shares(self) -> Array:
        """(M,) each furnace's part of an even load."""
        parts = self.available.sum(axis=0)
        by_tonnes = self.balance == "tonnes" or not parts.any()
        return as_array(np.full(len(parts), 1 / len(parts)) if by_tonnes else parts / parts.sum())

    @property
    def target(self) -> Array:
        """(M,) each furnace's fair load."""
        return self.total * self.fair_shares

    def bounds(self, pattern: Mask) -> tuple[Array, Array]:
        """The lower and upper bounds when, of the optional cells, those in `pattern` run."""
        off = self.optional & ~pattern
        return np.where(off, 0, self.floor), np.where(off, 0, self.upper)

    def backlog(self, plans: Array) -> Array:
        """V in the paper: tonnes owed at each month's end, (..., I). Negative backlog is stock."""
        made = plans @ np.ones(len(self.names))
        return (self.demand - made).cumsum(axis=-1) - self.opening_stock

    def running(self, plans: Array) -> Mask:
        """(..., I, M) which furnace runs when. A month wholly in maintenance keeps the state."""
        running, idle = plans > 0, self.available == 0
        for i in np.flatnonzero(idle.any(axis=1)):
            running[..., i, :] |= idle[i] & (running[..., i - 1, :] if i else self.stopped_for == 0)
        return running

    def restarts(self, plans: Array) -> NDArray[np.int64]:
        """(..., M) the more of a furnace's starts and its stops: a last stop owes its restart."""
        running = self.running(plans)
        changes = np.count_nonzero(running[..., 1:, :] != running[..., :-1, :], axis=-2)
        return (changes + (running[..., 0, :] != (self.stopped_for == 0)) + 1) // 2

    def short_stops(self, plans: Array) -> NDArray[np.int64]:
        """(..., I, M) where a furnace restarts too soon, the months that it stood still; else 0."""
        running = self.running(plans)
        short, still = np.zeros(running.shape, np.int64), self.stopped_for
        for i, ahead in enumerate(self.is_future):
            now = running[..., i, :]
            short[..., i, :] = still * (ahead & now & self.can_stop & (still < self.min_stop))
            still = np.where(now, 0, still + 1)
        return short

    def is_feasible(self, plans: Array) -> Mask:
        """(...) whether each plan keeps every rule, but for rounding error."""
        slack = TOLERANCE * self.total
        least = np.where(plans > 0, self.floor, self.lower)
        cells = (plans >= least - slack) & (plans <= self.upper + slack)
        months = plans @ self.power_use <= self.most_power + slack * self.power_use.max()
        months &= -self.backlog(plans) <= self.most_stock + slack + TOLERANCE * self.opening_stock
        if self.can_stop.any():
            cells &= self.short_stops(plans) == 0
        on_total = np.abs(plans.sum(axis=(-2, -1)) - self.total) <= slack
        return cells.all(axis=(-2, -1)) & months.all(axis=-1) & on_total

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
            raise InputError(
                f"A plan for this plant has shape {self.shape} (months, furnaces), "
                f"not {plans.shape}."
            )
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

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"A Plant is frozen. Use plant.replace({name}=...) for a new one.")

    __delattr__ = __setattr__

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Keep the arrays read-only in a copy, too."""
        for name, value in state.items():
            is_array = isinstance(value, np.ndarray)
            vars(self)[name] = as_array(value, value.dtype) if is_array else value
