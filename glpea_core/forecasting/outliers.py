"""Figures too wild to learn from, such as a slipped decimal point."""

import numpy as np
from scipy.ndimage import median_filter

from glpea_core.forecasting.gaps import YEAR
from glpea_core.model.checks import Array, Mask

DEVIATIONS = 8
"""How many typical month-to-month changes an outlier lies from its neighbours."""
LEAST_JUMP = np.log(1.15)


def without_outliers(values: Array, change_points: Mask) -> Array:
    """(T, M) factors with a gap for each outlier. No comparison crosses a change point."""
    cleaned = values.copy()
    for series, starts in zip(cleaned.T, change_points.T, strict=True):
        for part in np.split(series, np.flatnonzero(starts)):
            part[_outliers(np.log(part))] = np.nan
    return cleaned


def _outliers(logs: Array) -> list[int]:
    """Months far from their neighbours. A jump that lasts, or comes each year, is no outlier."""
    months = np.flatnonzero(~np.isnan(logs))
    if len(months) < 5:
        return []
    known = logs[months]
    usual = median_filter(known, size=5, mode="mirror")
    usual[:2], usual[-2:] = np.sort(known[:3])[1], np.sort(known[-3:])[1]
    jumps = known - usual
    limit = max(DEVIATIONS * np.median(np.abs(np.diff(known))), LEAST_JUMP)

    def recurs(i: np.integer) -> bool:
        echoes = jumps[np.abs(months - months[i]) == YEAR] / jumps[i]
        return bool((echoes > 0.5).any())

    return [months[i] for i in np.flatnonzero(np.abs(jumps) > limit) if not recurs(i)]
