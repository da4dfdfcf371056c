"""The best front: exact where the plant is convex, and the best known where furnaces can stop."""

from collections.abc import Callable, Sequence

import numpy as np

from glpea_core.exact.convex_front import ConvexFront
from glpea_core.exact.front_with_stops import FrontWithStops
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Plan


def exact_front(
    plant: Plant,
    count: int,
    stop: Callable[[], bool] | None = None,
    found: Callable[[float, Sequence[Plan]], object] | None = None,
) -> Front:
    """Up to `count` plans, the least CO2, cost and imbalance among them.

    `found` gets the share of the work that is done, and the plans so far.
    """
    work, stopped = (FrontWithStops if plant.has_stops else ConvexFront)(plant, count), False
    for share in work.grow():
        if found:
            found(share, work.plans)
        if stopped := bool(stop and stop()):
            break
    plans = np.array([plan.tonnes for plan in work.chosen()])
    settings = {"population": count}
    return Front.of(plant, plans, algorithm="exact", settings=settings, stopped=stopped)
