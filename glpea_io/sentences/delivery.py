"""Whether the orders are met, and when: lateness, a shortfall, and rules that a plan breaks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glpea_core.messages import message, plural
from glpea_core.model.formatting import exactly, listed, paragraph, round_up, tonnes
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.model.violations import shortfall_by_month, unavoidable_backlog, violations
from glpea_io.sentences.figure_table import NOTICEABLE, late_months
from glpea_io.sentences.phrases import Sentence, months


class Late(NamedTuple):
    """Tonnes owed at a month's end: those that no plan avoids, and those that buy something."""

    month: str
    owed: float
    forced: float
    traded: float


def lateness(plan: Plan) -> list[Late]:
    """Each month that ends with half a tonne or more owed."""
    if not (places := late_months(plan)):
        return []
    owed, labels = plan.owed, plan.plant.month_labels
    forced = np.minimum(unavoidable_backlog(plan.plant), owed)
    return [Late(labels[i], owed[i], forced[i], owed[i] - forced[i]) for i in places]


def late(plan: Plan) -> Sentence | None:
    """In which months the plan is late, and by how much. None if it never is."""
    plant, places, said = plan.plant, late_months(plan), []
    if past := [i for i in places if not plant.is_future[i]]:
        said.append(
            plural(
                "Deliveries were late in {months}, by {most}.",
                "Deliveries were late in {count} months that are over ({months}), by up to {most}.",
                len(past),
                months=months(plant, past),
                most=tonnes(plan.owed[past].max()),
            )
        )
    if future := [i for i in places if plant.is_future[i]]:
        said.append(
            plural(
                "Deliveries are **late in {count} month** ({months}), by {most}.",
                "Deliveries are **late in {count} months** ({months}), by up to {most}.",
                len(future),
                months=months(plant, future),
                most=tonnes(plan.owed[future].max()),
            )
        )
    return Sentence(paragraph(*said)) if said else None


def later_than(plan: Plan, own: Plan) -> Sentence | None:
    """For a plan that is offered as better than the user's `own`, if it owes more in any month."""
    extra = (plan.owed - own.owed) * plan.plant.is_future
    if not len(places := np.flatnonzero(extra >= NOTICEABLE)):
        return None
    text = plural(
        "It **delivers later than your plan** in {months}, when it owes {most} more.",
        "It **delivers later than your plan** in {count} months ({months}), when it owes up to "
        "{most} more.",
        len(places),
        months=months(plan.plant, places),
        most=tonnes(extra.max()),
    )
    return Sentence(text)


def shortfall(plant: Plant) -> Sentence | None:
    """What cannot be made and the months that it hits, or what must be made beyond the orders."""
    if not (plant.surplus or plant.shortfall):
        return None
    said = [*(_surplus(plant) if plant.surplus else _shortfall(plant)), _past(plant)]
    if not plant.total_is_proven:
        said.append(
            message("That is not proven: a plan that comes nearer to the orders may exist.")
        )
    elif plant.shortfall:
        said.append(message("The plans make the most that can be made."))
    return Sentence(paragraph(*said))


def _surplus(plant: Plant) -> Iterator[str]:
    figures = {
        "amount": _fully(plant.surplus),
        "stock": tonnes(plant.closing_stock + plant.surplus),
    }
    if plant.total_is_proven:
        yield message(
            "The plant must make **{amount} more than is ordered**, so stock ends at {stock}.",
            **figures,
        )
    else:
        yield message(
            "The nearest plan that was found makes **{amount} more than is ordered**, so stock "
            "ends at {stock}.",
            **figures,
        )


def _shortfall(plant: Plant) -> Iterator[str]:
    amount, is_proven = _fully(plant.shortfall), plant.total_is_proven
    if is_proven:
        yield message("The plant falls **{amount} short**.", amount=amount)
    else:
        yield message("The nearest plan that was found falls **{amount} short**.", amount=amount)
    unserved = shortfall_by_month(plant)
    if len(hit := np.flatnonzero(unserved)) > 3:
        yield message(
            "{amount} of the orders of {months} go unmet.",
            amount=_fully(unserved.sum()),
            months=months(plant, hit),
        )
    elif len(hit):
        orders = [
            message("{amount} of {month}", amount=_fully(unserved[i]), month=plant.month_labels[i])
            for i in hit
        ]
        yield message("Orders go unmet: {orders}.", orders=listed(orders))
    if plant.closing_stock:
        yield message(
            "Stock ends at {left} instead of {wanted}.",
            left=tonnes(max(plant.closing_stock - plant.shortfall, 0), plant.shortfall),
            wanted=tonnes(plant.closing_stock, plant.shortfall),
        )
    if is_proven and len(forced := np.flatnonzero(unavoidable_backlog(plant) >= NOTICEABLE)):
        yield message(
            "Deliveries are late in {months}, whatever the plan.", months=months(plant, forced)
        )


def _fully(amount: float) -> str:
    """Rounded up, so that changing the orders by this much is enough."""
    return message("{amount} t", amount=exactly(round_up(10 * amount) / 10))


def _past(plant: Plant) -> str | None:
    if not (over := len(plant.actual)):
        return None
    return message(
        "Actual output in {months} was {made}, against a demand of {demand}.",
        months=months(plant, range(over)),
        made=tonnes(plant.actual.sum()),
        demand=tonnes(plant.demand[:over].sum()),
    )


def warnings(plan: Plan, most: int = 3) -> list[Sentence]:
    """What a report leads with: a shortfall, and the first rules that the plan breaks."""
    found = [*filter(None, [shortfall(plan.plant)])]
    if violated := violations(plan):
        count = plural(
            "This plan **breaks a rule**.", "This plan **breaks {count:,} rules**.", len(violated)
        )
        found.append(Sentence(paragraph(count, *violated[:most], "…" if violated[most:] else None)))
    return found
