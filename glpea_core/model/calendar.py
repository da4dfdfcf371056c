"""Which furnace runs when."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glpea_core.model.months import month_range
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

RUNNING, STOPPED, MAINTENANCE = range(3)


class Stop(NamedTuple):
    """One stop, by the places of its furnace and of its first and last month."""

    furnace: int
    first: int
    last: int


def states(plan: Plan) -> NDArray[np.int64]:
    """(I, M) `RUNNING`, `STOPPED`, or `MAINTENANCE` where that takes the whole month."""
    overhauled = plan.plant.maintenance >= plan.plant.days[:, None]
    return np.select([plan.tonnes > 0, overhauled], [RUNNING, MAINTENANCE], STOPPED)


def spells(plan: Plan) -> list[Stop]:
    """Each stop, furnace by furnace. A month of maintenance neither begins nor ends one."""
    edges = np.diff(~plan.running.T, prepend=False, append=False)
    pairs = np.argwhere(edges).reshape(-1, 4).tolist()
    return [Stop(furnace, first, end - 1) for furnace, first, _, end in pairs]


def unfinished_stops(plan: Plan) -> dict[int, str]:
    """For each furnace whose stop outlasts the plan, the last month that it must stay cold."""
    plant, found = plan.plant, {}
    for j, first, last in spells(plan):
        stood = last + 1 - first + (plant.stopped_for[j] if first == 0 else 0)
        left = min(plant.min_stop[j] - stood, 1200)
        if plant.can_stop[j] and last == len(plant.months) - 1 and left > 0:
            found[j] = month_range(plant.months[-1], left + 1)[-1]
    return found


def running_at_end(plant: Plant) -> list[int]:
    """The `min_running` under which every furnace that can run in the last month does."""
    return [*plant.min_running[:-1].tolist(), int(np.count_nonzero(plant.upper[-1]))]
