"""The tab in which lasting steps are declared and dismissed."""

from collections.abc import Callable
from contextlib import suppress

import pandas as pd
import streamlit as st

from glpea_core import Forecast, InputError
from glpea_core.forecasting import Step
from glpea_core.forecasting.marks import cell, read_marks
from glpea_core.forecasting.record import read_record
from glpea_core.model.months import month_label
from glpea_io import forecast_sentences
from glpea_ui.data.history import History
from glpea_ui.forecast.training import Places
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace

PART = "lasting_steps"


def said(work: Workspace, history: History, kind: str) -> Places:
    """The "declared" or "dismissed" steps that lie within this history."""
    return tuple(_cells(work[PART][kind], history))


def _cells(places: list[list[str]], history: History) -> dict[tuple[str, str], pd.Timestamp]:
    """The month in which each step shows."""
    months, record = {}, read_record(history.rows) if places else None
    for name, month in places:
        with suppress(InputError):
            if record:
                months[name, month] = record.months[cell(record, (name, month))[0]]
    return months


def tab(work: Workspace, history: History, result: Forecast) -> None:
    def change(what: str, kind: str, add: list[list[str]], remove: list[list[str]]) -> None:
        places = [place for place in work[PART][kind] if place not in [*add, *remove]]
        work.replace(what, **{PART: work[PART] | {kind: [*places, *add]}})

    def withdraw(step: Step) -> None:
        shows = _cells(work[PART]["declared"], history)
        gone = [[*place] for place, month in shows.items() if (place[0], month) == step[:2]]
        change("withdrawing a step", "declared", [], gone)

    def declare(names: list[str], month: str) -> list[str]:
        places = [[name, month] for name in names]
        read_marks(read_record(history.rows), places, [])
        change("declaring a step", "declared", places, [])
        return []

    st.caption(
        "A relined furnace or a new reductant moves a factor for good. A clear step is found from "
        "its third month on. One that you declare is followed from its first."
    )
    listing, form = st.columns([5, 3], gap="large")
    with listing:
        if not result.steps:
            st.markdown("The forecast follows no step.")
        for step in result.steps:
            text, place = forecast_sentences.step(step), [step.furnace, f"{step.month:%Y-%m}"]
            if step.declared:
                _row(text, "Withdraw", place, withdraw, step)
            else:
                _row(text, "Dismiss", place, change, "dismissing a step", "dismissed", [place], [])
        for name, month in said(work, history, "dismissed"):
            text = f"You dismissed a step of furnace {name} in {month_label(month)}."
            place = [name, month]
            _row(text, "Restore", place, change, "restoring a step", "dismissed", [], [place])
    with form, st.container(border=True):
        names = st.multiselect("Furnaces that changed", list(result.factors), key="step.furnaces")
        span = pd.period_range(*history.rows["month"].agg(["min", "max"]), freq="M")
        months = list(span.astype(str)[:0:-1])
        first = st.selectbox("First month at the new level", months, None, month_label)
        st.button(
            "Declare the step",
            disabled=not (names and first),
            on_click=attempt,
            args=("step", "No step was declared.", lambda: declare(names, str(first))),
        )
        show_outcome("step")


def _row(text: str, verb: str, place: list[str], act: Callable[..., None], *given: object) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(escape(text), width="stretch")
        st.button(verb, key=f"step.{verb}.{place}", on_click=act, args=given)
