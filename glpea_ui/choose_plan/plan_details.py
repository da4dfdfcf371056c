"""The chosen plan month by month, and what it costs."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import Plan, Plant
from glpea_core.model.checks import Array
from glpea_core.model.formatting import listed
from glpea_io import sentences
from glpea_io.writers.plans import monthly_headers, plan_rows
from glpea_ui.choose_plan import charts
from glpea_ui.choose_plan.answer import metrics
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map_height
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import grid, table


def plan_table(plan: Plan) -> None:
    plant = plan.plant
    months = [
        month if ahead else f"{month} (over)"
        for month, ahead in zip(plant.month_labels, plant.is_future, strict=True)
    ]
    rows, headers = [row[1:] for row in plan_rows(plan)], [*plant.names, *monthly_headers(plant)]
    frame, columns = grid(rows, [*months, "Total"], headers, "%,.0f")
    for j in np.flatnonzero((plan.tonnes.round(1) % 1).any(axis=0)):
        columns[frame.columns[j]] = st.column_config.NumberColumn(headers[j], format="%,.1f")
    if (furnaces := len(plant.names)) > charts.MOST_BARS:  # The totals would be out of sight.
        frame = frame[[*frame.columns[furnaces:], *frame.columns[:furnaces]]]
    table(frame, columns)


def calendar(key: str, plan: Plan, on_click: Callable[[str, Any], object] | None = None) -> None:
    """A click gives the places of the cell's furnace and month."""
    height = heat_map_height(len(plan.plant.names))
    show(key, "Which furnace runs when, in tonnes", charts.calendar(plan), height, on_click)


def plan_upload(
    kind: str, read: Callable[..., Array], plant: Plant, take: Callable[[str, Array], object]
) -> Upload[Array]:
    """For a file of tonnes by month and furnace."""

    def preview(made: Array) -> pd.DataFrame:
        return pd.DataFrame(
            made, pd.Index(plant.month_labels[: len(made)], name="Month"), plant.names
        )

    return Upload(kind, kind, lambda data, **options: read(data, plant, **options), take, preview)


def tables(chosen: Chosen) -> None:
    plan = chosen.plan
    calendar("calendar", plan)
    plan_table(plan)
    output, load = st.columns([3, 2], gap="large")
    with output:
        show("output", "Output against demand", charts.output_and_demand(plan))
    with load:
        show("loads", "Load of each furnace", charts.loads(plan))


def _has_stock(plant: Plant) -> bool:
    given = plant.opening_stock, plant.closing_stock, plant.holding_cost
    return any(given) or plant.max_stock is not None


def costs_title(plant: Plant) -> str:
    """Like "Cost, stock and power". Empty for a plant that has none of them."""
    has = {"cost": plant.has_costs, "stock": _has_stock(plant), "power": plant.power_use.any()}
    return listed([name for name, used in has.items() if used]).capitalize()


def costs(chosen: Chosen) -> None:
    plan, usual, plant = chosen.plan, chosen.usual, chosen.plan.plant
    if parts := sentences.cost_figures(plan, usual):
        metrics(parts)
    with st.grid(_has_stock(plant) + bool(plant.power_use.any()) or 1, min_column_width=420):
        if _has_stock(plant):
            show("stock", "Stock against its limit", charts.stock(plan, usual))
        if plant.power_use.any():
            show("power", "Power against its limit", charts.power(plan, usual))
