"""Put a figure on the page.

`st.plotly_chart` builds a new chart whenever its data changes, which flickers and loses the zoom.
This keeps one chart for each key, and updates it in place.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st
from plotly.io.json import to_json_plotly

from glpea_core.messages import message
from glpea_io.i18n import translate
from glpea_ui.shared import language
from glpea_ui.shared.charts import library
from glpea_ui.shared.charts.style import Figure

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_TOOLS = [
    message("Zoom"),
    message("Pan"),
    message("Reset axes"),
    message("Download plot as a PNG"),
    message("Turntable rotation"),
    message("Reset camera to default"),
    message("Taking snapshot - this may take a few seconds"),
    message("Snapshot succeeded"),
]
"""Plotly's own words, as it spells them. Its package carries no translations."""


def show(
    key: str,
    label: str,
    figure: Figure,
    height: int = 340,
    on_click: Callable[[str, int], object] | None = None,
) -> None:
    """`label` describes the chart to a screen reader. `on_click` gets a trace's pick and a row.

    Messages in the figure are translated. `figure["narrow"]` replaces parts of the layout on a
    phone.
    """

    def clicked() -> None:
        if on_click and (click := st.session_state[key].get("click")):
            on_click(click["pick"], click["row"])

    data = {
        "figure": to_json_plotly(_translated(figure), engine="json"),
        "label": translate(label),
        "height": height,
        "library": library.path(),
        "lang": language.tag(),
        "words": {tool[:]: translate(tool) for tool in _TOOLS},
    }
    chart = st.components.v2.component("glpea_chart", js=_SCRIPT, isolate_styles=False)
    chart(key=key, data=data, on_click_change=clicked)


def _translated(part: Any) -> Any:
    if isinstance(part, dict):
        return {name: _translated(value) for name, value in part.items()}
    if isinstance(part, list | tuple):
        return [_translated(each) for each in part]
    return translate(part) if isinstance(part, str) else part
