"""A plan's figures, each beside that of a baseline."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from glpea_core.messages import Message, in_context, message, plural
from glpea_core.model.checks import TOLERANCE
from glpea_core.model.formatting import currency_name, listed, money
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

NOTICEABLE = 0.5
"""Tonnes. Less than this is what rounding a plan to whole tonnes may leave owed."""
DECIMALS = {"co2_per_tonne": 3, "cost_per_tonne": 2}
"""Of `figures` in a table. The others are shown whole."""

_KEY = "co2", "cost", "spread", "peak_stock"
_MANAGERS = "made", "co2_per_tonne", "cost_per_tonne", "restarts", "late_months"
_TONNES = message("t")


class ComparedFigure(NamedTuple):
    """A figure of a plan beside that of the baseline, which is `usual`."""

    label: str
    value: float
    usual: float
    text: str
    change: str
    """With its sign. Empty if the two cannot be compared, as sums over other tonnes cannot."""
    help: str
    unit: str
    sign: int = 0
    """Of the change as it is shown: 0 if that is nil or empty."""

    def uncompared(self) -> Self:
        return self._replace(change="", sign=0)


def made(plan: Plan) -> float:
    return float(plan.tonnes.sum())


def per_tonne(amount: float, plan: Plan) -> float:
    return amount / made(plan) if made(plan) > 0 else 0.0


def is_about(amount: float, total: float) -> bool:
    """Whether these tonnes are that total, which may have been rounded."""
    return abs(amount - total) <= max(TOLERANCE * total, min(NOTICEABLE, 1e-4 * total))


def late_months(plan: Plan) -> list[int]:
    return np.flatnonzero(plan.owed >= NOTICEABLE).tolist()


def figures(plan: Plan, baseline: Plan) -> dict[str, ComparedFigure]:
    """Every figure, by a key that is the same in each language."""
    plant = plan.plant

    def number(
        label: str, of: Callable[[Plan], float], text: str, unit: str = ""
    ) -> ComparedFigure:
        return _number(label, of(plan), of(baseline), text, unit)

    if plant.has_costs:
        cost, unit_cost = message("Cost"), message("Cost per tonne")
        parts = message("These together, in all months: {parts}.", parts=listed(list(plan.costs)))
    else:
        cost, unit_cost = message("Late-delivery penalty"), message("Penalty per tonne")
        parts = message("Each month, the tonnes still owed times that month's penalty.")
    found = {
        "co2": number(message("CO2"), lambda p: p.co2, message("Emitted in all months."), _TONNES),
        "cost": _money(cost, plan.cost, baseline.cost, parts, plant),
        "spread": number(
            message("Load spread"), lambda p: p.spread, spread_meaning(plant), _TONNES
        ),
        "peak_stock": number(
            message("Peak stock"),
            lambda p: p.peak_stock,
            message("The most that is made ahead of demand. A clean plan often builds stock."),
            _TONNES,
        ),
        "made": number(
            message("Tonnes made"), made, message("By all furnaces, in all months."), _TONNES
        ),
        "co2_per_tonne": _number(
            message("CO2 per tonne"),
            per_tonne(plan.co2, plan),
            per_tonne(baseline.co2, baseline),
            text=message("Tonnes of CO2 for each tonne made."),
            unit=_TONNES,
            decimals=DECIMALS["co2_per_tonne"],
        ),
        "cost_per_tonne": _money(
            unit_cost,
            per_tonne(plan.cost, plan),
            per_tonne(baseline.cost, baseline),
            text=message("For each tonne made. Raw materials and wages are not in it."),
            plant=plant,
            decimals=DECIMALS["cost_per_tonne"],
        ),
        "restarts": number(
            in_context("a count", "Restarts"),
            lambda p: int(p.restarts.sum()),
            _restarts_meaning(plant),
        ),
        "late_months": number(
            message("Late months"),
            lambda p: len(late_months(p)),
            message("Months that end with orders still owed."),
        ),
    }
    if made(plan) <= 0:
        found |= {key: found[key]._replace(text="–") for key in DECIMALS}
    return {
        key: figure if _is_comparable(plan, baseline, key) else figure.uncompared()
        for key, figure in found.items()
    }


def key_figures(plan: Plan, usual: Plan) -> list[ComparedFigure]:
    """CO2, cost, load spread and peak stock."""
    found = figures(plan, usual)
    return [found[key] for key in _KEY]


def cost_figures(plan: Plan, usual: Plan) -> list[ComparedFigure]:
    """The parts of the cost. Empty where lateness is the only one."""
    if not plan.plant.has_costs:
        return []
    parts = [
        _money(label, amount, usual.costs.get(label, 0.0), "", plan.plant)
        for label, amount in plan.costs.items()
    ]
    if _is_comparable(plan, usual, "cost"):
        return parts
    return [part.uncompared() for part in parts]


def table_figures(plan: Plan, baseline: Plan) -> dict[str, ComparedFigure]:
    """The rows of a table: each label has its unit, and the cost's parts are set in below it."""
    rows = {}
    for key, figure in figures(plan, baseline).items():
        if key in DECIMALS and plan.plant.total <= 0:  # Nothing is made, so nothing is per tonne.
            continue
        rows[key] = figure._replace(label=with_unit(figure.label, figure.unit))
        if key == "cost":
            for n, part in enumerate(cost_figures(plan, baseline)):
                rows[f"cost_{n}"] = part._replace(label=Message("    {part}", {"part": part.label}))
    return rows


def all_figures(plan: Plan, usual: Plan) -> list[ComparedFigure]:
    """The rows of `table_figures` for the key figures and the parts of the cost."""
    return [figure for key, figure in table_figures(plan, usual).items() if key not in _MANAGERS]


def with_unit(label: str, unit: str) -> str:
    return message("{label} ({unit})", label=label, unit=unit) if unit else label


def spread_meaning(plant: Plant) -> str:
    if plant.balance == "tonnes":
        return message(
            "Load spread is how unevenly the furnaces share the work: a furnace typically makes "
            "this much more or less than the average furnace, over all months."
        )
    return message(
        "Load spread is how unevenly the furnaces share the work: a furnace typically makes "
        "this much more or less than its share by capacity, over all months."
    )


def _restarts_meaning(plant: Plant) -> str:
    if not len(plant.actual):
        return message("Of all furnaces. A stop that lasts to the end counts as one too.")
    return plural(
        "Of all furnaces, with the month that is over. A stop that lasts to the end counts as "
        "one too.",
        "Of all furnaces, with the {count} months that are over. A stop that lasts to the end "
        "counts as one too.",
        len(plant.actual),
    )


def _is_comparable(plan: Plan, baseline: Plan, key: str) -> bool:
    """Making less always emits less. So sums need equal tonnes, and a wrong total shows none."""
    if key == "made":
        return True
    if not is_about(made(plan), plan.plant.total):
        return False
    if key in _KEY:
        return have_same_total(plan, baseline)
    return key not in DECIMALS or (made(plan) > 0 and made(baseline) > 0)


def have_same_total(plan: Plan, baseline: Plan) -> bool:
    """Either may have been rounded."""
    total = plan.plant.total
    return is_about(made(plan), total) and is_about(made(baseline), total)


def _number(
    label: str, value: float, other: float, text: str, unit: str, decimals: int = 0
) -> ComparedFigure:
    change = round(round(value, decimals) - round(other, decimals), decimals)
    shown = f"{value:z,.{decimals}f}"
    signed = f"{change:+,.{decimals}f}".replace("-", "−") if change else "0"
    if unit:
        shown, signed = message("{amount} t", amount=shown), message("{amount} t", amount=signed)
    return ComparedFigure(label, value, other, shown, signed, text, unit, int(np.sign(change)))


def _money(
    label: str, value: float, other: float, text: str, plant: Plant, decimals: int = 0
) -> ComparedFigure:
    ours, currency = round(value, decimals), plant.currency
    change = round(ours - round(other, decimals), decimals)
    shown, signed = money(ours, currency), money(change, currency, signed=True)
    unit = currency_name(currency)
    return ComparedFigure(label, value, other, shown, signed, text, unit, int(np.sign(change)))
