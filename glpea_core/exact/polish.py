"""Remove a solver's last error, so that its plan is feasible to the last digit."""

import numpy as np

from glpea_core.errors import SolverError
from glpea_core.exact.objectives import tonnes_unit
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant


def polish(plant: Plant, tonnes: Array, lower: Array, upper: Array) -> Array:
    """Meet the bounds, due dates and limits that are nearly met."""
    near = 1e-8 * tonnes_unit(plant)
    tonnes = np.where(tonnes - lower < near, lower, tonnes)
    tonnes = np.where(upper - tonnes < near, upper, tonnes)
    room = np.minimum(tonnes - lower, upper - tonnes)

    # Months between two due dates, or full yards, must make just what lies between those.
    backlog = plant.backlog(tonnes)
    missing = np.where(backlog + plant.most_stock < 10 * near, backlog + plant.most_stock, backlog)
    missing[-1] = plant.total - tonnes.sum()
    met = np.abs(missing) < 10 * near
    met[-1] = True
    stretch = met.cumsum() - met
    # A month at its power limit moves for that alone.
    spare = plant.most_power - tonnes @ plant.power_use
    full = spare < 10 * near * plant.power_use.max()
    rates = np.where(full, spare / np.maximum(room @ plant.power_use, near), 0).clip(-1, 1)
    moved = rates * room.sum(axis=1)
    missing = np.diff(missing[met], prepend=0) - np.bincount(stretch, moved)
    whole_room = np.maximum(np.bincount(stretch, room.sum(axis=1) * ~full), near)
    rates = np.where(full, rates, np.clip(missing / whole_room, -1, 1)[stretch])
    tonnes = tonnes + room * rates[:, None]

    excess = tonnes.sum() - plant.total
    for way in (room * ~full[:, None], tonnes - lower if excess > 0 else upper - tonnes):
        if way.sum() > 2 * abs(excess):
            break
    tonnes = np.clip(tonnes - excess * way / (way.sum() or 1), lower, upper)
    return tonnes if plant.is_feasible(tonnes) else _nearest_feasible(plant, tonnes, lower, upper)


def _nearest_feasible(plant: Plant, tonnes: Array, lower: Array, upper: Array) -> Array:
    model = plant.formulation.making(plant.total, plant.total)
    model.fix(upper > 0)
    model.lower[model.tonnes], model.upper[model.tonnes] = lower / model.unit, upper / model.unit
    model.measure_from(tonnes)
    values = model.minimise((1, model.objectives["distance"][0][1])).values
    if values is None:
        raise SolverError(message("These stops allow no plan."))
    return np.clip(model.plan(values), lower, upper)
