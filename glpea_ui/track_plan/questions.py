"""What if: the questions, and their controls. Each control gives arguments of a shock."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from glpea_core import Plant
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_label
from glpea_core.tracking import shocks
from glpea_ui.shared import workspace
from glpea_ui.shared.widgets import bound, kept


class WhatIfQuestion(NamedTuple):
    label: str
    shock: Callable[..., Plant]
    controls: Callable[[Plant], tuple[Any, ...]]
    """Gives the shock's arguments. One that is tried in every month gets its month after them."""
    meaning: str
    fits: Callable[[Plant], object] = lambda plant: True


def _number(label: str, name: str, default: int, least: int, most: int, step: int = 1) -> int:
    limits = {"min_value": least, "max_value": most, "step": step}
    return kept(st.number_input, label, f"what_if.{name}", min(default, most), **limits)


def _furnace(plant: Plant) -> str:
    options = {"options": list(plant.names), "format_func": furnace_name}
    largest = plant.names[int(plant.capacity.argmax())]
    return kept(st.selectbox, message("Furnace"), "what_if.furnace", largest, **options)


def _months(plant: Plant, name: str, length: int | None) -> tuple[str, ...]:
    """A run of the months that are not over: at first, the next `length` of them."""
    work, future = workspace.current(), list(plant.months[len(plant.actual) :])
    if len(future) == 1:
        return tuple(future)
    setting = f"what_if.{name}.months"
    ends = work.setting(setting, None)
    if not (isinstance(ends, list) and len(ends) == 2 and all(end in future for end in ends)):
        ends = future[0], future[:length][-1]
    first, last = bound(
        lambda label, default, **options: st.select_slider(label, value=default, **options),
        message("Months"),
        setting,
        tuple(sorted(ends)),
        lambda new: work.set(**{setting: list(new)}),
        options=future,
        format_func=month_label,
    )
    return tuple(month for month in future if first <= month <= last)


def _price(plant: Plant) -> tuple[Any, ...]:
    change = _number(message("Change in the price (%)"), "price", 20, -100, 1000, 5)
    return change / 100, _months(plant, "price", 3)


def _delay(plant: Plant) -> tuple[Any, ...]:
    return (_number(message("Months late"), "delay", 1, 1, len(shocks.wet_season(plant))),)


def _cut(plant: Plant) -> tuple[Any, ...]:
    return _number(message("Cut (%)"), "cut", 30, 0, 100, 5) / 100, _months(plant, "cut", 2)


def _orders(plant: Plant) -> tuple[Any, ...]:
    change = _number(message("Change in the orders (%)"), "orders", -10, -100, 1000, 5)
    return change / 100, _months(plant, "orders", None)


def _lost(plant: Plant) -> tuple[Any, ...]:
    return _furnace(plant), _months(plant, "lost", 2)


def _overhaul(plant: Plant) -> tuple[Any, ...]:
    return _furnace(plant), _number(message("Days out of service"), "days", 20, 1, 365)


def _extra(plant: Plant) -> tuple[Any, ...]:
    usual = int(float(f"{max(plant.capacity.sum() / 10, 1):.1g}"))
    step = max(10 ** (len(str(usual)) - 1), 1)
    return (_number(message("Tonnes ordered"), "extra", usual, 1, 10**9, step),)


QUESTIONS = {
    "price": WhatIfQuestion(
        message("Power is dearer or cheaper"),
        shocks.power_price,
        _price,
        message("A negative figure makes it cheaper."),
        lambda plant: plant.power_rates.any(),
    ),
    "rains": WhatIfQuestion(
        message("The wet season is late"),
        shocks.late_wet_season,
        _delay,
        message("The first months of cheap power then cost what the last dry months did."),
        lambda plant: plant.power_rates.any() and shocks.wet_season(plant),
    ),
    "cut": WhatIfQuestion(
        message("Power is cut"),
        shocks.power_cut,
        _cut,
        message("The cut is from the month's power limit, or else from what full load takes."),
        lambda plant: plant.power_use.any(),
    ),
    "orders": WhatIfQuestion(
        message("Orders go up or down"),
        shocks.orders,
        _orders,
        message("The costs are those of the plan. Sales and raw materials are not in them."),
    ),
    "lost": WhatIfQuestion(
        message("A furnace is lost"),
        shocks.furnace_lost,
        _lost,
        message("It is out of service for those months. The repair itself is not costed."),
    ),
    "overhaul": WhatIfQuestion(
        message("When is best for an overhaul?"),
        shocks.overhaul,
        _overhaul,
        message("It takes the place of the furnace's next overhaul, if one is planned."),
    ),
    "extra": WhatIfQuestion(
        message("What does an extra order cost?"),
        shocks.extra_order,
        _extra,
        message("Add your raw materials for a tonne, and you have the lowest price worth taking."),
    ),
}
