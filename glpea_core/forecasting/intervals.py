"""80% intervals, from the backtest's errors."""

import numpy as np
from scipy.special import ndtri

from glpea_core.forecasting.gaps import MAX_HORIZON, YEAR, count, fill, mean
from glpea_core.model.checks import Array

COVERAGE = 0.8
NORMAL_WIDTH = float(ndtri(0.5 + COVERAGE / 2))
"""Half of the interval, in standard deviations of a normal error."""
USUAL_SPREAD = 0.05
"""The relative standard deviation assumed of a furnace that has yet to show its own."""


def half_widths(errors: Array, values: Array) -> Array:
    """(24, M) half-widths from errors (origins, 24, M): a furnace's size times a horizon's."""
    level = mean(values[-2 * YEAR :])
    prior = _from_spread(values)
    size = mean(np.abs(errors[:, :YEAR]), axis=(0, 1))
    scaled = np.abs(errors) / np.where(size > 1e-9 * fill(level, 0), size, np.nan)
    if count(scaled, axis=(0, 1, 2)) < YEAR:
        return np.tile(prior, (MAX_HORIZON, 1))
    growth = _growth(scaled)[:, None]
    widths = np.nanquantile(scaled / growth, COVERAGE) * growth * size
    months = count(errors[:, 0])
    trust = np.minimum(months / YEAR, 1)
    return trust * fill(widths, 0) + (1 - trust) * prior


def _growth(scaled: Array) -> Array:
    """How errors grow with the horizon: a power law, which one odd month cannot bend."""
    horizons = np.arange(1.0, MAX_HORIZON + 1)
    typical, cases = mean(scaled, axis=(0, 2)), count(scaled, axis=(0, 2))
    seen = typical > 0
    if seen.sum() < 3:
        return np.ones(MAX_HORIZON)
    power = np.polyfit(np.log(horizons[seen]), np.log(typical[seen]), 1, w=cases[seen] ** 0.5)[0]
    return horizons ** np.clip(power, 0, 1)


def _from_spread(values: Array) -> Array:
    """(M,) half-widths for want of a backtest, from how far each furnace strays from its mean."""
    level, months = mean(values), np.maximum(count(values), 1)
    squares = np.nansum((values / level - 1) ** 2, axis=0)
    plant = (squares.sum() + USUAL_SPREAD**2) / ((months - 1).sum() + 1)
    variance = (squares + 2 * plant) / (months + 1)
    return NORMAL_WIDTH * level * np.sqrt(variance * (1 + 1 / months))
