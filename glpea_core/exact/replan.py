"""Plan again from an approved plan, and change its stops only as far as that is allowed.

A *change* is a furnace-month, not yet over, that runs where the approved plan stood or the reverse.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from glpea_core.errors import InputError, LimitError
from glpea_core.exact import objectives
from glpea_core.exact.choose import solve, trade_off_of
from glpea_core.exact.objectives import overshoot
from glpea_core.exact.optimum import Problem, limits_of, weights_of
from glpea_core.messages import message, plural
from glpea_core.model.alignment import aligned
from glpea_core.model.checks import Array, Mask
from glpea_core.model.formatting import paragraph
from glpea_core.model.formulation import Formulation
from glpea_core.model.lp import Term
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff


class _Approved(NamedTuple):
    """An approved plan on the months and furnaces of a later plant."""

    tonnes: Array
    """NaN where it has no such cell, or the month is over."""
    running: Mask
    compared: Mask
    """The cells in which running is a decision: not those of a furnace that idles freely."""


def _aligned(approved: Plan, plant: Plant) -> _Approved:
    tonnes = aligned(approved.tonnes, approved.plant, plant)
    tonnes = np.where(plant.is_future[:, None], tonnes, np.nan)
    running = aligned(approved.running, approved.plant, plant) == 1
    decides = (plant.min_load > 0) | plant.optional.any(axis=0)
    return _Approved(tonnes, running, ~np.isnan(tonnes) & decides)


def changes(approved: Plan, plan: Plan) -> Mask:
    """(I, M) the cells of `plan` that run where the approved plan stood, or the reverse."""
    before = _aligned(approved, plan.plant)
    return before.compared & (plan.running != before.running)


def replan(
    approved: Plan,
    plant: Plant,
    *,
    max_changes: int | None = None,
    frozen: int = 0,
    **choice: Any,
) -> Plan:
    """The best plan for `plant` with at most `max_changes`, and none in the next `frozen` months.

    `choice` is the keywords of `choose`. Without any, the approved plan's own trade-off is used,
    and its limits give way if they must. Of equally good plans, this is the nearest in tonnes.
    Months are matched by the calendar and furnaces by name, so `plant` may have been rolled.
    """
    if problems := list(_problems(approved, plant, max_changes, frozen)):
        raise InputError(problems)
    whole = choice.pop("whole", None)
    if whole is None:
        planned = approved.tonnes[approved.plant.upper > approved.plant.lower]
        whole = np.count_nonzero(planned % 1) <= 1 < len(planned)
    is_own = all(value is None for value in choice.values())
    trade_off = trade_off_of(choice)
    before = _aligned(approved, plant)
    unchanged = _unchanged(before, plant)
    if is_own:
        trade_off = _own_trade_off(approved, plant)
        if unchanged and _went_as_approved(approved, plant):
            return replace(unchanged, gap=approved.gap, trade_off=approved.trade_off)

    formulate = partial(_formulation, before, max_changes, frozen)
    start = _fewest_changes(before, plant, max_changes, frozen)
    problem = Problem(plant, whole, [start], formulate)
    if is_own:
        plan = problem.nearest(_less_past_restarts(trade_off, approved, plant))
        plan = replace(plan, trade_off=trade_off)
    else:
        plan = solve(problem, trade_off)
    if unchanged and _is_as_good(unchanged, plan, trade_off, whole):
        return replace(plan, tonnes=unchanged.tonnes)
    return plan


def _problems(approved: Any, plant: Any, max_changes: Any, frozen: Any) -> Iterator[str]:
    for name, value, kind in (("approved", approved, Plan), ("plant", plant, Plant)):
        if not isinstance(value, kind):
            yield message(
                "{name} must be a {kind}, not {given}.",
                name=name,
                kind=kind.__name__,
                given=type(value).__name__,
            )
    for name, count in (("max_changes", max_changes or 0), ("frozen", frozen)):
        if not isinstance(count, Integral) or count < 0:
            yield message(
                "{name} must be a whole number, 0 or more, not {value}.",
                name=name,
                value=repr(count),
            )


def _unchanged(before: _Approved, plant: Plant) -> Plan | None:
    """The approved plan after the actual output, if that is still feasible."""
    tonnes = np.vstack([plant.actual, before.tonnes[len(plant.actual) :]])
    return Plan(plant, tonnes) if np.isfinite(tonnes).all() and plant.is_feasible(tonnes) else None


def _went_as_approved(approved: Plan, plant: Plant) -> bool:
    def rest(each: Plant) -> dict[str, Any]:
        return each.to_dict() | dict.fromkeys(("actual", "assumed", "allow_shortfall"))

    over = len(plant.actual)
    return (
        rest(plant) == rest(approved.plant)
        and over >= len(approved.plant.actual)
        and np.allclose(plant.actual, approved.tonnes[:over], rtol=1e-9)
    )


def _own_trade_off(approved: Plan, plant: Plant) -> TradeOff:
    """A plan that the solver did not choose keeps its CO2 and load spread, at the least cost."""
    old = approved.plant
    own = approved.trade_off
    own = own or TradeOff({"cost": 1.0}, {"co2": approved.co2, "spread": approved.spread})
    limits = dict(own.limits)
    for name in limits.keys() & {"co2", "cost"}:  # More or fewer tonnes are no worse a plan.
        limits[name] *= plant.total / old.total if old.total else 1
    return replace(own, limits=limits)


def _less_past_restarts(trade_off: TradeOff, approved: Plan, plant: Plant) -> TradeOff:
    """The restarts that were meant for the months that have passed are not to be had again."""
    old, most = approved.plant, trade_off.limits.get("restarts", np.inf)
    if old.max_restarts is not None and plant.max_restarts == old.max_restarts:
        most = min(most, old.max_restarts)
    if plant.start != old.start or most == np.inf:
        return trade_off
    left = old.restarts(approved.tonnes, max(len(plant.actual), len(old.actual))).sum()
    used = old.future_restarts(approved.tonnes).sum() - left
    return replace(trade_off, limits=trade_off.limits | {"restarts": float(max(most - used, 0))})


def _count(model: Formulation, before: _Approved, cells: Mask) -> tuple[Term, int]:
    """The changes among `cells`, as a term and a constant."""
    signs = np.where(before.running[cells], -1, 1)
    return (signs, model.on[cells]), int((signs < 0).sum())


def _formulation(
    before: _Approved, max_changes: int | None, frozen: int, plant: Plant
) -> Formulation:
    model = plant.formulation.making(plant.total, plant.total)
    model.measure_from(before.tonnes)
    soon = before.compared & (plant.is_future.cumsum() <= frozen)[:, None]
    for name, cells, most in (("changes", before.compared, max_changes), ("frozen", soon, 0)):
        if most is not None:
            term, constant = _count(model, before, cells)
            model.add_rows(name, term, upper=min(most, cells.size) - constant)
    return model


def _fewest_changes(before: _Approved, plant: Plant, max_changes: int | None, frozen: int) -> Plan:
    """A plan to start from. If the stops cannot be kept as asked, the error has what can be."""
    problems, nearest, proven = [], {}, True
    tonnes = plant.feasible_plan
    for months in range(min(frozen, int(plant.is_future.sum())), -1, -1):
        model = _formulation(before, None, months, plant)
        start = model.start_from(np.where(np.isnan(before.tonnes), tonnes, before.running))
        result = model.solve(_count(model, before, before.compared)[0], start=start)
        if result.values is not None:
            tonnes = model.plan(result.values)
            break
        proven &= result.proven
        nearest["frozen"] = max(months - 1, 0)
    if nearest and frozen:
        refusal = message("The stops of the frozen months cannot all be kept.")
        if not proven:
            refusal = message("No plan was found that keeps the stops of the frozen months.")
        offer = plural(
            "Those of {count} month can.", "Those of {count} months can.", nearest["frozen"]
        )
        problems.append(paragraph(refusal, offer) if nearest["frozen"] else refusal)
    fewest = np.count_nonzero(before.compared & (plant.running(tonnes) != before.running))
    if max_changes is not None and fewest > max_changes:
        problems.append(_too_few(int(fewest), result.proven))
    if problems:
        raise LimitError(problems, {"max_changes": int(fewest)} | nearest)
    return Plan(plant, tonnes)


def _too_few(fewest: int, proven: bool) -> str:
    if proven:
        return plural(
            "The approved stops cannot be kept. A plan needs at least {count} change.",
            "The approved stops cannot be kept. A plan needs at least {count} changes.",
            fewest,
        )
    return plural(
        "No plan was found that keeps the approved stops. The nearest has {count} change.",
        "No plan was found that keeps the approved stops. The nearest has {count} changes.",
        fewest,
    )


def _is_as_good(unchanged: Plan, best: Plan, trade_off: TradeOff, whole: bool) -> bool:
    """Whether only rounding, or the solver's last digits, speak for moving any tonnes."""
    plant, weights = best.plant, weights_of(trade_off, best.plant)
    limits, reached = limits_of(trade_off), objectives.figures(best)
    first = [objectives.NAMES.index(name) for name in trade_off.first]
    limits[first] = reached[first]
    loss = weights @ (objectives.scaled(unchanged) - objectives.scaled(best))
    noise = 1 / objectives.tonnes_unit(plant) if whole else 1e-6
    is_whole = np.count_nonzero(unchanged.tonnes % 1) <= np.count_nonzero(best.tonnes % 1) + 1
    keeps_limits = not overshoot(unchanged, np.maximum(limits, reached)).any()
    return bool(loss <= noise and keeps_limits and (is_whole or not whole))
