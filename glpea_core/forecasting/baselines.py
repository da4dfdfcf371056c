"""Simple forecasters. Each takes (T, M) factors with gaps, and gives the next 24 months."""

from itertools import product

import numpy as np

from glpea_core.forecasting.gaps import (
    MAX_HORIZON,
    YEAR,
    by_year,
    carry_forward,
    fill,
    future_windows,
    mean,
)
from glpea_core.forecasting.season import season
from glpea_core.model.checks import Array

ALPHAS, BETAS = np.array(list(product([0.03, 0.08, 0.15, 0.3, 0.5, 0.9], [0, 0.03, 0.1]))).T
DAMPING = 0.97


def seasonal_naive(values: Array) -> Array:
    """Each month repeats the last figure for that month of the year."""
    return _repeat(carry_forward(by_year(values))[-1], values)


def seasonal_mean(values: Array) -> Array:
    """Each month is the mean of all figures for that month of the year."""
    return _repeat(mean(by_year(values)), values)


def exponential_smoothing(values: Array) -> Array:
    """A smoothed level and damped trend, times the season."""
    multipliers = season(values, len(values) + MAX_HORIZON)
    return smoothed_paths(values / multipliers[: len(values)])[-1] * multipliers[len(values) :]


def smoothed_paths(values: Array, known: int | None = None) -> Array:
    """(T, 24, M): forecasts from each month of a series without a season.

    A few dozen figures cannot single out one pair of smoothing rates, so all pairs are averaged,
    each by how well it forecast the furnace's first `known` months.
    """
    levels, trends = holt(values, ALPHAS[:, None], BETAS[:, None])
    reach = (DAMPING ** np.arange(1, MAX_HORIZON + 1)).cumsum()[:, None]
    following = future_windows(values[:known], np.arange(len(values[:known])) + 1, YEAR)[:, None]
    errors = following - levels[:known, :, None] - trends[:known, :, None] * reach[:YEAR]
    loss = fill(mean(errors**2, axis=(0, 2)), 1) + 1e-30
    weights = (loss.min(axis=0) / loss) ** 6
    level, trend = (mean(part, axis=1, weights=weights)[:, None] for part in (levels, trends))
    return level + trend * reach


def holt(values: Array, alpha: Array, beta: Array) -> tuple[Array, Array]:
    """Holt's damped level and trend after each month, (T, rates, M). A gap teaches nothing.

    The level starts as the plain mean so far, until that moves more slowly than `alpha`.
    """
    known = ~np.isnan(values)
    seen = known.cumsum(axis=0)[:, None]
    gains = known[:, None] * np.maximum(alpha, 1 / np.maximum(seen, 1))
    slopes = known[:, None] * (seen > 1) * alpha * beta
    levels, trends = np.empty((2, *gains.shape))
    level = trend = np.zeros(gains.shape[1:])
    for t, value in enumerate(fill(values, 0)):
        trend = DAMPING * trend
        error = value - level - trend
        level = levels[t] = level + trend + gains[t] * error
        trend = trends[t] = trend + slopes[t] * error
    return np.where(seen > 0, levels, np.nan), trends


def _repeat(year: Array, values: Array) -> Array:
    """Two such years. A month of the year that was never seen gets the furnace's mean."""
    return np.tile(fill(year, mean(values)), (MAX_HORIZON // YEAR, 1))


BASELINES = {
    "seasonal-naive": seasonal_naive,
    "seasonal-mean": seasonal_mean,
    "exponential-smoothing": exponential_smoothing,
}
