"""Forecast each furnace's emission factor, and say how far to trust the forecast."""

from glpea_core.forecasting.gaps import MAX_HORIZON
from glpea_core.forecasting.planning import SavingRange, apply_forecast, plant_errors, saving_range
from glpea_core.forecasting.request import forecast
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
