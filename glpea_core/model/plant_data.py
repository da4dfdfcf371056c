"""A plant's checked figures, and what follows from them without a solver."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model import checks
from glpea_core.model.assumptions import Assumed, normalised
from glpea_core.model.bounds import bounds
from glpea_core.model.checks import Array, Mask, as_array
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.months import is_month, month_label, month_range

DEFAULT_START = "2027-01"

# A fault in one of these does not hide a conflict between the rules.
_ONLY_SCORED = {"penalty", "factors", "holding_cost", "power_price", "balance", "currency"}

_FAR = 1e3
"""A limit this many times beyond reach, such as a row of nines, is none."""


class PlantData:
    """Each figure is valid, but together they may allow no plan. `Plant` describes them."""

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
    carried_over: float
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

    def __init__(self, arguments: Mapping[str, Any], problems: list[str]) -> None:
        """Adds each fault to `problems`, and raises them if the rules cannot be checked."""
        problems += [
            message(
                "A plant has no {name}. It takes {fields}, names and start.",
                name=repr(name),
                fields=", ".join(FIELDS),
            )
            for name in arguments
            if name not in (*FIELDS, "names", "start", "assumed")
        ]
        shape = checks.size(arguments["demand"], arguments["capacity"], problems)
        self._set_labels(arguments, *shape, problems)
        values = {}
        for name, field in FIELDS.items():
            try:
                values[name] = checks.parse(field, arguments.get(name), *shape)
            except InputError as error:
                problems += error.problems
        for name, problem in list(checks.value_problems(values, self.month_labels, self.names)):
            problems.append(problem)
            values.pop(name, None)
        if not FIELDS.keys() - values.keys() <= _ONLY_SCORED:
            raise InputError(problems)
        for name, field in FIELDS.items():
            stand_in = field.default if field.kind == "text" else np.zeros(field.shape(*shape))
            vars(self)[name] = checks.typed(field, values.get(name, stand_in))
        self._set_bounds()

    def _set_labels(
        self, arguments: Mapping[str, Any], months: int, furnaces: int, problems: list[str]
    ) -> None:
        names, start, assumed = (arguments[name] for name in ("names", "start", "assumed"))
        if not is_month(start):
            problems.append(
                message(
                    "The first month must be written like {example}, not {value}.",
                    example=DEFAULT_START,
                    value=repr(start),
                )
            )
            start = DEFAULT_START
        numbered = tuple(f"#{j + 1}" for j in range(furnaces))
        if names is None:
            names = numbered
        elif isinstance(names, str) or not isinstance(names, Iterable):
            names = [names]
        names = tuple("" if name is None else str(name).strip() for name in names)
        problems += checks.name_problems(names, furnaces)
        names = names if len(names) == furnaces else numbered
        vars(self).update(names=names, start=start, months=month_range(start, months))
        try:
            vars(self).update(assumed=normalised(assumed or (), self.months, names))
        except (TypeError, ValueError):
            problems.append(
                message("assumed must name fields of the plant, not {value}.", value=repr(assumed))
            )

    def _set_bounds(self) -> None:
        available, floor, upper = bounds(
            self.capacity, self.days, self.maintenance, self.min_load, self.locked, self.actual
        )
        vars(self).update(available=as_array(available))
        free = self.is_future[:, None] & np.isnan(self.locked)
        # A stop that is under way when the plan begins must run its course.
        still = self.stood_still(upper)
        left = np.where(self.can_stop & (still > 0), self.min_stop - still, 0)
        resting = free & (self.is_future.cumsum()[:, None] <= left)
        floor[resting] = upper[resting] = 0
        # Without a minimum load, a cost or a limit on stops still makes standing still a choice.
        counted = self.max_restarts is not None or self.min_running[self.is_future].any()
        may_idle = (self.min_load == 0) & ((self.restart_cost > 0) | counted)
        optional = free & (self.can_stop | may_idle) & (upper > 0)
        # Between two locks there may be no room for a stop.
        short = self.short_stops(np.where(optional, 0, floor))
        for i, j in np.argwhere(short):
            stop = slice(first := i - short[i, j], i), j
            if first >= len(self.actual) and (optional | (available == 0))[stop].all():
                optional[stop] = False
        floor = np.where(optional & may_idle, 1e-4 * upper, floor)
        vars(self).update(
            optional=as_array(optional, bool),
            floor=as_array(floor),
            lower=as_array(np.where(optional, 0, floor)),
            upper=as_array(upper),
        )

    @property
    def shape(self) -> tuple[int, int]:
        """(I, M): the shape of a plan."""
        return len(self.months), len(self.names)

    @property
    def month_labels(self) -> list[str]:
        return [month_label(month) for month in self.months]

    def place(self, field: Field, index: tuple[int, ...]) -> tuple[str | None, str | None]:
        """The month and the furnace of one of a field's figures, where it has them."""
        at = dict(zip(field.axes, index, strict=False))
        month = self.month_labels[at["i"]] if "i" in at else None
        return month, self.names[at["j"]] if "j" in at else None

    @property
    def is_future(self) -> Mask:
        """(I,) the months that are not over."""
        return np.arange(len(self.months)) >= len(self.actual)

    @cached_property
    def wanted(self) -> float:
        """Tonnes that meet the orders and leave the closing stock."""
        return float(self.demand.sum() - self.opening_stock + self.closing_stock)

    @cached_property
    def most_power(self) -> Array:
        """(I,) MWh that a plan may use: infinite where there is no limit or the month is over."""
        reach = _FAR * (self.upper @ self.power_use).max()
        limited = self.is_future & (self.power_limit <= reach) & self.power_use.any()
        return as_array(np.where(limited, self.power_limit, np.inf))

    @cached_property
    def most_stock(self) -> Array:
        """(I,) tonnes that a plan may hold: infinite where there is no limit, likewise."""
        limit = np.inf if self.max_stock is None else self.max_stock
        reach = _FAR * (self.opening_stock + self.upper.sum())
        return as_array(np.where(self.is_future & (limit <= reach), limit, np.inf))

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

    def running_before(self, plans: Array, month: int) -> Mask:
        """(..., M) which furnace runs as a month begins."""
        return self.running(plans)[..., month - 1, :] if month else self.stopped_for == 0

    def stood_still(self, plan: Array) -> NDArray[np.int64]:
        """(M,) `stopped_for` as it is after the months that are over."""
        still = self.stopped_for
        for running in self.running(plan)[: len(self.actual)]:
            still = np.where(running, 0, still + 1)
        return still

    def restarts(self, plans: Array, first: int = 0) -> NDArray[np.int64]:
        """(..., M) the more of a furnace's starts and its stops: a last stop owes its restart."""
        running = self.running(plans)[..., first:, :]
        changes = np.count_nonzero(running[..., 1:, :] != running[..., :-1, :], axis=-2)
        before = self.running_before(plans, first)[..., None, :]
        return (changes + (running[..., :1, :] != before).sum(axis=-2) + 1) // 2

    def future_restarts(self, plans: Array) -> NDArray[np.int64]:
        """(..., M) in the months that are not over: those that `max_restarts` limits."""
        return self.restarts(plans, len(self.actual))

    def short_stops(self, plans: Array) -> NDArray[np.int64]:
        """(..., I, M) where a furnace restarts too soon, the months that it stood still; else 0."""
        running = self.running(plans)
        short, still = np.zeros(running.shape, np.int64), self.stopped_for
        for i, is_future in enumerate(self.is_future):
            now = running[..., i, :]
            short[..., i, :] = still * (is_future & now & self.can_stop & (still < self.min_stop))
            still = np.where(now, 0, still + 1)
        return short

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"A Plant is frozen. Use plant.replace({name}=...) for a new one.")

    __delattr__ = __setattr__
