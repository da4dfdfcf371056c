"""A plan against the plant's rules: the rows that it breaks, and the lateness that none avoids."""

from collections.abc import Iterator

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import TOLERANCE, Array, figure_name
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import exactly, furnace_name, round_down, round_up, tonnes
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


def violations(plan: Plan) -> list[str]:
    """One sentence for each rule that the plan breaks. A wrong total comes last."""
    plant, model = plan.plant, plan.plant.formulation
    rows = model.broken(plan.tonnes, plant.total)
    broken = {name: rows[block.rows] for name, block in model.blocks.items()}
    found = [_output(plan, i, j) for i, j in np.argwhere(broken["floor"] | broken["ceiling"])]
    short = plant.short_stops(plan.tonnes)
    found += [
        message(
            "Furnace {furnace} restarts in {month}, after only {months} of the {shortest} months "
            "that a stop must last.",
            furnace=furnace_name(plant.names[j]),
            month=plant.month_labels[i],
            months=short[i, j],
            shortest=plant.min_stop[j],
        )
        for i, j in np.argwhere(broken["min_down_time"].T & (short > 0))
    ]
    sums = model.activity(model.values(plan.tonnes, plant.total))
    for name in model.limits:
        block = model.blocks[name]
        for index in map(tuple, np.argwhere(broken[name])):
            found.append(_limit(plant, name, index, sums[block.rows[index]] * block.unit))
    if broken["total"]:
        found.append(_total(plan))
    return [sentence for sentence in found if sentence]


def _output(plan: Plan, i: int, j: int) -> str:
    plant, made = plan.plant, plan.tonnes[i, j]
    least = (plant.floor if made > 0 else plant.lower)[i, j]
    if least <= made <= plant.upper[i, j]:  # Within its bounds, and more than the whole total.
        return ""
    over = made > plant.upper[i, j]
    bound = plant.upper[i, j] if over else least
    if not plant.is_future[i]:
        rule, shown = message("its actual output"), bound
    elif not np.isnan(plant.locked[i, j]):
        rule, shown = message("its locked output"), bound
    elif not over:
        rule, shown = message("its minimum"), round_up(bound)
    elif bound < plant.available[i, j]:
        rule, shown = message("what its unfinished stop allows"), bound
    else:
        rule, shown = message("its capacity after maintenance"), round_down(bound)
    places = {
        "furnace": furnace_name(plant.names[j]),
        "made": tonnes(made, made - bound),
        "month": plant.month_labels[i],
        "off": tonnes(abs(made - bound)),
        "rule": rule,
        "bound": exactly(shown),
    }
    if over:
        return message(
            "Furnace {furnace} makes {made} in {month}: {off} above {rule}, {bound} t.", **places
        )
    return message(
        "Furnace {furnace} makes {made} in {month}: {off} below {rule}, {bound} t.", **places
    )


def _limit(plant: Plant, name: str, index: tuple[int, ...], amount: float) -> str:
    field = FIELDS[name]
    limit = np.asarray(getattr(plant, name))[index[: len(field.axes)]]
    places = {"amount": exactly(round_up(amount)), "limit": exactly(limit)}
    if name in ("power_limit", "max_stock"):
        places |= {"month": plant.month_labels[index[0]], "off": exactly(round_up(amount - limit))}
    if name == "power_limit":
        return message(
            "The plan uses {amount} MWh in {month}: {off} MWh above the power limit, {limit} MWh.",
            **places,
        )
    if name == "max_stock":
        return message(
            "The plan holds {amount} t in {month}: {off} t above the stock limit, {limit} t.",
            **places,
        )
    figure = figure_name(field, *plant.place(field, index))
    return message("“{figure}” is {limit}, but the plan has {amount}.", figure=figure, **places)


def _total(plan: Plan) -> str:
    plant, made = plan.plant, plan.tonnes.sum()
    excess = made - plant.total
    total = message("the needed {amount}", amount=tonnes(plant.total, excess))
    if plant.total == plant.demand.sum():
        total = message("the demand of {amount}", amount=tonnes(plant.total, excess))
    places = {"made": tonnes(made, excess), "off": tonnes(abs(excess)), "total": total}
    if excess > 0:
        return message("The plan makes {made} in all: {off} more than {total}.", **places)
    return message("The plan makes {made} in all: {off} less than {total}.", **places)


def cautions(plant: Plant) -> list[str]:
    """What is allowed in a plant, and may not be meant."""
    return list(_cautions(plant))


def _cautions(plant: Plant) -> Iterator[str]:
    least = plant.min_load * (1 - plant.maintenance / plant.days[:, None])
    low = plant.is_future[:, None] & (plant.locked < least * (1 - TOLERANCE))
    for i, j in np.argwhere(low & ((plant.locked > 0) | ~plant.can_stop)):
        yield message(
            "Furnace {furnace} is locked at {locked} t in {month}, below its minimum load of "
            "{least} t. The lock is kept.",
            furnace=furnace_name(plant.names[j]),
            locked=exactly(plant.locked[i, j]),
            month=plant.month_labels[i],
            least=exactly(round_up(least[i, j])),
        )
    if not plant.power_use.any() and (plant.power_price.any() or (plant.power_limit >= 0).any()):
        yield message(
            "Power prices and limits have no effect until the furnaces' power use is set."
        )
    if (plant.max_restarts is not None or plant.min_running.any()) and not plant.min_load.all():
        yield message(
            "A furnace without a minimum load counts as running on the least output, so the "
            "limits on stops hardly bind it."
        )


def unavoidable_backlog(plant: Plant) -> Array:
    """(I,) tonnes that are late in every plan. Any more is the price of a trade-off.

    Where furnaces can stop, minimum loads may make a little more unavoidable than this.
    """
    if plant.formulation.limits:
        model = plant.formulation.making(plant.total, plant.total)
        model.integer[:] = False
        values = model.minimise((1, model.owed)).values
        late = plant.backlog(plant.upper) if values is None else values[model.owed] * model.unit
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
