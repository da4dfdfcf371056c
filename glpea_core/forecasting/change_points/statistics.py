"""The statistics of a change in level. Arrays are (T, M) logarithms of factors, with gaps."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from glpea_core.forecasting.gaps import YEAR, count, fill, mean
from glpea_core.model.checks import Array
from glpea_core.model.lp import Index

WINDOW = 2 * YEAR
"""The most months on either side that show a change point."""
MEMORY = 5 * YEAR
"""The months before a change point that show how much the furnace usually strays."""
MIN_BEFORE, MIN_AFTER = YEAR, 3
"""The fewest months at the old level, and at the new."""
SMALLEST, GREATEST = np.log(1.04), np.log(2)
"""A smaller change is left to the smoothing, and a greater one is not a rebuild's."""
PEERS = 3


def t_statistics(logs: Array) -> Array:
    """By how many standard errors the level from each month on differs from the level before it.

    Each month is predicted from the one before it (AR(1)), once with the change and once
    without. A trend or a slow wander is predicted well without, and so gives little evidence.
    Idle months are skipped, since a rebuild often lies in a gap.
    """
    order = np.argsort(np.isnan(logs), axis=0, kind="stable")
    known = np.take_along_axis(logs, order, axis=0)
    padded = np.pad(known, ((MEMORY, WINDOW - 1), (0, 0)), constant_values=np.nan)
    around = sliding_window_view(padded, MEMORY + WINDOW, axis=0)
    old, new = around[..., MEMORY - WINDOW : MEMORY], around[..., MEMORY:]
    level = mean(old, axis=2)
    size = mean(new, axis=2) - level
    possible = (count(old, axis=2) >= MIN_BEFORE) & (count(new, axis=2) >= MIN_AFTER)
    possible &= (np.abs(size) > SMALLEST) & (np.abs(size) < GREATEST)
    scores, found = np.zeros((2, *logs.shape))
    scores[possible] = _score((around[possible] - level[possible, None]) / size[possible, None])
    np.put_along_axis(found, order, scores, axis=0)
    return found


def _score(series: Array) -> Array:
    """Of rows that seem to go from 0 to 1 after `MEMORY` months. A change must not fall back."""
    after = np.arange(series.shape[1]) >= MEMORY
    gain = (_unexplained(series) / _unexplained(series - after) - 1).clip(0)
    lasts = (series[:, after] < 0.5).sum(axis=1) < count(series[:, after], axis=1) / 3
    return np.sqrt(gain * (count(series, axis=1) - 3)) * lasts


def _unexplained(series: Array) -> Array:
    """The sum of squares along the last axis that a mean and the month before do not explain."""
    now, before = series[..., 1:], series[..., :-1]
    pairs = ~np.isnan(now + before)
    now, before = np.where(pairs, now, 0), np.where(pairs, before, 0)
    n = np.maximum(pairs.sum(axis=-1), 1)

    def moment(a: Array, b: Array) -> Array:
        return np.einsum("...t,...t", a, b) - a.sum(axis=-1) * b.sum(axis=-1) / n

    explained = moment(now, before) ** 2 / (moment(before, before) + 1e-12)
    return (moment(now, now) - explained).clip(1e-9)


def sizes(logs: Array, starts: Index) -> Array:
    """One furnace's year after each of `starts` less its year before; 0 if either is empty."""
    parts = [part[~np.isnan(part)] for part in np.split(logs, starts)]
    return fill(np.array([mean(b[:YEAR]) - mean(a[-YEAR:]) for a, b in pairwise(parts)]), 0)


def without_common_mode(logs: Array) -> Array:
    """Without what a furnace shares with the rest of the plant, such as a month of poor ore."""
    if logs.shape[1] <= PEERS:
        return logs
    own = logs - mean(logs[-MEMORY:])
    known = ~np.isnan(own)
    others = known.sum(axis=1, keepdims=True) - known
    ranked, ranks = np.sort(own, axis=1), own.argsort(axis=1).argsort(axis=1)
    middles = [(others - 1) // 2, others // 2]
    halves = [np.take_along_axis(ranked, m + (m >= ranks), axis=1) for m in middles]
    median = np.where(others >= PEERS, np.mean(halves, axis=0), 0)
    moves, shared = np.diff(own, axis=0), np.diff(median, axis=0)
    share = mean(moves * shared) / (mean(shared**2) + 1e-12)
    return logs - fill(share, 0).clip(0, 1.5) * median
