"""A plant: furnaces, an order book, and what any plan for them costs."""

import hashlib
import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.model import checks
from glpea_core.model.checks import FIELDS, Array, as_array
from glpea_core.model.months import is_month, month_label, month_range

DEFAULT_START = "2027-01"


class Plant:
    """M furnaces and an order book for I months. Validated when made, and frozen.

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
    actual:       (k, M) output of the first k months, which are over; may exceed capacity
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
    names: tuple[str, ...]
    start: str
    months: tuple[str, ...]
    available: Array
    """(I, M) capacity left after maintenance."""
    lower: Array
    upper: Array
    total: float
    """Tonnes that every plan makes."""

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
        **misspelt: Any,
    ) -> None:
        problems = [
            f"A plant has no {name!r}. It takes {', '.join(FIELDS)}, names and start."
            for name in misspelt
        ]
        given = (capacity, days, maintenance, demand, penalty, factors, min_load, locked, actual)
        arrays: dict[str, Array] = {}
        for field, value in zip(FIELDS, given, strict=True):
            try:
                if value is not None or field not in ("min_load", "locked", "actual"):
                    arrays[field] = as_array(value)
            except (TypeError, ValueError, OverflowError) as error:
                problems.append(f"{field} must hold only numbers, in rows of one length: {error}.")
        for field, each in (("capacity", "furnace"), ("demand", "month")):
            if field in arrays and (arrays[field].ndim != 1 or not arrays[field].size):
                problems.append(f"{field} must list one value for each {each}, and at least one.")
                del arrays[field]
        if "capacity" not in arrays or "demand" not in arrays:
            raise InputError(problems)

        rows, columns = len(arrays["demand"]), len(arrays["capacity"])
        arrays.setdefault("min_load", as_array(np.zeros(columns)))
        arrays.setdefault("locked", as_array(np.full((rows, columns), np.nan)))
        if "actual" not in arrays or not arrays["actual"].size:
            arrays["actual"] = as_array(np.empty((0, columns)))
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

        misshapen = checks.shape_problems(arrays, rows, columns)
        arrays = {field: array for field, array in arrays.items() if field not in misshapen}
        months = month_range(start, rows)
        places = [month_label(m) for m in months], names if len(names) == columns else numbered
        problems += misshapen.values()
        problems += checks.value_problems(arrays, *places)
        problems += checks.bound_problems(arrays, *places)
        if problems:
            raise InputError(problems)

        vars(self).update(arrays, names=names, start=start, months=months)
        limits = checks.bounds(
            self.capacity, self.days, self.maintenance, self.min_load, self.locked, self.actual
        )
        vars(self).update(zip(("available", "lower", "upper"), map(as_array, limits), strict=True))
        vars(self).update(total=float(self.demand.sum()))

    @property
    def shape(self) -> tuple[int, int]:
        """(I, M): the shape of a plan."""
        return len(self.months), len(self.names)

    @property
    def month_labels(self) -> list[str]:
        return [month_label(month) for month in self.months]

    def backlog(self, plans: Array) -> Array:
        """V in the paper: tonnes owed at each month's end, (..., I). Negative backlog is stock."""
        return (self.demand - plans @ np.ones(len(self.names))).cumsum(axis=-1)

    def evaluate(self, plans: ArrayLike) -> Array:
        """CO2, penalty and imbalance (f1, f2, f3) of plans (..., I, M), as (..., 3)."""
        plans = np.asarray(plans, dtype=float)
        if plans.shape[-2:] != self.shape:
            raise InputError(
                f"A plan for this plant has shape {self.shape} (months, furnaces), "
                f"not {plans.shape}."
            )
        # Rounding error must not make an on-time plan late, or an even one uneven.
        noise = 1e-11 * self.total
        backlog = self.backlog(plans)
        load = np.ones(len(self.months)) @ plans
        gap = load - (load @ np.ones(len(self.names)) / len(self.names))[..., None]
        objectives = np.empty((*plans.shape[:-2], 3))
        cells = plans.reshape(*plans.shape[:-2], self.factors.size)
        objectives[..., 0] = cells @ self.factors.ravel()
        objectives[..., 1] = (backlog * (backlog > noise)) @ self.penalty + 0.0
        objectives[..., 2] = np.vecdot(gap * (np.abs(gap) > noise), gap) + 0.0
        return objectives

    def spread(self, imbalance: Any) -> Any:
        """Imbalance (t²) as managers read it: the standard deviation of furnace loads, in t."""
        return np.sqrt(imbalance / len(self.names))

    def figures(self, objectives: Array) -> Array:
        """Objectives (..., 3) with load spread in the place of imbalance."""
        return np.concatenate([objectives[..., :2], self.spread(objectives[..., 2:])], axis=-1)

    def to_dict(self) -> dict[str, Any]:
        """The arguments that make this plant, as JSON values: `Plant(**plant.to_dict())`."""
        fields = {field: getattr(self, field).tolist() for field in FIELDS}
        fields["locked"] = [[None if np.isnan(x) else x for x in row] for row in fields["locked"]]
        return {**fields, "names": list(self.names), "start": self.start}

    def replace(self, **changes: Any) -> Self:
        """A new plant with some arguments changed."""
        return type(self)(**{**self.to_dict(), **changes})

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
            vars(self)[name] = as_array(value) if isinstance(value, np.ndarray) else value
