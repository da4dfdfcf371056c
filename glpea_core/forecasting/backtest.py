"""The rolling-origin backtest: go back to each recent month, forecast from there, and compare."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from glpea_core.forecasting.change_points.detection import NEAR, Annotations, adjust_levels
from glpea_core.forecasting.gaps import MAX_HORIZON, YEAR, count, fill, future_windows, mean
from glpea_core.forecasting.panel import Panel
from glpea_core.forecasting.result import METHODS
from glpea_core.model.checks import Array, Mask

SHORTEST = 2 * YEAR
"""Months that a backtest needs: one year to learn from and one to score."""


class Backtest:
    """An origin is a number of months known. The last one is today, and gives the real forecast.

    Methods see only `pasts[origin]`, adjusted for the change points known then, so nothing later
    can reach them. Their forecasts from all origins are stacked as (origins, 24, M).
    """

    def __init__(self, values: Array, annotations: Annotations) -> None:
        today = len(values)
        first = max(today - 4 * YEAR, min(2 * YEAR, today // 2)) if today >= SHORTEST else today
        self.origins = range(first, today + 1)
        self.known = {
            each: adjust_levels(values[:each], annotations.until(each)) for each in self.origins
        }
        self.pasts = {origin: known.values for origin, known in self.known.items()}
        self.today = self.known[today]
        self.actual = future_windows(self.today.cleaned, self.origins)
        self.declared = annotations.declared

    def foreseeable(self, change_points: Mask) -> Array:
        """`actual`, without the months after a change point that an origin did not yet know of."""
        origins, actual = np.array(self.origins), self.actual.copy()
        months = origins[:, None] + np.arange(MAX_HORIZON)
        for month, j in np.argwhere(change_points):
            near = slice(max(month - NEAR, 0), month + NEAR + 1)
            knew = np.array([known.change_points[near, j].any() for known in self.known.values()])
            surprised = ~knew & (origins <= month + YEAR)
            actual[surprised[:, None] & (months >= month), j] = np.nan
        return actual

    def run(self, method: Callable[[Array], Array]) -> Array:
        return np.array([positive(method(past), past) for past in self.pasts.values()])

    def blend(self, forecasts: Mapping[str, Array]) -> tuple[Array, dict[str, float]]:
        """The weighted mean of several methods' forecasts, and today's mean weight of each.

        Each origin's weights come from the errors known by then, so the blend's score is earned.
        """
        stack = np.array(list(forecasts.values()))
        blended = np.empty(stack.shape[1:])
        for i, known in enumerate(self.known.values()):
            weights = _weights(
                future_windows(known.cleaned, self.origins[:i], YEAR) - stack[:, :i, :YEAR]
            )
            blended[i] = (weights[:, None] * stack[:, i]).sum(axis=0)
        return blended, dict(zip(forecasts, weights.mean(axis=1).tolist(), strict=True))

    def table(self, forecasts: Mapping[str, Array], panel: Panel) -> pd.DataFrame:
        """One row for each forecast that can be scored, from origins with a whole year to come."""
        stack = np.array(list(forecasts.values()))[:, :-YEAR, :YEAR]
        scored = ~np.isnan(stack - self.actual[:-YEAR, :YEAR])
        method, i, lead, furnace = np.nonzero(scored)
        origin = self.origins[0] + i
        return pd.DataFrame(
            {
                "method": np.array([METHODS[name] for name in forecasts])[method],
                "origin": panel.months[origin - 1],
                "month": panel.months[origin + lead],
                "horizon": lead + 1,
                "furnace": np.array(panel.names)[furnace],
                "actual": self.actual[i, lead, furnace],
                "predicted": stack[scored],
            }
        )


def positive(predicted: Array, past: Array) -> Array:
    """No trend may carry a factor below half of the least ever seen."""
    return np.maximum(predicted, np.fmin.reduce(past) / 2)


def score(table: pd.DataFrame) -> pd.DataFrame:
    """MSE, RMSE and MAE by method, best first."""
    errors = table["actual"] - table["predicted"]
    mse, mae = (loss.groupby(table["method"]).mean() for loss in (errors**2, errors.abs()))
    return pd.DataFrame({"MSE": mse, "RMSE": mse**0.5, "MAE": mae}).sort_values("MSE")


def _weights(errors: Array) -> Array:
    """(methods, M) shares from errors (methods, origins, 12, M): half by furnace, half by plant.

    An origin counts half as much as the one a year later.
    """
    recency = 0.5 ** (np.arange(errors.shape[1])[::-1, None, None] / YEAR)
    loss = np.log(mean(errors**2, axis=(1, 2), weights=recency) + 1e-24)
    loss -= loss.min(axis=0)
    plant = fill(mean(loss, axis=1, weights=count(errors[0], axis=(0, 1))), 0)[:, None]
    weights = np.exp(-4 * (fill(loss, plant) + plant) / 2)
    return weights / weights.sum(axis=0)
