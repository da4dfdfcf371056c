"""Put a figure on the page.

`st.plotly_chart` builds a new chart whenever its data changes, which flickers and loses the zoom.
This keeps one chart for each key, and draws with the script inside the installed plotly package.
"""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import streamlit as st
import streamlit.components.v1 as components
from plotly.io.json import to_json_plotly

from glpea_ui.shared.charts.style import Figure

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def show(
    key: str,
    label: str,
    figure: Figure,
    height: int = 340,
    on_click: Callable[[str, int], object] | None = None,
) -> None:
    """`label` describes the chart to a screen reader. `on_click` gets a trace's pick and a row."""

    def clicked() -> None:
        if on_click and (click := st.session_state[key].get("click")):
            on_click(click["pick"], click["row"])

    data: dict[str, Any] = {
        "figure": to_json_plotly(figure, engine="json"),
        "label": label,
        "height": height,
    }
    _mount(key, data, on_click_change=clicked)


def prepare() -> None:
    """Have the browser load Plotly, which takes a second, while the page is being worked out."""
    _mount(
        "plotly",
        {"awaited": not ready()},
        on_ready_change=lambda: st.session_state.update(plotly_ready=True),
    )


def ready() -> bool:
    """Whether the browser can draw yet."""
    return "plotly_ready" in st.session_state


def _mount(key: str, data: dict[str, Any], **callbacks: Any) -> None:
    # Declaring a component is the one way to have Streamlit serve a folder that is not the app's.
    library = components.declare_component("plotly", path=str(files("plotly") / "package_data"))
    chart = st.components.v2.component("glpea_chart", js=_SCRIPT, isolate_styles=False)
    chart(key=key, data=data | {"library": f"component/{library.name}/plotly.min.js"}, **callbacks)
