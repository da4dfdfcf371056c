"""Fronts of plans, in two and three dimensions."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from glpea_core import Plant
from glpea_core.model.checks import Array
from glpea_ui.shared import cached
from glpea_ui.shared.charts.style import GREY, Figure, Trace, as_typed, axis, dots, figure

TITLES = ("CO2 against business as usual (t)", "Late-delivery penalty", "Load spread (t)")

# The figure across, the figure up, and the one left over.
VIEWS = {"CO2 and penalty": (1, 0, 2), "CO2 and spread": (2, 0, 1), "Penalty and spread": (1, 2, 0)}


class Layer(NamedTuple):
    name: str
    figures: Array
    """(n, 3) CO2, penalty and load spread."""
    marker: dict[str, Any]
    pick: str | None = None
    """If given, a click on a point reports this and the point's row."""


def exact_layer(plant: Plant) -> Layer:
    marker = {"color": GREY, "opacity": 0.5, "size": 5}
    return Layer("Best possible", cached.exact_front(plant).figures, marker)


def flat(layers: Sequence[Layer], view: str, plant: Plant | None, frame: str = "") -> Figure:
    """CO2 is shown against the business as usual of `plant`, or in full without one."""
    across, up, _ = VIEWS[view]
    titles = TITLES if plant else ("CO2 (t)", *TITLES[1:])
    traces = []
    for layer in layers:
        points = _shifted(layer.figures, plant)
        trace = dots(as_typed(layer.name), points[:, across], points[:, up], layer.marker)
        traces.append(trace | _details(layer))
    revision = f"{view} {plant and plant.fingerprint} {frame}"
    return figure(
        traces, axis(titles[across]), axis(titles[up]), uirevision=revision, showlegend=True
    )


def solid(layers: Sequence[Layer], plant: Plant) -> Figure:
    traces = []
    for layer in layers:
        co2, penalty, spread = _shifted(layer.figures, plant).T
        marker = layer.marker | {"size": layer.marker["size"] / 2}
        trace = dots(as_typed(layer.name), penalty, spread, marker, z=co2) | _details(layer)
        traces.append(trace | {"type": "scatter3d"})
    scene = {
        f"{name}axis": axis(nticks=5, showspikes=False, tickfont={"size": 11})
        | {"title": {"text": title}, "gridcolor": GREY}
        for name, title in zip("zxy", ("CO2 against usual (t)", *TITLES[1:]), strict=True)
    }
    camera = {"eye": {"x": 1.25, "y": 1.55, "z": 0.6}, "center": {"z": -0.15}}
    drawn = figure(traces, axis(), axis(), scene=scene | {"aspectmode": "cube", "camera": camera})
    drawn["layout"]["legend"] |= {"itemsizing": "constant"}
    return drawn


def shaded(layer: Layer, view: str, plant: Plant) -> Layer:
    """The layer, coloured by the figure that the view leaves out."""
    third = VIEWS[view][2]
    if np.ptp(layer.figures[:, third]) < 1:
        return layer._replace(marker=layer.marker | {"color": GREY})
    title = {"text": TITLES[third], "side": "right"}
    shade = {
        "color": _shifted(layer.figures, plant)[:, third],
        "colorscale": [[0, "#6A51A3"], [0.5, "#21A585"], [1, "#E8C52A"]],
        "colorbar": {"title": title, "thickness": 10, "outlinewidth": 0, "tickformat": ",.0f"},
    }
    return layer._replace(marker=layer.marker | shade)


def _shifted(figures: Array, plant: Plant | None) -> Array:
    return np.round(figures - [cached.business_as_usual(plant).co2 if plant else 0, 0, 0], 2)


def _details(layer: Layer) -> Trace:
    return {
        "uid": "t" + layer.name.encode().hex(),
        "meta": {"pick": layer.pick},
        "customdata": layer.figures.round(1),
        "hovertemplate": "<b>%{fullData.name}</b><br>CO2 %{customdata[0]:,.0f} t<br>"
        "Penalty %{customdata[1]:,.0f}<br>Load spread %{customdata[2]:,.0f} t<extra></extra>",
    }
