"""The short form that starts a plant."""

from datetime import date
from typing import Any

import streamlit as st

from glpea_core import InputError
from glpea_core.messages import message
from glpea_core.model.checks import name_problems
from glpea_core.model.fields import with_defaults
from glpea_core.model.formatting import currency_name
from glpea_core.model.months import month_label, month_range
from glpea_core.model.new_plant import MONTHS
from glpea_core.model.plausibility import implausible
from glpea_io.i18n import tr, translate
from glpea_io.readers import limits
from glpea_ui.data import dialogs, making, pasted, tasks
from glpea_ui.saved_work.source import NEW
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import language
from glpea_ui.shared.widgets import month_choices
from glpea_ui.shared.workspace import Workspace

NAME = "new_plant"
TITLE = message("New plant")
_CURRENCIES = ("CNY", "USD", "EUR")
_CAPACITIES = message("Capacity of each furnace (t a month)")
_ORDERS = message("Orders (t a month)")


def dialog(work: Workspace) -> None:
    dialogs.draw(NAME, TITLE, lambda: _form(work), width="medium")


def _form(work: Workspace) -> None:
    """It opens with what was last sent, so that a slip is soon mended."""
    next_month = month_range(f"{date.today():%Y-%m}", 2)[1]
    blank = {"capacity": "", "demand": "", "start": next_month, "currency": "CNY", "name": ""}
    last, typed = st.session_state.get("new.sent", blank), {}
    with st.form(NAME, border=False):
        furnaces, orders = st.columns(2)
        typed["capacity"] = furnaces.text_area(
            translate(_CAPACITIES),
            last["capacity"],
            key="new.capacity",
            placeholder=tr("Such as 1000, 1000, 600.\nOr paste a column, with or without names."),
        )
        typed["demand"] = orders.text_area(
            translate(_ORDERS),
            last["demand"],
            key="new.demand",
            placeholder=tr("One figure for every month of a year.\nOr paste a column from Excel."),
        )
        first, money, name = st.columns([1, 1, 2])
        months = month_choices(last["start"])["options"]
        typed["start"] = first.selectbox(
            tr("First month"),
            months,
            months.index(last["start"]),
            language.pinned(lambda month: translate(month_label(month))),
            "new.start",
        )
        typed["currency"] = money.selectbox(
            tr("Currency"),
            _CURRENCIES,
            _CURRENCIES.index(last["currency"]),
            language.pinned(lambda code: translate(currency_name(code))),
            "new.currency",
        )
        typed["name"] = name.text_input(
            tr("Name of the plant"), last["name"], 80, "new.name", placeholder=tr("Optional")
        )
        st.caption(
            tr(
                "Everything else starts from a silicon smelter's typical values, which are marked "
                "as assumed. Undo brings back the plant that you had."
            )
        )
        sent = st.form_submit_button(tr("Create the plant"), key="new.create", type="primary")
    if sent:
        dialogs.submit(message("Please check your figures."), lambda: _create(work, typed))


def _create(work: Workspace, typed: dict[str, Any]) -> list[str]:
    lists, problems = [], []
    for key, box in (("capacity", _CAPACITIES), ("demand", _ORDERS)):
        try:
            lists.append(pasted.read(typed[key], box))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    capacity, orders = lists
    names = tuple(label or f"#{j}" for j, label in enumerate(capacity.labels, 1))
    if len(names) > limits.FURNACES:
        raise InputError(message("{box}: there are too many figures.", box=_CAPACITIES))
    if problems := list(name_problems(names, len(names))):
        raise InputError(problems)
    demand = orders.figures * MONTHS if len(orders.figures) == 1 else orders.figures
    _ask_if_unusual({"capacity": capacity.figures, "demand": demand, "names": names}, typed)
    arguments = tuple(capacity.figures), tuple(demand), typed["start"], names, typed["currency"]
    making.request(work, " ".join(typed["name"].split()) or NEW, tasks.new_draft, *arguments)
    st.session_state["new.sent"] = typed
    return []


def _ask_if_unusual(figures: dict[str, Any], typed: dict[str, Any]) -> None:
    """Once, and before the typical values are sized to a figure in the wrong unit."""
    draft = with_defaults(figures | {"start": typed["start"]})
    found = [  # A 0 that was typed here was not forgotten.
        finding.text
        for finding in implausible(draft)
        if drafts.array(draft, finding.field.name)[finding.cells].any()
    ]
    if found and st.session_state.get("new.asked") != typed:
        st.session_state["new.asked"] = typed
        raise InputError([*found, message("If that is right, press Create the plant again.")])
