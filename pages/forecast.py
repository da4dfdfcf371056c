"""Forecast: next year's emission factors, how far to trust them, and into the plant."""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_core.messages import message
from glpea_ui.data import estimate, history
from glpea_ui.forecast import controls, details, lasting_steps, outlook
from glpea_ui.shared import shell
from glpea_ui.shared.widgets import show_outcome

with shell.page("forecast") as work:
    past = history.current(work)
    with st.container():
        if outlook.is_of_other_furnaces(work):
            outlook.offer_own_factors()
        estimate.dialog(work)
        show_outcome("page")
    top = st.container()
    results, side = st.columns([5, 2], gap="large")
    with side:
        action = st.container()
        options = controls.options(work, past)
        if not (work["history"] or outlook.is_of_other_furnaces(work)):
            estimate.button(type="tertiary")
    with top:
        result = outlook.result(past, options)
    seen = outlook.FactorOutlook.of(work, past, result)
    with top:
        outlook.answer(seen)
    with action:
        outlook.use_button(seen)
    with results:
        furnace = outlook.chart(seen)
    show_outcome("forecast")

    tabs: shell.Tabs = {
        "furnaces": (message("All furnaces"), details.overview),
        "backtest": (message("Backtest"), lambda _: details.backtest(seen, furnace)),
        "steps": (message("Lasting steps"), lambda _: lasting_steps.tab(work, past, result)),
        "overrides": (message("Override and download"), details.overrides),
        "history": (message("Your history"), lambda _: history.tab(work)),
    }
    shell.tabs("forecast", tabs, seen)
    shell.next_steps(
        choose_plan=message("Next: choose a plan"), optimize=message("Or watch the search")
    )
