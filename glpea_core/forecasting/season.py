"""The yearly pattern of each furnace, kept only as far as it repeats."""

import numpy as np

from glpea_core.forecasting.gaps import YEAR, by_year, count, fill, mean
from glpea_core.model.checks import Array


def season(values: Array, length: int) -> Array:
    """(length, M) multipliers near 1, for `length` months from the start of `values`."""
    swings = by_year(values / _moving_year(values) - 1)
    pattern = mean(swings)
    seen = count(swings)
    freedom = np.maximum(seen - 1, 0).sum(axis=0)
    noise = np.nansum((swings - pattern) ** 2, axis=(0, 1)) / np.maximum(freedom, 1)
    signal = mean(pattern**2 - noise / np.maximum(seen, 1)).clip(0) * (freedom > 2)
    pattern = fill(pattern * signal / (signal + noise / np.maximum(seen, 1) + 1e-18), 0)
    return (1 + pattern)[(np.arange(length) - len(values)) % YEAR]


def _moving_year(values: Array) -> Array:
    """The mean of the twelve months around each month; at the ends, of the nearest twelve."""
    months = np.arange(len(values))
    centres = months.clip(YEAR / 2 - 0.5, len(values) - YEAR / 2 - 0.5)
    weights = (YEAR / 2 + 0.5 - np.abs(centres[:, None] - months)).clip(0, 1)
    return mean(values[None], axis=1, weights=weights[..., None])
