"""Plan a silicon smelter's monthly output against CO2, cost and load balance."""

from typing import Any

from glpea_core import forwards
from glpea_core.algorithms import ALGORITHMS, optimize
from glpea_core.errors import InputError
from glpea_core.exact.choose import choose, improve, preset
from glpea_core.exact.replan import replan
from glpea_core.model.baseline import baseline_plan, business_as_usual
from glpea_core.model.emission_factors import estimate_factors
from glpea_core.model.generator import generate_plant
from glpea_core.model.new_plant import new_plant
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Plan
from glpea_core.model.rounding import whole_tonnes
from glpea_core.tracking import shocks
from glpea_core.tracking.rolling import roll
from glpea_core.tracking.variance import variance
from glpea_core.tracking.what_if import what_if

__all__ = [
    "ALGORITHMS",
    "Forecast",
    "Front",
    "InputError",
    "Plan",
    "Plant",
    "baseline_plan",
    "business_as_usual",
    "choose",
    "estimate_factors",
    "forecast",
    "generate_plant",
    "improve",
    "new_plant",
    "optimize",
    "preset",
    "read_actual",
    "read_history",
    "read_plan",
    "read_plant",
    "replan",
    "roll",
    "shocks",
    "variance",
    "what_if",
    "whole_tonnes",
    "write_plant",
]


def __getattr__(name: str) -> Any:
    return forwards.attribute(__name__, name)
