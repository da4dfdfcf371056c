"""Where things are in our own workbooks: what their writers and their reader agree on."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from glpea_core.messages import in_context, message
from glpea_core.model.fields import CHOICES, FIELDS, Field, unit_name
from glpea_core.model.formatting import furnace_name
from glpea_io.i18n import language, translate

VERSION = 3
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
YES, NO = message("Yes"), message("No")
SETTING, VALUE, HELP = message("Setting"), message("Value"), message("What to know")
_MONTHLY = in_context("unit", "per t per month")


def sheet_of(field: Field) -> str:
    return FIELD_SHEETS[field.name if field.axes == "ij" else field.axes]


def header_of(field: Field) -> str:
    """It names no currency, so that it stays true when the user changes that."""
    label = sheet_of(field) if field.axes == "ij" else field.label
    unit = _MONTHLY if field.unit == "money/t" else unit_name(field.unit)
    return message("{label} ({unit})", label=label, unit=unit) if unit else label


class Wording(NamedTuple):
    """The way back from one language's workbook to the English that the readers know."""

    sheets: dict[str, str]
    words: dict[str, str]
    numbered: re.Pattern[str]

    def english(self, text: str) -> str:
        """A label and its unit are looked up apart, since a user may have changed the unit."""
        parts = re.fullmatch(r"(.+?)\s*[(（](.+)[)）]", text[:200])
        if parts and parts[1] in self.words:
            return f"{self.words[parts[1]]} ({self.words.get(parts[2], parts[2])})"
        return self.words.get(text, text)

    def furnace(self, name: str) -> str:
        return f"#{found[1]}" if (found := self.numbered.fullmatch(name)) else name


@cache
def wording(code: str) -> Wording:
    sheets = INSTRUCTIONS, *RESULT_SHEETS, *FIELD_SHEETS.values()
    words: list[str] = [VERSION_LABEL, MONTH, FURNACE, YES, NO, SETTING, VALUE, _MONTHLY]
    words += CHOICES.values()
    for field in FIELDS.values():
        words += [sheet_of(field) if field.axes == "ij" else field.label, unit_name(field.unit)]
    with language(code):
        return Wording(
            {translate(name): name for name in sheets},
            {translate(word): word for word in words},
            re.compile(re.escape(translate(furnace_name("#7"))).replace("7", r"(\d+)")),
        )


def plan_table(rows: Sequence[Sequence[object]]) -> tuple[range, int] | None:
    """The rows, and the number of columns, that hold an exported plan's tonnes and their headers.

    None for any other sheet, or one in another language than the current. What lies around them
    is for people: names, key figures and totals.
    """
    title, total, total_row, demand = map(translate, (TABLE_TITLE, TOTAL, TOTAL_ROW, DEMAND))
    top = next((r + 1 for r, row in enumerate(rows[:-1][:200]) if title in row[:1]), None)
    if top is None:  # A CSV file has its header in the first row.
        pairs = list(pairwise(rows[0] if rows else ()))
        is_plan = (total, demand) in pairs
        return (range(len(rows)), _last(pairs, (total, demand))) if is_plan else None
    header, margin = rows[top], [row[0] if row else None for row in rows[top:]]
    right, bottom = (total, total_row) if total in header else (total_row, total)
    return range(top, top + _last(margin, bottom)), _last(header, right)


def _last(cells: Sequence[object], label: object) -> int:
    """The last place of `label`, since a furnace may bear that name too."""
    return max((n for n, cell in enumerate(cells) if cell == label), default=len(cells))
