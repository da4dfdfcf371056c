"""The production history that forecasts learn from."""

import hashlib
import json
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from glpea_core import read_history
from glpea_core.files.history import DEFAULT_START, QUANTITIES
from glpea_core.files.report import count
from glpea_core.forecasting.record import read_record
from glpea_ui.paths import DATA
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import (
    attempt,
    cells,
    download,
    month_choices,
    show_outcome,
    table,
    uploader,
)
from glpea_ui.shared.workspace import Workspace


class History(NamedTuple):
    source: str
    fingerprint: str
    rows: pd.DataFrame


def _saved(source: str, rows: pd.DataFrame) -> dict[str, Any]:
    columns = {
        "month": rows["month"].dt.strftime("%Y-%m").tolist(),
        "furnace": rows["furnace"].tolist(),
    }
    columns |= {name: cells(rows[name]) for name in QUANTITIES}
    fingerprint = hashlib.sha256(json.dumps(columns).encode()).hexdigest()[:20]
    return {"source": source, "fingerprint": fingerprint, "columns": columns}


@cache
def _example() -> dict[str, Any]:
    return _saved("the synthetic example history", read_history(DATA / "history.csv"))


def current(work: Workspace) -> History:
    saved = work["history"] or _example()
    types = {"month": "datetime64[us]"} | dict.fromkeys(QUANTITIES, float)
    return History(
        saved["source"], saved["fingerprint"], pd.DataFrame(saved["columns"]).astype(types)
    )


def tab(work: Workspace) -> None:
    show_outcome("history")
    left, right = st.columns([5, 2], gap="large")
    with right:
        _controls(work)
    source, _, rows = current(work)
    first, last = rows["month"].agg(["min", "max"])
    with left:
        st.caption(
            f"Forecasts learn from {escape(source)}: "
            f"{count(rows['furnace'].nunique(), 'furnace')}, "
            f"{first:%b %Y} to {last:%b %Y}."
        )
        number = st.column_config.NumberColumn
        columns = {
            "month": st.column_config.DateColumn("Month", format="MMM YYYY"),
            "furnace": "Furnace",
            "production": number("Production (t)", format="%,.0f"),
            "co2": number("CO2 (t)", format="%,.0f"),
            "factor": number("Factor (t CO2 per t)", format="%.3f"),
        }
        table(rows, columns)


def _controls(work: Workspace) -> None:
    def read(name: str, data: bytes, start: str | None = None) -> list[str]:
        notes: list[str] = []
        rows = read_history(data, start=start, notes=notes)
        read_record(rows)  # Refuse now what no method could forecast.
        saved = _saved(name, rows)
        work.replace("the upload of a history", history=saved, overrides={})
        undated = any("1 was taken to be" in note or "to start from" in note for note in notes)
        st.session_state["history.undated"] = (
            (saved["fingerprint"], name, data) if undated else None
        )
        return [f"Loaded {name}.", *notes]

    text = "A row for each month and furnace, with any two of production, CO2 and factor."
    uploader("Upload your history", "history", read, text)
    fingerprint, name, data = st.session_state.get("history.undated") or (None, "", b"")
    if work["history"] and work["history"]["fingerprint"] == fingerprint:

        def redate() -> None:
            start = st.session_state["history.start"]
            attempt("history", "The months are as they were.", lambda: read(name, data, start))

        st.selectbox(
            "The file's months have no dates. Month 1 is",
            index=None,
            placeholder="As assumed",
            key="history.start",
            on_change=redate,
            **month_choices(DEFAULT_START),
        )
    download("Example history", "history.csv", (DATA / "history.csv").read_bytes)
    if work["history"]:
        st.button(
            "Go back to the example history",
            on_click=lambda: work.replace("going back to the example", history=None, overrides={}),
        )
