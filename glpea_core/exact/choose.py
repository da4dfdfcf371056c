"""The one best plan for what a manager asks."""

import math
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError, LimitError
from glpea_core.exact import objectives
from glpea_core.exact.integer_plan import in_whole_tonnes, overshoot
from glpea_core.exact.objectives import CO2, COST, PENALTY, SPREAD, favouring, limited
from glpea_core.exact.solver import Solver
from glpea_core.model.checks import Array
from glpea_core.model.formatting import exactly
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

GOALS = {"co2": CO2, "penalty": PENALTY, "spread": SPREAD, "cost": COST}
PRESETS = {
    "lowest-co2": "Lowest CO2",
    "on-time": "On time",
    "even-load": "Even load",
    "balanced": "Balanced",
    "lowest-cost": "Lowest cost",
}
_WORDS = {
    CO2: "CO2",
    COST: "the cost",
    SPREAD: "the load spread",
    PENALTY: "the late-delivery penalty",
}


def presets(plant: Plant) -> dict[str, str]:
    """The presets that differ on this plant. Where only lateness costs, on time is the cheapest."""
    return {
        name: label for name, label in PRESETS.items() if plant.has_costs or name != "lowest-cost"
    }


def choose(
    plant: Plant,
    *,
    max_co2: float | None = None,
    max_cost: float | None = None,
    max_penalty: float | None = None,
    max_spread: float | None = None,
    carbon_price: float | None = None,
    minimize: str | None = None,
    whole: bool = False,
    **misspelt: Any,
) -> Plan:
    """The plan of least CO2 within the limits. No other plan beats it by more than its `gap`.

    With `carbon_price` (money per t CO2) it is the plan of least price × CO2 + cost. With
    `minimize="cost"`, `"penalty"` or `"spread"` it is the plan with the least of that. With
    `whole` it is in whole tonnes, and still keeps the limits.
    """
    amounts = {
        "max_co2": max_co2,
        "max_cost": max_cost,
        "max_penalty": max_penalty,
        "max_spread": max_spread,
        "carbon_price": carbon_price,
    }
    problems = [
        f"There is no option {name!r}. Use {', '.join(amounts)}, minimize or whole."
        for name in misspelt
    ]
    problems += [
        f"{name} must be a number, not {value!r}."
        for name, value in amounts.items()
        if value is not None and (not isinstance(value, Real) or not value > -math.inf)
    ]
    if isinstance(carbon_price, Real) and (carbon_price < 0 or carbon_price == math.inf):
        problems.append(f"carbon_price must be finite and 0 or more, not {carbon_price}.")
    if minimize is not None and minimize not in list(GOALS):
        problems.append(f"minimize must be one of {', '.join(GOALS)}, not {minimize!r}.")
    if minimize is not None and carbon_price is not None:
        problems.append("Give carbon_price or minimize, not both.")
    if problems:
        raise InputError(problems)

    given = {goal: amounts[f"max_{name}"] for name, goal in GOALS.items()}
    limits = limited({goal: limit for goal, limit in given.items() if limit is not None})
    weights = favouring(GOALS[minimize or "co2"])
    if carbon_price is not None:
        weights = objectives.positive(objectives.sizes(plant) * [carbon_price, 1, 0, 0])
    if plan := _within(Solver(plant), weights, limits, whole):
        return plan
    # A search may miss a plan that just keeps the limits, and find it on the way to the nearest.
    nearest = dict(_nearest(plant, limits, whole))
    if fits := [each for each in nearest.values() if not overshoot(each, limits).any()]:
        return _within(Solver(plant, fits), weights, limits, whole) or fits[0]
    raise _unreachable(plant, limits, nearest, whole)


def improve(plant: Plant, plan: Plan | ArrayLike, *, whole: bool = False) -> Plan:
    """An optimal plan that is no worse than `plan` on any objective, and saves the most CO2.

    A plan that breaks the plant's rules may have figures that no feasible plan reaches. It gets
    the optimal plan that comes nearest to its cost and load spread.
    """
    given = Plan(plant, np.asarray(plan.tonnes if isinstance(plan, Plan) else plan))
    feasible = bool(plant.is_feasible(given.tonnes))
    limits = limited({COST: given.cost, SPREAD: given.spread})
    best = Solver(plant, [given] * feasible).nearest(favouring(CO2), limits)
    fractions = (given.tonnes % 1 != 0)[plant.upper > plant.lower].sum()
    if whole:
        best = in_whole_tonnes(best, favouring(CO2), limits)
    gain = (given.figures - best.figures) / objectives.sizes(plant)[:3]
    # It may be optimal already: in whole tonnes, or to more digits than the solver has.
    as_good = fractions <= 1 if whole else gain.max() < 1e-5
    return replace(given, gap=best.gap) if feasible and as_good and gain.min() < 0 else best


def preset(plant: Plant, name: str, *, whole: bool = False) -> Plan:
    """One of `PRESETS`. Each has the least CO2 that its cost and load spread allow."""
    if name not in list(PRESETS):
        raise InputError(f"There is no preset {name!r}. Use {', '.join(PRESETS)}.")
    solver, weights = Solver(plant), favouring(COST if name == "lowest-cost" else CO2)
    order = {"on-time": (PENALTY,), "even-load": (SPREAD, PENALTY)}.get(name, ())
    if name == "balanced":  # The least sum of the three objectives, each as a share of its range.
        weights = objectives.positive(1 / solver.ranges[:3])
    plan = solver.nearest(weights, limited(dict.fromkeys(order, 0)), order)
    if not whole:
        return plan
    return in_whole_tonnes(plan, weights, limited({g: objectives.figures(plan)[g] for g in order}))


def _within(solver: Solver, weights: Array, limits: Array, whole: bool) -> Plan | None:
    plan = solver.best(weights, limits)
    if plan and whole:
        plan = in_whole_tonnes(plan, weights, limits)
        return None if overshoot(plan, limits).any() else plan
    return plan


def _least(plant: Plant, goal: int, others: Array, whole: bool) -> Plan | None:
    """The plan with the least of one goal, within limits on the others."""
    solver = Solver(plant)
    if plant.has_stops or whole:
        return _within(solver, favouring(goal), others, whole)
    return solver.best(objectives.only(goal), others)


def _nearest(plant: Plant, limits: Array, whole: bool) -> Iterator[tuple[int, Plan]]:
    """For each limit that is enough to give way, the plan that comes nearest to it."""
    for goal in np.flatnonzero(np.isfinite(limits)).tolist():
        others = np.where(np.arange(4) == goal, np.inf, limits)
        if plan := _least(plant, goal, others, whole):
            yield goal, plan


def _unreachable(plant: Plant, limits: Array, nearest: dict[int, Plan], whole: bool) -> LimitError:
    """For each limit that could be to blame, the nearest value that can be met."""
    wanted = [goal for goal in objectives.ORDER if limits[goal] < np.inf]
    problems = []
    condition = "With the other limits as they are, no plan" if len(wanted) > 1 else "No plan"
    if not nearest:
        problems.append("More than one of these limits must give way. Together these can be met.")
        plan = Solver(plant).nearest(favouring(CO2), limits)
        plan = in_whole_tonnes(plan, favouring(CO2), limits) if whole else plan
        nearest = dict.fromkeys(np.flatnonzero(overshoot(plan, limits)).tolist(), plan)
    figures = {}
    for goal, plan in nearest.items():
        least = objectives.figures(plan)[goal]
        digits = 0 if least >= 100 else 2
        name = next(name for name in GOALS if GOALS[name] == goal)
        figures[f"max_{name}"] = figure = math.ceil(least * 10**digits - 1e-7) / 10**digits
        unit = " t" if goal in (CO2, SPREAD) else f" {plant.currency}".rstrip()
        problems.append(
            f"{condition} {'was found that ' if plan.gap else ''}keeps {_WORDS[goal]} within "
            f"{exactly(limits[goal])}{unit}. "
            f"The nearest limit that can be met is {figure:,.{digits}f}{unit}."
        )
    return LimitError(problems, figures)
