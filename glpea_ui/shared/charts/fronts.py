"""Fronts of plans, in two and three dimensions."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from glpea_core import Front, Plan, Plant
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.formatting import currency_name
from glpea_io.i18n import tr
from glpea_ui.shared.charts.style import GREY, Figure, Trace, as_typed, axis, dots, figure

# The figure across, the figure up, and the one left over. Saved work holds these names.
VIEWS = {"CO2 and penalty": (1, 0, 2), "CO2 and spread": (2, 0, 1), "Penalty and spread": (1, 2, 0)}


class Layer(NamedTuple):
    name: str
    figures: Array
    """(n, 3) CO2, cost and load spread."""
    marker: dict[str, Any]
    pick: str | None = None
    """If given, a click on a point reports this and the point's row."""


def view_name(view: str, plant: Plant | None) -> str:
    if plant and plant.has_costs:
        names = message("CO2 and cost"), message("CO2 and spread"), message("Cost and spread")
    else:
        names = message("CO2 and penalty"), message("CO2 and spread"), message("Penalty and spread")
    return dict(zip(VIEWS, names, strict=True))[view]


def best_name(plant: Plant) -> str:
    """With stops, nothing proves that the solver's front cannot be beaten."""
    return message("best known") if plant.has_stops else message("best possible")


def exact_layer(front: Front) -> Layer:
    name = message("Best known") if front.plant.has_stops else message("Best possible")
    return Layer(name, front.figures, {"color": GREY, "opacity": 0.7, "size": 5})


def flat(
    layers: Sequence[Layer],
    view: str,
    against: Plan | Plant | None,
    frame: str = "",
    co2_title: str | None = None,
) -> Figure:
    """CO2 is shown against a plan, and otherwise in full. Cleaner is down, in every chart.

    That plan is business as usual, unless `co2_title` says otherwise. A plan or a plant also
    names the cost and its currency. Zoom lasts while `frame` stays.
    """
    across, up, _ = VIEWS[view]
    traces = []
    for layer in layers:
        points = _shifted(layer.figures, against)
        trace = dots(as_typed(layer.name), points[:, across], points[:, up], layer.marker)
        traces.append(trace | _details(layer, against))
        if "coloraxis" in layer.marker:  # The colour bar is its key.
            traces[-1]["showlegend"] = False
    x, y, left_over = (_axis(index, against, co2_title) for index in VIEWS[view])
    plant = _plant(against)
    revision = f"{view} {plant and plant.fingerprint} {isinstance(against, Plan)} {frame}"
    drawn = figure(traces, x, y, uirevision=revision, showlegend=True)
    if any("coloraxis" in layer.marker for layer in layers):
        _add_colour_bar(drawn, left_over)
    return drawn


def solid(layers: Sequence[Layer], against: Plan | Plant) -> Figure:
    traces = []
    for layer in layers:
        co2, cost, spread = _shifted(layer.figures, against).T
        marker = layer.marker | {"size": layer.marker["size"] / 2}
        trace = dots(as_typed(layer.name), cost, spread, marker, z=co2) | _details(layer, against)
        traces.append(trace | {"type": "scatter3d"})
    scene = {}
    for index, name in enumerate("zxy"):
        style = _axis(index, against, message("CO2 against usual (t)"))
        style |= {"nticks": 5, "showspikes": False, "tickfont": {"size": 11}, "gridcolor": GREY}
        scene[f"{name}axis"] = style | {"title": {"text": style["title"]["text"]}}
    camera = {"eye": {"x": 1.4, "y": 1.7, "z": 0.65}, "center": {"z": -0.15}}
    drawn = figure(traces, axis(), axis(), scene=scene | {"aspectmode": "cube", "camera": camera})
    drawn["layout"]["legend"] |= {"itemsizing": "constant"}
    return drawn


def shaded(layer: Layer, view: str, against: Plan | Plant) -> Layer:
    """The layer, coloured by the figure that the view leaves out."""
    third = _shifted(layer.figures, against)[:, VIEWS[view][2]]
    shade = {"color": GREY} if np.ptp(third) < 1 else {"color": third, "coloraxis": "coloraxis"}
    return layer._replace(marker=layer.marker | shade)


def _add_colour_bar(drawn: Figure, style: dict[str, Any]) -> None:
    """On the right, or below where the chart is narrow."""
    scale = {"colorscale": [[0, "#7A66C9"], [0.5, "#21A585"], [1, "#E8C52A"]]}
    title = {"text": style["title"]["text"]}
    bar = {"thickness": 10, "outlinewidth": 0, "tickformat": style["tickformat"]}
    beside = bar | {"title": title | {"side": "right"}}
    below = bar | {"title": title | {"side": "bottom"}, "orientation": "h", "nticks": 5}
    below |= {"yref": "container", "y": 0, "yanchor": "bottom", "ypad": 2}
    drawn["layout"]["coloraxis"] = scale | {"colorbar": beside}
    drawn["narrow"] = {"coloraxis": scale | {"colorbar": below}}


def _plant(against: Plan | Plant | None) -> Plant | None:
    return against.plant if isinstance(against, Plan) else against


def _axis(index: int, against: Plan | Plant | None, co2_title: str | None) -> dict[str, Any]:
    if index == 0:
        if not isinstance(against, Plan):
            return axis(message("CO2 (t)"))
        return axis(co2_title or message("CO2 against business as usual (t)"))
    if index == 2:
        return axis(message("Load spread (t)"))
    plant = _plant(against)
    name = message("Cost") if plant and plant.has_costs else message("Late-delivery penalty")
    if plant and plant.currency:
        name = message("{name} ({unit})", name=name, unit=as_typed(currency_name(plant.currency)))
    return axis(name, "~s")


def _shifted(figures: Array, against: Plan | Plant | None) -> Array:
    return np.round(figures - [against.co2 if isinstance(against, Plan) else 0, 0, 0], 2)


def _details(layer: Layer, against: Plan | Plant | None) -> Trace:
    plant = _plant(against)
    cost = message("Cost") if plant and plant.has_costs else message("Penalty")
    # A template would read "%{" in the currency as a field of its own.
    unit = as_typed(currency_name(plant.currency)).replace("%", "&#37;") if plant else ""
    co2, amount, spread = (f"%{{customdata[{n}]:,.0f}}" for n in range(3))
    lines = [
        "<b>%{fullData.name}</b>",
        tr("CO2 {amount} t", amount=co2),
        tr("{name} {amount} {currency}", name=cost, amount=amount, currency=unit),
        tr("Load spread {amount} t", amount=spread),
    ]
    return {
        "uid": "t" + layer.name.encode().hex(),
        "meta": {"pick": layer.pick},
        "customdata": layer.figures.round(1),
        "hovertemplate": "<br>".join(lines) + "<extra></extra>",
    }
