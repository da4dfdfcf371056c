"""A plant's demand against its capacity."""

import numpy as np

from glpea_ui.shared import draft as drafts
from glpea_ui.shared.charts.style import (
    BLUE,
    RED,
    Figure,
    axis,
    bars,
    categories,
    figure,
    level,
)


def demand_and_capacity(draft: drafts.Draft) -> Figure:
    months, most = drafts.labels(draft), drafts.most_output(draft).sum(axis=1)
    demand = np.nan_to_num(drafts.array(draft, "demand"))
    traces = [
        bars("Demand", months, np.minimum(demand, most), BLUE, customdata=demand)
        | {"hovertemplate": "%{customdata:,.0f}"},
        bars("Demand above capacity", months, np.where(demand > most, demand - most, np.nan), RED),
        level("Available capacity", months, most),
    ]
    return figure(
        traces, categories(months), axis("Tonnes"), barmode="stack", hovermode="x", bargap=0.35
    )
