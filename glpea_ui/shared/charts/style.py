"""Colours and layout. The colours are Okabe and Ito's and Tol's, and suit light and dark pages."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

from glpea_core.messages import Formatted
from glpea_core.model.checks import Array
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_name
from glpea_io.i18n import translate

Trace = dict[str, Any]
Figure = dict[str, Any]

BLUE, ORANGE, GREEN, RED = "#1F8BD6", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, PURPLE, OLIVE, GREY = "#56B4E9", "#CC79A7", "#7A66C9", "#999933", "#8A919C"
INK = "rgb(1,1,1)"
"""The canvas puts the colour of the page's text in its place, which stands out in either theme."""
ALGORITHM_COLOURS = {
    "glpea": BLUE,
    "glpea-plus": RED,
    "nsga2": ORANGE,
    "moead": GREEN,
    "glpea-v1": SKY,
    "glpea-v2": PINK,
    "exact": GREY,
}
_SERIES = [BLUE, ORANGE, GREEN, PINK, SKY, RED, OLIVE, PURPLE, "#44AA99", "#AA4499"]
_GRID, _CLEAR = "rgba(128,128,128,0.18)", "rgba(0,0,0,0)"


def series_colour(index: int) -> str:
    """Of a furnace or a scenario. After ten, the colours come round again, paler."""
    return faint(_SERIES[index % len(_SERIES)], 0.5 if index // len(_SERIES) % 2 else 1)


def faint(colour: str, opacity: float) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"


def as_typed(name: object) -> str:
    """Text that Plotly will not read as HTML. A message is translated first."""
    return html.escape(translate(name), quote=False)


def axis(title: str = "", style: str | None = ",.0f", /, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "tickformat": style,
        "hoverformat": style,
        "gridcolor": _GRID,
        "zerolinecolor": "rgba(128,128,128,0.45)",
        **more,
    }


def categories(names: Iterable[str], **more: Any) -> dict[str, Any]:
    names = list(names)
    order: dict[str, Any] = {"categoryorder": "array", "categoryarray": [*map(as_typed, names)]}
    order |= {"labelalias": _short_months(names)}
    return axis("", None, type="category", showgrid=False, **order | more)


def _short_months(names: Sequence[str]) -> dict[str, str]:
    """Twelve months or fewer stand upright if only the first, and January, have their year."""
    months = [x.arguments[0] for x in names if isinstance(x, Formatted) and x.kind == "month"]
    if len(months) != len(names) or len(months) > 12:
        return {}
    short = [as_typed(month_name(month)) for month in months]
    return {
        as_typed(label): f"{name}<br>{month[:4]}"
        if month in (months[0], f"{month[:4]}-01")
        else name
        for label, month, name in zip(names, months, short, strict=True)
    }


def figure(traces: Iterable[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Zoom lasts for as long as `uirevision` stays the same."""
    usual = {
        "xaxis": x | {"automargin": True},
        "yaxis": y | {"automargin": True},
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "margin": {"l": 10, "r": 26, "t": 34, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "modebar": {"orientation": "v", "color": GREY, "activecolor": BLUE},
        "hoverlabel": {"namelength": -1},
        "uirevision": x["title"]["text"] + y["title"]["text"] + "|",
    }
    return {"data": list(traces), "layout": usual | layout}


def line(name: str, x: Any, y: Any, colour: str, dash: str = "solid", **more: Any) -> Trace:
    style = {"color": colour, "dash": dash, "width": 2.2}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style, **more}


def dots(name: str, x: Any, y: Any, marker: dict[str, Any], **more: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": x,
        "y": y,
        "marker": marker,
        **more,
    }


def bars(name: str, x: Any, y: Any, colour: Any, **more: Any) -> Trace:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}, **more}


def band(name: str, x: Sequence[Any], low: Any, high: Any, colour: str, **more: Any) -> Trace:
    outline = line(
        name, [*x, *x[::-1]], [*high, *list(low)[::-1]], _CLEAR, hoverinfo="skip", **more
    )
    return outline | {"fill": "toself", "fillcolor": colour}


def heat_map(
    values: Array, months: Sequence[str], names: Sequence[str], unit: str, style: str, **more: Any
) -> Figure:
    """Months across and furnaces down. Rows go by position, since a draft may repeat a name."""
    typed = [as_typed(furnace_name(name)) for name in names]
    trace = {
        "type": "heatmap",
        "z": values.T,
        "x": list(months),
        "text": [[name] * len(months) for name in typed],
        "colorscale": [[0, "#FFF6DD"], [0.55, "#F7B560"], [1, "#A63603"]],
        "colorbar": {
            "title": {"text": unit},
            "thickness": 12,
            "outlinewidth": 0,
            "tickformat": style,
        },
        "xgap": 2,
        "ygap": 2,
        "texttemplate": f"%{{z:{style}}}" if len(months) <= 14 and len(names) <= 24 else "",
        "hovertemplate": f"%{{text}}, %{{x}}: %{{z:{style}}} {translate(unit)}<extra></extra>",
        **more,
    }
    rows = list(range(0, len(names), 1 + len(names) // 30))
    ticks = {"tickvals": rows, "ticktext": [typed[row] for row in rows]}
    y = axis("", None, autorange="reversed", showgrid=False, zeroline=False, **ticks)
    return figure([trace], categories(months, side="top"), y)


def heat_map_height(furnaces: int) -> int:
    return min(max(90 + 30 * furnaces, 180), 720)
