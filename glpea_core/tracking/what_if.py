"""What a changed plant does to the approved plan: with its stops kept, and re-planned."""

from dataclasses import replace
from typing import Any, NamedTuple

from glpea_core.errors import LimitError
from glpea_core.exact.replan import changes, replan
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff
from glpea_core.tracking import shocks

_NOTICEABLE = 0.5
"""Tonnes."""


class Outcome(NamedTuple):
    kept: Plan
    """With the approved stops, or with the fewest changes to them that work."""
    replanned: Plan
    """With any stops."""
    forced_changes: int
    """The changes in `kept`. 0 if the approved stops can be kept."""


class Quote(NamedTuple):
    """What an extra order adds, for each of its tonnes, once the year is re-planned."""

    cost: float
    co2: float
    kept_cost: float | None
    """With the stops kept. None if they cannot be."""
    late: float
    """The lateness that it adds in all, as `Plan.late` counts that."""
    on_time_cost: float | None
    """If it may add no lateness. None if no such plan was found."""
    unmade: float
    """Its tonnes that cannot be made at all. The figures above are then for the rest."""
    outcome: Outcome


def outlook(approved: Plan, plant: Plant, **options: Any) -> Plan:
    """The approved plan carried on: with its stops, or with the fewest changes that work.

    `options` are those of `replan`.
    """
    try:
        return replan(approved, plant, max_changes=0, **options)
    except LimitError as error:
        if (fewest := error.nearest.get("max_changes")) is None:
            raise
    return replan(approved, plant, max_changes=int(fewest), **options)


def what_if(approved: Plan, plant: Plant, **options: Any) -> Outcome:
    """`plant` is the plant after one of the `shocks`, or after any other change."""
    kept = outlook(approved, plant, **options)
    replanned = replan(approved, plant, **options) if plant.has_stops else kept
    return Outcome(kept, replanned, int(changes(approved, kept).sum()))


def quote(approved: Plan, before: Outcome, tonnes: float, month: str, **options: Any) -> Quote:
    """`before` is `what_if` of the plant without the order, so that like is compared with like."""
    plant = shocks.extra_order(before.kept.plant, tonnes, month)
    after, old = what_if(approved, plant, **options), before.replanned
    unmade = plant.shortfall - old.plant.shortfall
    unmade = unmade if unmade >= _NOTICEABLE else 0.0

    def per_tonne(more: float) -> float:
        return more / (tonnes - unmade) if tonnes - unmade >= _NOTICEABLE else 0.0

    new, on_time = after.replanned, None
    late = new.late - old.late if new.late - old.late >= _NOTICEABLE else 0.0
    if not unmade:
        on_time = _no_later(approved, plant, old.late, **options) if late else new
    can_keep = after.forced_changes <= before.forced_changes
    return Quote(
        cost=per_tonne(new.cost - old.cost),
        co2=per_tonne(new.co2 - old.co2),
        kept_cost=per_tonne(after.kept.cost - before.kept.cost) if can_keep else None,
        late=late,
        on_time_cost=per_tonne(on_time.cost - old.cost) if on_time else None,
        unmade=unmade,
        outcome=after,
    )


def _no_later(approved: Plan, plant: Plant, late: float, **options: Any) -> Plan | None:
    """By the approved trade-off, whose other limits give way to this one if they must."""
    own = approved.trade_off or TradeOff({"cost": 1.0})
    attempts = [replace(own, limits=own.limits | {"late": late})]
    if own.limits.keys() - {"late"}:
        attempts.append(replace(own, first=("late", *own.first)))
    for trade_off in attempts:
        plan = replan(replace(approved, trade_off=trade_off), plant, **options)
        if plan.late < late + _NOTICEABLE:
            return plan
    return None
