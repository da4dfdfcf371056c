"""The sentence that a manager fills in: the least of one figure, with limits on others."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from glpea_core import InputError, Plant
from glpea_core.errors import LimitError
from glpea_core.messages import message
from glpea_core.model.formatting import currency_name, exactly, listed
from glpea_io.i18n import tr
from glpea_io.limits import FIGURES, NAMES, Criteria, Limit, read_limit, read_number
from glpea_io.sentences import spread_meaning
from glpea_ui.choose_plan.baseline import Baseline
from glpea_ui.choose_plan.picks import LIMITS, MODE, PRICE
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, bound, show_outcome, show_problems
from glpea_ui.shared.workspace import Workspace

MINIMIZE, CARBON_PRICE = "choose.minimize", "choose.price"
PRICED = "priced"
"""The least cost, that of the CO2 included."""
FIRST_PRICE = 80.0
NEVER_LATE = Limit("late", 0.0)

_LABELS = {
    "co2": message("with CO2 at most"),
    "cost": message("cost at most"),
    "penalty": message("penalty at most"),
    "late": message("tonnes late at most"),
    "restarts": message("restarts at most"),
    "spread": message("load spread at most"),
}
_PLACEHOLDERS = {
    "co2": message("any, -1.5% or 11.8/t"),
    "cost": message("any, +1% or 185 M"),
    "penalty": message("any, -50% or 1.2 M"),
    "restarts": message("any, or 4"),
    "spread": message("any, or 300 t"),
}
_HELP = {
    "co2": message(
        "Tonnes in all (415,000), a change against what the headline compares with (-1.5% or "
        "-5,000 t), or t CO2 for each tonne made (11.8/t)."
    ),
    "cost": message(
        "An amount (185 M), a change against what the headline compares with (+1% or -2 M), or "
        "the cost of each tonne made (5,200/t)."
    ),
    "late": message("The tonnes that are owed at the months' ends, added up."),
    "restarts": message("Of all furnaces together. A stop at the end counts as a restart."),
}


def _figures(plant: Plant) -> list[str]:
    """Those that mean something on this plant."""
    has = {"cost": plant.has_costs, "restarts": plant.has_stops}
    return [figure for figure in FIGURES if has.get(figure, True)]


def _money(plant: Plant) -> str:
    return "cost" if plant.has_costs else "penalty"


def _objectives(plant: Plant) -> list[str]:
    return [_money(plant), "co2", "late", "spread", PRICED]


def asked(work: Workspace, plant: Plant) -> Criteria:
    """From the settings. Earlier releases saved amounts as numbers, and minimised CO2."""
    price = work.setting(CARBON_PRICE, FIRST_PRICE)
    price = float(price) if _is_amount(price) else FIRST_PRICE
    if work.setting(MODE, None) == PRICE:
        return Criteria("cost", (), price)
    limits = tuple(filter(None, (_saved(work, plant, figure) for figure in _figures(plant))))
    match work.setting(MINIMIZE, None):
        case "cost" | "penalty":
            return Criteria(_money(plant), limits)
        case "late" | "spread" as objective:
            return Criteria(objective, limits)
        case objective if objective == PRICED:
            return Criteria("cost", limits, price)
    return Criteria("co2", limits)


def _is_amount(value: Any) -> bool:
    return isinstance(value, int | float) and 0 <= value < math.inf


def _saved(work: Workspace, plant: Plant, figure: str) -> Limit | None:
    saved = work.setting(f"choose.max_{figure}", None)
    if isinstance(saved, str):
        with suppress(InputError):  # A work file may hold anything.
            return read_limit(figure, saved, plant)
    return Limit(figure, float(saved)) if _is_amount(saved) else None


def ask(work: Workspace, question: Criteria) -> None:
    """Save it, in no language."""
    settings: dict[str, Any] = {f"choose.max_{figure}": None for figure in FIGURES}
    settings |= {f"choose.max_{limit.figure}": limit.typed for limit in question.limits}
    settings |= {MODE: LIMITS, MINIMIZE: question.minimize}
    if question.carbon_price is not None:
        settings |= {MINIMIZE: PRICED, CARBON_PRICE: question.carbon_price}
    work.set(**settings)


def begin(work: Workspace, plant: Plant) -> None:
    """Go back to the last question. The first is what the cheapest plan costs."""
    is_first = work.setting(MINIMIZE, None) is None and not asked(work, plant).limits
    work.set(**{MODE: LIMITS} | ({MINIMIZE: "cost"} if is_first else {}))


def label(question: Criteria, plant: Plant) -> str:
    """For the plan that answers it."""
    if question.carbon_price is not None:
        plan = message(
            "The cheapest plan at a carbon price of {price}", price=question.told_price(plant)
        )
    else:
        plan = {
            "co2": message("The cleanest plan"),
            "late": message("The most punctual plan"),
            "spread": message("The most even plan"),
        }.get(question.minimize, message("The cheapest plan"))
    return message("{plan} within your limits", plan=plan) if question.limits else plan


def controls(work: Workspace, plant: Plant) -> None:
    question = asked(work, plant)
    limits = {limit.figure: limit for limit in question.limits}
    is_never_late = limits.get("late") == NEVER_LATE
    usual = {"co2", _money(plant), "restarts", "spread"} - {question.minimize}
    row: dict[str, Any] = {"horizontal": True, "vertical_alignment": "bottom", "gap": "small"}
    with st.container(key="question", **row):
        _objective(work, plant, question)
        for figure in _figures(plant):
            if figure in usual or limits.get(figure) not in (None, NEVER_LATE):
                _field(work, plant, figure, limits.get(figure))
        bound(
            st.checkbox,
            message("never late"),
            "choose.never_late",
            is_never_late,
            lambda ticked: _limit(work, plant, "late", NEVER_LATE if ticked else None),
        )
    show_outcome("limits")


def _objective(work: Workspace, plant: Plant, question: Criteria) -> None:
    def take(objective: str) -> None:
        ask(work, asked(work, plant))
        work.set(**{MINIMIZE: objective})

    def take_price(text: str) -> list[str]:
        if (price := read_number(text)) is None or price > 1e9:
            problem = message('"{text}" is not a price. Type it like 80.', text=text.strip()[:40])
            raise InputError(problem)
        ask(work, replace(asked(work, plant), carbon_price=price))
        return []

    is_priced = question.carbon_price is not None
    bound(
        st.selectbox,
        message("The least"),
        MINIMIZE,
        PRICED if is_priced else question.minimize,
        take,
        options=_objectives(plant),
        format_func=(NAMES | {PRICED: message("cost, with CO2 priced")}).get,
        filter_mode=None,
        width=200,
    )
    if question.carbon_price is not None:
        failure = message("The price has not changed.")
        bound(
            st.text_input,
            escape(message("at {currency} a tonne", currency=currency_name(plant.currency)))
            if plant.currency
            else message("at a price a tonne of"),
            CARBON_PRICE,
            exactly(question.carbon_price),
            lambda text: attempt("limits", failure, lambda: take_price(text)),
            width=150,
        )


def _field(work: Workspace, plant: Plant, figure: str, limit: Limit | None) -> None:
    def take(text: str) -> list[str]:
        _limit(work, plant, figure, read_limit(figure, text, plant))
        return []

    placeholder = _PLACEHOLDERS.get(figure)
    if figure == "restarts" and plant.max_restarts is not None:
        placeholder = message("the plant allows {count}", count=plant.max_restarts)
    bound(
        st.text_input,
        _LABELS[figure],
        f"choose.max_{figure}",
        limit.typed if limit else "",
        lambda text: attempt("limits", message("The limit has not changed."), lambda: take(text)),
        placeholder=placeholder,
        help=spread_meaning(plant) if figure == "spread" else _HELP.get(figure),
        autocomplete="off",
        width=175,
    )


def _limit(work: Workspace, plant: Plant, figure: str, limit: Limit | None) -> None:
    ask(work, asked(work, plant).with_limit(figure, limit))


def offer_the_nearest(work: Workspace, plant: Plant, against: Baseline, error: LimitError) -> None:
    """Each in the terms that its limit was given in."""
    show_problems(message("No plan that fits these limits was found."), error.problems)
    question = asked(work, plant)
    nearest = question.nearest(error, plant, against.plan)
    # Each sentence offers a remedy of its own, unless one more says that all are needed.
    remedies = [nearest] if len(error.problems) > len(nearest) else [[each] for each in nearest]
    with st.container(horizontal=True):
        for n, limits in enumerate(filter(None, remedies)):
            eased = question
            for limit in limits:
                eased = eased.with_limit(limit.figure, limit)
            told = listed([limit.told(plant, against.name) for limit in limits])
            text = escape(message("Ask for {limits}", limits=told))
            st.button(text, f"nearest.{n}", on_click=ask, args=(work, eased))
        free = replace(question, limits=())
        st.button(tr("Clear the limits"), "nearest.none", None, ask, (work, free), type="tertiary")
