"""The least and most that each cell can make."""

import numpy as np

from glpea_core.model.checks import Array


def bounds(
    capacity: Array, days: Array, maintenance: Array, min_load: Array, locked: Array, actual: Array
) -> tuple[Array, Array, Array]:
    """Each cell's capacity after maintenance, and the least and most it makes while it runs."""
    in_service = 1 - maintenance / days[:, None]
    available = capacity * in_service
    free = np.isnan(locked)
    floor = np.where(free, min_load * in_service, locked)
    upper = np.where(free, available, locked)
    floor[: len(actual)] = upper[: len(actual)] = actual
    return available, floor, upper
