"""Finding change points: a relined furnace or a new reductant moves a factor for good.

The months before a change point are scaled to the level after it. Every method then learns from
the whole history, as if the furnace had always been as it is now.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from glpea_core.forecasting.change_points.statistics import (
    SMALLEST,
    sizes,
    t_statistics,
    without_common_mode,
)
from glpea_core.forecasting.gaps import YEAR, count
from glpea_core.forecasting.outliers import without_outliers
from glpea_core.forecasting.season import season
from glpea_core.model.checks import Array, Mask

CLEAR = 5.0
"""Standard errors that show a change point."""
LIKELY = 2.5
"""These do too, if it is clear against the other furnaces, or if several of them share it."""
NEAR = 3
"""Change points within so many months of each other are one and the same."""


class Annotations(NamedTuple):
    """What the user says of change points, as (T, M) flags on the first month at a new level."""

    declared: Mask
    dismissed: Mask

    def until(self, origin: int) -> "Annotations":
        return Annotations(self.declared[:origin], self.dismissed[:origin])


@dataclass(frozen=True, eq=False)
class LevelAdjusted:
    """(T, M) factors without their outliers, and their change points."""

    cleaned: Array
    ratios: Array
    """The level from this month on, over the level before it: 1 where there is no change point."""
    change_points: Mask

    @property
    def adjustment(self) -> Array:
        """What brings each month to the level of the last."""
        return self.ratios.prod(axis=0) / self.ratios.cumprod(axis=0)

    @property
    def values(self) -> Array:
        return self.cleaned * self.adjustment

    @property
    def months_at_level(self) -> Array:
        """(M,) how many figures each furnace has had since its last change point."""
        latest = self.change_points.cumsum(axis=0) == self.change_points.sum(axis=0)
        return count(np.where(latest, self.cleaned, np.nan))


def adjust_levels(values: Array, annotations: Annotations) -> LevelAdjusted:
    """Take the declared change points, then add each furnace's clearest until none is left."""
    cleaned = without_outliers(values, annotations.declared)
    result = _measured(cleaned, annotations.declared)
    while not annotations.dismissed.all() and (found := _clearest(result)).any():
        result = _measured(cleaned, result.change_points | found)
    slight = np.abs(np.log(result.ratios)) < SMALLEST
    dropped = result.change_points & (slight | _near(annotations.dismissed)) & ~annotations.declared
    return _measured(cleaned, result.change_points & ~dropped) if dropped.any() else result


def _near(flags: Mask) -> Mask:
    return maximum_filter1d(flags, 2 * NEAR + 1, axis=0, mode="constant")


def _clearest(known: LevelAdjusted) -> Mask:
    """At most one more change point for each furnace."""
    logs = _adjusted(known.values)
    own = t_statistics(logs) * ~_near(known.change_points)
    scores = own * (own >= np.where(_plant_wide(known.change_points), LIKELY, CLEAR))
    if not scores.any() and (candidates := (own >= LIKELY).any(axis=0)).any():
        apart = t_statistics(without_common_mode(logs)[:, candidates])
        scores[:, candidates] = apart * (apart >= CLEAR) * (own[:, candidates] >= LIKELY)
    return (scores > 0) & (np.arange(len(logs))[:, None] == scores.argmax(axis=0))


def _plant_wide(change_points: Mask) -> Mask:
    """(T, 1): the months of change points that several furnaces took together."""
    several = _near(change_points).sum(axis=1, keepdims=True) > max(1, change_points.shape[1] / 4)
    return several & change_points.any(axis=1, keepdims=True)


def _measured(cleaned: Array, change_points: Mask) -> LevelAdjusted:
    """A change bends the season and the season hides part of a change: each is measured in turn."""
    result = LevelAdjusted(cleaned, np.ones(cleaned.shape), change_points)
    for _ in range(2 if change_points.any() else 0):
        logs, ratios = _adjusted(result.values), result.ratios.copy()
        apart, together = without_common_mode(logs), _plant_wide(change_points)[:, 0]
        for j in np.flatnonzero(change_points.any(axis=0)):
            starts = np.flatnonzero(change_points[:, j])
            either = sizes(logs[:, j], starts), sizes(apart[:, j], starts)
            ratios[starts, j] *= np.exp(np.where(together[starts], *either))
        result = LevelAdjusted(cleaned, ratios, change_points)
    return result


def _adjusted(values: Array) -> Array:
    """Logarithms less the season, which the last year does not teach: a new level would bend it."""
    return np.log(values / season(values[: max(len(values) - YEAR, 2 * YEAR)], len(values)))
