"""Forecast: next year's emission factors, how far to trust them, and into the plant."""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_ui.data import history
from glpea_ui.forecast import details, lasting_steps, outlook
from glpea_ui.shared import shell
from glpea_ui.shared.widgets import show_outcome

with shell.page("forecast") as work:
    past = history.current(work)
    top = st.container()
    results, controls = st.columns([5, 2], gap="large")
    with controls:
        action = st.container()
        options = outlook.options(work, past)
    with top:
        result = outlook.result(past, options)
    seen = outlook.Outlook.of(work, past, result)
    with top:
        outlook.answer(seen)
    with action:
        outlook.use_button(seen)
    with results:
        outlook.chart(seen)
    show_outcome("forecast")

    tabs = {
        "All furnaces": details.overview,
        "Backtest": details.backtest,
        "Lasting steps": lambda _: lasting_steps.tab(work, past, result),
        "Override and download": details.overrides,
        "Your history": lambda _: history.tab(work),
    }
    shell.details("forecast", tabs, seen)
    shell.next_steps(optimize="Next: watch the search", choose_plan="Or go straight to a plan")
