"""Synthetic plants, with or without the smelter's rules. The paper prints no data for its own."""

import contextlib
import re
from numbers import Integral
from typing import Any

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.months import days_in, month_range
from glpea_core.model.plant import DEFAULT_START, Plant

SIZES = tuple(f"m{m}i{i}" for m in range(3, 18, 2) for i in range(4, 13, 2))
"""The paper's 40."""

# About the monthly means of the paper's Table 4, in t CO2 per t.
_SEASON = np.array([12.7, 12.1, 11.7, 12.5, 12.2, 12.8, 11.4, 11.8, 12.0, 10.7, 11.1, 12.3])
# CNY per MWh where hydropower is cheap from June to October, and rationed from February to April.
_POWER_PRICE = np.array([480, 500, 520, 520, 450, 340, 310, 300, 300, 310, 380, 460])
_RATIONED = (1, 2, 3)


def generate_plant(size: str, seed: int = 0) -> Plant:
    """A synthetic plant; `size` is like "m7i12", for 7 furnaces and 12 months.

    Capacities are 500 to 1,600 t. Each month has 1 to 3 days of maintenance, and each furnace
    one overhaul of 10 to 20 days. Demand is 80% of capacity in all, and swings by up to 30%.

    "s7i12" has stops, stock and power as well, and a demand of 68%. All furnaces but the first
    can stop, or else run at 80% or more; in spring there is power for 60% of capacity.
    """
    match = re.fullmatch(r"([ms])([1-9][0-9]{0,2})i([1-9][0-9]?)", str(size))
    if not match:
        raise InputError(
            message(
                "A size is written like m7i12 (7 furnaces, 12 months), or s7i12 for a plant with "
                "stops, stock and power, not {size}.",
                size=repr(size),
            )
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(
            message("seed must be a whole number, 0 or more, not {value}.", value=repr(seed))
        )
    furnaces, months = int(match[2]), int(match[3])
    rng = np.random.default_rng([seed, furnaces, months])
    if match[1] == "m":
        return Plant(**_papers_fields(furnaces, months, 0.8, rng))
    if furnaces < 3:
        raise InputError(
            message(
                "A generated plant with stops has at least 3 furnaces, not {size}.", size=repr(size)
            )
        )
    while True:
        with contextlib.suppress(InputError):  # A few small plants have no feasible plan.
            fields = _papers_fields(furnaces, months, 0.68, rng)
            return Plant(**fields | _smelters_fields(Plant(**fields), rng))


def _papers_fields(
    furnaces: int, months: int, load: float, rng: np.random.Generator
) -> dict[str, Any]:
    days = np.array([days_in(month) for month in month_range(DEFAULT_START, months)])
    capacity = rng.integers(500, 1601, furnaces)
    maintenance = rng.integers(1, 4, (months, furnaces))
    maintenance[rng.integers(months, size=furnaces), range(furnaces)] = rng.integers(
        10, 21, furnaces
    )
    swing = rng.uniform(0.7, 1.3, months)
    total = load * (capacity * (1 - maintenance / days[:, None])).sum()
    factors = np.resize(_SEASON, months)[:, None] + rng.normal(0, 0.25, furnaces)
    return {
        "capacity": capacity,
        "days": days,
        "maintenance": maintenance,
        "demand": np.round(total * swing / swing.sum()),
        "penalty": rng.integers(100, 301, months),
        "factors": np.round(factors + rng.normal(0, 0.35, factors.shape), 3),
    }


def _smelters_fields(plant: Plant, rng: np.random.Generator) -> dict[str, Any]:
    months, furnaces = plant.shape
    power_use = np.round(rng.uniform(12.6, 13.5, furnaces), 1)
    rationed = np.isin(np.arange(months) % 12, _RATIONED)
    stock = round(plant.demand.mean() / 2)
    return {
        "penalty": 6 * plant.penalty,
        "min_load": np.round(0.8 * plant.capacity),
        "can_stop": np.arange(furnaces) > 0,
        "restart_cost": np.round(400 * plant.capacity, -3),
        "min_stop": rng.integers(1, 4, furnaces),
        "stopped_for": (np.arange(furnaces) == furnaces - 1).astype(int),
        "opening_stock": stock,
        "closing_stock": stock,
        "max_stock": 3 * stock,
        "holding_cost": 70,
        "power_use": power_use,
        "power_price": np.resize(_POWER_PRICE, months),
        "power_limit": np.where(rationed, np.round(0.6 * plant.available @ power_use), np.nan),
        "balance": "utilisation",
        "currency": "CNY",
    }
