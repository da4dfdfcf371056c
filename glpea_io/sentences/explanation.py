"""Why a plan is as it is: what a cleaner one costs, and what the plant's limits cost."""

from collections.abc import Iterator

import numpy as np

from glpea_core.exact.explain import NEXT_SAVING, SavedDay, Saving, Why
from glpea_core.messages import message, plural
from glpea_core.model.checks import Array
from glpea_core.model.formatting import furnace_name, listed, money, paragraph, tonnes
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_io.sentences.phrases import Sentence

_LEAST = 0.005
"""Less than this is shown as 0, in money and in tonnes."""


def trade(plan: Plan, step: Saving | None, same_spread: bool = False) -> Sentence:
    """What the next 1,000 t of CO2 cost, and the carbon price at which that pays."""
    if step is None:
        if len(np.unique(plan.plant.factors[plan.plant.is_future])) == 1:
            return Sentence(
                message("**Every plan emits the same CO2**, since the emission factors are equal.")
            )
        if plan.gap == 0:
            return Sentence(message("**No plan emits less CO2.**"))
        return Sentence(message("**No plan was found that emits less CO2.**"))
    plant, co2, said = plan.plant, tonnes(step.co2), []
    figures = {"co2": co2, "amount": money(abs(step.cost), plant.currency)}
    if step.co2 < NEXT_SAVING - 0.5:
        if plan.gap == 0:
            said.append(message("Only {co2} more of CO2 can be saved.", co2=co2))
        else:
            said.append(message("No plan was found that saves more than another {co2}.", co2=co2))
    if step.cost <= -_LEAST:
        said.append(
            message("A plan that emits {co2} less CO2 is also **{amount} cheaper**.", **figures)
        )
        said.append(
            message("It may deliver later, load the furnaces less evenly or restart them more.")
        )
    elif step.cost < _LEAST:
        said.append(message("The next {co2} of CO2 saved **costs nothing**.", co2=co2))
    elif plant.has_costs:
        said.append(message("The next {co2} of CO2 saved **costs {amount}**.", **figures))
    else:
        said.append(
            message("The next {co2} of CO2 saved **costs {amount}** in penalties.", **figures)
        )
    if step.price >= _LEAST:
        price = money(step.price, plant.currency)
        said.append(message("That pays at a carbon price above {price} a tonne.", price=price))
    if same_spread:
        said.append(message("The load spread is no wider."))
    return Sentence(paragraph(*said))


def reasons(plan: Plan, why: Why, *, only_gains: bool = False) -> list[Sentence]:
    """What each limit of the plant costs the plan. `only_gains` leaves out those that are free."""
    plant = plan.plant
    if not plant.is_future.any():
        return []
    limits = (
        (np.isfinite(plant.most_power).any(), why.mwh.max(), _power),
        (plant.max_stock is not None, why.yard, _yard),
        (plant.max_restarts is not None, why.restart, _restart),
        (plant.min_running[plant.is_future].any(), why.running, _running),
    )
    said = [
        say(plan, why)
        for is_set, gain, say in limits
        if is_set and (gain >= _LEAST or not only_gains)
    ]
    said += [_maintenance(plant, day) for day in why.days[:1]]
    return [Sentence(text) for text in said]


def _worth(plant: Plant, amount: float, in_tonnes: bool) -> str:
    return tonnes(amount) if in_tonnes else money(amount, plant.currency)


def _best_months(plant: Plant, worth: Array, in_tonnes: bool) -> Iterator[str]:
    for i in np.argsort(-worth, kind="stable")[:3]:
        if worth[i] >= _LEAST:
            amount = _worth(plant, worth[i], in_tonnes)
            yield message("{amount} in {month}", amount=amount, month=plant.month_labels[i])


def _power(plan: Plan, why: Why) -> str:
    if best := listed(list(_best_months(plan.plant, why.mwh, why.in_tonnes))):
        if why.in_tonnes:
            return message("One more MWh of power would add output: **{gains}**.", gains=best)
        return message("One more MWh of power would save **{gains}**.", gains=best)
    if 1 <= (spare := (plan.plant.most_power - plan.power).min()) < np.inf:
        return message(
            "One more MWh of power would gain **nothing**: every month has at least {spare:,} MWh "
            "to spare.",
            spare=int(spare),
        )
    return message("One more MWh of power would gain **nothing**.")


def _yard(plan: Plan, why: Why) -> str:
    if why.yard >= _LEAST:
        amount = _worth(plan.plant, why.yard, why.in_tonnes)
        if why.in_tonnes:
            return message(
                "Room for one more tonne of stock would add **{amount} of output**.", amount=amount
            )
        return message("Room for one more tonne of stock would save **{amount}**.", amount=amount)
    if 1 <= (spare := (plan.plant.most_stock - plan.stock).min()) < np.inf:
        return message(
            "Room for one more tonne of stock would gain **nothing**: every month has at least "
            "{spare:,} t to spare.",
            spare=int(spare),
        )
    return message("Room for one more tonne of stock would gain **nothing**.")


def _restart(plan: Plan, why: Why) -> str:
    amount = _worth(plan.plant, why.restart, why.in_tonnes)
    if why.restart < _LEAST:
        used, most = int(plan.plant.future_restarts(plan.tonnes).sum()), plan.plant.max_restarts
        if most is not None and used < most:
            return message(
                "Allowing one more restart was found to gain **nothing**: the plan uses {used:,} "
                "of the {most:,} allowed.",
                used=used,
                most=int(most),
            )
        return message("Allowing one more restart was found to gain **nothing**.")
    if why.in_tonnes:
        return message("Allowing one more restart would add **{amount} of output**.", amount=amount)
    return message("Allowing one more restart would save **{amount}**.", amount=amount)


def _running(plan: Plan, why: Why) -> str:
    amount = _worth(plan.plant, why.running, why.in_tonnes)
    if why.running < _LEAST:
        return message("Requiring one running furnace fewer was found to gain **nothing**.")
    if why.in_tonnes:
        return message(
            "Requiring one running furnace fewer would add **{amount} of output**.", amount=amount
        )
    return message("Requiring one running furnace fewer would save **{amount}**.", amount=amount)


def _maintenance(plant: Plant, day: SavedDay) -> str:
    return plural(
        "A day less of maintenance saves most on furnace {furnace} in {month}: **{co2} of CO2**.",
        "{count:.2g} days less of maintenance saves most on furnace {furnace} in {month}: "
        "**{co2} of CO2**.",
        day.days,
        furnace=furnace_name(plant.names[day.furnace]),
        month=plant.month_labels[day.month],
        co2=tonnes(day.co2),
    )
