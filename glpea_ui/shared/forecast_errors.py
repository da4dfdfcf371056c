"""The errors of the forecast that a plant's factors came from: the workspace's part `doubt`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from glpea_core import Forecast, Plan, Plant
from glpea_core.forecasting import backtest_plan
from glpea_core.forecasting.plan_backtest import PastYear, held_out_years, is_informative
from glpea_core.forecasting.sampling import sample_errors
from glpea_core.model.checks import Array
from glpea_ui.background import solves
from glpea_ui.background.pool import Call

PART = "doubt"
_UNKNOWN = 0.0
"""Stands for NaN among a past year's factors, which JSON cannot hold."""


def recorded(
    result: Forecast, factors: pd.DataFrame, months: Sequence[str], names: Sequence[str]
) -> dict[str, Any] | None:
    """For a plant of these months and furnaces, which took `factors` from `result`."""
    if not (errors := sample_errors(result)).size:
        return None
    rows, columns = factors.index.isin(pd.DatetimeIndex(months)), factors.columns.isin(names)

    def saved(values: Array) -> list[Any]:
        return np.nan_to_num(values[..., rows, :][..., columns], nan=_UNKNOWN).round(5).tolist()

    return {
        "months": factors.index[rows].strftime("%Y-%m").tolist(),
        "names": factors.columns[columns].tolist(),
        "factors": factors.loc[rows, columns].to_numpy().tolist(),
        "errors": saved(errors),
        "years": [
            {"start": start, "predicted": saved(predicted), "actual": saved(actual)}
            for start, predicted, actual in held_out_years(result)
        ],
    }


def errors_for(saved: Mapping[str, Any] | None, plant: Plant) -> Array | None:
    """(S, I, M) errors of the factors that are still the forecast's. None if no factor is."""
    if not saved:
        return None
    errors = _on_plant(saved, saved["errors"], plant, 0.0)
    return errors if errors.any() else None


def backtest_call(saved: Mapping[str, Any] | None, plan: Plan, baseline: Plan) -> Call | None:
    """Gives `backtest_plan`'s savings. None unless the solver chose the plan on a forecast."""
    if not saved or plan.gap is None:
        return None
    years = []
    for year in saved.get("years", ()):  # Release 1.1 saved none.
        factors = _on_plant(saved, [year["predicted"], year["actual"]], plan.plant, _UNKNOWN)
        years.append(PastYear(year["start"], *np.where(factors.min(axis=0) > 0, factors, np.nan)))
    if not any(map(is_informative, years)):
        return None
    call = solves.call(backtest_plan, plan, baseline, years)
    content = tuple(year.predicted.tobytes() + year.actual.tobytes() for year in years)
    return call._replace(key=(solves.call(backtest_plan, plan, baseline).key, content))


def _on_plant(saved: Mapping[str, Any], values: ArrayLike, plant: Plant, elsewhere: float) -> Array:
    """Saved `values` as (..., I, M), in the cells whose factor is still the forecast's."""
    rows = pd.Index(saved["months"]).get_indexer(plant.months)
    factors, names = np.array(saved["factors"])[rows], saved["names"]
    # A renamed furnace is known by its factors.
    alike = (factors[:, None] == plant.factors[..., None]).sum(axis=0).argmax(axis=1)
    columns = [names.index(n) if n in names else j for n, j in zip(plant.names, alike, strict=True)]
    same = (rows >= 0)[:, None] & (factors[:, columns] == plant.factors)
    return np.where(same, np.array(values)[..., rows[:, None], columns], elsewhere)
