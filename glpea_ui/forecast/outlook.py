"""The Forecast page's first screen."""

from dataclasses import dataclass
from typing import Self

import pandas as pd
import streamlit as st

from glpea_core import Forecast
from glpea_core.forecasting import MAX_HORIZON, METHODS, Step, apply_forecast
from glpea_core.forecasting.result import NETWORK_METHODS
from glpea_io import forecast_sentences
from glpea_io.forecast import forecast, has_torch
from glpea_io.readers.diagnostics import count
from glpea_ui.background.pool import Call
from glpea_ui.background.session import redraw, show_failure, watch
from glpea_ui.data.history import History
from glpea_ui.forecast import charts, lasting_steps
from glpea_ui.forecast.training import Options, train
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import forecast_errors
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import series_colour
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, kept, lead
from glpea_ui.shared.workspace import Workspace, planned


@dataclass(frozen=True)
class Outlook:
    work: Workspace
    history: History
    result: Forecast
    factors: pd.DataFrame
    """The forecast, with the user's overrides."""

    @classmethod
    def of(cls, work: Workspace, history: History, result: Forecast) -> Self:
        factors = result.factors.copy()
        for name, by_month in work["overrides"].items():
            for month, value in by_month.items():
                if name in factors and pd.Timestamp(month) in factors.index:
                    factors.loc[pd.Timestamp(month), name] = value
        return cls(work, history, result, factors)


def options(work: Workspace, history: History) -> Options:
    method = kept(
        st.selectbox,
        "Method",
        "forecast.method",
        "quick",
        options=list(METHODS),
        format_func=METHODS.get,
        help="A blend weighs the methods by how well each forecast your past years. The LSTM is "
        "the paper's neural network, and takes some seconds to train.",
    )
    trains = method in NETWORK_METHODS
    if trains and not has_torch():
        st.warning(escape(f"{forecast_sentences.NO_TORCH} You see the quick blend."))
        method, trains = "quick", False
    if not trains and has_torch():
        st.button(
            "Train the LSTM too",
            icon=":material/neurology:",
            on_click=lambda: work.set(**{"forecast.method": "auto"}),
            width="stretch",
        )
    text = "The backtest covers the first twelve."
    horizon = kept(
        st.slider,
        "Months ahead",
        "forecast.horizon",
        12,
        min_value=1,
        max_value=MAX_HORIZON,
        help=text,
    )
    steps, dismiss = (lasting_steps.said(work, history, k) for k in ("declared", "dismissed"))
    if not trains:
        return Options(horizon, method, steps=steps, dismiss=dismiss)
    with st.expander("Training"):
        text = "The same seed repeats a forecast exactly."
        seed = kept(
            st.number_input, "Seed", "forecast.seed", 0, min_value=0, max_value=999_999, help=text
        )
        text = "Try the nine networks of the paper's Table 3. It takes about twice as long."
        grid_search = kept(st.checkbox, "Grid search", "forecast.grid", False, help=text)
    return Options(horizon, method, seed, grid_search, steps, dismiss)


@st.cache_resource(max_entries=16, show_spinner="Backtesting…")
def _simple(_rows: pd.DataFrame, fingerprint: str, wanted: Options) -> Forecast:
    return forecast(_rows, **wanted._asdict())


def result(history: History, wanted: Options) -> Forecast:
    """The forecast that was asked for, or the quick blend while a network trains."""
    trains = wanted.method in NETWORK_METHODS
    calls = [Call((history.fingerprint, wanted), train, (history.rows, wanted))] if trains else []
    jobs = watch("forecast", calls)
    if jobs and jobs[0].result:
        return jobs[0].result
    if jobs and not jobs[0].over:

        def training() -> None:
            job = watch("forecast", calls)[0]
            if job.over:
                st.rerun()
            fraction, message, losses = job.update or (0.0, "Starting", None)
            with st.container(border=True):
                st.progress(fraction, f"{message}. Until that is done, you see the quick blend.")
                curve = (
                    pd.DataFrame(columns=["training", "validation"]) if losses is None else losses
                )
                show("training", "Loss by epoch", charts.losses(curve), 170)

        redraw(training, lambda: 0.3)
    else:
        show_failure("forecast", jobs)
    quick = wanted._replace(method="quick", seed=0, grid_search=False)
    return _simple(history.rows, history.fingerprint, quick if trains else wanted)


def answer(outlook: Outlook) -> None:
    result, months = outlook.result, outlook.result.factors.index
    width = (result.upper - result.factors).mean(axis=None)
    lead(
        f"From {months[0]:%b %Y} to {months[-1]:%b %Y}, expect "
        f"**{outlook.factors.mean(axis=None):.2f} t CO2 per t** on average. "
        f"Four times in five, a furnace's month should come within **±{width:.2f}** of its "
        "forecast."
    )
    st.caption(escape(f"From {outlook.history.source}. {result.verdict}"))
    if result.label != METHODS[result.method]:
        st.warning(escape(result.used))
    if recent := _recent(result):
        more = f" So it does for {count(len(recent) - 1, 'more step')}." * (len(recent) > 1)
        words = f"{forecast_sentences.step(recent[0])}{more} See Lasting steps, below."
        st.info(escape(words), icon=":material/stairs_2:")


def _recent(result: Forecast) -> list[Step]:
    """The steps of the last two years, the latest first."""
    since = result.factors.index[0] - pd.DateOffset(years=2)
    return sorted(
        (s for s in result.steps if s.month >= since), key=lambda s: s.month, reverse=True
    )


def use_button(outlook: Outlook) -> None:
    work, months = outlook.work, outlook.factors.index
    draft, label = work["plant"], "Use these factors in the plant"
    if not months.strftime("%Y-%m").isin(drafts.months(draft)).any():
        draft = drafts.with_horizon(draft, f"{months[0]:%Y-%m}", len(draft["demand"]))
        label = f"Start the plant in {months[0]:%b %Y}, and use these factors"

    def use() -> list[str]:
        plant, mismatches = apply_forecast(planned(draft), outlook.factors)
        errors = forecast_errors.recorded(outlook.result, plant)
        work.replace(
            "using the forecast", plant=draft | {"factors": plant.factors.tolist()}, doubt=errors
        )
        return [
            "The plant now has these factors.",
            *(mismatches or ["Every furnace and month matched."]),
        ]

    st.button(
        label,
        type="primary",
        width="stretch",
        on_click=attempt,
        args=("forecast", "The plant is as it was.", use),
        help="Matched by furnace name and calendar month.",
    )


def chart(outlook: Outlook) -> None:
    names, own = list(outlook.factors), outlook.work["plant"]["names"]
    first = next((names.index(step.furnace) for step in _recent(outlook.result)), 0)
    name = st.selectbox("Furnace", names, first, key="forecast.furnace", width=240)
    colour = series_colour((own if name in own else names).index(name))
    figure = charts.outlook(outlook.history.rows, outlook.result, outlook.factors, name, colour)
    show("outlook", "History and forecast of one furnace", figure, 320)
