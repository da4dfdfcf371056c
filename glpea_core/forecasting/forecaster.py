"""From a history to a forecast."""

from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting import wording
from glpea_core.forecasting.backtest import Backtest, score
from glpea_core.forecasting.baselines import BASELINES
from glpea_core.forecasting.gaps import MAX_HORIZON, YEAR, count, fill, mean
from glpea_core.forecasting.intervals import half_widths
from glpea_core.forecasting.record import Record, read_record
from glpea_core.forecasting.result import METHODS, Forecast, Progress
from glpea_core.model.checks import Array

NETWORK_MONTHS = 3 * YEAR
NETWORK_METHODS = ("auto", "lstm")


def forecast(
    history: pd.DataFrame,
    horizon: int = 12,
    method: str = "auto",
    seed: int = 0,
    *,
    grid_search: bool = False,
    progress: Progress | None = None,
    **misspelt: Any,
) -> Forecast:
    """Each furnace's factor for the `horizon` months after `history`, by one of `METHODS`.

    `history` has the columns month, furnace and factor, as `read_history` gives them.
    `grid_search` tries the nine networks of the paper's Table 3 instead of its best one.
    """
    problems = list(_option_problems(horizon, method, seed, grid_search, progress, misspelt))
    try:
        record = read_record(history)
    except InputError as error:
        raise InputError(problems + error.problems) from None
    if problems:
        raise InputError(problems)
    report = progress or (lambda *_: None)

    report(0.0, "Backtesting the simple methods", None)
    backtest = Backtest(record.values)
    forecasts = {name: backtest.run(baseline) for name, baseline in BASELINES.items()}
    weights, trained = {}, None
    forecasts["quick"], weights["quick"] = backtest.blend(forecasts.values())
    if method in NETWORK_METHODS and count(backtest.values).max() >= NETWORK_MONTHS:
        from glpea_core.forecasting.lstm import Training  # Importing torch takes seconds.

        trained = Training(backtest, record.months[0].month, int(seed), grid_search, report).run()
        forecasts["lstm"] = trained.forecasts
        members = [forecasts[name] for name in (*BASELINES, "lstm")]
        forecasts["auto"], weights["auto"] = backtest.blend(members)

    chosen = method if method in forecasts else "quick"
    table = backtest.table(forecasts, record)
    scores = score(table)
    used = wording.used(chosen, weights.get(chosen))
    if chosen != method:
        used = f"Fallback: the LSTM needs {NETWORK_MONTHS} months of a furnace's factors. {used}"
    result = Forecast(
        *_bands(forecasts[chosen], backtest, record, horizon),
        method=method,
        label=METHODS[chosen],
        seed=int(seed),
        used=f"{used} {trained.summary}" if trained else used,
        verdict=wording.verdict(scores, METHODS[chosen]),
        notes=(*record.notes, *wording.notes(record, backtest.values, scores)),
        scores=scores,
        backtest=table,
        losses=trained.losses if trained else None,
        grid=trained.grid if trained else None,
    )
    report(1.0, "Done", result.losses)
    return result


def _bands(
    forecasts: Array, backtest: Backtest, record: Record, horizon: int
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Today's forecast with its lower and upper bounds."""
    factors = forecasts[-1]
    widths = half_widths(backtest.actual - forecasts, backtest.values)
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


def _option_problems(
    horizon: Any, method: Any, seed: Any, grid_search: Any, progress: Any, misspelt: Mapping
) -> Iterator[str]:
    for name in misspelt:
        yield f"There is no option {name!r}. Use horizon, method, seed, grid_search or progress."
    if not _is_whole(horizon) or not 1 <= horizon <= MAX_HORIZON:
        yield f"horizon must be a whole number of months from 1 to {MAX_HORIZON}, not {horizon!r}."
    if not isinstance(method, str) or method not in METHODS:
        yield f"There is no method {method!r}. Use {', '.join(METHODS)}."
    elif grid_search is True and method not in NETWORK_METHODS:
        yield f"The grid search tunes the LSTM, so it needs the method auto or lstm, not {method}."
    if not _is_whole(seed) or seed < 0:
        yield f"seed must be a whole number, 0 or more, not {seed!r}."
    if not isinstance(grid_search, bool | np.bool_):
        yield f"grid_search must be True or False, not {grid_search!r}."
    if progress is not None and not callable(progress):
        yield f"progress must be a function, not {progress!r}."


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
