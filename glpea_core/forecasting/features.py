"""What the network sees and what it must learn (the paper's sections 3.5.1 and 3.5.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.preprocessing import RobustScaler

from glpea_core.forecasting.baselines import smoothed_paths
from glpea_core.forecasting.gaps import MAX_HORIZON, YEAR, carry_forward, fill, future_windows, mean
from glpea_core.forecasting.season import season
from glpea_core.model.checks import Array

FEATURES = 9


@dataclass(frozen=True, eq=False)
class Examples:
    """One example for each furnace and month. A forecast is `base + unit * output`."""

    inputs: Array
    """(M, T, 9)"""
    targets: Array
    """(M, T, 24) outputs that would be exactly right; NaN where that is not known."""
    base: Array
    unit: Array


def examples(values: Array, first_month: int, known: int | None = None) -> Examples:
    """The network learns what is left after the season and a smoothed level.

    Season, scaler and smoothing rates are fitted to the first `known` months alone.
    """
    origins = np.arange(len(values)) + 1
    multipliers = season(values[:known], len(values) + MAX_HORIZON)
    adjusted = values / multipliers[: len(values)]
    centre, scale = robust_scale(adjusted[:known])
    base = smoothed_paths(adjusted, known) * future_windows(multipliers, origins)
    unit = scale * future_windows(multipliers, origins)
    targets = (future_windows(values, origins) - base) / unit
    inputs = features(fill(carry_forward(adjusted), centre), centre, scale, first_month)
    return Examples(*(np.moveaxis(part, 2, 0) for part in (inputs, targets, base, unit)))


def robust_scale(values: Array) -> tuple[Array, Array]:
    """Each furnace's median and interquartile range, which is at least 0.1% of the median."""
    level = fill(mean(values), 1)
    scaler = RobustScaler().fit(np.where(mean(values) > 0, values / level, 1))
    flat = scaler.scale_ == 1  # What it gives for a range of zero.
    return level * scaler.center_, level * np.maximum(scaler.scale_ * ~flat, 1e-3 * scaler.center_)


def features(values: Array, centre: Array, scale: Array, first_month: int) -> Array:
    """X_t as (T, 9, M): value, month sine and cosine, three lags, 12-month μ, σ and γ = σ / μ.

    γ is taken before scaling, since a scaled mean is often zero. The first value pads the start.
    """
    padded = np.pad(values, ((YEAR - 1, 0), (0, 0)), mode="edge")
    windows = sliding_window_view(padded, YEAR, axis=0)
    value, *lags = ((windows[..., -1 - lag] - centre) / scale for lag in range(4))
    angle = 2 * np.pi * (first_month + np.indices(values.shape)[0]) / YEAR
    mu, sigma = windows.mean(axis=-1), windows.std(axis=-1)
    statistics = (mu - centre) / scale, sigma / scale, sigma / mu
    return np.stack([value, np.sin(angle), np.cos(angle), *lags, *statistics], axis=1)
