"""The production history that forecasts learn from."""

import hashlib
import json
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from glpea_core.forecasting.panel import to_panel
from glpea_core.messages import message, plural
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_label
from glpea_io.i18n import tr, translate
from glpea_io.readers.history import QUANTITIES, read_history
from glpea_ui.paths import DATA
from glpea_ui.saved_work.parts import blank
from glpea_ui.shared.mapping import formats
from glpea_ui.shared.text import escape
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import callback, cells, download, table
from glpea_ui.shared.workspace import Workspace

_TITLES = {
    "month": message("Month"),
    "furnace": message("Furnace"),
    "production": message("Production (t)"),
    "co2": message("CO2 (t)"),
    "factor": FIELDS["factors"].title(),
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
    return _saved(message("the synthetic example history"), read_history(DATA / "history.csv"))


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
        return work.replace(message("the upload of a history"), **parts)

    upload = Upload("history", "history", _read, take, _titled)
    upload.outcome()
    left, right = st.columns([5, 2], gap="large")
    with right:
        text = message("Months or days by furnace, with any two of production, CO2 and factor.")
        upload.uploader(message("Upload your history"), text)
        example = (DATA / "history.csv").read_bytes
        download(message("Example history"), "history.csv", example, key="history.example")
        if work["history"]:
            parts = {part: blank()[part] for part in ("history", "overrides", "lasting_steps")}
            step = message("going back to the example")
            st.button(
                tr("Go back to the example history"),
                "history.reset",
                on_click=callback(lambda: work.replace(step, **parts)),
            )
    source, _, rows = current(work)
    first, last = (month_label(f"{month:%Y-%m}") for month in rows["month"].agg(["min", "max"]))
    about = plural(
        "Forecasts learn from {history}: {count} furnace, {first} to {last}.",
        "Forecasts learn from {history}: {count} furnaces, {first} to {last}.",
        rows["furnace"].nunique(),
        history=source,
        first=first,
        last=last,
    )
    with left:
        st.caption(escape(about))
        table(titled := _titled(rows), formats(titled))


def _read(data: bytes, **options: Any) -> pd.DataFrame:
    rows = read_history(data, **options)
    to_panel(rows)  # Refuse now what no method could forecast.
    return rows


def _titled(rows: pd.DataFrame) -> pd.DataFrame:
    names = {name: translate(furnace_name(name)) for name in rows["furnace"].unique()}
    shown = rows[list(_TITLES)].assign(furnace=rows["furnace"].map(names))
    return shown.rename(columns={name: translate(title) for name, title in _TITLES.items()})
