"""Forecast each furnace's emission factor, and say how far to trust the forecast."""

from typing import Any

from glpea_core import forwards
from glpea_core.forecasting.gaps import MAX_HORIZON
from glpea_core.forecasting.plan_backtest import PastSaving, backtest_plan, past_years
from glpea_core.forecasting.planning import SavingRange, plant_errors, saving_range
from glpea_core.forecasting.result import METHODS, ChangePoint, Forecast

Step = ChangePoint
"""Its name in release 1.1."""

__all__ = [
    "MAX_HORIZON",
    "METHODS",
    "ChangePoint",
    "Forecast",
    "PastSaving",
    "SavingRange",
    "Step",
    "apply_forecast",
    "backtest_plan",
    "forecast",
    "past_years",
    "plant_errors",
    "saving_range",
]


def __getattr__(name: str) -> Any:
    return forwards.attribute(__name__, name)
