"""The one best plan for what a manager asks."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from numpy.typing import ArrayLike

from glpea_core.errors import InputError, LimitError
from glpea_core.exact import objectives
from glpea_core.exact.objectives import NAMES, ORDER, overshoot
from glpea_core.exact.optimum import Problem, limits_of
from glpea_core.exact.solver import Solver
from glpea_core.messages import message
from glpea_core.model.formatting import currency_name, exactly, paragraph
from glpea_core.model.plant import Plant
from glpea_core.model.results import FIGURES, Plan, TradeOff

PRESETS = {
    "lowest-co2": message("Lowest CO2"),
    "on-time": message("On time"),
    "even-load": message("Even load"),
    "balanced": message("Balanced"),
    "lowest-cost": message("Lowest cost"),
}
_AMOUNTS = *(f"max_{name}" for name in FIGURES), "carbon_price"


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
    max_late: float | None = None,
    max_restarts: int | None = None,
    carbon_price: float | None = None,
    minimize: str | None = None,
    whole: bool = False,
    **misspelt: Any,
) -> Plan:
    """The plan of least CO2 within the limits. No other plan within them beats it by its `gap`.

    With `carbon_price` (money per t CO2) it is the plan of least price × CO2 + cost. `minimize`
    names another of `FIGURES` to have the least of. `max_late=0` means never late. With `whole`
    the plan is in whole tonnes, and still keeps the limits.
    """
    amounts = max_co2, max_cost, max_spread, max_penalty, max_late, max_restarts, carbon_price
    options = dict(zip(_AMOUNTS, amounts, strict=True)) | {"minimize": minimize} | misspelt
    return solve(Problem(plant, whole), trade_off_of(options))


def trade_off_of(options: Mapping[str, Any]) -> TradeOff:
    """For the keywords of `choose`."""
    if problems := list(_problems(options)):
        raise InputError(problems)
    given = {name: options.get(f"max_{name}") for name in FIGURES}
    limits = {name: float(x) for name, x in given.items() if x is not None and x < math.inf}
    if (price := options.get("carbon_price")) is not None:
        return TradeOff({"co2": float(price), "cost": 1.0}, limits)
    return TradeOff({options.get("minimize") or "co2": 1.0}, limits)


def _problems(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        if name not in (*_AMOUNTS, "minimize"):
            yield message(
                "There is no option {name}. Use {options}, minimize or whole.",
                name=repr(name),
                options=", ".join(_AMOUNTS),
            )
        elif name in _AMOUNTS and not (value is None or _is_number(value)):
            yield message("{name} must be a number, not {value}.", name=name, value=repr(value))
    price, minimize = options.get("carbon_price"), options.get("minimize")
    if isinstance(price, Real) and (price < 0 or price == math.inf):
        yield message("carbon_price must be finite and 0 or more, not {value}.", value=price)
    if minimize is not None and minimize not in FIGURES:
        yield message(
            "minimize must be one of {names}, not {value}.",
            names=", ".join(FIGURES),
            value=repr(minimize),
        )
    if minimize is not None and price is not None:
        yield message("Give carbon_price or minimize, not both.")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and -math.inf < float(value)


def solve(problem: Problem, trade_off: TradeOff) -> Plan:
    """The best plan within the limits, or a `LimitError` with limits that can be met."""
    if plan := problem.within(trade_off):
        return plan
    # A search may miss a plan that just keeps the limits, and find it on the way to the nearest.
    nearest, limits = dict(_nearest(problem, trade_off.limits)), limits_of(trade_off)
    if fits := [each for each in nearest.values() if not overshoot(each, limits).any()]:
        plan = replace(problem, known=fits).within(trade_off)
        return plan or replace(fits[0], gap=None, trade_off=trade_off)
    raise _unreachable(problem, trade_off, nearest)


def improve(plant: Plant, plan: Plan | ArrayLike, *, whole: bool = False) -> Plan:
    """The plan that saves the most CO2 at no more cost or load spread than `plan`.

    Its cost may be made up differently, so it can be later. A plan that breaks the plant's rules
    may have figures that no feasible plan reaches, and gets the one that comes nearest to them.
    """
    given = Plan(plant, plan.tonnes if isinstance(plan, Plan) else plan)  # type: ignore[arg-type]
    feasible = bool(plant.is_feasible(given.tonnes))
    trade_off = TradeOff({"co2": 1.0}, {"cost": given.cost, "spread": given.spread})
    best = Problem(plant, whole, [given] if feasible else []).nearest(trade_off)
    fractions = (given.tonnes % 1 != 0)[plant.upper > plant.lower].sum()
    gain = (given.figures - best.figures) / objectives.sizes(plant)[:3]
    # It may be optimal already: in whole tonnes, or to more digits than the solver has.
    as_good = fractions <= 1 if whole else gain.max() < 1e-5
    return replace(best, tonnes=given.tonnes) if feasible and as_good and gain.min() < 0 else best


def preset(plant: Plant, name: str, *, whole: bool = False) -> Plan:
    """One of `PRESETS`. docs/method.md says what each has the least of."""
    if name not in list(PRESETS):
        raise InputError(
            message(
                "There is no preset {name}. Use {names}.", name=repr(name), names=", ".join(PRESETS)
            )
        )
    weights = {"cost" if name == "lowest-cost" else "co2": 1.0}
    if name == "balanced":  # The least sum of the three objectives, each as a share of its range.
        ranges = Solver(plant).ranges * objectives.objective_sizes(plant)
        weights = dict(zip(NAMES[:3], (1 / ranges[:3]).tolist(), strict=True))
    first = {"on-time": ("penalty", "late"), "even-load": ("spread", "penalty")}.get(name, ())
    return Problem(plant, whole).nearest(TradeOff(weights, first=first))


def _nearest(problem: Problem, limits: Mapping[str, float]) -> Iterator[tuple[str, Plan]]:
    """For each limit that is enough to give way, the plan that comes nearest to it."""
    for name in limits:
        others = {other: limit for other, limit in limits.items() if other != name}
        if plan := problem.within(TradeOff({name: 1.0}, others)):
            yield name, plan


def _unreachable(problem: Problem, trade_off: TradeOff, nearest: dict[str, Plan]) -> LimitError:
    """For each limit that could be to blame, the nearest value that can be met."""
    plant, limits, problems = problem.plant, trade_off.limits, list[str]()
    if several := not nearest:
        problems.append(
            message("More than one of these limits must give way. Together these can be met.")
        )
        plan = problem.nearest(TradeOff({"co2": 1.0}, limits))
        over = overshoot(plan, limits_of(trade_off))
        nearest = {NAMES[figure]: plan for figure in ORDER if over[figure]}
    figures = {}
    for name, plan in nearest.items():
        least = objectives.figures(plan)[NAMES.index(name)]
        digits = 0 if least >= 100 or name == "restarts" else 2
        figures[f"max_{name}"] = figure = math.ceil(least * 10**digits - 1e-7) / 10**digits
        proven = not (plan.gap or (several and plant.has_stops))
        refusal = _refusal(
            name, _amount(plant, name, _short(limits[name], least)), proven, len(limits) > 1
        )
        offer = message(
            "The nearest limit that can be met is {limit}.", limit=_amount(plant, name, figure)
        )
        problems.append(paragraph(refusal, offer))
    return LimitError(problems, figures)


def _short(limit: float, least: float) -> float:
    """A limit without its last digits, if that still falls short of the least that can be met."""
    rounded = round(limit, 0 if abs(limit) >= 100 else 2)
    return rounded if rounded <= limit or rounded < least - 1 else limit


def _amount(plant: Plant, name: str, value: float) -> str:
    if name in ("co2", "spread", "late"):
        return message("{amount} t", amount=exactly(value))
    if name == "restarts" or not plant.currency:
        return exactly(value)
    currency = currency_name(plant.currency)
    return message("{amount} {currency}", amount=exactly(value), currency=currency)


def _refusal(name: str, limit: str, proven: bool, has_others: bool) -> str:
    figure = {
        "co2": message("CO2"),
        "cost": message("the cost"),
        "spread": message("the load spread"),
        "penalty": message("the late-delivery penalty"),
        "late": message("late deliveries"),
        "restarts": message("the number of restarts"),
    }[name]
    places = {"figure": figure, "limit": limit}
    if has_others and proven:
        return message(
            "With the other limits as they are, no plan keeps {figure} within {limit}.", **places
        )
    if has_others:
        return message(
            "With the other limits as they are, no plan was found that keeps {figure} within "
            "{limit}.",
            **places,
        )
    if proven:
        return message("No plan keeps {figure} within {limit}.", **places)
    return message("No plan was found that keeps {figure} within {limit}.", **places)
