"""Which furnace runs when."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glpea_core.model.results import Plan

RUNNING, STOPPED, MAINTENANCE = range(3)


class Spell(NamedTuple):
    """One stop, by the places of its furnace and of its first and last month."""

    furnace: int
    first: int
    last: int


def states(plan: Plan) -> NDArray[np.int64]:
    """(I, M) `RUNNING`, `STOPPED`, or `MAINTENANCE` where that takes the whole month."""
    overhauled = plan.plant.maintenance >= plan.plant.days[:, None]
    return np.select([plan.tonnes > 0, overhauled], [RUNNING, MAINTENANCE], STOPPED)


def spells(plan: Plan) -> list[Spell]:
    """Each stop, furnace by furnace. A month of maintenance neither begins nor ends one."""
    edges = np.diff(~plan.running.T, prepend=False, append=False)
    pairs = np.argwhere(edges).reshape(-1, 4).tolist()
    return [Spell(furnace, first, end - 1) for furnace, first, _, end in pairs]
