"""What a changed plant does to the approved plan: with its stops kept, and re-planned."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from glpea_core.errors import LimitError
from glpea_core.exact.replan import changes, replan
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff
from glpea_core.tracking import shocks

_NOTICEABLE = 0.5
"""Tonnes."""


class Outlook(NamedTuple):
    plan: Plan
    refusal: str | None
    """That the approved stops were not kept, and how many changes it took. None if they were."""


class Outcome(NamedTuple):
    kept: Plan
    """With the approved stops, or with the fewest changes to them that work."""
    replanned: Plan
    """With any stops. It is better by the approved trade-off, which need not mean cheaper."""
    forced_changes: int
    """The changes in `kept`."""
    refusal: str | None

    @property
    def cheaper(self) -> Plan:
        return min(self.replanned, self.kept, key=lambda plan: plan.cost)


class Quote(NamedTuple):
    """What an extra order adds for each of its tonnes, in the cheapest of the ways to make it."""

    cost: float
    co2: float
    late: float
    """The lateness that it adds in all, as `Plan.late` counts that."""
    unmade: float
    """Its tonnes that cannot be made at all. The other figures are then for the rest."""
    kept_cost: float | None
    """With the stops kept. None if they cannot be."""
    replanned_cost: float
    on_time_cost: float | None
    """If it may add no lateness. None if no such plan was found."""
    outcome: Outcome


def outlook(approved: Plan, plant: Plant, **options: Any) -> Outlook:
    """The approved plan carried on: with its stops, or with the fewest changes that work.

    `options` are those of `replan`.
    """
    try:
        return Outlook(replan(approved, plant, max_changes=0, **options), None)
    except LimitError as error:
        if not (fewest := error.nearest.get("max_changes")):
            raise
        plan = replan(approved, plant, max_changes=int(fewest), **options)
        return Outlook(plan, error.problems[-1])


def what_if(approved: Plan, plant: Plant, **options: Any) -> Outcome:
    """`plant` is the plant after one of the `shocks`, or after any other change."""
    kept, refusal = outlook(approved, plant, **options)
    replanned = replan(approved, plant, **options) if plant.has_stops else kept
    return Outcome(kept, replanned, int(changes(approved, kept).sum()), refusal)


def quote(approved: Plan, before: Outcome, tonnes: float, month: str, **options: Any) -> Quote:
    """`before` is `what_if` of the plant without the order, so that like is compared with like."""
    plant = shocks.extra_order(before.kept.plant, tonnes, month)
    after = what_if(approved, plant, **options)
    unmade = _noticed(plant.shortfall - before.kept.plant.shortfall)

    def added(new: Plan, old: Plan) -> tuple[float, float, float]:
        made = _noticed(tonnes - unmade) or np.inf
        late = _noticed(new.late - old.late)
        return (new.cost - old.cost) / made, (new.co2 - old.co2) / made, late

    replanned, kept = added(after.replanned, before.replanned), None
    if after.forced_changes <= before.forced_changes:
        kept = added(after.kept, before.kept)
    ways = [replanned, kept] if kept else [replanned]
    may_be_on_time = replanned[2] and not unmade
    if may_be_on_time and (plan := _no_later(approved, plant, before.replanned.late, **options)):
        ways.append(added(plan, before.replanned))
    on_time = min((cost for cost, _, late in ways if not late and not unmade), default=None)
    return Quote(*min(ways), unmade, kept[0] if kept else None, replanned[0], on_time, after)


def _noticed(tonnes: float) -> float:
    return tonnes if tonnes >= _NOTICEABLE else 0.0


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
