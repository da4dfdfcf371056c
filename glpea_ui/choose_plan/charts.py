"""A plan's output, by month and by furnace."""

import numpy as np

from glpea_core import Plan
from glpea_core.model.rules import at_limit
from glpea_ui.shared.charts.style import (
    GREY,
    SKY,
    Figure,
    as_typed,
    axis,
    bars,
    categories,
    faint,
    figure,
    heat_map,
    level,
    series_colour,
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
    traces.append(level("Demand", months, plant.demand))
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
