"""A plan by month and by furnace: its calendar, output, loads, stock and power."""

from typing import Any

import numpy as np

from glpea_core import Plan, Plant
from glpea_core.model.calendar import MAINTENANCE, STOPPED, states
from glpea_core.model.checks import Array, Mask
from glpea_ui.shared.charts.style import (
    BLUE,
    GREY,
    ORANGE,
    RED,
    SKY,
    Figure,
    Trace,
    as_typed,
    axis,
    bars,
    categories,
    faint,
    figure,
    heat_map,
    level,
    line,
    series_colour,
)

MOST_BARS = 10
"""More furnaces than this cannot be told apart in a stack. The calendar shows them instead."""
_DARK, _LIGHT = "#1B2733", "#FFFFFF"


def calendar(plan: Plan) -> Figure:
    """Which furnace runs when, and how hard. Each kind of cell is a trace, for the legend."""
    plant, state = plan.plant, states(plan)
    rates = plan.tonnes / np.where(plant.available > 0, plant.available, np.inf)
    # Each cell is of the first kind that fits it: where, the colours, and those of the text.
    kinds: dict[str, tuple[Mask, list[str], str]] = {
        "Month is over": (~plant.ahead[:, None], ["#C4C9D1"] * 2, _DARK),
        "Locked": (~np.isnan(plant.locked), ["#7A66C9"] * 2, _LIGHT),
        "In maintenance": (state == MAINTENANCE, ["#6B7280"] * 2, _LIGHT),
        "Stopped": (state == STOPPED, ["#F6D59A"] * 2, _DARK),
        "Flat out": (plan.tonnes > 0.99 * plant.upper - 1, ["#14527D"] * 2, _LIGHT),
        "Part load": (np.ones(plant.shape, bool), ["#E3F0FA", SKY], _DARK),
    }
    texts = np.vectorize("{:,.0f}".format)(plan.tonnes)
    texts = np.select([state == STOPPED, state == MAINTENANCE], ["off", "–"], texts)
    hover = np.array([[_cell(plan, rates, i, j) for i in range(len(rates))] for j in _rows(plant)])
    roomy = len(plant.months) <= 18 and len(plant.names) <= 24
    drawn = heat_map(rates, plant.month_labels, plant.names, "", "")
    blank, left, traces = drawn["data"][0], np.ones(plant.shape, bool), []
    for name, (fits, colours, ink) in kinds.items():
        cells, left = left & fits, left & ~fits
        own = {
            "name": name,
            "z": np.where(cells, rates.clip(0, 1).round(3), np.nan).T,
            "zmin": 0,
            "zmax": 1,
            "colorscale": [[0, colours[0]], [1, colours[1]]],
            "text": np.where(cells & roomy, texts, "").T.tolist(),
            "texttemplate": "%{text}" * roomy,
            "textfont": {"color": ink},
            "hovertext": np.where(cells.T, hover, "").tolist(),
            "hovertemplate": f"%{{hovertext}}<extra>{name}</extra>",
            "hoverongaps": False,
            "showscale": False,
        }
        key = {"symbol": "square", "size": 12, "color": colours[1]}
        legend = {"type": "scatter", "mode": "markers", "name": name, "marker": key}
        traces += [blank | own, legend | {"x": [None], "y": [None]}] * bool(cells.any())
    below = {"y": 0, "yanchor": "top", "traceorder": "reversed", "itemclick": False}
    layout = drawn["layout"] | {"showlegend": True, "margin": {"l": 10, "r": 14, "t": 6, "b": 10}}
    layout["legend"] = layout["legend"] | below | {"itemdoubleclick": False}
    layout["yaxis"] |= {"autorange": False, "range": [len(plant.names) - 0.5, -0.5]}
    layout["xaxis"] |= {"range": [-0.5, len(plant.months) - 0.5]}
    return {"data": traces, "layout": layout, "narrow": _short_months(plant, layout)}


def _short_months(plant: Plant, layout: dict[str, Any]) -> dict[str, Any]:
    """A phone has room for the months' initials."""
    ticks = {"tickvals": plant.month_labels, "ticktext": [m[0] for m in plant.month_labels]}
    return {"xaxis": layout["xaxis"] | ticks | {"tickangle": 0}} if len(plant.months) <= 24 else {}


def _rows(plant: Plant) -> range:
    return range(len(plant.names))


def _cell(plan: Plan, rates: Array, i: int, j: int) -> str:
    plant = plan.plant
    text = f"{as_typed(plant.names[j])}, {plant.month_labels[i]}: {plan.tonnes[i, j]:,.0f} t"
    if plant.ahead[i] and plan.tonnes[i, j]:
        text += f", {rates[i, j]:.0%} of capacity"
    if days := plant.maintenance[i, j]:
        text += f"<br>Days of maintenance: {days:g}"
    return text


def _by_month(plant: Plant, traces: list[Trace], title: str, **layout: Any) -> Figure:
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
        "label": {"text": "Over", "textposition": "top center", "font": {"color": GREY}},
    }
    usual = {"shapes": [over] * bool(len(plant.actual)), "bargap": 0.35, "showlegend": True}
    drawn = figure(traces, categories(plant.month_labels), axis(title), **usual | layout)
    return drawn | {"narrow": _short_months(plant, drawn["layout"])}


def output_and_demand(plan: Plan) -> Figure:
    plant, months = plan.plant, plan.plant.month_labels
    traces = [bars("All furnaces", months, plan.tonnes.sum(axis=1), BLUE)]
    if len(plant.names) <= MOST_BARS:
        traces = [
            bars(as_typed(name), months, plan.tonnes[:, j], series_colour(j))
            for j, name in enumerate(plant.names)
        ]
    traces.append(level("Demand", months, plant.demand))
    return _by_month(plant, traces, "Output (t)", barmode="stack")


def loads(plan: Plan) -> Figure:
    plant, names = plan.plant, [as_typed(name) for name in plan.plant.names]
    colours = [series_colour(j) for j in _rows(plant)] if len(names) <= MOST_BARS else BLUE
    traces = [
        bars("Available capacity", names, plant.available.sum(axis=0), faint(GREY, 0.25)),
        bars("Load", names, plan.tonnes.sum(axis=0), colours, showlegend=False),
        level("Fair load", names, plant.target),
    ]
    x = categories(plant.names)
    return figure(traces, x, axis("Load in all months (t)"), barmode="overlay", showlegend=True)


def _against_limit(plant: Plant, name: str, ours: Array, usual: Array, most: Array) -> list[Trace]:
    months, limited = plant.month_labels, np.isfinite(most)
    limit = level("Limit", months, np.where(limited, most, np.nan))
    limit["marker"]["line"]["color"] = RED
    traces = [bars(name, months, ours, BLUE), line("Business as usual", months, usual, GREY, "dot")]
    return traces + [limit] * bool(limited.any())


def stock(plan: Plan, usual: Plan) -> Figure:
    plant = plan.plant
    traces = _against_limit(plant, "Stock", plan.stock, usual.stock, plant.most_stock)
    if (plan.owed >= 0.5).any():
        traces.append(bars("Owed", plant.month_labels, -plan.owed, ORANGE))
    return _by_month(plant, traces, "Stock at the month's end (t)", barmode="relative")


def power(plan: Plan, usual: Plan) -> Figure:
    plant = plan.plant
    traces = _against_limit(plant, "Power", plan.power, usual.power, plant.most_power)
    if plant.power_price.any():
        traces[0] |= {
            "hovertext": [as_typed(f"{x:,.6g} {plant.currency}") for x in plant.power_price],
            "hovertemplate": "%{x}: %{y:,.0f} MWh at %{hovertext} each<extra></extra>",
        }
    return _by_month(plant, traces, "Power (MWh)")
