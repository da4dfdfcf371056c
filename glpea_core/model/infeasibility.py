"""Whether a plant has a feasible plan. If not: which rules conflict, and the least that mends it.

Every figure in a remedy is rounded the safe way, so that it works when it is typed in.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.checks import TOLERANCE, Array
from glpea_core.model.formatting import exactly, listed, round_down, round_up, tonnes
from glpea_core.model.formulation import Constraints

if TYPE_CHECKING:
    from glpea_core.model.plant import Plant


def resolve(plant: Plant) -> tuple[float, Array]:
    """The tonnes that every plan makes, and one feasible plan. Raises if there is none."""
    problems = list(_locks(plant))
    if problems and (plant.has_stops or plant.has_limits):
        raise InputError(problems)
    problems += [*_power(plant), *_stock(plant)]
    noise = TOLERANCE * max(plant.wanted, 0) + 1e-14 * plant.opening_stock
    rules = _Rules(plant)
    nearest = plant.lower if plant.lower.sum() >= plant.wanted - noise else rules.most(plant.wanted)
    missing = plant.wanted - nearest.sum()
    if abs(missing) > noise and not plant.allow_shortfall:
        problems.append(_too_little(rules, missing) if missing > 0 else _too_much(rules, -missing))
    if problems:
        raise InputError(problems)
    exact = abs(missing) <= TOLERANCE * max(plant.wanted, 0) and plant.wanted >= 0
    return plant.wanted if exact else float(nearest.sum()), nearest


class _Rules:
    """What the plant can make, once the limits leave room for the output that it cannot avoid.

    Making the least in every cell breaks no rule but the limits, so all else can be built on it.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.simple = not (plant.has_stops or plant.has_limits)

    def program(self) -> Constraints:
        plant, program = self.plant, Constraints(self.plant)
        power = np.maximum(plant.lower @ plant.power_use - plant.most_power, 0) / program.power_unit
        stock = max(0, (-plant.backlog(plant.lower) - plant.most_stock).max()) / program.unit
        for slack, least in ((program.more_power, power), (program.more_stock, stock)):
            program.lower[slack] = program.upper[slack] = least
        return program

    def most(self, ceiling: float) -> Array:
        """The plan that makes the most, up to `ceiling`."""
        lower, upper = self.plant.lower, self.plant.upper
        if self.simple:
            part = (ceiling - lower.sum()) / ((upper - lower).sum() or 1)
            return np.minimum(lower + max(part, 0) * (upper - lower), upper)
        program, values = self.program(), None
        if ceiling <= upper.sum():  # Any plan of that size will do, and one is soon found.
            program.make(ceiling, ceiling)
            values = program.solve((0, program.total), nodes=20)
        if values is None:
            program.make(0, ceiling)
            values = program.solve((-1, program.total), mip_abs_gap=1e-10)
        return lower if values is None else program.plan(values)

    def can_make(self, total: float) -> bool:
        slack = TOLERANCE * abs(total) / 2
        return total >= self.plant.lower.sum() - slack and self.most(total).sum() >= total - slack


def _locks(plant: Plant) -> Iterator[str]:
    months, names, locked = plant.month_labels, plant.names, plant.locked
    for i, j in np.argwhere(
        plant.is_future[:, None] & (locked > plant.available * (1 + TOLERANCE))
    ):
        yield (
            f"Locked output of furnace {names[j]} in {months[i]} is {exactly(locked[i, j])} t, "
            f"but it can make only {exactly(round_down(plant.available[i, j]))} t then."
        )
    short = plant.short_stops(plant.lower)
    for i, j in np.argwhere(short):
        yield (
            f"Furnace {names[j]} is locked at {exactly(locked[i, j])} t in {months[i]}, so its "
            f"stop before that lasts only {short[i, j]} of the {plant.min_stop[j]} months that a "
            f"stop must last. Release a lock, or set its shortest stop to {short[i, j]}."
        )


def _power(plant: Plant) -> Iterator[str]:
    needed = plant.lower @ plant.power_use
    for i in np.flatnonzero(needed > plant.most_power * (1 + TOLERANCE / 2)):
        least, limit = plant.lower[i].sum(), plant.most_power[i]
        who = (
            "the furnaces that cannot stop" + " or are locked" * (plant.locked[i] > 0).any().item()
        )
        yield (
            f"The power limit of {plant.month_labels[i]} allows "
            f"{tonnes(round_down(least * limit / needed[i]))}, and {who} need "
            f"{tonnes(round_up(least))}. Raise it from {exactly(limit)} to "
            f"{exactly(round_up(needed[i]))} MWh, or let a furnace stop."
        )


def _stock(plant: Plant) -> Iterator[str]:
    stock = -plant.backlog(plant.lower)
    over = stock - plant.most_stock
    if not plant.allow_shortfall:  # Too much at the very end is a matter of the total.
        over[-1] = 0
    if over.max() > TOLERANCE / 2 * (plant.lower.sum() + plant.opening_stock):
        i = over.argmax()
        after = "After the actual output, the" if len(plant.actual) else "The"
        yield (
            f"The yard holds {exactly(plant.most_stock[i])} t. {after} least that the furnaces "
            f"can make leaves {tonnes(round_up(stock[i]))} there at the end of "
            f"{plant.month_labels[i]}. Raise the stock limit to {exactly(round_up(stock[i]))} t, "
            "or let a furnace stop."
        )


def _orders(plant: Plant, difference: float) -> str:
    wanted = tonnes(plant.wanted, difference)
    if plant.opening_stock == plant.closing_stock:
        return f"Demand totals {wanted}"
    return f"Demand, less the opening stock and with the closing stock, is {wanted}"


def _past(plant: Plant) -> str:
    over, months = len(plant.actual), plant.month_labels
    if not over:
        return ""
    span = " to ".join(dict.fromkeys([months[0], months[over - 1]]))
    return (
        f" The actual output of {span} was {tonnes(plant.actual.sum())}, against a demand of "
        f"{tonnes(plant.demand[:over].sum())}."
    )


def _too_much(rules: _Rules, excess: float) -> str:
    plant = rules.plant
    more = round_up(excess, lambda typed: rules.can_make(plant.wanted + typed))
    return (
        f"{_orders(plant, more)}, but minimum loads, locked and actual output make at least "
        f"{tonnes(plant.wanted + more, more)}: {exactly(more)} t too much.{_past(plant)} "
        f"Raise demand by {exactly(more)} t, or lower them."
    )


def _too_little(rules: _Rules, missing: float) -> str:
    plant = rules.plant
    cut = round_up(missing, lambda typed: rules.can_make(plant.wanted - typed))
    less, demand = exactly(cut), plant.demand.sum()
    if cut > demand:
        remedy = f"Lower demand by {exactly(demand)} t and the closing stock by "
        remedy += f"{exactly(round(cut - demand, 9))} t"
    elif plant.max_stock is None:
        remedy = f"Lower demand by {less} t"
    else:  # Less demand in an early month could overfill the yard.
        remedy = f"Lower demand by {less} t, from the last month backwards"
    others = list(_wider_limits(rules)) if plant.has_limits else []
    if plant.has_stops and rules.most(np.inf).sum() > plant.wanted:
        cause = "minimum loads and shortest stops allow no plan of that size. Below it,"
        others = others or ["lower a minimum load"]
    else:
        limited = plant.upper.sum() - (plant.wanted - missing) > TOLERANCE * plant.wanted
        limits = {"power": plant.most_power, "stock": plant.most_stock}
        names = [name for name, limit in limits.items() if np.isfinite(limit).any()]
        cause = f"within the limits on {listed(names)}" if limited and names else ""
    return (
        f"{_orders(plant, cut)}, but {cause + ' ' * bool(cause)}the furnaces can make only "
        f"{tonnes(max(plant.wanted - cut, 0), cut)}: {less} t short.{_past(plant)} "
        f"{', or '.join([remedy, *(others or ['free some capacity'])])}."
    )


def _wider_limits(rules: _Rules) -> Iterator[str]:
    """The least widening that is enough: of power limits, the stock limit, or else both."""
    plant, enough = rules.plant, False
    for power, stock in ((True, False), (False, True), (True, True)):
        if power and stock and enough:
            return
        program = rules.program()
        program.make(plant.wanted, plant.wanted)
        slacks = np.append(program.more_power, program.more_stock)
        program.upper[slacks[np.append([power] * len(plant.months), stock)]] = np.inf
        if (values := program.solve((1, slacks), nodes=50)) is None:
            continue
        wider = np.maximum(values[slacks] - program.lower[slacks], 0) > 1e-10
        limits = plant.most_power + values[program.more_power] * program.power_unit
        changes = [
            f"the power limit of {plant.month_labels[i]} to {exactly(round_up(limits[i]))} MWh"
            for i in np.flatnonzero(wider[:-1])
        ]
        if wider[-1]:
            limit = plant.most_stock[-1] + values[program.more_stock][0] * program.unit
            changes.append(f"the stock limit to {exactly(round_up(limit))} t")
        if changes:
            enough = True
            yield f"raise {listed(changes)}"
