"""Forecast each furnace's emission factor, and say how far to trust the forecast."""

from typing import Any

from glpea_core import forwards
from glpea_core.forecasting.gaps import MAX_HORIZON
from glpea_core.forecasting.planning import SavingRange, apply_forecast, plant_errors, saving_range
from glpea_core.forecasting.result import METHODS, Forecast, Step

__all__ = [
    "MAX_HORIZON",
    "METHODS",
    "Forecast",
    "SavingRange",
    "Step",
    "apply_forecast",
    "forecast",
    "plant_errors",
    "saving_range",
]


def __getattr__(name: str) -> Any:
    return forwards.attribute(__name__, name)
