"""Forecast: next year's emission factors, how far to trust them, and into the plant."""

import streamlit as st

from glpea_ui import shell
from glpea_ui.views import forecast, forecast_details, history
from glpea_ui.widgets import show_outcome

with shell.page("forecast") as work:
    past = history.current(work)
    top = st.container()
    controls, results = st.columns([2, 5], gap="large")
    with controls:
        action = st.container()
        options = forecast.options()
    with top:
        result = forecast.result(past, options)
    outlook = forecast.Outlook.of(work, past, result)
    with top:
        forecast.answer(outlook)
    with action:
        forecast.use_button(outlook)
    with results:
        forecast.chart(outlook)
    show_outcome("forecast")

    tabs = {
        "All furnaces": forecast_details.overview,
        "Backtest": forecast_details.backtest,
        "Override and download": forecast_details.overrides,
        "Your history": lambda _: history.tab(work),
    }
    shell.tabs("forecast", tabs, outlook)
    shell.next_steps(optimize="Next: watch the search", choose_plan="Or go straight to a plan")
