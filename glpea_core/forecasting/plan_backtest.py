"""The backtest of a plan: what plans made on past forecasts promised, and what they saved.

An optimiser favours the months that look cleanest, and so it also picks the forecast's errors.
Its promise is therefore too high on average, even if the forecast has no bias.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.exact.optimum import Problem
from glpea_core.forecasting.gaps import YEAR, fill, mean
from glpea_core.forecasting.planning import on_plant, tonnes_avoided
from glpea_core.forecasting.result import Forecast
from glpea_core.forecasting.sampling import by_origin
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff

LEAST_KNOWN = 0.75
"""The share of a plant's factors that a past year must give, to say anything of its plans."""


class PastYear(NamedTuple):
    """The factors as they were forecast before a year, and as they came. NaN where unknown."""

    start: str
    predicted: Array
    actual: Array


class PastSaving(NamedTuple):
    """Tonnes of CO2 below the baseline, by the forecast of the time and by the actual factors."""

    start: str
    promised: float
    realised: float


def held_out_years(result: Forecast) -> Iterator[PastYear]:
    """The backtest's whole years, counted back from today, each on the months of the forecast."""
    if result.backtest.empty:
        return
    predicted, actual = by_origin(result, "predicted"), by_origin(result, "actual")
    origins = result.backtest.loc[result.backtest["method"] == result.label, "origin"]
    leads = np.arange(len(result.factors)) % YEAR
    for n, origin in enumerate(sorted(origins.unique())):
        if (start := origin + pd.DateOffset(months=1)).month == result.factors.index[0].month:
            yield PastYear(f"{start:%Y-%m}", predicted[n, leads], actual[n, leads])


def past_years(result: Forecast, plant: Plant) -> list[PastYear]:
    """The backtest's years on the plant's months and furnaces, for `backtest_plan`."""
    return [
        PastYear(start, *on_plant(result, np.array(factors), plant, np.nan))
        for start, *factors in held_out_years(result)
    ]


def backtest_plan(plan: Plan, baseline: Plan, years: Iterable[PastYear]) -> tuple[PastSaving, ...]:
    """For each past year, choose a plan like `plan` on that year's forecast, and score it.

    Only a plan's CO2 depends on the factors. So its like is the plan of least CO2 that is no
    dearer, no later and no less even, whatever limits or weights chose it.
    """
    plant, savings = plan.plant, []
    for year in years:
        if not plant.shape == baseline.plant.shape == year.predicted.shape == year.actual.shape:
            raise InputError(
                message(
                    "Both plans and each past year must have the shape {shape}.",
                    shape=str(plant.shape),
                )
            )
        if is_informative(year):
            predicted, actual = (_filled(each, plant) for each in (year.predicted, year.actual))
            avoided = tonnes_avoided(_like(plan, plant.replace(factors=predicted)), baseline)
            promised, realised = (float((each * avoided).sum()) for each in (predicted, actual))
            savings.append(PastSaving(year.start, promised, realised))
    return tuple(savings)


def is_informative(year: PastYear) -> bool:
    return bool(np.isfinite(year.actual).mean() >= LEAST_KNOWN)


def _like(plan: Plan, plant: Plant) -> Plan:
    limits = {"cost": plan.cost, "spread": plan.spread, "late": plan.late}
    if plan.trade_off and "restarts" in plan.trade_off.limits:
        limits["restarts"] = plan.trade_off.limits["restarts"]
    known = [Plan(plant, plan.tonnes)] if plant.is_feasible(plan.tonnes) else []
    return Problem(plant, known=known).nearest(TradeOff({"co2": 1.0}, limits))


def _filled(factors: Array, plant: Plant) -> Array:
    """An unknown month is average for its furnace, and an unknown furnace is as in the plant."""
    return fill(fill(factors, mean(factors)), plant.factors)
