"""Plans as files for the shop floor. Give these functions a plan in whole tonnes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.model.baseline import business_as_usual
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Plan
from glpea_io.writers.layout import (
    PLANS,
    RESULT_SHEETS,
    TONNES,
    TOTAL,
)
from glpea_io.writers.sheets import add_table, csv_bytes, new_workbook, workbook_bytes
from glpea_io.writers.summary import add_summary
from glpea_io.writers.template import add_plant_sheets
from glpea_io.writers.wall import add_wall_sheet

if TYPE_CHECKING:
    from openpyxl import Workbook

    from glpea_core.exact.explain import Why

MONTHLY = (TOTAL, "Demand (t)", "Backlog (t)", "Stock (t)", "CO2 (t)")


def monthly_headers(plant: Plant) -> list[str]:
    """What follows the furnaces in `plan_rows`."""
    return [*MONTHLY, *["Power (MWh)"] * bool(plant.power_use.any())]


def plan_rows(plan: Plan) -> list[list[Any]]:
    """A row for each month, then the totals: the month, each furnace, and `monthly_headers`."""
    plant, made = plan.plant, plan.tonnes
    levels = [plan.owed.round(6), plan.stock.round(6)]
    flows = [(made * plant.factors).sum(axis=1), *[plan.power] * bool(plant.power_use.any())]
    table = np.column_stack([made, made.sum(axis=1), plant.demand, *levels, *flows])
    sums = table.sum(axis=0).tolist()
    totals = ["Total", *sums[: len(plant.names) + 2], None, None, *sums[-len(flows) :]]
    return [*([m, *row] for m, row in zip(plant.months, table.tolist(), strict=True)), totals]


def _header(plant: Plant) -> list[str]:
    return ["Month", *plant.names, *monthly_headers(plant)]


def plan_csv(plan: Plan) -> bytes:
    def plain(cell: Any) -> Any:
        if not isinstance(cell, float):
            return cell
        # The point in 227.945 could mark thousands. That in 227.9450 cannot.
        return Decimal(re.sub(r"\.\d{3}$", r"\g<0>0", f"{cell:.15g}"))

    return csv_bytes(_header(plan.plant), ([*map(plain, row)] for row in plan_rows(plan)))


def plan_workbook(
    plan: Plan,
    about: Mapping[str, Any],
    front: Front | None = None,
    *,
    usual: Plan | None = None,
    why: Why | None = None,
) -> bytes:
    """The sheet on the wall, a summary, any front, and the plant on hidden sheets.

    "Plant", "Plan" and "Date" (today, if absent) in `about` head the pages, and the rest is
    listed. `usual` is business as usual, if that is at hand.
    """
    plant, workbook = plan.plant, new_workbook()
    usual = usual or business_as_usual(plant)
    add_wall_sheet(workbook, plan, usual, about, [_header(plant), *plan_rows(plan)])
    add_summary(workbook, plan, usual, about, why)
    if front is not None:
        _add_front(workbook, front)
    add_plant_sheets(workbook, plant)
    for sheet in workbook:
        if sheet.title not in RESULT_SHEETS:
            sheet.sheet_state = "hidden"
    return workbook_bytes(workbook)


def _add_front(workbook: Workbook, front: Front) -> None:
    plant = front.plant
    cost = "Cost" if plant.has_costs else "Late-delivery penalty"
    cost += f" ({plant.currency})" * bool(plant.currency)
    add_table(
        workbook,
        PLANS,
        ["Plan", "CO2 (t)", cost, "Load spread (t)", "Imbalance (t²)"],
        ([n + 1, *front.figures[n], front.objectives[n, 2]] for n in range(len(front))),
        heading="All the plans found, before rounding",
        formats=["0", *["#,##0"] * 4],
    )
    add_table(
        workbook,
        TONNES,
        ["Plan", "Month", *plant.names],
        (
            [n, date.fromisoformat(f"{month}-01"), *row]
            for n, plan in enumerate(front.plans.tolist(), 1)
            for month, row in zip(plant.months, plan, strict=True)
        ),
        heading="Output of each plan (t), before rounding",
        formats=["0", "mmm yyyy", *["#,##0.0"] * len(plant.names)],
    )
