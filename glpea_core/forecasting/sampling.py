"""Ways in which a forecast may turn out wrong, resampled from its backtest."""

import numpy as np
import pandas as pd

from glpea_core.forecasting.gaps import YEAR, fill, mean
from glpea_core.forecasting.intervals import NORMAL_WIDTH
from glpea_core.forecasting.result import Forecast
from glpea_core.forecasting.shifts import LASTING
from glpea_core.model.checks import Array

SAMPLES = 400


def sample_errors(result: Forecast) -> Array:
    """(S, horizon, M) samples of actual less forecast; none if there was no backtest.

    Each sample takes one origin's whole year of errors, so furnaces and months that erred together
    still do. A plan favours the months that look cleanest, and part of that look is noise. So the
    share of the forecast swings that failed to come true is split off, and laid on today's swings.
    """
    factors = result.factors.to_numpy()
    if result.backtest.empty:
        return np.empty((0, *factors.shape))
    actual, predicted = (_years(result, column) for column in ("actual", "predicted"))
    errors, swings = actual - predicted, _swings(predicted)
    power = np.nansum(swings**2, axis=(1, 2)) + 1e-12 * np.mean(factors**2)
    fading = (np.nansum(errors * swings, axis=(1, 2)) / power).clip(-1, 1)
    rest = errors - fading[:, None, None] * swings

    rng = np.random.default_rng(result.seed)
    first, second = rng.integers(len(rest), size=(2, SAMPLES // 2))
    widths, steps = result.upper.to_numpy() - factors, np.arange(len(factors)) % YEAR
    growth = (widths + 1e-300) / (widths[steps] + 1e-300)
    unseen = rng.standard_normal((len(first), *factors.shape)) * widths / NORMAL_WIDTH
    noise = fill(rest[first][:, steps] * growth, unseen)
    faded = fading[second, None, None] * _swings(factors[None])
    return np.concatenate([faded + noise, faded - noise])


def _years(result: Forecast, column: str) -> Array:
    """(origins, 12, M) of one column of the backtest, for the method in use."""
    rows = result.backtest[result.backtest["method"] == result.label].copy()
    for step in result.steps:  # A step that is past says nothing of next year's errors.
        unaware = rows["origin"] < step.month + pd.DateOffset(months=LASTING - 1)
        across = unaware & (rows["month"] >= step.month) & (rows["furnace"] == step.furnace)
        rows.loc[across, column] = np.nan
    cells = pd.MultiIndex.from_product([range(1, YEAR + 1), result.factors.columns])
    table = rows.pivot(index="origin", columns=["horizon", "furnace"], values=column)
    return table.reindex(columns=cells).to_numpy().reshape(len(table), YEAR, -1)


def _swings(factors: Array) -> Array:
    """How far each month lies from its furnace's mean."""
    return factors - mean(factors, axis=1)[:, None]
