"""Carry a forecast and its errors into a plant and its plans."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.forecasting.intervals import COVERAGE
from glpea_core.forecasting.panel import furnace_listing, label_of
from glpea_core.forecasting.result import Forecast
from glpea_core.forecasting.sampling import sample_errors
from glpea_core.messages import Message, message
from glpea_core.model.checks import LARGEST, Array
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_range
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


class SavingRange(NamedTuple):
    """The 80% range of a CO2 saving in tonnes, and the chance that it is above zero."""

    low: float
    high: float
    chance: float


def with_factors(draft: Mapping[str, Any], factors: pd.DataFrame) -> dict[str, Any]:
    """A plant's arguments with `checked_factors`, matched by calendar month and furnace name.

    A month's factors are no longer assumed once every furnace has one of these.
    """
    months, names = month_range(draft["start"], len(draft["demand"])), draft["names"]
    matched = factors.reindex(index=pd.DatetimeIndex(months), columns=list(names)).to_numpy()
    missing = np.isnan(matched)
    if missing.all():
        raise InputError(_nothing_matches(factors, pd.DatetimeIndex(months), names))
    assumed = dict(draft.get("assumed") or {})
    covered = {month for month, gaps in zip(months, missing, strict=True) if not gaps.any()}
    if left := [month for month in assumed.pop("factors", ()) if month not in covered]:
        assumed["factors"] = left
    merged = np.where(missing, np.array(draft["factors"], object), matched.astype(object))
    changed = {**draft, "factors": merged.tolist(), "assumed": assumed}
    if not assumed:
        del changed["assumed"]
    return changed


def on_plant(result: Forecast, values: Array, plant: Plant, elsewhere: ArrayLike) -> Array:
    """`values` (..., horizon, furnaces) of a forecast, as (..., I, M) of a plant."""
    rows = result.factors.index.get_indexer(pd.DatetimeIndex(plant.months))
    columns = result.factors.columns.get_indexer(list(plant.names))
    reached = (rows >= 0)[:, None] & (columns >= 0)
    return np.where(reached, values[..., rows[:, None], columns], elsewhere)


def plant_errors(result: Forecast, plant: Plant) -> Array:
    """(S, I, M) samples of actual less forecast factor; zero where the forecast does not reach."""
    return on_plant(result, sample_errors(result), plant, 0.0)


def tonnes_avoided(plan: Plan, baseline: Plan) -> Array:
    """(I, M) the baseline's tonnes less the plan's, once the baseline makes the plan's total."""
    return baseline.tonnes * (plan.tonnes.sum() / (baseline.tonnes.sum() or 1)) - plan.tonnes


def saving_range(plan: Plan, baseline: Plan, errors: ArrayLike) -> SavingRange:
    """What `plan` may really save against `baseline`, given `plant_errors` of their factors."""
    errors, shape = np.asarray(errors, dtype=float), plan.plant.shape
    if not errors.size:
        raise InputError(message("There are no backtest errors from which to judge the saving."))
    if baseline.plant.shape != shape or errors.shape[1:] != shape or not np.isfinite(errors).all():
        raise InputError(
            message(
                "Both plans and each sample of errors must be finite, of shape {shape}.",
                shape=str(shape),
            )
        )
    savings = ((plan.plant.factors + errors) * tonnes_avoided(plan, baseline)).sum(axis=(1, 2))
    low, high = np.quantile(savings, [0.5 - COVERAGE / 2, 0.5 + COVERAGE / 2])
    return SavingRange(float(low), float(high), float(np.mean(savings > 1e-9 * baseline.co2)))


def checked_factors(factors: object) -> pd.DataFrame:
    """A table that a manager may have edited, as positive numbers by month start and name."""
    if not isinstance(factors, pd.DataFrame) or factors.empty:
        raise InputError(message("The factors must be a table of months by furnaces."))
    months = pd.to_datetime(factors.index.astype(str).str[:7], errors="coerce", format="%Y-%m")
    if months.hasnans:
        raise InputError(
            message("The rows of the factors must be labelled with months, like 2027-03.")
        )
    table = factors.set_axis(months).set_axis(factors.columns.astype(str).str.strip(), axis=1)
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    problems = [
        message("{month} is given twice.", month=label_of(month))
        for month in months[months.duplicated()]
    ]
    problems += [
        message("Furnace {furnace} is given twice.", furnace=furnace_name(name))
        for name in table.columns[table.columns.duplicated()]
    ]
    problems += [
        not_a_factor(table.columns[j], months[i], table.iat[i, j])
        for i, j in np.argwhere(~((numbers > 0) & (numbers <= LARGEST)))
    ]
    if problems:
        raise InputError(problems)
    return numbers


def not_a_factor(name: str, month: pd.Timestamp, value: Any) -> Message:
    place = {"furnace": furnace_name(name), "month": label_of(month)}
    if pd.isna(value):
        return message("The factor of furnace {furnace} in {month} is blank.", **place)
    if isinstance(value, Real) and float(value) > LARGEST:
        return message("The factor of furnace {furnace} in {month} is too large.", **place)
    return message(
        "The factor of furnace {furnace} in {month} must be a number above 0, not {value}.",
        **place,
        value=str(value),
    )


def _nothing_matches(
    factors: pd.DataFrame, months: pd.DatetimeIndex, names: Sequence[str]
) -> Iterator[str]:
    if not factors.columns.isin(names).any():
        yield message(
            "No furnace matches: the forecast has {forecast}, but the plant has {plant}. "
            "Give them the same names.",
            forecast=furnace_listing(factors.columns),
            plant=furnace_listing(names),
        )
    if not factors.index.isin(months).any():
        yield message(
            "No month matches: the forecast runs from {first} to {last}, but the plant from "
            "{start} to {end}. Change the plant's first month, or the forecast's horizon.",
            first=label_of(factors.index.min()),
            last=label_of(factors.index.max()),
            start=label_of(months[0]),
            end=label_of(months[-1]),
        )
