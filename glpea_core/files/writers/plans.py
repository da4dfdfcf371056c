"""Plans as files for the shop floor. Give these functions a plan from `whole_tonnes`."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.files.writers.layout import (
    PLAN,
    PLANS,
    RESULT_SHEETS,  # noqa: F401  # TEMPORARY
    SUMMARY,
    TONNES,
)
from glpea_core.files.writers.sheets import add_table, csv_bytes, new_workbook, workbook_bytes
from glpea_core.files.writers.template import add_plant_sheets
from glpea_core.model.baseline import business_as_usual
from glpea_core.model.results import Front, Plan

if TYPE_CHECKING:
    from openpyxl import Workbook

FIGURES = ("CO2 (t)", "Late-delivery penalty", "Load spread (t)")
MONTHLY = ("Total (t)", "Demand (t)", "Backlog (t)", "Stock (t)", "CO2 (t)")
BUSINESS_AS_USUAL = (
    "Business as usual shares each month's demand and backlog among the furnaces in proportion "
    "to their available capacity."
)


def plan_rows(plan: Plan) -> list[list[Any]]:
    """A row for each month, then the totals: the month, each furnace's tonnes, and `MONTHLY`."""
    plant, made = plan.plant, plan.tonnes
    owed, stock = (np.maximum(sign * plan.backlog, 0).round(6) + 0.0 for sign in (1, -1))
    co2 = (made * plant.factors).sum(axis=1)
    table = np.column_stack([made, made.sum(axis=1), plant.demand, owed, stock, co2])
    totals = ["Total", *table.sum(axis=0)[:-3].tolist(), None, None, plan.co2]
    return [*([m, *row] for m, row in zip(plant.months, table.tolist(), strict=True)), totals]


def plan_csv(plan: Plan) -> bytes:
    def plain(cell: Any) -> Any:
        return f"{cell:.15g}" if isinstance(cell, float) else cell

    rows = ([*map(plain, row)] for row in plan_rows(plan))
    return csv_bytes(["Month", *plan.plant.names, *MONTHLY], rows)


def plan_workbook(plan: Plan, about: Mapping[str, Any], front: Front | None = None) -> bytes:
    """The plan, its figures, the settings in `about`, any front, and the plant that it is for."""
    plant, workbook = plan.plant, new_workbook()
    *months, totals = plan_rows(plan)
    style = "#,##0" if (plan.tonnes % 1 == 0).all() else "#,##0.0#"
    add_table(
        workbook,
        PLAN,
        ["Month", *plant.names, *MONTHLY],
        [*([_first_day(month), *row] for month, *row in months), totals],
        heading="Production plan (t)",
        formats=["mmm yyyy", *[style] * (len(totals) - 2), "#,##0"],
        total=True,
    )
    _add_summary(workbook, plan, about)
    if front is not None:
        _add_front(workbook, front)
    add_plant_sheets(workbook, plant)
    return workbook_bytes(workbook)


def _first_day(month: str) -> date:
    return date.fromisoformat(f"{month}-01")


def _add_summary(workbook: Workbook, plan: Plan, about: Mapping[str, Any]) -> None:
    ours, usual = (
        [*p.figures.tolist(), p.peak_stock] for p in (plan, business_as_usual(plan.plant))
    )
    figures = zip((*FIGURES, "Peak stock (t)"), ours, usual, strict=True)
    notes = [BUSINESS_AS_USUAL, *(f"{name}: {value}" for name, value in about.items())]
    sheet = add_table(
        workbook,
        SUMMARY,
        ["Figure", "This plan", "Business as usual", "Difference"],
        [*([name, a, b, a - b] for name, a, b in figures), [], *([note] for note in notes)],
        heading="What the plan buys",
        formats=[None, "#,##0", "#,##0", "+#,##0;-#,##0;0"],
    )
    sheet.column_dimensions["A"].width = 60


def _add_front(workbook: Workbook, front: Front) -> None:
    plant = front.plant
    add_table(
        workbook,
        PLANS,
        ["Plan", *FIGURES, "Imbalance (t²)"],
        ([n + 1, *front.figures[n], front.objectives[n, 2]] for n in range(len(front))),
        heading="All the plans found, before rounding",
        formats=["0", *["#,##0"] * 4],
    )
    add_table(
        workbook,
        TONNES,
        ["Plan", "Month", *plant.names],
        (
            [n, _first_day(month), *row]
            for n, plan in enumerate(front.plans.tolist(), 1)
            for month, row in zip(plant.months, plan, strict=True)
        ),
        heading="Output of each plan (t), before rounding",
        formats=["0", "mmm yyyy", *["#,##0.0"] * len(plant.names)],
    )
