"""What is said of the year as it runs, in the same words on the page and the command line."""

from collections.abc import Iterator

import numpy as np

from glpea_core.messages import message, plural
from glpea_core.model.alignment import aligned
from glpea_core.model.formatting import furnace_name, money, paragraph, tonnes
from glpea_core.model.months import month_label, month_name
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.tracking.switches import Switch, changed_switches
from glpea_core.tracking.variance import Variance
from glpea_io.sentences.figure_table import NOTICEABLE
from glpea_io.sentences.phrases import months

REVISED = message("The revised plan")
ALL_OVER = message("Every month is over. Move the plan on to plan the next ones.")
NO_ORDERS = message("Nothing changes for the shop floor.")
_MOST_NAMED = 4


def whole(amount: float) -> str:
    """The size of a difference, in whole tonnes."""
    return tonnes(abs(round(amount)))


def horizon(plant: Plant) -> str:
    return months(plant, range(len(plant.months)))


def progress(approved: Plan, plant: Plant, miss: Variance) -> str | None:
    """How output stands against the approved plan. None if no month has ended since then."""
    since = approved.plant.months[len(approved.plant.actual) :]
    corrected = (miss.actual != miss.planned).any(axis=1)
    told = [
        month for month, own in zip(miss.months, corrected, strict=True) if own or month in since
    ]
    if not told:
        return None
    ahead = round(miss.output)
    if told == list(approved.plant.months[: len(miss.months)]):
        return _after(len(told), ahead)
    figures = {"months": months(plant, map(plant.months.index, told)), "amount": whole(ahead)}
    if ahead < 0:
        return message("In {months}, output was **{amount} behind plan**.", **figures)
    if ahead > 0:
        return message("In {months}, output was **{amount} ahead of plan**.", **figures)
    return message("In {months}, output was **on plan**.", months=figures["months"])


def _after(count: int, ahead: int) -> str:
    if ahead < 0:
        return plural(
            "After {count} month, output is **{amount} behind plan**.",
            "After {count} months, output is **{amount} behind plan**.",
            count,
            amount=whole(ahead),
        )
    if ahead > 0:
        return plural(
            "After {count} month, output is **{amount} ahead of plan**.",
            "After {count} months, output is **{amount} ahead of plan**.",
            count,
            amount=whole(ahead),
        )
    return plural(
        "After {count} month, output is **on plan**.",
        "After {count} months, output is **on plan**.",
        count,
    )


def heading_for(plan: Plan, co2: float) -> str:
    """`co2` is the plan's, with the factors that were measured."""
    plant = plan.plant
    figures = {"co2": whole(co2), "cost": money(round(plan.cost), plant.currency)}
    if not plant.has_costs:
        figures["cost"] = message("{amount} in penalties", amount=figures["cost"])
        if not round(plan.cost):
            figures["cost"] = message("no penalty")
    if not plant.is_future.any():
        return message("The plan ends at **{co2} of CO2** and **{cost}**.", **figures)
    if len(plant.months) == 12 and plant.start.endswith("-01"):
        return message("The year is heading for **{co2} of CO2** and **{cost}**.", **figures)
    return message(
        "The plan for {months} is heading for **{co2} of CO2** and **{cost}**.",
        months=horizon(plant),
        **figures,
    )


def unplanned(approved: Plan, plant: Plant) -> str | None:
    """The months, not yet over, that the approved plan does not reach."""
    future = range(len(plant.actual), len(plant.months))
    if not (new := [i for i in future if plant.months[i] not in approved.plant.months]):
        return None
    return message(
        "No plan is approved yet for {months}. Re-plan, and approve the next version.",
        months=months(plant, new),
    )


def co2_miss(miss: Variance) -> str | None:
    """The miss and its causes. None if every furnace and month went as planned."""
    if not (abs(miss.actual_co2 - miss.planned_co2) >= NOTICEABLE).any():
        return None
    total, (output, mix, factors) = round(miss.co2), rounded_split(miss)
    if total > 0:
        lead = message("CO2 so far is **{amount} above plan**.", amount=whole(total))
    elif total < 0:
        lead = message("CO2 so far is **{amount} below plan**.", amount=whole(total))
    else:
        lead = message("CO2 so far is **on plan**.")
    causes = message(
        "Output accounts for {output}, the mix of furnaces and months for {mix}, and emission "
        "factors for {factors}.",
        output=signed(output),
        mix=signed(mix),
        factors=signed(factors),
    )
    source, made = None, int((miss.actual > 0).sum())
    measured = int((miss.is_measured & (miss.actual > 0)).sum())
    if made and not measured:
        source = message(
            "That is worked out from the plant's factors: no history has these months."
        )
    elif measured < made:
        source = message(
            "The history has the CO2 of {measured} of {all} furnace-months. The rest is worked out "
            "from the plant's factors.",
            measured=measured,
            all=made,
        )
    return paragraph(lead, causes if output or mix or factors else None, source)


def rounded_split(miss: Variance) -> list[int]:
    """In whole tonnes that still add up. The largest part takes the rounding."""
    parts = [round(part) for part in miss.split]
    parts[int(np.argmax(np.abs(miss.split)))] += round(miss.co2) - sum(parts)
    return parts


def signed(amount: float) -> str:
    digits = f"{round(amount):+,}".replace("-", "−") if round(amount) else "0"
    return message("{amount} t", amount=digits)


def orders(approved: Plan, plan: Plan) -> list[str]:
    """What the shop floor must do otherwise: each stop and restart, and then the tonnes."""
    return [*map(_order, changed_switches(approved, plan)), *_loads(approved, plan)]


def _order(switch: Switch) -> str:
    furnace = furnace_name(switch.furnace)
    month, approved = (each and month_label(each) for each in (switch.month, switch.approved))
    if switch.month and switch.approved:
        if switch.month[:4] == switch.approved[:4]:
            approved = month_name(switch.approved)
        names = {"furnace": furnace, "month": month, "approved": approved}
        if switch.is_restart:
            return message("**Restart {furnace} in {month}**, not {approved}.", **names)
        return message("**Stop {furnace} in {month}**, not {approved}.", **names)
    if month and switch.is_restart:
        return message("**Restart {furnace} in {month}**.", furnace=furnace, month=month)
    if month:
        return message("**Stop {furnace} in {month}**.", furnace=furnace, month=month)
    if switch.is_restart:
        return message("**Do not restart {furnace}** in {month}.", furnace=furnace, month=approved)
    return message("**Do not stop {furnace}** in {month}.", furnace=furnace, month=approved)


def _loads(approved: Plan, plan: Plan) -> Iterator[str]:
    """New tonnes are named if they are few, or else the next month's if those are."""
    plant = plan.plant
    before = aligned(approved.tonnes, approved.plant, plant)
    moved = plant.is_future[:, None] & (abs(plan.tonnes - before) >= NOTICEABLE)
    moved &= (plan.tonnes > 0) & (before > 0)
    soon = moved & (plant.is_future.cumsum() == 1)[:, None]
    named = next(cells for cells in (moved, soon, moved & False) if cells.sum() <= _MOST_NAMED)
    for i, j in np.argwhere(named):
        yield message(
            "Make {amount} on {furnace} in {month}, not {approved}.",
            amount=tonnes(plan.tonnes[i, j]),
            furnace=furnace_name(plant.names[j]),
            month=month_label(plant.months[i]),
            approved=tonnes(before[i, j]),
        )
    if len(rest := np.flatnonzero((moved & ~named).any(axis=1))):
        yield message("Follow the new tonnes in {months}.", months=months(plant, rest))


def worth(plan: Plan, kept: Plan, changes: int) -> str:
    """What a re-plan with so many `changes` gains on the one that keeps to the approved stops."""
    saved, co2 = round(kept.cost) - round(plan.cost), round(plan.co2) - round(kept.co2)
    amount = money(abs(saved), plan.plant.currency)
    if (plan.running == kept.running).all() or not (saved or co2 or _in_return(plan, kept)):
        if plan.gap != 0:
            return message("Re-planning has found nothing better.")
        if plan.plant.has_stops:
            return message("Stopping furnaces at other times gains nothing.")
        return message("Re-planning gains nothing.")
    if saved < 0:
        gain = plural(
            "Re-planning, with {count} month of standstill added or dropped, "
            "**costs {amount} more**.",
            "Re-planning, with {count} months of standstill added or dropped, "
            "**costs {amount} more**.",
            changes,
            amount=amount,
        )
    else:
        gain = plural(
            "Re-planning, with {count} month of standstill added or dropped, **saves {amount}**.",
            "Re-planning, with {count} months of standstill added or dropped, **saves {amount}**.",
            changes,
            amount=amount,
        )
    return paragraph(gain, _co2_change(co2), _in_return(plan, kept))


def _co2_change(co2: int) -> str | None:
    if co2 < 0:
        return message("CO2 **falls by {amount}**.", amount=whole(-co2))
    return message("CO2 rises by {amount}.", amount=whole(co2)) if co2 else None


def _in_return(plan: Plan, kept: Plan) -> str | None:
    """What else the plan's trade-off minds, and the plan does better on."""
    trade_off = plan.trade_off
    minded = {*trade_off.weights, *trade_off.limits, *trade_off.first} if trade_off else set()
    if minded & {"late", "penalty"} and round(plan.late) < round(kept.late):
        return message("It is less late, by {amount}.", amount=whole(kept.late - plan.late))
    if "spread" in minded and round(plan.spread) < round(kept.spread):
        spreads = {"before": whole(kept.spread), "after": whole(plan.spread)}
        return message("It evens the load: the spread falls from {before} to {after}.", **spreads)
    return None
