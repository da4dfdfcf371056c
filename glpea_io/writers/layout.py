"""Where things are in our own workbooks: what their writers and their reader agree on."""

from collections.abc import Sequence

VERSION = 2
INSTRUCTIONS, VERSION_LABEL = "Instructions", "Format version"
PLAN, SUMMARY, PLANS, TONNES = RESULT_SHEETS = ("Plan", "Summary", "Plans", "Tonnes")
TABLE_TITLE = "Output by month and furnace, in tonnes"
TOTAL = "Total (t)"


def plan_table(rows: Sequence[Sequence[object]]) -> tuple[range, int] | None:
    """The rows, and the number of columns, that hold a Plan sheet's tonnes and their headers.

    None for any other sheet. What lies around them is for people: names, key figures and totals.
    """
    top = next((r + 1 for r, row in enumerate(rows[:50]) if TABLE_TITLE in row[:1]), len(rows))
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
