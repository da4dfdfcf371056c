"""Where things are in our own workbooks: what their writers and their reader agree on."""

from collections.abc import Sequence

from glpea_core.messages import in_context, message
from glpea_core.model.fields import Field

VERSION = 2
INSTRUCTIONS, VERSION_LABEL = in_context("sheet", "Instructions"), message("Format version")
PLAN, SUMMARY, PLANS, TONNES = RESULT_SHEETS = (
    in_context("sheet", "Plan"),
    in_context("sheet", "Summary"),
    in_context("sheet", "Plans"),
    in_context("sheet", "Tonnes"),
)
APPROVAL = "Approval"
"""Hidden, and so named in every language."""
FIELD_SHEETS = {
    "j": in_context("sheet", "Furnaces"),
    "i": in_context("sheet", "Months"),
    "maintenance": in_context("sheet", "Maintenance"),
    "factors": in_context("sheet", "Emission factors"),
    "locked": in_context("sheet", "Locked output"),
    "actual": in_context("sheet", "Actual output"),
    "": in_context("sheet", "Plant"),
}
TABLE_TITLE = message("Output by month and furnace, in tonnes")
MONTH, FURNACE = message("Month"), message("Furnace")
TOTAL, TOTAL_ROW, DEMAND = message("Total (t)"), message("Total"), message("Demand (t)")
MONTH_FORMAT = in_context("Excel number format", "mmm yyyy")


def sheet_of(field: Field) -> str:
    return FIELD_SHEETS[field.name if field.axes == "ij" else field.axes]


def plan_table(rows: Sequence[Sequence[object]]) -> tuple[range, int] | None:
    """The rows, and the number of columns, that hold a Plan sheet's tonnes and their headers.

    None for any other sheet. What lies around them is for people: names, key figures and totals.
    """
    top = next((r + 1 for r, row in enumerate(rows[:200]) if TABLE_TITLE in row[:1]), len(rows))
    if top >= len(rows):
        return None
    header = list(rows[top])
    margin = [row[0] if row else None for row in rows[top:]]
    is_across = TOTAL in header
    width = _last(header, TOTAL if is_across else "Total")
    return range(top, top + _last(margin, "Total" if is_across else TOTAL)), width


def _last(cells: list[object], label: str) -> int:
    """The last place of `label`, since a furnace may bear that name too."""
    return max((n for n, cell in enumerate(cells) if cell == label), default=len(cells))
