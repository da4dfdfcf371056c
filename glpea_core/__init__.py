"""Plan a silicon smelter's monthly output against CO2, late delivery and load balance."""

from glpea_core.errors import InputError
from glpea_core.model.plant import Plant

__all__ = ["InputError", "Plant"]
