"""Whether a plant has a feasible plan. If not: which rules conflict, and the least that mends it.

Every figure in a remedy is rounded the safe way, so that it works when it is typed in.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.checks import TOLERANCE, Array, figure_name
from glpea_core.model.feasibility import Found, Totals
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import (
    exactly,
    furnace_name,
    listed,
    paragraph,
    round_down,
    round_up,
    tonnes,
)
from glpea_core.model.formulation import Formulation
from glpea_core.model.plant_data import PlantData

_FEW = 0.005
"""A share of the orders. Ending this much over is better than a shortfall that is not proven."""


def check_feasibility(formulation: Formulation) -> tuple[float, Array, bool]:
    """The tonnes that every plan makes, one such plan, and whether no other total is nearer."""
    plant, wanted = formulation.plant, formulation.plant.wanted
    problems = list(_locks(plant))
    if problems and (plant.has_stops or formulation.limits):
        raise InputError(problems)
    problems += [*_power(plant), *_stock(plant), *_running(plant)]
    totals = Totals(formulation)
    plan, proven = totals.nearest(wanted)
    if plan is None:
        raise InputError([*problems, _no_plan(totals, proven)])
    noise = TOLERANCE * max(wanted, 0) + 1e-14 * plant.opening_stock
    missing, above = wanted - plan.sum(), None
    if missing > noise and plant.has_stops and not (proven and plant.allow_shortfall):
        above = totals.at_least(wanted).tonnes
    if above is not None and not proven:
        over = above.sum() - wanted
        if over <= (max(missing, _FEW * wanted) if plant.allow_shortfall else noise):
            plan, missing = above, -over
    if missing > noise and not plant.allow_shortfall:
        problems.append(_too_little(totals, Found(plan, proven), above))
    if missing < -noise and not plant.allow_shortfall:
        problems.append(_too_much(totals, -missing, proven))
    if problems:
        raise InputError(problems)
    if abs(missing) <= TOLERANCE * wanted and wanted >= 0:
        return wanted, plan, True
    return float(plan.sum()), plan, proven


def _locks(plant: PlantData) -> Iterator[str]:
    def cell(i: int, j: int) -> dict[str, str]:
        place = {"furnace": furnace_name(plant.names[j]), "month": plant.month_labels[i]}
        return place | {"locked": exactly(plant.locked[i, j])}

    too_high = plant.locked > plant.available * (1 + TOLERANCE)
    for i, j in np.argwhere(plant.is_future[:, None] & too_high):
        yield message(
            "Locked output of furnace {furnace} in {month} is {locked} t, but it can make only "
            "{most} t then.",
            **cell(i, j),
            most=exactly(round_down(plant.available[i, j])),
        )
    short = plant.short_stops(plant.lower)
    for i, j in np.argwhere(short):
        yield message(
            "Furnace {furnace} is locked at {locked} t in {month}, so its stop before that lasts "
            "only {months} of the {shortest} months that a stop must last. Release a lock, or set "
            "its shortest stop to {months}.",
            **cell(i, j),
            months=short[i, j],
            shortest=plant.min_stop[j],
        )


def _power(plant: PlantData) -> Iterator[str]:
    needed = plant.lower @ plant.power_use
    for i in np.flatnonzero(needed > plant.most_power * (1 + TOLERANCE / 2)):
        least, limit = plant.lower[i].sum(), plant.most_power[i]
        furnaces = message("the furnaces that cannot stop")
        if (plant.locked[i] > 0).any():
            furnaces = message("the furnaces that cannot stop or are locked")
        yield message(
            "The power limit of {month} allows {allowed}, and {furnaces} need {least}. Raise it "
            "from {limit} to {needed} MWh, or let a furnace stop.",
            month=plant.month_labels[i],
            allowed=tonnes(round_down(least * limit / needed[i])),
            furnaces=furnaces,
            least=tonnes(round_up(least)),
            limit=exactly(limit),
            needed=exactly(round_up(needed[i])),
        )


def _stock(plant: PlantData) -> Iterator[str]:
    stock = -plant.backlog(plant.lower)
    over = stock - plant.most_stock
    if not plant.allow_shortfall:  # Too much at the very end is a matter of the total.
        over[-1] = 0
    if over.max() <= TOLERANCE / 2 * (plant.lower.sum() + plant.opening_stock):
        return
    i = over.argmax()
    places = {"stock": exactly(round_up(stock[i])), "month": plant.month_labels[i]}
    cause = message(
        "The least that the furnaces can make leaves {stock} t there at the end of {month}.",
        **places,
    )
    if len(plant.actual):
        cause = message(
            "After the actual output, the least that the furnaces can make leaves {stock} t there "
            "at the end of {month}.",
            **places,
        )
    yield paragraph(
        message("The yard holds {limit} t.", limit=exactly(plant.most_stock[i])),
        cause,
        message("Raise the stock limit to {stock} t, or let a furnace stop.", **places),
    )


def _running(plant: PlantData) -> Iterator[str]:
    able = np.count_nonzero(plant.upper, axis=1)
    for i in np.flatnonzero(plant.is_future & (plant.min_running > able)):
        yield message(
            "Of the furnaces, {fewest} must run in {month}, but only {able} can. Set “{figure}” "
            "to {able}.",
            fewest=plant.min_running[i],
            month=plant.month_labels[i],
            able=able[i],
            figure=figure_name(FIELDS["min_running"], plant.month_labels[i]),
        )


def _orders(plant: PlantData, difference: float) -> str:
    wanted = tonnes(plant.wanted, difference)
    if plant.opening_stock == plant.closing_stock:
        return message("Demand totals {amount}", amount=wanted)
    return message(
        "Demand, less the opening stock and with the closing stock, is {amount}", amount=wanted
    )


def _past(plant: PlantData) -> str | None:
    if not (over := len(plant.actual)):
        return None
    months = first = plant.month_labels[0]
    if over > 1:
        months = message("{first} to {last}", first=first, last=plant.month_labels[over - 1])
    return message(
        "The actual output of {months} was {made}, against a demand of {demand}.",
        months=months,
        made=tonnes(plant.actual.sum()),
        demand=tonnes(plant.demand[:over].sum()),
    )


def _one_of(remedies: list[str]) -> str:
    joined = reduce(lambda a, b: message("{remedy}, or {other}", remedy=a, other=b), remedies)
    return message("{remedies}.", remedies=joined)


def _typed(totals: Totals, change: float) -> float:
    """The shortest figure by which the total can change, given that `change` itself works."""
    wanted = totals.plant.wanted

    def works(typed: float) -> bool:
        same = abs(typed - abs(change)) <= TOLERANCE / 2 * abs(wanted + change)
        return same or totals.can_make(wanted + np.copysign(typed, change))

    return round_up(abs(change), works)


def _no_plan(totals: Totals, proven: bool) -> str:
    wanted = totals.plant.wanted
    remedies = _relaxations(totals, wanted, wanted) or _relaxations(totals, 0, np.inf)
    cause = message("The limits on stops and the plant's other rules allow no plan together.")
    if not proven:
        cause = message("No plan was found that keeps the limits on stops and the other rules.")
    remedy = _one_of([message("Remove the limits on stops"), *remedies])
    return paragraph(cause, _past(totals.plant), remedy)


def _too_much(totals: Totals, excess: float, proven: bool) -> str:
    plant, more = totals.plant, _typed(totals, excess)
    places = {
        "orders": _orders(plant, more),
        "least": tonnes(plant.wanted + more, more),
        "excess": exactly(more),
    }
    others = [] if totals.least_is_feasible else _relaxations(totals, plant.wanted, plant.wanted)
    if not proven:
        cause = message(
            "{orders}, but the smallest plan that was found makes {least}: {excess} t too much.",
            **places,
        )
    elif others:
        cause = message(
            "{orders}, but within the limits on stops the furnaces make at least {least}: "
            "{excess} t too much.",
            **places,
        )
    else:
        cause = message(
            "{orders}, but minimum loads, locked and actual output make at least {least}: "
            "{excess} t too much.",
            **places,
        )
    remedy = message("Raise demand by {excess} t", **places)
    return paragraph(cause, _past(plant), _one_of([remedy, *(others or [message("lower them")])]))


def _too_little(totals: Totals, below: Found, above: Array | None) -> str:
    """`below` makes the most that was found short of the orders, and `above` the least beyond."""
    assert below.tonnes is not None
    plant, most = totals.plant, below.tonnes.sum()
    cut = _typed(totals, most - plant.wanted)
    places = {
        "orders": _orders(plant, cut),
        "most": tonnes(max(plant.wanted - cut, 0), cut),
        "missing": exactly(cut),
    }
    remedies = [_lower_demand(plant, cut), *_relaxations(totals, plant.wanted, plant.wanted)]
    if above is not None:
        stock = plant.closing_stock + _typed(totals, above.sum() - plant.wanted)
        ending = exactly(round(stock, 9))
        remedies.append(message("end with a closing stock of {amount} t", amount=ending))
    if not below.proven:
        cause = message(
            "{orders}, but no plan of that size was found. The nearest below it makes {most}.",
            **places,
        )
    elif above is not None:
        cause = message(
            "{orders}, but minimum loads and the rules on stops allow no plan of that size. Below "
            "it, the furnaces can make only {most}: {missing} t short.",
            **places,
        )
    elif totals.model.limits and plant.upper.sum() - most > TOLERANCE * plant.wanted:
        cause = message(
            "{orders}, but within the plant's limits the furnaces can make only {most}: "
            "{missing} t short.",
            **places,
        )
    else:
        cause = message(
            "{orders}, but the furnaces can make only {most}: {missing} t short.", **places
        )
    if len(remedies) == 1:
        remedies.append(message("free some capacity"))
    return paragraph(cause, _past(plant), _one_of(remedies))


def _lower_demand(plant: PlantData, cut: float) -> str:
    if cut > (demand := plant.demand.sum()):
        return message(
            "Lower demand by {amount} t and the closing stock by {rest} t",
            amount=exactly(demand),
            rest=exactly(round(cut - demand, 9)),
        )
    if plant.max_stock is None:
        return message("Lower demand by {amount} t", amount=exactly(cut))
    # Less demand in an early month could overfill the yard.
    return message("Lower demand by {amount} t, from the last month backwards", amount=exactly(cut))


def _relaxations(totals: Totals, least: float, most: float) -> list[str]:
    """The least widening that is enough: of each limit alone, or else of all together."""
    limits = totals.model.limits
    found = [_relaxed(totals.model.making(least, most), [name]) for name in limits]
    if not any(found) and len(limits) > 1:
        found = [_relaxed(totals.model.making(least, most), limits)]
    return [listed(changes) for changes in found if changes]


def _relaxed(model: Formulation, names: list[str]) -> list[str]:
    """Give these limits' rows a slack, one for each figure of the field, and minimise the sum."""
    slacks, signs = {}, {}
    for name in names:
        rows = model.blocks[name].rows
        signs[name] = 1 if np.isfinite(model.row_upper[rows]).any() else -1
        slacks[name] = model.add_variables(
            np.zeros(rows.shape if FIELDS[name].axes else ()), np.inf
        )
        model.add_terms(name, (-signs[name], slacks[name]))
    values = model.solve(*((1, slack) for slack in slacks.values()), nodes=50).values
    if values is None:
        return []
    changes = []
    for name, sign in signs.items():
        (rows, unit), field, slack = model.blocks[name], FIELDS[name], values[slacks[name]]
        limits = ((model.row_upper if sign > 0 else model.row_lower)[rows] + sign * slack) * unit
        for index in map(tuple, np.argwhere(slack > 1e-10)):
            # A field of one figure bounds every month that is not over, and so the last.
            limit = limits[index] if field.axes else np.ravel(limits)[-1]
            limit = round(limit) if field.kind == "whole" else sign * round_up(sign * limit)
            changes.append(_change(name, *model.plant.place(field, index), exactly(limit)))
    return changes


def _change(name: str, month: str | None, furnace: str | None, limit: str) -> str:
    if name == "power_limit":
        return message("raise the power limit of {month} to {limit} MWh", month=month, limit=limit)
    if name == "max_stock":
        return message("raise the stock limit to {limit} t", limit=limit)
    figure = figure_name(FIELDS[name], month, furnace)
    return message("set “{figure}” to {limit}", figure=figure, limit=limit)
