"""The production history that forecasts learn from."""

import hashlib
import json
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from glpea_core.forecasting.record import read_record
from glpea_io.readers.diagnostics import count
from glpea_io.readers.history import QUANTITIES, read_history
from glpea_ui.paths import DATA
from glpea_ui.saved_work.parts import blank
from glpea_ui.shared.mapping import formats
from glpea_ui.shared.text import escape
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import callback, cells, download, table
from glpea_ui.shared.workspace import Workspace

_TITLES = {
    "month": "Month",
    "furnace": "Furnace",
    "production": "Production (t)",
    "co2": "CO2 (t)",
    "factor": "Factor (t CO2 per t)",
}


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
    def take(name: str, rows: pd.DataFrame) -> bool:
        """A later export of one's own history keeps the steps that were declared for it."""
        steps = (work if work["history"] else blank())["lasting_steps"]
        parts = {"history": _saved(name, rows), "overrides": {}, "lasting_steps": steps}
        return work.replace("the upload of a history", **parts)

    upload = Upload("history", "history", _read, take, _titled)
    upload.outcome()
    left, right = st.columns([5, 2], gap="large")
    with right:
        text = "Months or days by furnace, with any two of production, CO2 and factor."
        upload.uploader("Upload your history", text)
        download("Example history", "history.csv", (DATA / "history.csv").read_bytes)
        if work["history"]:
            parts = {part: blank()[part] for part in ("history", "overrides", "lasting_steps")}
            st.button(
                "Go back to the example history",
                on_click=callback(lambda: work.replace("going back to the example", **parts)),
            )
    source, _, rows = current(work)
    first, last = rows["month"].agg(["min", "max"])
    with left:
        st.caption(
            f"Forecasts learn from {escape(source)}: "
            f"{count(rows['furnace'].nunique(), 'furnace')}, "
            f"{first:%b %Y} to {last:%b %Y}."
        )
        table(titled := _titled(rows), formats(titled))


def _read(data: bytes, **options: Any) -> pd.DataFrame:
    rows = read_history(data, **options)
    read_record(rows)  # Refuse now what no method could forecast.
    return rows


def _titled(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[list(_TITLES)].rename(columns=_TITLES)
