"""Which furnaces stand still, and when."""

from itertools import groupby

import numpy as np

from glpea_core.messages import message, plural
from glpea_core.model.calendar import spells, unfinished_stops
from glpea_core.model.checks import Mask
from glpea_core.model.formatting import furnace_name, paragraph, tonnes
from glpea_core.model.months import month_label
from glpea_core.model.results import Plan
from glpea_io.sentences.phrases import Sentence, furnaces, months

VERY_LOW = 0.5
"""A share of capacity."""


def still_months(plan: Plan) -> dict[str, str]:
    """For each furnace that stops, the months in which it stands still."""
    plant = plan.plant
    return {
        plant.names[j]: months(plant, (i for s in own for i in range(s.first, s.last + 1)))
        for j, own in groupby(spells(plan), lambda spell: spell.furnace)
    }


def stop_orders(plan: Plan, changed: Mask | None = None) -> dict[str, list[str]]:
    """For each month to come that has any: which furnaces stop at its start, and which restart.

    `changed` (I, M) has the cells that run where an earlier version stood still, or the reverse.
    Orders that differ from that version's are then marked, and those that lapse are countermanded.
    """
    plant, runs = plan.plant, plan.running
    ran = runs if changed is None else runs ^ changed
    switches, switched = (
        np.diff(pattern, axis=0, prepend=[plant.stopped_for == 0]) for pattern in (runs, ran)
    )
    is_as_before = switched & (runs == ran)
    lapses = switched & ~switches & (runs != ran)
    orders: dict[str, list[str]] = {}
    for i in np.flatnonzero(plant.is_future):
        for cells, order in (
            (switches & is_as_before, _order),
            (switches & ~is_as_before, _new_order),
            (lapses, _countermand),
        ):
            for running in (False, True):
                if names := furnaces(plant, np.flatnonzero(cells[i] & (runs[i] == running))):
                    orders.setdefault(plant.month_labels[i], []).append(order(names, running))
    return orders


def _order(names: str, running: bool) -> str:
    if running:
        return message("Restart {furnaces}", furnaces=names)
    return message("Stop {furnaces}", furnaces=names)


def _new_order(names: str, running: bool) -> str:
    return message("► {order}", order=_order(names, running))


def _countermand(names: str, running: bool) -> str:
    if running:
        return message("► Keep {furnaces} running", furnaces=names)
    return message("► Keep {furnaces} cold", furnaces=names)


def cold_at_end(plan: Plan) -> Sentence | None:
    """The furnaces that the plan leaves cold, and until when their shortest stop keeps them so.

    None if every furnace that could run in the last month does.
    """
    plant, until = plan.plant, unfinished_stops(plan)
    cold = np.flatnonzero(~plan.running[-1])
    if not until and not (plant.optional[-1] & ~plan.running[-1]).any():
        return None
    if len(cold) == len(plant.names):
        said = [message("The plan ends with **the whole plant cold**.")]
    else:
        said = [
            plural(
                "The plan ends with **{count} furnace cold**: {furnaces}.",
                "The plan ends with **{count} furnaces cold**: {furnaces}.",
                len(cold),
                furnaces=furnaces(plant, cold),
            )
        ]
    for month in sorted(set(until.values())):
        group, label = [j for j in sorted(until) if until[j] == month], month_label(month)
        if len(group) == len(cold) > 1:
            said.append(
                message("All these furnaces must stay cold until the end of {month}.", month=label)
            )
        else:
            said.append(
                message(
                    "{furnaces} must stay cold until the end of {month}.",
                    furnaces=furnaces(plant, group),
                    month=label,
                )
            )
    return Sentence(paragraph(*said))


def idling(plan: Plan) -> Sentence | None:
    """On a plant without minimum loads, the stops and very low loads that the plan chose."""
    plant, said = plan.plant, []
    if plant.min_load.any():
        return None
    free = plant.upper > plant.lower
    if stops := sum(bool(free[first : last + 1, j].any()) for j, first, last in spells(plan)):
        said.append(
            plural(
                "This plan **stops a furnace**.",
                "This plan **stops furnaces {count:,} times**.",
                stops,
            )
        )
    running = free & (plan.tonnes > 0)
    rates = np.divide(plan.tonnes, plant.available, np.ones(plant.shape), where=running)
    i, j = np.unravel_index(rates.argmin(), rates.shape)
    if rates[i, j] < VERY_LOW:
        said.append(
            message(
                "In {month} the plan **runs {furnace} at only {amount}**.",
                furnace=furnace_name(plant.names[j]),
                amount=tonnes(plan.tonnes[i, j]),
                month=plant.month_labels[i],
            )
        )
    reason = message(
        "The plant has no minimum loads, but real furnaces run near full load or not at all."
    )
    return Sentence(paragraph(*said, reason)) if said else None
