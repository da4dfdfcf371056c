"""Synthetic plants of the paper's 40 sizes. The paper prints no data for its own."""

import re

import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.months import days_in, month_range
from glpea_core.model.plant import DEFAULT_START, Plant

SIZES = tuple(f"m{m}i{i}" for m in range(3, 18, 2) for i in range(4, 13, 2))

# About the monthly means of the paper's Table 4, in t CO2 per t.
_SEASON = np.array([12.7, 12.1, 11.7, 12.5, 12.2, 12.8, 11.4, 11.8, 12.0, 10.7, 11.1, 12.3])


def generate_plant(size: str, seed: int = 0) -> Plant:
    """A synthetic plant; `size` is like "m7i12", for 7 furnaces and 12 months.

    Capacities are 500 to 1,600 t. Each month has 1 to 3 days of maintenance, and each furnace
    one overhaul of 10 to 20 days. Demand is 80% of capacity in all, and swings by up to 30%.
    """
    match = re.fullmatch(r"m([1-9][0-9]{0,2})i([1-9][0-9]?)", str(size))
    if not match:
        raise InputError(f"A size is written like m7i12 (7 furnaces, 12 months), not {size!r}.")
    furnaces, months = int(match[1]), int(match[2])
    rng = np.random.default_rng([seed, furnaces, months])
    days = np.array([days_in(month) for month in month_range(DEFAULT_START, months)])
    capacity = rng.integers(500, 1601, furnaces)
    maintenance = rng.integers(1, 4, (months, furnaces))
    maintenance[rng.integers(months, size=furnaces), range(furnaces)] = rng.integers(
        10, 21, furnaces
    )
    swing = rng.uniform(0.7, 1.3, months)
    total = 0.8 * (capacity * (1 - maintenance / days[:, None])).sum()
    factors = np.resize(_SEASON, months)[:, None] + rng.normal(0, 0.25, furnaces)
    return Plant(
        capacity=capacity,
        days=days,
        maintenance=maintenance,
        demand=np.round(total * swing / swing.sum()),
        penalty=rng.integers(100, 301, months),
        factors=np.round(factors + rng.normal(0, 0.35, factors.shape), 3),
    )
