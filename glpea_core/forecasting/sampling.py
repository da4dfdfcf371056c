"""Ways in which a forecast may turn out wrong, resampled from its backtest."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from glpea_core.forecasting.change_points.statistics import MIN_AFTER
from glpea_core.forecasting.gaps import YEAR, fill, mean
from glpea_core.forecasting.intervals import NORMAL_WIDTH
from glpea_core.forecasting.result import ChangePoint, Forecast
from glpea_core.model.checks import Array

SAMPLES = 400


def sample_errors(result: Forecast) -> Array:
    """(S, horizon, M) samples of actual less forecast; none if there was no backtest.

    Each sample takes one origin's whole year of errors, so furnaces and months that erred together
    still do. A plan favours the months that look cleanest, and part of that look is noise. So the
    share of the forecast deviations that did not come true is split off, and laid on today's.
    """
    factors = result.factors.to_numpy()
    if result.backtest.empty:
        return np.empty((0, *factors.shape))
    # A change point that is past says nothing of next year's errors.
    actual, predicted = (by_origin(result, part, result.steps) for part in ("actual", "predicted"))
    errors, deviations = actual - predicted, _deviations(predicted)
    power = np.nansum(deviations**2, axis=(1, 2)) + 1e-12 * np.mean(factors**2)
    shrinkage = (np.nansum(errors * deviations, axis=(1, 2)) / power).clip(-1, 1)
    rest = errors - shrinkage[:, None, None] * deviations

    rng = np.random.default_rng(result.seed)
    first, second = rng.integers(len(rest), size=(2, SAMPLES // 2))
    widths, leads = result.upper.to_numpy() - factors, np.arange(len(factors)) % YEAR
    growth = (widths + 1e-300) / (widths[leads] + 1e-300)
    unseen = rng.standard_normal((len(first), *factors.shape)) * widths / NORMAL_WIDTH
    noise = fill(rest[first][:, leads] * growth, unseen)
    shrunk = shrinkage[second, None, None] * _deviations(factors[None])
    return np.concatenate([shrunk + noise, shrunk - noise])


def by_origin(result: Forecast, column: str, hidden: Iterable[ChangePoint] = ()) -> Array:
    """(origins, 12, M) of one column of the backtest, for the method in use.

    It is NaN across a `hidden` change point, for the origins that could not yet know of it.
    """
    rows = result.backtest[result.backtest["method"] == result.label].copy()
    for change in hidden:
        unaware = rows["origin"] < change.month + pd.DateOffset(months=MIN_AFTER - 1)
        across = unaware & (rows["month"] >= change.month) & (rows["furnace"] == change.furnace)
        rows.loc[across, column] = np.nan
    cells = pd.MultiIndex.from_product([range(1, YEAR + 1), result.factors.columns])
    table = rows.pivot(index="origin", columns=["horizon", "furnace"], values=column)
    return table.reindex(columns=cells).to_numpy().reshape(len(table), YEAR, -1)


def _deviations(factors: Array) -> Array:
    """How far each month lies from its furnace's mean."""
    return factors - mean(factors, axis=1)[:, None]
