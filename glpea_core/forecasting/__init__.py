"""Forecast each furnace's emission factor, and say how far to trust the forecast."""

from glpea_core.forecasting.forecaster import MAX_HORIZON, forecast
from glpea_core.forecasting.planning import SavingRange, apply_forecast, plant_errors, saving_range
from glpea_core.forecasting.result import METHODS, Forecast

__all__ = [
    "MAX_HORIZON",
    "METHODS",
    "Forecast",
    "SavingRange",
    "apply_forecast",
    "forecast",
    "plant_errors",
    "saving_range",
]
