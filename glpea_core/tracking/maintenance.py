"""Tell routine maintenance from overhauls."""

import numpy as np

from glpea_core.model.checks import Array, Mask
from glpea_core.model.plant import Plant

_ROUTINE_DAYS = 3, 7
"""Up to the first is routine. So is up to the second, on a furnace that has it most months."""


def overhauls(plant: Plant) -> Mask:
    """(I, M) where a furnace is out of service for longer than its routine."""
    usual = np.quantile(plant.maintenance, 0.5, axis=0, method="lower")
    return plant.maintenance > np.clip(usual, *_ROUTINE_DAYS)


def routine_maintenance(plant: Plant) -> Array:
    """(I, M) days, with the furnace's usual routine in the place of each overhaul."""
    is_overhaul = overhauls(plant)
    usual = np.ma.median(np.ma.masked_array(plant.maintenance, is_overhaul), axis=0).filled(0)
    return np.where(is_overhaul, usual, plant.maintenance)
