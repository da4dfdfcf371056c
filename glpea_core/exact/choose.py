"""The one best plan for what a manager asks."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.exact.program import CO2, NO_LIMITS, PENALTY, SPREAD, TIE_BREAK, Program, favouring
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.model.rounding import whole_tonnes
from glpea_core.model.rules import broken_rules

GOALS = ("co2", "penalty", "spread")
PRESETS = {
    "lowest-co2": "Lowest CO2",
    "on-time": "On time",
    "even-load": "Even load",
    "balanced": "Balanced",
}
_WORDS = ("CO2", "the late-delivery penalty", "the load spread")
_UNITS = (" t", "", " t")


def choose(
    plant: Plant,
    *,
    max_co2: float | None = None,
    max_penalty: float | None = None,
    max_spread: float | None = None,
    carbon_price: float | None = None,
    minimize: str | None = None,
    **misspelt: Any,
) -> Plan:
    """The plan of least CO2 within the limits. No other plan beats it.

    With `carbon_price` (money per t CO2) it is the plan of least price × CO2 + penalty. With
    `minimize="penalty"` or `"spread"` it is the plan with the least of that.
    """
    amounts = {
        "max_co2": max_co2,
        "max_penalty": max_penalty,
        "max_spread": max_spread,
        "carbon_price": carbon_price,
    }
    problems = [
        f"There is no option {name!r}. Use {', '.join(amounts)} or minimize." for name in misspelt
    ]
    problems += [
        f"{name} must be a number, not {value!r}."
        for name, value in amounts.items()
        if value is not None and (not isinstance(value, Real) or not value > -math.inf)
    ]
    if isinstance(carbon_price, Real) and (carbon_price < 0 or carbon_price == math.inf):
        problems.append(f"carbon_price must be finite and 0 or more, not {carbon_price}.")
    if minimize is not None and minimize not in GOALS:
        problems.append(f"minimize must be one of {', '.join(GOALS)}, not {minimize!r}.")
    if minimize is not None and carbon_price is not None:
        problems.append("Give carbon_price or minimize, not both.")
    if problems:
        raise InputError(problems)

    program = Program(plant)
    limits = np.array(
        [np.inf if x is None else x for x in (max_co2, max_penalty, max_spread)], float
    )
    reachable, missed = reachable_limits(program, limits)
    if missed:
        raise InputError(_unreachable(program, limits))
    weights = favouring(GOALS.index(minimize or "co2"))
    if carbon_price is not None:
        money = program.sizes * [carbon_price, 1, 0]
        weights = np.maximum(money / money.max(), TIE_BREAK)
    return program.solve(weights, reachable).plan


def improve(plant: Plant, plan: Plan | ArrayLike) -> Plan:
    """An optimal plan that is no worse than `plan` on any objective, and saves the most CO2.

    A plan that breaks the plant's rules may have figures that no lawful plan reaches. It gets
    the optimal plan that comes nearest to its penalty and load spread.
    """
    given = Plan(plant, np.asarray(plan.tonnes if isinstance(plan, Plan) else plan))
    program = Program(plant)
    best = _cleanest(program, given.penalty, given.spread)
    gain = (given.figures - best.figures) / program.sizes
    if gain.min() < 0 and gain.max() < 1e-5 and not broken_rules(given):
        return given  # It is optimal already, to more digits than the solver has.
    return best


def preset(plant: Plant, name: str) -> Plan:
    """One of `PRESETS`. Each has the least CO2 that its penalty and load spread allow."""
    if name not in PRESETS:
        raise InputError(f"There is no preset {name!r}. Use {', '.join(PRESETS)}.")
    program = Program(plant)
    if name == "lowest-co2":
        return program.solve(favouring(CO2)).plan
    if name == "on-time":
        return _cleanest(program, 0, np.inf)
    if name == "even-load":
        return _cleanest(program, 0, 0, order=(SPREAD, PENALTY))
    # Balanced: the least sum of the three objectives, each as a share of its range.
    extremes = np.array([program.solve(favouring(goal)).plan.objectives for goal in range(3)])
    weights = 1 / np.maximum(np.ptp(extremes, axis=0) / program.objective_sizes, 1e-4)
    return program.solve(np.maximum(weights / weights.max(), TIE_BREAK)).plan


def whole_optimum(plan: Plan) -> Plan:
    """An optimal plan in whole tonnes, with the cost of rounding laid on CO2 where it can be.

    Rounding takes a fraction from every cell that runs flat out, and that can carry the penalty
    or the load spread past a limit. So the plan is solved again with room for it.
    """
    program, whole = Program(plan.plant), whole_tonnes(plan)
    tries, aim = [whole], plan.figures[1:]

    def overshoot(rounded: Plan) -> Array:
        return np.maximum(rounded.figures[1:] - plan.figures[1:], 0)

    while len(tries) < 4 and overshoot(tries[-1]).max() > 1e-3:
        aim = aim - 1.1 * overshoot(tries[-1]) - [0, 0.2]
        tries.append(whole_tonnes(_cleanest(program, *np.maximum(aim, 0))))
    # Near the front's rim, a little less of one figure can cost much of another.
    fair = (each for each in tries if each.co2 - whole.co2 <= 0.02 * program.sizes[CO2])
    return min(fair, key=lambda each: (overshoot(each) / program.sizes[1:]).sum())


def _cleanest(
    program: Program, penalty: float, spread: float, order: tuple[int, ...] = (PENALTY, SPREAD)
) -> Plan:
    limits, _ = reachable_limits(program, np.array([np.inf, penalty, spread]), order)
    return program.solve(favouring(CO2), limits).plan


def reachable_limits(
    program: Program, limits: Array, order: tuple[int, ...] = (PENALTY, CO2, SPREAD)
) -> tuple[Array, list[int]]:
    """Limits that the solver can work to, and the goals whose limit had to give way.

    Goal by goal, a limit is compared with the least value that the limits before it allow. It is
    then drawn in by a hair, so that the solver's error falls on the right side, or let out to a
    hair above that least value, so that the solver has room.
    """
    reachable, missed = np.array(NO_LIMITS), []
    plant = program.plant
    ceilings = plant.total * np.array([plant.factors.max(), plant.penalty.sum(), 1])
    for goal in order:
        if limits[goal] < ceilings[goal]:  # A limit beyond any plan would upset the scaling.
            least, hair = _least(program, goal, reachable), 1e-8 * program.sizes[goal]
            if limits[goal] < least - 100 * hair:
                missed.append(goal)
            floor = 0 if goal == PENALTY and least == 0 else least + hair
            reachable[goal] = max(limits[goal] - 10 * hair, floor)
    return reachable, missed


def _least(program: Program, goal: int, limits: Array) -> float:
    return float(program.solve(np.eye(3)[goal], limits).plan.figures[goal])


def _unreachable(program: Program, limits: Array) -> list[str]:
    """For each limit that could be to blame, the nearest value that can be met."""

    def sentence(goal: int, others: Array, condition: str) -> str:
        least = _least(program, goal, others)
        digits = 0 if least >= 100 else 2
        nearest = math.ceil(least * 10**digits - 1e-6) / 10**digits
        return (
            f"{condition} keeps {_WORDS[goal]} within {limits[goal]:,.12g}{_UNITS[goal]}. "
            f"The nearest limit that can be met is {nearest:,.{digits}f}{_UNITS[goal]}."
        )

    goals, free = np.arange(3), np.array(NO_LIMITS)
    alone = [
        g for g in range(3) if reachable_limits(program, np.where(goals == g, limits, free))[1]
    ]
    if alone:
        return [sentence(goal, free, "No plan") for goal in alone]
    problems = []
    for goal in np.flatnonzero(np.isfinite(limits)).tolist():
        others, failed = reachable_limits(program, np.where(goals == goal, free, limits))
        if not failed:
            problems.append(sentence(goal, others, "With the other limits as they are, no plan"))
    first = reachable_limits(program, np.where(goals == PENALTY, limits, free))[0]
    return problems or [
        "No two of these limits can be met together.",
        sentence(CO2, first, "Within the penalty limit alone, no plan"),
    ]
