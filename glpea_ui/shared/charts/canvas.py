"""Put a figure on the page.

`st.plotly_chart` builds a new chart whenever its data changes, which flickers and loses the zoom.
This keeps one chart for each key, and updates it in place.
"""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import streamlit as st
from plotly.io.json import to_json_plotly

from glpea_io.i18n import translate
from glpea_ui.shared.charts import library
from glpea_ui.shared.charts.style import Figure

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def show(
    key: str,
    label: str,
    figure: Figure,
    height: int = 340,
    on_click: Callable[[str, int], object] | None = None,
    ahead: Iterable[tuple[str, float, Figure]] = (),
) -> None:
    """`label` describes the chart to a screen reader. `on_click` gets a trace's pick and a row.

    Each of `ahead` is a slider's key, a value, and the figure to draw once the slider has that
    value, without asking the server. `figure["narrow"]` replaces parts of the layout on a phone.
    """

    def clicked() -> None:
        if on_click and (click := st.session_state[key].get("click")):
            on_click(click["pick"], click["row"])

    data = {
        "figure": _json(figure),
        "ahead": [(slider, value, _json(other)) for slider, value, other in ahead],
        "label": translate(label),
        "height": height,
    }
    _mount(key, data, on_click_change=clicked)


def again(seconds: float) -> None:
    """Run this fragment again, that long after the browser has drawn its charts.

    Unlike `run_every`, that never outruns a slow browser, and ends without a run of the whole page.
    """
    _mount("again", {"again": seconds, "asked": time.time()}, on_due_change=lambda: None)


def prepare() -> None:
    """Have the browser load Plotly, which takes a second, while the page is being worked out."""
    _mount(
        "plotly",
        {"awaited": not ready()},
        on_ready_change=lambda: st.session_state.update(plotly_ready=True, unprompted=True),
    )


def ready() -> bool:
    """Whether the browser can draw yet."""
    return "plotly_ready" in st.session_state


def loading() -> bool:
    """Whether there is a browser that has yet to draw. The page runs again once it has."""
    return bool(st.context.url) and not ready()


def _json(figure: Figure) -> str:
    return to_json_plotly(_translated(figure), engine="json")


def _translated(part: Any) -> Any:
    if isinstance(part, dict):
        return {name: _translated(value) for name, value in part.items()}
    if isinstance(part, list | tuple):
        return [_translated(each) for each in part]
    return translate(part) if isinstance(part, str) else part


def _mount(key: str, data: dict[str, Any], **callbacks: Any) -> None:
    chart = st.components.v2.component("glpea_chart", js=_SCRIPT, isolate_styles=False)
    chart(key=key, data=data | {"library": library.path()}, **callbacks)
