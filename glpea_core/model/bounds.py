"""The least and most that each cell can make, and which cells may stand still."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from glpea_core.model.checks import Array, as_array

if TYPE_CHECKING:
    from glpea_core.model.plant import Plant


def bounds(
    capacity: Array, days: Array, maintenance: Array, min_load: Array, locked: Array, actual: Array
) -> tuple[Array, Array, Array]:
    """Each cell's capacity after maintenance, and the least and most it makes while it runs."""
    in_service = 1 - maintenance / days[:, None]
    available = capacity * in_service
    free = np.isnan(locked)
    floor = np.where(free, min_load * in_service, locked)
    upper = np.where(free, available, locked)
    floor[: len(actual)] = upper[: len(actual)] = actual
    return available, floor, upper


def set_bounds(plant: Plant) -> None:
    """Give a plant that is being made its `available`, `optional`, `floor`, `lower` and `upper`."""
    available, floor, upper = bounds(
        plant.capacity, plant.days, plant.maintenance, plant.min_load, plant.locked, plant.actual
    )
    vars(plant).update(available=as_array(available))
    free = plant.is_future[:, None] & np.isnan(plant.locked)
    # A stop that is under way when the plan begins must run its course.
    still = plant.stopped_for
    for running in plant.running(upper)[: len(plant.actual)]:
        still = np.where(running, 0, still + 1)
    left = np.where(plant.can_stop & (still > 0), plant.min_stop - still, 0)
    resting = free & (plant.is_future.cumsum()[:, None] <= left)
    floor[resting] = upper[resting] = 0
    # Without a minimum load, a restart cost still makes standing still a choice.
    may_idle = (plant.min_load == 0) & (plant.restart_cost > 0)
    optional = free & (plant.can_stop | may_idle) & (upper > 0)
    # Between two locks there may be no room for a stop.
    short = plant.short_stops(np.where(optional, 0, floor))
    for i, j in np.argwhere(short):
        stop = slice(first := i - short[i, j], i), j
        if first >= len(plant.actual) and (optional | (available == 0))[stop].all():
            optional[stop] = False
    floor = np.where(optional & may_idle, 1e-4 * upper, floor)
    vars(plant).update(
        optional=as_array(optional, bool),
        floor=as_array(floor),
        lower=as_array(np.where(optional, 0, floor)),
        upper=as_array(upper),
    )
