"""A plan against the plant's rules: what it breaks, where it is at a limit, and why it is late."""

import numpy as np
from numpy.typing import NDArray

from glpea_core.model.checks import TOLERANCE, Array, tonnes
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


def broken_rules(plan: Plan) -> list[str]:
    """One sentence for each bound that the plan breaks, and one if it misses the total."""
    plant, made = plan.plant, plan.tonnes
    slack = TOLERANCE * plant.total
    found = []
    for i, j in np.argwhere((made > plant.upper + slack) | (made < plant.lower - slack)):
        over = made[i, j] > plant.upper[i, j]
        bound = (plant.upper if over else plant.lower)[i, j]
        if i < len(plant.actual):
            rule = "its actual output"
        elif not np.isnan(plant.locked[i, j]):
            rule = "its locked output"
        else:
            rule = "its capacity after maintenance" if over else "its minimum"
        found.append(
            f"Furnace {plant.names[j]} makes {tonnes(made[i, j])} in {plant.month_labels[i]}: "
            f"{tonnes(abs(made[i, j] - bound))} {'above' if over else 'below'} {rule}, "
            f"{tonnes(bound)}."
        )
    if abs(excess := made.sum() - plant.total) > slack:
        found.append(
            f"The plan makes {tonnes(made.sum())} in all: {tonnes(abs(excess))} "
            f"{'more' if excess > 0 else 'less'} than the demand of {tonnes(plant.total)}."
        )
    return found


def at_limit(plan: Plan) -> NDArray[np.bool_]:
    """(I, M) the furnace-months that are free to plan and run flat out."""
    plant = plan.plant
    return (plant.upper > plant.lower) & (plan.tonnes >= plant.upper * (1 - 1e-6))


def unavoidable_backlog(plant: Plant) -> Array:
    """(I,) tonnes that are late in every plan. Any more is the price of a trade-off."""
    still_to_make = plant.lower.sum() - plant.lower.sum(axis=1).cumsum()
    most = np.minimum(plant.upper.sum(axis=1).cumsum(), plant.total - still_to_make)
    late = plant.demand.cumsum() - most
    return np.where(late > TOLERANCE * plant.total, late, 0)
