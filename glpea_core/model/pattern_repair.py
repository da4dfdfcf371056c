"""The repair of patterns of stops: which of the optional cells run, as (N, I, M) flags.

Each step works in place, and leaves a pattern alone that keeps its rule. They are greedy, so they
may fail on a pattern that could be mended.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from glpea_core.model.checks import Array, Mask
from glpea_core.model.lp import Index
from glpea_core.model.plant import Plant


def repair_patterns(plant: Plant, pattern: Mask, plans: Array) -> Mask:
    """Make each pattern keep the rules on stops, near its tonnes. False where that has failed."""
    possible = _lengthen_stops(plant, pattern)
    if not has_limits_on_stops(plant):
        return possible
    distance = np.abs(plans - plant.floor / 2) * plant.optional
    _keep_running(plant, pattern, distance)
    _limit_restarts(plant, pattern, distance)
    tonnes = plant.bounds(pattern)[1]
    return keeps_limits_on_stops(plant, tonnes) & ~plant.short_stops(tonnes).any(axis=(1, 2))


def has_limits_on_stops(plant: Plant) -> bool:
    return plant.has_stops and (plant.max_restarts is not None or bool(plant.min_running.any()))


def keeps_limits_on_stops(plant: Plant, plans: Array) -> Mask:
    """(...) whether plans (..., I, M) keep `min_running` and `max_restarts`."""
    return (_spare_furnaces(plant, plans) >= 0).all(axis=-1) & (_excess_restarts(plant, plans) <= 0)


def _spare_furnaces(plant: Plant, plans: Array) -> NDArray[np.int64]:
    """(..., I) how many more furnaces run than must."""
    return np.count_nonzero(plans > 0, axis=-1) - plant.min_running * plant.is_future


def _excess_restarts(plant: Plant, plans: Array) -> Array:
    most = np.inf if plant.max_restarts is None else plant.max_restarts
    return plant.future_restarts(plans).sum(axis=-1) - most


def _lengthen_stops(plant: Plant, pattern: Mask) -> Mask:
    """Keep each furnace off for its shortest stop. False where a lock ends one early."""
    shortest = np.where(plant.can_stop, plant.min_stop, 0)
    clash = np.zeros(pattern[:, 0].shape, bool)
    if shortest.max() > 1:
        still = np.broadcast_to(plant.stopped_for, clash.shape)
        forced = plant.lower > 0
        idle = (plant.available == 0) & ~forced
        for i, is_future in enumerate(plant.is_future):
            going = still == 0
            may_run = going | (still >= shortest)
            pattern[:, i] &= may_run & plant.optional[i]
            clash |= ~may_run & (forced[i] & is_future)
            # A month wholly in maintenance keeps the state.
            still = (still + 1) * ~(pattern[:, i] | forced[i] | (idle[i] & going))
    return np.logical_not(clash.any(axis=1))


def _keep_running(plant: Plant, pattern: Mask, distance: Array) -> None:
    """Run more furnaces in the months that have fewer than `min_running`.

    Those of least `distance` come first, unless that would cut a stop in two. What is left of a
    stop is dropped if it is too short.
    """
    off = plant.optional & ~pattern
    lacking = -_spare_furnaces(plant, plant.bounds(pattern)[1])
    if not len(rows := np.flatnonzero((lacking > 0).any(axis=1))):
        return
    off, lacking, distance = off[rows], lacking[rows], distance[rows]
    last = len(plant.months) - 1
    for i in np.flatnonzero((lacking > 0).any(axis=0)).tolist():
        splits = off[:, max(i - 1, 0)] & off[:, min(i + 1, last)] & (0 < i < last)
        rank = np.lexsort([distance[:, i], splits, ~off[:, i]]).argsort(axis=1)
        off[:, i] &= rank >= lacking[:, [i]]
    short, left = plant.short_stops(plant.bounds(~off)[1]), np.zeros(off[:, 0].shape, int)
    for i in reversed(range(last + 1)):
        off[:, i] &= left <= 0
        left = np.maximum(left - 1, short[:, i])
    pattern[rows] = ~off


def _limit_restarts(plant: Plant, pattern: Mask, distance: Array) -> None:
    """Drop stops, or the runs between them, until there are no more than `max_restarts`.

    A whole spell is switched, so no stop gets shorter. Those go first that break no other rule,
    and then those of least `distance`. A round takes half of the excess, one spell to a furnace.
    """
    rows = np.arange(len(pattern))
    while True:
        excess = _excess_restarts(plant, plant.bounds(pattern[rows])[1])
        rows, excess = rows[excess > 0], excess[excess > 0]
        if not len(rows):
            return
        spells, price = _priced_spells(plant, pattern[rows], distance[rows])
        month, least = price.argmin(axis=1)[:, None], price.min(axis=1)
        taken = (2 * least.argsort(axis=1).argsort(axis=1) < excess[:, None]) & (least < np.inf)
        pattern[rows] ^= taken[:, None] & (spells == np.take_along_axis(spells, month, axis=1))
        rows = rows[taken.any(axis=1)]


def _priced_spells(plant: Plant, pattern: Mask, distance: Array) -> tuple[Index, Array]:
    """For each cell, the number of its furnace's spell on or off, and the price of switching that.

    The price is infinite if that would save no restart, or if a cell of the spell is not free.
    """
    low, high = plant.bounds(pattern)
    running = plant.running(high)
    before = np.broadcast_to(plant.stopped_for == 0, running[:, :1].shape)
    begins = running != np.concatenate([before, running[:, :-1]], axis=1)
    changes = (begins & plant.is_future[:, None]).cumsum(axis=1)
    count, months, furnaces = pattern.shape
    spells = changes + (months + 1) * np.arange(count * furnaces).reshape(count, 1, furnaces)

    def over_spell(values: ArrayLike) -> Array:
        cells = np.broadcast_to(values, spells.shape)
        return np.bincount(spells.ravel(), cells.ravel())[spells]

    # A start and a stop make one restart, and so does one change that is left over.
    saves = (changes > 0) & ((changes < changes[:, -1:]) | (changes % 2 == 1))
    fixed = ~plant.optional & (plant.available + plant.upper > 0)
    spare_power = (plant.most_power - low @ plant.power_use)[..., None]
    too_few = (_spare_furnaces(plant, high) <= 0)[..., None] & plant.optional
    harms = over_spell(np.where(running, too_few, plant.floor * plant.power_use > spare_power)) > 0
    spare_tonnes = np.where(
        running,
        high.sum(axis=(1, 2), keepdims=True) - plant.total,
        plant.total - low.sum(axis=(1, 2), keepdims=True),
    )
    harms |= over_spell(np.where(running, plant.upper, plant.floor)) > spare_tonnes
    price = over_spell(distance)
    price += harms * (price.max() + 1)
    return spells, np.where(saves & (over_spell(fixed) == 0), price, np.inf)
