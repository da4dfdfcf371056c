"""Arithmetic on arrays of months by furnaces, in which NaN is a month without a figure."""

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.model.checks import Array

YEAR = 12
MAX_HORIZON = 24


def mean(values: Array, axis: int | tuple[int, ...] = 0, weights: ArrayLike = 1.0) -> Array:
    """The weighted mean of what is known; NaN, without a warning, where nothing is."""
    known = ~np.isnan(values)
    total = (known * np.asarray(weights)).sum(axis=axis)
    summed = (np.where(known, values, 0) * weights).sum(axis=axis)
    return summed / np.where(total > 0, total, np.nan)


def count(values: Array, axis: int | tuple[int, ...] = 0) -> Array:
    return (~np.isnan(values)).sum(axis=axis)


def fill(values: Array, other: ArrayLike) -> Array:
    return np.where(np.isnan(values), other, values)


def carry_forward(values: Array) -> Array:
    """Each gap takes the last figure before it. Gaps at the start stay."""
    rows = np.indices(values.shape)[0]
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, rows))
    return np.take_along_axis(values, latest, axis=0)


def by_year(values: Array) -> Array:
    """(years, 12, M), counted back from the end: row 0 of a year is the month that comes next."""
    padding = np.full((-len(values) % YEAR, values.shape[1]), np.nan)
    return np.concatenate([padding, values]).reshape(-1, YEAR, values.shape[1])


def future_windows(values: Array, origins: ArrayLike, horizon: int = MAX_HORIZON) -> Array:
    """(origins, horizon, M): what followed once `origin` months were known."""
    padded = np.concatenate([values, np.full((horizon, values.shape[1]), np.nan)])
    return padded[np.asarray(origins, dtype=int)[:, None] + np.arange(horizon)]
