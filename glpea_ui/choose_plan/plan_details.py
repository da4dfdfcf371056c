"""The chosen plan month by month, and what it costs."""

import numpy as np
import streamlit as st

from glpea_core import Plan, Plant
from glpea_core.messages import message
from glpea_io import sentences
from glpea_io.writers.plans import monthly_headers, plan_csv, plan_rows
from glpea_ui.choose_plan import answer, charts, locks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map_height
from glpea_ui.shared.widgets import download, grid, table


def calendar(chosen: Chosen) -> None:
    """A click on a cell offers to lock it."""
    plant = chosen.plan.plant

    def clicked(_: str, cell: list[int]) -> None:
        furnace, month = cell
        locks.select(plant, month, furnace)

    label = message("Which furnace runs when, in tonnes")
    height = heat_map_height(len(plant.names))
    show("calendar", label, charts.calendar(chosen.plan), height, clicked)  # type: ignore[arg-type]
    locks.controls(chosen)


def plan_table(plan: Plan) -> None:
    plant = plan.plant
    months = [
        month if is_future else message("{month} (over)", month=month)
        for month, is_future in zip(plant.month_labels, plant.is_future, strict=True)
    ]
    rows, headers = [row[1:] for row in plan_rows(plan)], [*plant.names, *monthly_headers(plant)]
    frame, columns = grid(rows, [*months, message("Total")], headers, "%,.0f")
    for key in frame.columns[np.flatnonzero((plan.tonnes.round(1) % 1).any(axis=0))]:
        columns[key] = st.column_config.NumberColumn(columns[key]["label"], format="%,.1f")
    if (furnaces := len(plant.names)) > charts.MOST_BARS:  # The totals would be out of sight.
        frame = frame[[*frame.columns[furnaces:], *frame.columns[:furnaces]]]
    table(frame, columns)


def _has_stock(plant: Plant) -> bool:
    given = plant.opening_stock, plant.closing_stock, plant.holding_cost
    return any(given) or plant.max_stock is not None


def tab(chosen: Chosen) -> None:
    plan, plant, against = chosen.plan, chosen.plan.plant, chosen.against
    parts = [("cost", part) for part in sentences.cost_figures(plan, against.plan)]
    peak = sentences.figures(plan, against.plan)["peak_stock"]
    answer.metrics("parts", [*parts, ("peak_stock", peak)])
    with st.grid(2, min_column_width=420):
        show("output", message("Output against demand"), charts.output_and_demand(plan))
        show("loads", message("Output of each furnace"), charts.loads(plan))
        if _has_stock(plant):
            figure = charts.stock(plan, against.plan, against.label)
            show("stock", message("Stock against its limit"), figure)
        if plant.power_use.any():
            figure = charts.power(plan, against.plan, against.label)
            show("power", message("Power against its limit"), figure)
    plan_table(plan)
    download(message("The plan as CSV"), "plan.csv", lambda: plan_csv(plan), key="csv")
