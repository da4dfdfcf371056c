"""Lasting steps: a relined furnace or a new reductant moves a factor for good.

The months before a step are scaled to the level after it. Every method then learns from the whole
history, as if the furnace had always been as it is now.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from glpea_core.forecasting.gaps import YEAR, count
from glpea_core.forecasting.outliers import without_outliers
from glpea_core.forecasting.season import season
from glpea_core.forecasting.shifts import SMALLEST, evidence, less_the_others, sizes
from glpea_core.model.checks import Array, Mask

CLEAR = 5.0
"""Standard errors that show a step."""
LIKELY = 2.5
"""These do too, if the step is clear against the other furnaces, or if several of them share it."""
NEAR = 3
"""Steps within so many months of each other are one and the same."""


class Marks(NamedTuple):
    """What the user says of steps, as (T, M) flags on a step's first month."""

    declared: Mask
    dismissed: Mask

    def until(self, origin: int) -> "Marks":
        return Marks(self.declared[:origin], self.dismissed[:origin])


@dataclass(frozen=True, eq=False)
class Levelled:
    """(T, M) factors without their outliers, and their steps."""

    cleaned: Array
    ratios: Array
    """The level from this month on, over the level before it: 1 where there is no step."""
    steps: Mask

    @property
    def lift(self) -> Array:
        """What brings each month to the level of the last."""
        return self.ratios.prod(axis=0) / self.ratios.cumprod(axis=0)

    @property
    def values(self) -> Array:
        return self.cleaned * self.lift

    @property
    def months_at_level(self) -> Array:
        """(M,) how many figures each furnace has had since its last step."""
        latest = self.steps.cumsum(axis=0) == self.steps.sum(axis=0)
        return count(np.where(latest, self.cleaned, np.nan))


def levelled(values: Array, marks: Marks) -> Levelled:
    """Take the declared steps, then add each furnace's clearest other step until none is left."""
    cleaned = without_outliers(values, marks.declared)
    result = _measured(cleaned, marks.declared)
    while not marks.dismissed.all() and (found := _clearest(result)).any():
        result = _measured(cleaned, result.steps | found)
    slight = np.abs(np.log(result.ratios)) < SMALLEST
    dropped = result.steps & (slight | _near(marks.dismissed)) & ~marks.declared
    return _measured(cleaned, result.steps & ~dropped) if dropped.any() else result


def _near(flags: Mask) -> Mask:
    return maximum_filter1d(flags, 2 * NEAR + 1, axis=0, mode="constant")


def _clearest(known: Levelled) -> Mask:
    """At most one more step for each furnace."""
    logs = _adjusted(known.values)
    own = evidence(logs) * ~_near(known.steps)
    scores = own * (own >= np.where(_plant_wide(known.steps), LIKELY, CLEAR))
    if not scores.any() and (doubtful := (own >= LIKELY).any(axis=0)).any():
        apart = evidence(less_the_others(logs)[:, doubtful])
        scores[:, doubtful] = apart * (apart >= CLEAR) * (own[:, doubtful] >= LIKELY)
    return (scores > 0) & (np.arange(len(logs))[:, None] == scores.argmax(axis=0))


def _plant_wide(steps: Mask) -> Mask:
    """(T, 1): the months of steps that several furnaces took together."""
    several = _near(steps).sum(axis=1, keepdims=True) > max(1, steps.shape[1] / 4)
    return several & steps.any(axis=1, keepdims=True)


def _measured(cleaned: Array, steps: Mask) -> Levelled:
    """A step bends the season and the season hides part of a step, so each is measured in turn."""
    result = Levelled(cleaned, np.ones(cleaned.shape), steps)
    for _ in range(2 if steps.any() else 0):
        logs, ratios = _adjusted(result.values), result.ratios.copy()
        apart, together = less_the_others(logs), _plant_wide(steps)[:, 0]
        for j in np.flatnonzero(steps.any(axis=0)):
            starts = np.flatnonzero(steps[:, j])
            either = sizes(logs[:, j], starts), sizes(apart[:, j], starts)
            ratios[starts, j] *= np.exp(np.where(together[starts], *either))
        result = Levelled(cleaned, ratios, steps)
    return result


def _adjusted(values: Array) -> Array:
    """Logarithms less the season, which the last year does not teach: a new step would bend it."""
    return np.log(values / season(values[: max(len(values) - YEAR, 2 * YEAR)], len(values)))
