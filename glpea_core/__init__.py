"""Plan a silicon smelter's monthly output against CO2, late delivery and load balance."""

from glpea_core.algorithms import ALGORITHMS, optimize
from glpea_core.errors import InputError
from glpea_core.exact.choose import choose, improve, preset
from glpea_core.model.baseline import business_as_usual
from glpea_core.model.generator import generate_plant
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Plan

__all__ = [
    "ALGORITHMS",
    "Front",
    "InputError",
    "Plan",
    "Plant",
    "business_as_usual",
    "choose",
    "generate_plant",
    "improve",
    "optimize",
    "preset",
]
