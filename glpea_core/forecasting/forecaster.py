"""From a checked history to the numbers of a forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from glpea_core.forecasting.backtest import Backtest, score
from glpea_core.forecasting.baselines import BASELINES
from glpea_core.forecasting.findings import Findings
from glpea_core.forecasting.gaps import YEAR, count, fill, mean
from glpea_core.forecasting.intervals import half_widths
from glpea_core.forecasting.record import Record
from glpea_core.forecasting.result import NETWORK_METHODS, NETWORK_MONTHS, Progress, Step
from glpea_core.forecasting.steps import Marks
from glpea_core.model.checks import Array


def find(
    record: Record,
    marks: Marks,
    horizon: int,
    method: str,
    seed: int,
    grid_search: bool,
    progress: Progress,
) -> Findings:
    """Backtest every method that `method` may need, and forecast with it."""
    progress(0.0, "Backtesting the simple methods", None)
    backtest = Backtest(record.values, marks)
    forecasts = {name: backtest.run(baseline) for name, baseline in BASELINES.items()}
    members, weights, trained = dict(forecasts), {}, None
    forecasts["quick"], weights["quick"] = backtest.blend(members)
    if method in NETWORK_METHODS and count(backtest.today.cleaned).max() >= NETWORK_MONTHS:
        from glpea_core.forecasting.lstm import Training  # Importing torch takes seconds.

        trained = Training(backtest, record.months[0].month, seed, grid_search, progress).run()
        forecasts["lstm"] = members["lstm"] = trained.forecasts
        forecasts["auto"], weights["auto"] = backtest.blend(members)

    method = method if method in forecasts else "quick"
    table = backtest.table(forecasts, record)
    return Findings(
        record,
        method,
        *_bands(forecasts[method], backtest, record, horizon),
        weights=weights.get(method, {}),
        scores=score(table),
        backtest=table,
        outliers=np.isnan(backtest.today.cleaned) & ~np.isnan(record.values),
        steps=tuple(_steps(backtest, record)),
        trained=trained,
    )


def _bands(
    forecasts: Array, backtest: Backtest, record: Record, horizon: int
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Today's forecast with its lower and upper bounds."""
    factors, widths = forecasts[-1], half_widths(backtest, forecasts)
    # A furnace without any figure could be like any of the others.
    typical = mean(factors, axis=1)[:, None]
    widths = fill(widths, mean(np.abs(factors - typical) + widths, axis=1)[:, None])
    factors = fill(factors, typical)
    months = pd.date_range(record.months[-1], periods=horizon + 1, freq="MS", name="month")[1:]

    def frame(values: Array) -> pd.DataFrame:
        return pd.DataFrame(values[:horizon], months, pd.Index(record.names, name="furnace"))

    return (
        frame(factors),
        frame(np.maximum(factors - widths, factors / 100)),
        frame(factors + widths),
    )


def _steps(backtest: Backtest, record: Record) -> Iterator[Step]:
    today = backtest.today
    for j, i in np.argwhere(today.steps.T):
        old = today.values[:i, j] / today.lift[i - 1, j]
        before = float(old[~np.isnan(old)][-YEAR:].mean())
        after, declared = before * float(today.ratios[i, j]), bool(backtest.declared[i, j])
        yield Step(record.names[j], record.months[i], before, after, declared)
