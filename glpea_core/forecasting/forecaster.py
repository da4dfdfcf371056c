"""From a checked history to the numbers of a forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from glpea_core.forecasting.backtest import Backtest, score
from glpea_core.forecasting.baselines import BASELINES
from glpea_core.forecasting.change_points.detection import Annotations
from glpea_core.forecasting.findings import Findings
from glpea_core.forecasting.gaps import YEAR, count, fill, mean
from glpea_core.forecasting.intervals import half_widths
from glpea_core.forecasting.panel import Panel
from glpea_core.forecasting.result import (
    NETWORK_METHODS,
    NETWORK_MONTHS,
    ChangePoint,
    Stage,
    StageCallback,
)
from glpea_core.model.checks import Array


class TorchError(ImportError):
    """PyTorch is missing or does not load. The cause is chained."""


def find(
    panel: Panel,
    annotations: Annotations,
    horizon: int,
    method: str,
    seed: int,
    grid_search: bool,
    progress: StageCallback,
) -> Findings:
    """Backtest every method that `method` may need, and forecast with it."""
    progress(0.0, Stage("baselines", 1, len(panel.values)), None)
    backtest = Backtest(panel.values, annotations)
    forecasts = {name: backtest.run(baseline) for name, baseline in BASELINES.items()}
    members, weights, trained = dict(forecasts), {}, None
    forecasts["quick"], weights["quick"] = backtest.blend(members)
    if method in NETWORK_METHODS and count(backtest.today.cleaned).max() >= NETWORK_MONTHS:
        _load_torch()
        from glpea_core.forecasting.lstm import Training

        trained = Training(backtest, panel.months[0].month, seed, grid_search, progress).run()
        forecasts["lstm"] = members["lstm"] = trained.forecasts
        forecasts["auto"], weights["auto"] = backtest.blend(members)

    method = method if method in forecasts else "quick"
    table = backtest.table(forecasts, panel)
    return Findings(
        panel,
        method,
        *_bands(forecasts[method], backtest, panel, horizon),
        weights=weights.get(method, {}),
        scores=score(table),
        backtest=table,
        outliers=np.isnan(backtest.today.cleaned) & ~np.isnan(panel.values),
        change_points=tuple(_change_points(backtest, panel)),
        trained=trained,
    )


def _load_torch() -> None:
    """It takes seconds, so only when it is needed.

    A broken installation can raise anything, and may not fail before the first optimiser is made,
    which imports much of the rest.
    """
    try:
        import torch

        torch.optim.Adam([torch.zeros(1, requires_grad=True)])
    except Exception as error:
        raise TorchError from error


def _bands(
    forecasts: Array, backtest: Backtest, panel: Panel, horizon: int
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Today's forecast with its lower and upper bounds."""
    factors, widths = forecasts[-1], half_widths(backtest, forecasts)
    # A furnace without any figure could be like any of the others.
    typical = mean(factors, axis=1)[:, None]
    widths = fill(widths, mean(np.abs(factors - typical) + widths, axis=1)[:, None])
    factors = fill(factors, typical)
    months = pd.date_range(panel.months[-1], periods=horizon + 1, freq="MS", name="month")[1:]

    def frame(values: Array) -> pd.DataFrame:
        return pd.DataFrame(values[:horizon], months, pd.Index(panel.names, name="furnace"))

    return (
        frame(factors),
        frame(np.maximum(factors - widths, factors / 100)),
        frame(factors + widths),
    )


def _change_points(backtest: Backtest, panel: Panel) -> Iterator[ChangePoint]:
    today = backtest.today
    for j, i in np.argwhere(today.change_points.T):
        old = today.values[:i, j] / today.adjustment[i - 1, j]
        before = float(old[~np.isnan(old)][-YEAR:].mean())
        after, declared = before * float(today.ratios[i, j]), bool(backtest.declared[i, j])
        yield ChangePoint(panel.names[j], panel.months[i], before, after, declared)
