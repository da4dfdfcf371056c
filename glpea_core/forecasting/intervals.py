"""80% intervals: from the backtest's errors, and from a furnace's spread until it has enough."""

import numpy as np
from scipy.special import ndtri, stdtrit

from glpea_core.forecasting.backtest import Backtest
from glpea_core.forecasting.gaps import MAX_HORIZON, YEAR, carry_forward, count, fill, mean
from glpea_core.model.checks import Array

COVERAGE = 0.8
NORMAL_WIDTH = float(ndtri(0.5 + COVERAGE / 2))
"""Half of the interval, in standard deviations of a normal error."""
USUAL_SPREAD = 0.05
"""The relative standard deviation assumed of a furnace that has yet to show its own."""
TRUSTED = 3 * YEAR
"""Months of errors from which a furnace's backtest alone gives its interval."""
_HORIZONS = np.arange(1.0, MAX_HORIZON + 1)[:, None]


def half_widths(backtest: Backtest, forecasts: Array) -> Array:
    """(24, M) for the last of `forecasts` (origins, 24, M)."""
    today = backtest.today
    # A change point says nothing of a furnace's usual error. But one that nobody planned can
    # come to any furnace, so it counts in the shape of the errors.
    own, unplanned = (
        np.abs(backtest.foreseeable(change_points) - forecasts)
        for change_points in (today.change_points, backtest.declared)
    )
    tested, prior = _from_errors(own, unplanned, today.values), _from_spread(today.values)
    trust = np.minimum(count(own[:, 0]) / TRUSTED, 1)
    widths = trust * fill(tested, prior) + (1 - trust) * prior
    return widths * np.sqrt(1 + today.change_points.any(axis=0) / today.months_at_level.clip(1))


def _from_errors(own: Array, pooled: Array, values: Array) -> Array:
    """A furnace's typical error times a horizon's, which is learnt from all furnaces."""
    size = mean(own[:, :YEAR], axis=(0, 1))
    scaled = pooled / np.where(size > 1e-9 * fill(mean(values), 0), size, np.nan)
    if count(scaled, axis=(0, 1, 2)) < YEAR:
        return np.full((MAX_HORIZON, len(size)), np.nan)
    growth = _growth(scaled)
    return np.nanquantile(scaled / growth, COVERAGE) * growth * size


def _growth(scaled: Array) -> Array:
    """How errors grow with the horizon: a power law, which one odd month cannot bend."""
    typical, cases = mean(scaled, axis=(0, 2)), count(scaled, axis=(0, 2))
    seen = typical > 0
    if seen.sum() < 3:
        return np.ones(_HORIZONS.shape)
    logs = np.log(_HORIZONS[seen, 0]), np.log(typical[seen])
    return _HORIZONS ** np.clip(np.polyfit(*logs, 1, w=cases[seen] ** 0.5)[0], 0, 1)


def _from_spread(values: Array) -> Array:
    """Student's interval from how far each furnace strays from its mean, widened as it wanders.

    Over n months a random walk strays by n / 6 of a month's variance, and h months on it has gone
    h of them further. A furnace is taken for half such a walk until its months show otherwise.
    """
    level, months = mean(values), np.maximum(count(values), 1)
    squares = np.nansum((values / level - 1) ** 2, axis=0)
    plant = (squares.sum() + USUAL_SPREAD**2) / ((months - 1).sum() + 1)
    variance = (squares + 2 * plant) / (months + 1)
    moves = np.nansum(np.diff(carry_forward(values) / level, axis=0) ** 2, axis=0)
    wander = (months * (1 - moves / (2 * squares + 1e-18)).clip(0) + 2) / (months + 4)
    growth = 1 + (1 + 6 * wander * _HORIZONS) / months
    return stdtrit(months + 1, 0.5 + COVERAGE / 2) * level * np.sqrt(variance * growth)
