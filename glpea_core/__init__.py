"""Plan a silicon smelter's monthly output against CO2, cost and load balance."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from glpea_core.algorithms import ALGORITHMS, optimize
from glpea_core.errors import InputError
from glpea_core.exact.choose import choose, improve, preset
from glpea_core.files.history import read_history
from glpea_core.files.plans import read_actual, read_plan
from glpea_core.files.workbook import read_plant, write_plant
from glpea_core.model.baseline import business_as_usual
from glpea_core.model.generator import generate_plant
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Plan
from glpea_core.model.rounding import whole_tonnes

if TYPE_CHECKING:
    from glpea_core.forecasting import Forecast, forecast

__all__ = [
    "ALGORITHMS",
    "Forecast",
    "Front",
    "InputError",
    "Plan",
    "Plant",
    "business_as_usual",
    "choose",
    "forecast",
    "generate_plant",
    "improve",
    "optimize",
    "preset",
    "read_actual",
    "read_history",
    "read_plan",
    "read_plant",
    "whole_tonnes",
    "write_plant",
]


def __getattr__(name: str) -> Any:
    """Forecasting brings in pandas, which would double the start-up time of a search."""
    if name in ("Forecast", "forecast"):
        return getattr(import_module("glpea_core.forecasting"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
