"""A plant from its furnaces and orders alone. docs/defaults.md gives the typical values' sources.

An assumption must never be why a plant has no plan, and should not be why it is late. So the limits
are sized to the orders, and those that still stand in the way give way.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.model import checks
from glpea_core.model.checks import Array
from glpea_core.model.emission_factors import GRID_FACTOR, estimate_factors
from glpea_core.model.fields import FIELDS
from glpea_core.model.months import days_in, is_month, month_range
from glpea_core.model.plant import DEFAULT_START, Plant
from glpea_core.model.plausibility import CNY_PER
from glpea_core.model.violations import unavoidable_backlog

Arguments = dict[str, Any]

MONTHS = 12
MAINTENANCE_DAYS = 1.0
MIN_LOAD = 0.8
"""Of capacity."""
MIN_STOP = 2
POWER_USE = 13.0
LATE_SHARE = 0.1
"""Of the sale price, for each month late."""

# In CNY.
SALE_PRICE = 12_000
POWER_PRICE = 400
HOLDING_COST = 70
RESTART_COST = 400
"""For each tonne of monthly capacity."""

_SETTINGS = {"days", "balance", "currency", "allow_shortfall"}
"""Defaults that are not assumptions about the plant."""


def new_plant(
    capacity: ArrayLike, demand: ArrayLike, start: str = DEFAULT_START, **keywords: Any
) -> Plant:
    """A smelter with typical values, marked as assumed, for every keyword that is not given.

    capacity:  t a month, of each furnace
    demand:    t due in each month; one figure stands for every month of a year
    keywords:  any of `Plant`; one value may stand for all furnaces or months

    Orders above capacity give the plant that makes as much as it can.
    """
    given: Arguments = _spread({"capacity": capacity, "demand": demand} | keywords) | {
        "start": start
    }

    def plant(defaults: Arguments) -> Plant:
        marks: Arguments = {"assumed": defaults.keys() - given.keys() - _SETTINGS}
        return Plant(**defaults | marks | given)

    loosest = _loosest(given)
    known = plant(loosest | {"allow_shortfall": True})  # Its problems lie in the given figures.
    if known.shortfall or known.surplus:
        loosest["allow_shortfall"] = True
    late = []
    for rules in _rules(known, given):
        with suppress(InputError):
            if not _is_needlessly_late(candidate := plant(loosest | rules)):
                return candidate
            late.append(candidate)
    return late[0] if late else plant(loosest)


def in_currency(cny: float, currency: Any) -> float:
    """A typical amount of money, to two digits. An unknown currency gets that in CNY."""
    return float(f"{cny / CNY_PER.get(str(currency).strip().upper(), 1):.2g}")


def _spread(arguments: Mapping[str, Any]) -> Arguments:
    """Without those that are None, and with one value or one row repeated to its field's shape."""
    given = {name: value for name, value in arguments.items() if value is not None}
    arrays = {}
    for name, value in given.items():
        if name in FIELDS and FIELDS[name].axes and name != "actual":
            with suppress(TypeError, ValueError, OverflowError):  # `Plant` will say what is wrong.
                arrays[name] = np.array(value, dtype=float)
    by_month = (
        len(array)
        for name, array in arrays.items()
        if FIELDS[name].axes[0] == "i" and array.ndim == len(FIELDS[name].axes)
    )
    size = next(by_month, MONTHS), np.size(arrays.get("capacity", 0))
    for name, array in arrays.items():
        same_rows = array.ndim == 2 and len(array) and (array == array[0]).all()
        with suppress(ValueError):
            given[name] = np.broadcast_to(
                array[0] if same_rows else array, FIELDS[name].shape(*size)
            )
    return given


def _loosest(given: Arguments) -> Arguments:
    """Typical prices and emissions, and no rule that the given figures do not call for."""
    months, furnaces = checks.size(given.get("demand"), given.get("capacity"), [])
    start = given["start"] if is_month(given["start"]) else DEFAULT_START
    currency = given.get("currency", "CNY")
    defaults = {
        "days": [days_in(month) for month in month_range(start, months)],
        "maintenance": np.zeros((months, furnaces)),
        "penalty": np.full(months, in_currency(LATE_SHARE * SALE_PRICE, currency)),
        "factors": np.zeros((months, furnaces)),
        "opening_stock": 0,
        "holding_cost": in_currency(HOLDING_COST, currency),
        "power_use": POWER_USE,
        "power_price": in_currency(POWER_PRICE, currency),
        "balance": "utilisation",
        "currency": "CNY",
    }
    if "factors" not in given:
        use = given.get("power_use", np.full(furnaces, POWER_USE))
        factors = estimate_factors(use, GRID_FACTOR, months=months).round(3)
        defaults["factors"] = factors if factors.shape[1] == furnaces else defaults["factors"]
    with suppress(TypeError, ValueError):
        capacity = np.nan_to_num(given["capacity"]).clip(0)
        if "can_stop" in given:  # That needs a minimum load.
            defaults["min_load"] = 0.01 * capacity * (given["can_stop"] == 1)
        elif "min_load" in given:
            defaults["can_stop"] = np.broadcast_to(given["min_load"] > 0, furnaces)
    return defaults


def _rules(known: Plant, given: Arguments) -> Iterator[Arguments]:
    """The smelter's rules to assume: first all of them, and then fewer."""
    months, furnaces = known.shape
    rounded = np.round(MIN_LOAD * known.capacity)
    typical = np.where(known.capacity >= 10, rounded, MIN_LOAD * known.capacity)
    min_load = known.min_load if "min_load" in given else typical
    maintenance = known.maintenance if "maintenance" in given else _maintenance(known)
    least = min_load * (1 - maintenance / known.days[:, None])
    rules = {
        "maintenance": maintenance,
        "min_load": min_load,
        "can_stop": min_load > 0,
        "restart_cost": in_currency(RESTART_COST, known.currency) * known.capacity,
        "min_stop": MIN_STOP,
    }
    limits = {
        "max_stock": _max_stock(known),
        "max_restarts": (furnaces + 1) * math.ceil(months / 12),
    }
    yield rules | limits | {"min_running": _min_running(known, least)}
    yield rules | limits
    for left in _left_over(known, least) if "closing_stock" not in given else ():
        yield rules | limits | {"closing_stock": left}
    yield rules
    yield rules | {"maintenance": known.maintenance}


def _is_needlessly_late(plant: Plant) -> bool:
    """Whether it is proven that whole months at minimum load make every plan later."""
    if not plant.has_stops:
        return False
    model = plant.formulation.making(plant.total, plant.total)
    model.upper[model.owed] = (unavoidable_backlog(plant) + 0.5) / model.unit
    return model.minimise((0, model.total), nodes=50).bound == np.inf


def _maintenance(known: Plant) -> Array:
    """A routine day a month, unless the orders can be met only without it."""
    days = np.full(known.shape, MAINTENANCE_DAYS)
    most = (1 - MAINTENANCE_DAYS / known.days).sum() * known.capacity.sum()
    return known.maintenance if most < known.wanted and not known.shortfall else days


def _max_stock(known: Plant) -> float:
    """Room to make uneven orders at an even pace, and then two months' orders or output more."""
    pace = known.demand.mean()
    swing = np.ptp(np.append((pace - known.demand).cumsum(), 0))
    month = max(pace, known.capacity.max())
    room = max(known.opening_stock, known.closing_stock) + swing + 2 * month
    step = 10.0 ** (math.floor(math.log10(room or 1)) - 1)
    return math.ceil(room / step) * step


def _min_running(known: Plant, least: Array) -> Array:
    """(I,) as many small furnaces as make half of the orders, or one that all orders keep busy.

    Orders count at the lowest pace that they keep until the end, since output in a late month
    serves an earlier order only by being late.
    """
    uncovered = (known.demand.cumsum() - known.opening_stock).clip(0)
    to_come = np.diff(uncovered, prepend=0)[::-1].cumsum()[::-1]
    pace = np.minimum.accumulate(to_come / np.arange(len(to_come), 0, -1))[:, None]
    resting = (known.stopped_for > 0) | (known.upper == 0) | (least == 0)
    loads = np.sort(np.where(resting, np.inf, least), axis=1).cumsum(axis=1)
    rationed = known.most_power[:, None] / (known.power_use.max() or 1)
    most = np.minimum(pace, rationed)
    return np.maximum((loads <= most / 2).sum(axis=1), loads[:, 0] <= most[:, 0])


def _left_over(known: Plant, least: Array) -> list[int]:
    """Closing stocks for orders that fill no whole months, the least first.

    They are what one furnace makes over when it runs until the orders are met, and a month's
    output of the smallest and of the largest.
    """
    over, month = least.cumsum(axis=0) - known.wanted, least.max(axis=0)
    amounts = [*np.sort(over[over > 0])[:1], month.min(), month.max()]
    return sorted({math.ceil(amount) for amount in amounts if 0 < amount <= month.max()})
