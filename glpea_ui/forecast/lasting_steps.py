"""The tab in which lasting steps are declared and dismissed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from glpea_core import Forecast, InputError
from glpea_core.forecasting import ChangePoint
from glpea_core.forecasting.change_points.annotations import annotate, cell
from glpea_core.forecasting.panel import to_panel
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_label
from glpea_io import forecast_sentences
from glpea_io.i18n import tr
from glpea_ui.data.history import History
from glpea_ui.forecast import choices
from glpea_ui.forecast.training import FurnaceMonths
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace

PART = "lasting_steps"


def said(work: Workspace, history: History, kind: str) -> FurnaceMonths:
    """The "declared" or "dismissed" steps that lie within this history."""
    return tuple(_cells(work[PART][kind], history))


def _cells(places: list[list[str]], history: History) -> dict[tuple[str, str], pd.Timestamp]:
    """The month in which each step shows."""
    months, panel = {}, to_panel(history.rows) if places else None
    for name, month in places:
        with suppress(InputError):
            if panel:
                months[name, month] = panel.months[cell(panel, (name, month))[0]]
    return months


def tab(work: Workspace, history: History, result: Forecast) -> None:
    def change(what: str, kind: str, add: list[list[str]], remove: list[list[str]]) -> None:
        places = [place for place in work[PART][kind] if place not in [*add, *remove]]
        work.replace(what, **{PART: work[PART] | {kind: [*places, *add]}})

    def withdraw(step: ChangePoint) -> None:
        shows = _cells(work[PART]["declared"], history)
        gone = [[*place] for place, month in shows.items() if (place[0], month) == step[:2]]
        change(message("the withdrawal of a step"), "declared", [], gone)

    def declare(names: list[str], month: str) -> list[str]:
        places = [[name, month] for name in names]
        annotate(to_panel(history.rows), places, [])
        change(message("the declaration of a step"), "declared", places, [])
        return []

    def dismiss(place: list[str]) -> None:
        change(message("the dismissal of a step"), "dismissed", [place], [])

    def restore(place: list[str]) -> None:
        change(message("the restoring of a step"), "dismissed", [], [place])

    st.caption(
        tr(
            "A relined furnace or a new reductant moves a factor for good. A clear step is found "
            "from its third month on. One that you declare is followed from its first."
        )
    )
    listing, form = st.columns([5, 3], gap="large")
    with listing:
        if not result.steps:
            st.markdown(tr("The forecast follows no step."))
        for step in result.steps:
            text, place = forecast_sentences.step(step), [step.furnace, f"{step.month:%Y-%m}"]
            if step.declared:
                _row(text, tr("Withdraw"), f"withdraw.{place}", partial(withdraw, step))
            else:
                _row(text, tr("Dismiss"), f"dismiss.{place}", partial(dismiss, place))
        for name, month in said(work, history, "dismissed"):
            text = message(
                "You dismissed a step of furnace {furnace} in {month}.",
                furnace=furnace_name(name),
                month=month_label(month),
            )
            _row(text, tr("Restore"), f"restore.{[name, month]}", partial(restore, [name, month]))
    with form, st.container(border=True):
        names = choices.furnaces(
            message("Furnaces that changed"),
            "step.furnaces",
            list(result.factors),
            placeholder=message("Choose furnaces"),
        )
        span = pd.period_range(*history.rows["month"].agg(["min", "max"]), freq="M")
        months = list(span.astype(str)[::-1])
        first = choices.one(
            message("First month at the new level"),
            "step.month",
            months[:-1] or months,
            months[0],
            format_func=month_label,
        )
        st.button(
            tr("Declare the step"),
            key="step.declare",
            disabled=not names,
            on_click=attempt,
            args=("step", message("No step was declared."), lambda: declare(names, first)),
        )
        show_outcome("step")


def _row(text: str, label: str, key: str, act: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(escape(text), width="stretch")
        st.button(label, key=f"step.{key}", on_click=act)
