"""The errors of the forecast that a plant's factors came from."""

from typing import Any

import numpy as np
import pandas as pd

from glpea_core import Forecast, Plant
from glpea_core.forecasting import plant_errors
from glpea_core.model.checks import Array


def recorded(result: Forecast, plant: Plant) -> dict[str, Any] | None:
    """For the workspace, just after the forecast was put into `plant`."""
    errors = plant_errors(result, plant)
    if not errors.size:
        return None
    return {
        "months": list(plant.months),
        "names": list(plant.names),
        "factors": plant.factors.tolist(),
        "errors": errors.round(5).tolist(),
    }


def errors_for(doubt: dict[str, Any] | None, plant: Plant) -> Array | None:
    """(S, I, M) errors of the factors that are still the forecast's. None if no factor is."""
    if not doubt:
        return None
    rows = pd.Index(doubt["months"]).get_indexer(plant.months)
    factors, names = np.array(doubt["factors"])[rows], doubt["names"]
    # A renamed furnace is known by its factors.
    alike = (factors[:, None] == plant.factors[..., None]).sum(axis=0).argmax(axis=1)
    columns = [names.index(n) if n in names else j for n, j in zip(plant.names, alike, strict=True)]
    same = (rows >= 0)[:, None] & (factors[:, columns] == plant.factors)
    errors = np.array(doubt["errors"])[:, rows][:, :, columns] * same
    return errors if errors.any() else None
