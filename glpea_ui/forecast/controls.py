"""The Forecast page's choice of method and horizon."""

import streamlit as st

from glpea_core.forecasting import MAX_HORIZON, METHODS
from glpea_core.forecasting.result import NETWORK_METHODS
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.forecast import has_torch
from glpea_io.forecast_sentences import METHOD_NAMES, NO_TORCH
from glpea_io.i18n import tr
from glpea_ui.data.history import History
from glpea_ui.forecast import lasting_steps
from glpea_ui.forecast.training import Options
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import kept
from glpea_ui.shared.workspace import Workspace


def options(work: Workspace, history: History) -> Options:
    method = kept(
        st.selectbox,
        message("Method"),
        "forecast.method",
        "quick",
        options=list(METHODS),
        format_func=METHOD_NAMES.get,
        help=message(
            "A blend weighs the methods by how well each forecast your past years. The LSTM is "
            "the paper's neural network, and takes some seconds to train."
        ),
    )
    trains = method in NETWORK_METHODS
    if trains and not has_torch():
        st.warning(escape(paragraph(NO_TORCH, message("You see the quick blend."))))
        method, trains = "quick", False
    if not trains and has_torch():
        st.button(
            tr("Train the LSTM too"),
            key="forecast.train",
            icon=":material/neurology:",
            on_click=lambda: work.set(**{"forecast.method": "auto"}),
            width="stretch",
        )
    horizon = kept(
        st.slider,
        message("Months ahead"),
        "forecast.horizon",
        12,
        min_value=1,
        max_value=MAX_HORIZON,
        help=message("The backtest covers the first twelve."),
    )
    steps, dismiss = (lasting_steps.said(work, history, k) for k in ("declared", "dismissed"))
    if not trains:
        return Options(horizon, method, steps=steps, dismiss=dismiss)
    with st.expander(tr("Training settings"), key="forecast.training"):
        seed = kept(
            st.number_input,
            message("Seed"),
            "forecast.seed",
            0,
            min_value=0,
            max_value=999_999,
            help=message("The same seed repeats a forecast exactly."),
        )
        text = message(
            "Try the nine networks of the paper's Table 3. It takes about twice as long."
        )
        grid_search = kept(st.checkbox, message("Grid search"), "forecast.grid", False, help=text)
    return Options(horizon, method, seed, grid_search, steps, dismiss)
