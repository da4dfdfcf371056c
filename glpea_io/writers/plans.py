"""Plans as files for the shop floor. Give these functions a plan in whole tonnes."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.messages import in_context, message
from glpea_core.model.formatting import currency_name, furnace_name
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Plan
from glpea_io import sentences
from glpea_io.i18n import translate
from glpea_io.writers import layout
from glpea_io.writers.contents import ReportContents
from glpea_io.writers.sheets import add_table, csv_bytes, new_workbook, workbook_bytes
from glpea_io.writers.summary import add_summary
from glpea_io.writers.template import add_plant_sheets
from glpea_io.writers.wall import add_wall_sheet

if TYPE_CHECKING:
    from openpyxl import Workbook

    from glpea_core.exact.explain import Why
    from glpea_core.forecasting import PastSaving
    from glpea_io.approval import Approval

MONTHLY = (
    layout.TOTAL,
    layout.DEMAND,
    message("Backlog (t)"),
    message("Stock (t)"),
    message("CO2 (t)"),
)


def monthly_headers(plant: Plant) -> list[str]:
    """What follows the furnaces in `plan_rows`."""
    return [*MONTHLY, message("Power (MWh)")] if plant.power_use.any() else [*MONTHLY]


def plan_rows(plan: Plan) -> list[list[Any]]:
    """A row for each month, then the totals: the month, each furnace, and `monthly_headers`."""
    plant, made = plan.plant, plan.tonnes
    levels = [plan.owed.round(6), plan.stock.round(6)]
    flows = [(made * plant.factors).sum(axis=1)]
    if plant.power_use.any():
        flows.append(plan.power)
    table = np.column_stack([made, made.sum(axis=1), plant.demand, *levels, *flows])
    sums = table.sum(axis=0).tolist()
    totals = [layout.TOTAL_ROW, *sums[: len(plant.names) + 2], None, None, *sums[-len(flows) :]]
    return [*([m, *row] for m, row in zip(plant.months, table.tolist(), strict=True)), totals]


def _names(plant: Plant) -> Sequence[str]:
    """As the reader's language writes them, unless two would then be alike."""
    names = [translate(furnace_name(name)) for name in plant.names]
    return names if len(set(names)) == len(names) else plant.names


def _header(plant: Plant) -> list[str]:
    return [layout.MONTH, *_names(plant), *monthly_headers(plant)]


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
    baseline_name: str | None = None,
    approval: Approval | None = None,
    past_savings: Sequence[PastSaving] = (),
) -> bytes:
    """The sheet on the wall, a summary, any front, and the plant on hidden sheets.

    "Plant", "Plan" and "Date" (today, if absent) in `about` head the pages, and the rest is
    listed. `usual` is the baseline, and `baseline_name` its name if it is not business as usual.
    An `approval` of this plan is printed, and travels with the file. `past_savings` come from a
    backtest of the plan.
    """
    contents = ReportContents.of(
        plan,
        about,
        baseline=usual,
        baseline_name=baseline_name,
        why=why,
        approval=approval,
        past_savings=past_savings,
    )
    workbook = new_workbook()
    add_wall_sheet(workbook, contents, [_header(plan.plant), *plan_rows(plan)])
    add_summary(workbook, contents)
    if front is not None:
        _add_front(workbook, front)
    results = len(workbook.worksheets)
    add_plant_sheets(workbook, plan.plant)
    if approval is not None:
        from glpea_io.approval_sheet import add_approval_sheet  # It imports the readers.

        add_approval_sheet(workbook, approval)
    for sheet in workbook.worksheets[results:]:
        sheet.sheet_state = "hidden"
    return workbook_bytes(workbook)


def _add_front(workbook: Workbook, front: Front) -> None:
    plant, number = front.plant, in_context("its number", "Plan")
    cost = message("Cost") if plant.has_costs else message("Late-delivery penalty")
    figures = [message("CO2 (t)"), sentences.with_unit(cost, currency_name(plant.currency))]
    add_table(
        workbook,
        layout.PLANS,
        [number, *figures, message("Load spread (t)"), message("Imbalance (t²)")],
        ([n + 1, *front.figures[n], front.objectives[n, 2]] for n in range(len(front))),
        heading=message("All the plans found, before rounding"),
        formats=["0", *["#,##0"] * 4],
    )
    add_table(
        workbook,
        layout.TONNES,
        [number, layout.MONTH, *_names(plant)],
        (
            [n, date.fromisoformat(f"{month}-01"), *row]
            for n, plan in enumerate(front.plans.tolist(), 1)
            for month, row in zip(plant.months, plan, strict=True)
        ),
        heading=message("Output of each plan (t), before rounding"),
        formats=["0", layout.MONTH_FORMAT, *["#,##0.0"] * len(plant.names)],
    )
