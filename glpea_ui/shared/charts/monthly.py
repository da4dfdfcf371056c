"""What the charts of a plan's months share."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from glpea_core import Plant
from glpea_core.messages import in_context
from glpea_core.model.checks import Array
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_name
from glpea_io.i18n import translate
from glpea_io.writers.drawings import short_names
from glpea_ui.shared.charts.style import (
    GREY,
    INK,
    Figure,
    Trace,
    axis,
    bars,
    categories,
    faint,
    figure,
    line,
)

_OVER = in_context("months that are past", "Over")


def by_month(plant: Plant, traces: list[Trace], title: str, **layout: Any) -> Figure:
    """Months that are over get a grey ground."""
    over = {
        "type": "rect",
        "x0": -0.5,
        "x1": len(plant.actual) - 0.5,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"width": 0},
        "fillcolor": faint(GREY, 0.2),
        "label": {"text": _OVER, "textposition": "top center", "font": {"color": GREY}},
    }
    usual = {"shapes": [over] if len(plant.actual) else [], "bargap": 0.35, "showlegend": True}
    drawn = figure(traces, categories(plant.month_labels), axis(title), **usual | layout)
    return with_months(plant, drawn, room=14)


def with_months(plant: Plant, drawn: Figure, room: int) -> Figure:
    """Months stay upright. The chart has `room` for so many names like "Jan"."""
    is_on_top = drawn["layout"]["xaxis"].get("side") == "top"

    def ticks(room: int) -> dict[str, Any]:
        count = len(plant.months)
        is_narrow = room < count <= 2 * room
        step = 1 if is_narrow else -(-count // room)
        shown, texts, last_year = plant.month_labels[::step], [], ""
        for month in plant.months[::step]:
            name, year = translate(month_name(month)), month[:4]
            if is_narrow:  # Its number, in a language that numbers its months.
                name = "".join(filter(str.isdigit, name)) or name[0]
            lines = [name, year if year != last_year else " "]
            texts.append("<br>".join(lines[::-1] if is_on_top else lines))
            last_year = year
        return drawn["layout"]["xaxis"] | {"tickvals": shown, "ticktext": texts, "tickangle": 0}

    layout = drawn["layout"] | {"xaxis": ticks(room)}
    return drawn | {"layout": layout, "narrow": {"xaxis": ticks(8)}}


def furnace_labels(plant: Plant) -> list[str]:
    """A long name would squeeze a chart."""
    return short_names([translate(furnace_name(name)) for name in plant.names], 20)


def level(name: str, x: Sequence[Any], y: Array, colour: str = INK) -> list[Trace]:
    """A rule across each bar. A bar of no height grows with the chart, as a marker would not."""
    shown, edge = np.isfinite(y), {"line": {"color": colour, "width": 2}}
    rules = bars(name, list(compress(x, shown)), [0] * shown.sum(), colour, base=y[shown])
    rules |= {"marker": edge, "width": 0.85, "hovertemplate": "%{x}: %{base:,.0f}"}
    group = {"legendgroup": name}
    return [rules | group | {"showlegend": False}, line(name, [None], [None], colour, **group)]
