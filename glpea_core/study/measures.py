"""How good a front is."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import moocore
import numpy as np

from glpea_core.exact.choose import improve
from glpea_core.exact.objectives import objective_sizes
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front

REFERENCE_POINT = 1.1


MEASURES = {
    "share": 1,
    "timed_share": 1,
    "co2_gap": -1,
    "hypervolume": 1,
    "igd": -1,
    "igd_plus": -1,
    "union_hypervolume": 1,
    "union_igd": -1,
    "union_igd_plus": -1,
    "seconds": -1,
}
"""Each with its sign: 1 where more is better, and -1 where less is."""


@dataclass(frozen=True, eq=False)
class ReferenceFront:
    """What fronts are scored against. Objectives are scaled so that it spans 0 to 1."""

    ideal: Array
    extent: Array
    points: Array

    @classmethod
    def of(cls, plant: Plant, objectives: Array) -> Self:
        """From the best of `objectives`: the exact front's, or the union of several runs'."""
        best = moocore.filter_dominated(objectives)
        # An objective that the front does not trade off still needs a scale.
        extent = np.maximum(np.ptp(best, axis=0), 1e-4 * objective_sizes(plant)[:3])
        return cls(best.min(axis=0), extent, (best - best.min(axis=0)) / extent)

    @cached_property
    def hypervolume(self) -> float:
        return _hypervolume(self.points)

    def scale(self, objectives: Array) -> Array:
        return (objectives - self.ideal) / self.extent

    def share(self, objectives: Array) -> float:
        return _hypervolume(self.scale(objectives)) / self.hypervolume

    def score(self, objectives: Array) -> dict[str, float]:
        points = self.scale(objectives)
        hypervolume = _hypervolume(points)
        return {
            "share": hypervolume / self.hypervolume,
            "hypervolume": hypervolume,
            "igd": float(moocore.igd(points, self.points)),
            "igd_plus": float(moocore.igd_plus(points, self.points)),
        }


def _hypervolume(points: Array) -> float:
    return float(moocore.hypervolume(points, ref=[REFERENCE_POINT] * 3))


def co2_gap(front: Front, sample: int = 9) -> float:
    """Tonnes of CO2 that an optimal plan saves at no more penalty or load spread.

    It is the median over `sample` plans, taken evenly along the front.
    """
    plans = [
        front[row]
        for row in np.unique((np.arange(sample) + 0.5) * len(front) // sample).astype(int)
    ]
    return max(0.0, float(np.median([p.co2 - improve(front.plant, p).co2 for p in plans])))
