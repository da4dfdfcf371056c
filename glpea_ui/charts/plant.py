"""A plant's demand and capacity, and a plan's output."""

import numpy as np

from glpea_core import Plan
from glpea_core.model.rules import at_limit
from glpea_ui import draft as drafts
from glpea_ui.charts.style import (
    BLUE,
    GREY,
    RED,
    SKY,
    Figure,
    Trace,
    as_typed,
    axis,
    bars,
    categories,
    dots,
    faint,
    figure,
    heat_map,
    series_colour,
)


def _level(name: str, x: list[str], y: object) -> Trace:
    """A short rule across each bar."""
    marker = {
        "symbol": "line-ew",
        "size": min(300 / len(x), 30),
        "line": {"width": 3, "color": GREY},
    }
    return dots(name, x, y, marker)


def demand_and_capacity(draft: drafts.Draft) -> Figure:
    months, most = drafts.labels(draft), drafts.most_output(draft).sum(axis=1)
    demand = np.nan_to_num(drafts.array(draft, "demand"))
    traces = [
        bars("Demand", months, np.minimum(demand, most), BLUE, customdata=demand)
        | {"hovertemplate": "%{customdata:,.0f}"},
        bars("Demand above capacity", months, np.where(demand > most, demand - most, np.nan), RED),
        _level("Available capacity", months, most),
    ]
    return figure(
        traces, categories(months), axis("Tonnes"), barmode="stack", hovermode="x", bargap=0.35
    )


def output_and_demand(plan: Plan) -> Figure:
    plant, months = plan.plant, plan.plant.month_labels
    traces = [
        bars(
            as_typed(name),
            months,
            plan.tonnes[:, j],
            series_colour(j),
            showlegend=len(plant.names) <= 10,
        )
        for j, name in enumerate(plant.names)
    ]
    traces.append(_level("Demand", months, plant.demand))
    return figure(
        traces,
        categories(months),
        axis("Output (t)"),
        barmode="stack",
        bargap=0.35,
        showlegend=True,
    )


def loads(plan: Plan) -> Figure:
    names = [as_typed(name) for name in plan.plant.names]
    colours = [series_colour(j) for j in range(len(names))]
    traces = [
        bars("Available capacity", names, plan.plant.available.sum(axis=0), faint(GREY, 0.25)),
        bars("Load", names, plan.tonnes.sum(axis=0), colours, showlegend=False),
    ]
    x = categories(plan.plant.names)
    return figure(traces, x, axis("Load in all months (t)"), barmode="overlay", showlegend=True)


def utilisation(plan: Plan) -> Figure:
    plant = plan.plant
    rates = plan.tonnes / np.where(plant.available > 0, plant.available, np.nan)
    rates = np.where(at_limit(plan), 1, np.where(rates < 1, np.floor(rates * 100) / 100, rates))
    scale = [[0, "#EEF2F6"], [0.995, SKY], [0.995, "#14527D"], [1, "#14527D"]]
    return heat_map(
        rates,
        plant.month_labels,
        plant.names,
        "of capacity",
        ".0%",
        colorscale=scale,
        zmin=0,
        zmax=1,
        showscale=False,
    )
