"""Carry a forecast, and the doubt about it, into a plant and its plans."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.forecasting.intervals import COVERAGE
from glpea_core.forecasting.record import listing, month_listing
from glpea_core.forecasting.result import Forecast
from glpea_core.forecasting.sampling import sample_errors
from glpea_core.model.checks import LARGEST, Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


class SavingRange(NamedTuple):
    """The 80% range of a CO2 saving in tonnes, and the chance that it is above zero."""

    low: float
    high: float
    chance: float


def apply_forecast(plant: Plant, factors: pd.DataFrame) -> tuple[Plant, list[str]]:
    """The plant with `factors` (months by furnaces), and sentences on what did not match."""
    factors = checked_factors(factors)
    matched = _on_plant(factors, plant)
    if np.isnan(matched).all():
        raise InputError(_nothing_matches(factors, plant))
    changed = plant.replace(factors=np.where(np.isnan(matched), plant.factors, matched))
    return changed, list(_mismatches(factors, plant))


def plant_errors(result: Forecast, plant: Plant) -> Array:
    """(S, I, M) samples of actual less forecast factor; zero where the forecast does not reach."""
    samples = sample_errors(result)
    rows = result.factors.index.get_indexer(_months(plant))
    columns = result.factors.columns.get_indexer(list(plant.names))
    return np.where((rows >= 0)[:, None] & (columns >= 0), samples[:, rows][:, :, columns], 0.0)


def saving_range(plan: Plan, baseline: Plan, errors: ArrayLike) -> SavingRange:
    """What `plan` may really save against `baseline`, given `plant_errors` of their factors."""
    errors, shape = np.asarray(errors, dtype=float), plan.plant.shape
    if not errors.size:
        raise InputError("There are no backtest errors from which to judge the saving.")
    if baseline.plant.shape != shape or errors.shape[1:] != shape or not np.isfinite(errors).all():
        raise InputError(f"Both plans and each sample of errors must be finite, of shape {shape}.")
    savings = ((plan.plant.factors + errors) * (baseline.tonnes - plan.tonnes)).sum(axis=(1, 2))
    low, high = np.quantile(savings, [0.5 - COVERAGE / 2, 0.5 + COVERAGE / 2])
    return SavingRange(float(low), float(high), float(np.mean(savings > 1e-9 * baseline.co2)))


def checked_factors(factors: object) -> pd.DataFrame:
    """A table that a manager may have edited, as positive numbers by month start and name."""
    if not isinstance(factors, pd.DataFrame) or factors.empty:
        raise InputError("The factors must be a table of months by furnaces.")
    months = pd.to_datetime(factors.index.astype(str).str[:7], errors="coerce", format="%Y-%m")
    if months.hasnans:
        raise InputError("The rows of the factors must be labelled with months, like 2027-03.")
    table = factors.set_axis(months).set_axis(factors.columns.astype(str).str.strip(), axis=1)
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    problems = [f"{month:%b %Y} is given twice." for month in months[months.duplicated()]]
    problems += [
        f"Furnace {name} is given twice." for name in table.columns[table.columns.duplicated()]
    ]
    problems += [
        f"The factor of furnace {table.columns[j]} in {months[i]:%b %Y} must be a number above 0, "
        f"not {'blank' if pd.isna(table.iat[i, j]) else table.iat[i, j]}."
        for i, j in np.argwhere(~((numbers > 0) & (numbers <= LARGEST)))
    ]
    if problems:
        raise InputError(problems)
    return numbers


def _months(plant: Plant) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(plant.months)


def _on_plant(factors: pd.DataFrame, plant: Plant) -> Array:
    return factors.reindex(index=_months(plant), columns=list(plant.names)).to_numpy()


def _mismatches(factors: pd.DataFrame, plant: Plant) -> Iterator[str]:
    months = _months(plant)
    if names := [name for name in plant.names if name not in factors]:
        yield f"The forecast has no furnace {listing(names)}. Those factors are kept."
    if len(missing := months.difference(factors.index)):
        yield f"The forecast does not cover {month_listing(missing)}. Those factors are kept."
    if names := [name for name in factors if name not in plant.names]:
        yield f"The plant has no furnace {listing(names)}. That forecast is not used."
    if len(spare := factors.index.difference(months)):
        yield f"The plant does not plan {month_listing(spare)}. That forecast is not used."


def _nothing_matches(factors: pd.DataFrame, plant: Plant) -> Iterator[str]:
    if not factors.columns.isin(plant.names).any():
        yield (
            f"No furnace matches: the forecast has {listing(list(factors))}, but the plant has "
            f"{listing(plant.names)}. Give them the same names."
        )
    if not factors.index.isin(_months(plant)).any():
        yield (
            f"No month matches: the forecast runs from {factors.index.min():%b %Y} to "
            f"{factors.index.max():%b %Y}, but the plant from {plant.month_labels[0]} to "
            f"{plant.month_labels[-1]}. Change the plant's first month, or the forecast's horizon."
        )
