"""A plan against the plant's rules: what it breaks, where it is at a limit, and why it is late."""

from collections.abc import Iterator

import numpy as np

from glpea_core.model.checks import TOLERANCE, Array, Mask
from glpea_core.model.formatting import exactly, round_down, round_up, tonnes
from glpea_core.model.formulation import Constraints
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


def violations(plan: Plan) -> list[str]:
    """One sentence for each rule that the plan breaks. A wrong total comes last."""
    plant, made = plan.plant, plan.tonnes
    months, slack = plant.month_labels, TOLERANCE * plant.total
    found = list(_broken_bounds(plan))
    short = plant.short_stops(made)
    found += [
        f"Furnace {plant.names[j]} restarts in {months[i]}, after only {short[i, j]} of the "
        f"{plant.min_stop[j]} months that a stop must last."
        for i, j in np.argwhere(short)
    ]
    for verb, amounts, limits, unit, rule, room in (
        ("uses", plan.power, plant.most_power, "MWh", "power", slack * plant.power_use.max()),
        (
            "holds",
            plan.stock,
            plant.most_stock,
            "t",
            "stock",
            slack + TOLERANCE * plant.opening_stock,
        ),
    ):
        found += [
            f"The plan {verb} {exactly(round_up(amounts[i]))} {unit} in {months[i]}: "
            f"{exactly(round_up(amounts[i] - limits[i]))} {unit} above the {rule} limit, "
            f"{exactly(limits[i])} {unit}."
            for i in np.flatnonzero(amounts > limits + room)
        ]
    if abs(excess := made.sum() - plant.total) > slack:
        goal = "the demand of" if plant.total == plant.demand.sum() else "the needed"
        found.append(
            f"The plan makes {tonnes(made.sum(), excess)} in all: {tonnes(abs(excess))} "
            f"{'more' if excess > 0 else 'less'} than {goal} {tonnes(plant.total, excess)}."
        )
    return found


def _broken_bounds(plan: Plan) -> Iterator[str]:
    plant, made = plan.plant, plan.tonnes
    slack, least = TOLERANCE * plant.total, np.where(made > 0, plant.floor, plant.lower)
    for i, j in np.argwhere((made > plant.upper + slack) | (made < least - slack)):
        over = made[i, j] > plant.upper[i, j]
        bound = (plant.upper if over else least)[i, j]
        if not plant.is_future[i]:
            rule, shown = "its actual output", bound
        elif not np.isnan(plant.locked[i, j]):
            rule, shown = "its locked output", bound
        elif not over:
            rule, shown = "its minimum", round_up(bound)
        elif bound < plant.available[i, j]:
            rule, shown = "what its unfinished stop allows", bound
        else:
            rule, shown = "its capacity after maintenance", round_down(bound)
        off = abs(made[i, j] - bound)
        yield (
            f"Furnace {plant.names[j]} makes {tonnes(made[i, j], off)} in {plant.month_labels[i]}: "
            f"{tonnes(off)} {'above' if over else 'below'} {rule}, "
            f"{exactly(shown)} t."
        )


def cautions(plant: Plant) -> list[str]:
    """What is allowed in a plant, and may not be meant."""
    least = plant.min_load * (1 - plant.maintenance / plant.days[:, None])
    low = plant.is_future[:, None] & (plant.locked < least * (1 - TOLERANCE))
    found = [
        f"Furnace {plant.names[j]} is locked at {exactly(plant.locked[i, j])} t in "
        f"{plant.month_labels[i]}, below its minimum load of {exactly(round_up(least[i, j]))} t. "
        "The lock is kept."
        for i, j in np.argwhere(low & ((plant.locked > 0) | ~plant.can_stop))
    ]
    if not plant.power_use.any() and (plant.power_price.any() or (plant.power_limit >= 0).any()):
        found.append("Power prices and limits have no effect until the furnaces' power use is set.")
    return found


def at_limit(plan: Plan) -> Mask:
    """(I, M) the furnace-months that are free to plan and run flat out."""
    plant = plan.plant
    return (plant.upper > plant.lower) & (plan.tonnes >= plant.upper * (1 - 1e-6))


def unavoidable_backlog(plant: Plant) -> Array:
    """(I,) tonnes that are late in every plan. Any more is the price of a trade-off.

    Where furnaces can stop, minimum loads may make a little more unavoidable than this.
    """
    if plant.has_limits:
        program = Constraints(plant)
        program.whole[:] = False
        program.make(plant.total, plant.total)
        values = program.minimise((1, program.owed)).values
        late = (
            plant.backlog(plant.feasible_plan)
            if values is None
            else values[program.owed] * program.unit
        )
    else:
        still_to_make = plant.lower.sum() - plant.lower.sum(axis=1).cumsum()
        most = np.minimum(plant.upper.sum(axis=1).cumsum(), plant.total - still_to_make)
        late = plant.demand.cumsum() - plant.opening_stock - most
    return np.where(late > TOLERANCE * plant.total, late, 0)


def shortfall_by_month(plant: Plant) -> Array:
    """(I,) the part of each month's demand that no plan has delivered by the last month's end.

    Orders are served in turn, so these are the last ones. The rest of a shortfall is missing from
    the closing stock. `unavoidable_backlog` has what comes late before that.
    """
    delivered = plant.opening_stock + plant.total
    unserved = np.clip(plant.demand.cumsum() - delivered, 0, plant.demand)
    return np.where(unserved > TOLERANCE * delivered, unserved, 0)
