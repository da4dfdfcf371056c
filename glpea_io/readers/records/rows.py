"""Tell a table's rows of figures from its totals, headings and footnotes."""

import math
from collections import defaultdict
from typing import NamedTuple

from glpea_io.readers.diagnostics import Report, quote, some
from glpea_io.readers.formats.cells import label
from glpea_io.readers.mapping.columns import TableMapping
from glpea_io.readers.mapping.meanings import Meaning, names_a_furnace, of_labels
from glpea_io.readers.mapping.roles import is_figure
from glpea_io.readers.parsers.headers import is_total
from glpea_io.readers.parsers.months import is_other_period, looks_like_month
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.request import Request
from glpea_io.readers.tables import SheetRow


class Row(NamedTuple):
    line: SheetRow
    """With its keys filled in from the rows above."""
    meaning: Meaning
    """From its labels and the heading above it."""


def data_rows(
    mapping: TableMapping, request: Request, report: Report
) -> tuple[list[Row], list[str]]:
    """The rows of figures, and the texts of the footnotes among them."""
    table, roles = mapping.table, mapping.roles
    month, furnace = mapping.key("month"), mapping.key("furnace")
    keys = {c: role for role in ("month", "year", "furnace") for c in roles[role]}
    margin = [c for c in range(max(table.keys.values()) + 1) if c not in roles["label"]]
    rows: list[Row] = []
    skipped: defaultdict[str, list[SheetRow]] = defaultdict(list)
    heading: Meaning | None = Meaning()
    since = 0
    for line, meaning in zip(table.body, mapping.rows, strict=True):
        cells = line.cells
        name = "" if furnace is None else label(cells[furnace])
        is_known = name in request.furnaces.exact
        if month is not None and looks_like_month(cells[month]):
            is_sum = not is_known and is_total(name)
        elif is_known and month is None:
            is_sum = False
        elif not any(is_figure(cells[column.number]) for column in mapping.figures):
            if (new := _heading(line, heading, mapping, request)) is heading:
                skipped["text"].append(line)
            else:
                heading = new
                skipped["headings"].append(line)
            continue
        else:
            is_sum = any(is_total(label(cells[c])) for c in margin)
            is_sum |= month is not None and is_other_period(cells[month]) and bool(rows)
            is_sum = is_sum or _is_bare_sum(line, rows, since, mapping)
        if is_sum:
            skipped["totals"].append(line)
            since = len(rows)
        elif meaning and heading:
            if rows and any(cells[c] is None for c in keys):
                line = _filled(line, rows[-1].line, keys, mapping, report)
            rows.append(Row(line, meaning.over(heading) if any(heading) else meaning))
        else:
            skipped["rows"].append(line)
    # A heading without rows under it is a footnote.
    skipped["text"] += [
        x for x in skipped.pop("headings", []) if not rows or x.number > rows[-1].line.number
    ]
    for what, found in skipped.items():
        if places := [f"{table.place(x, x.filled[0]).cell} ({quote(x.texts[0])})" for x in found]:
            report.note(f"skipped the {what} at {some(places)}.", table.sheet.name)
    return rows, [": ".join(line.texts) for line in skipped["text"]]


def _heading(
    line: SheetRow, last: Meaning | None, mapping: TableMapping, request: Request
) -> Meaning | None:
    """What holds for the rows under a line such as `Budget`, `2024` or `Furnace 2`."""
    text, *more = line.texts
    (said,) = of_labels([[text]], request, names_a_furnace(text, request), years=True)
    if more or (said and said.quantity and all(c.meaning.quantity for c in mapping.figures)):
        return last
    if said and said.quantity:
        return said.over(
            Meaning(furnace=last.furnace, year=last.year, kind=last.kind) if last else Meaning()
        )
    if said and any(said):
        return said.over(last or Meaning())
    return None if last and last.quantity else last  # Some other quantity follows.


def _is_bare_sum(line: SheetRow, rows: list[Row], since: int, mapping: TableMapping) -> bool:
    """Whether a row without a label holds the sum of a column, or of its last stretch."""
    words = (c for role in ("month", "furnace", "label", "part") for c in mapping.roles[role])
    if any(line.cells[c] is not None for c in words):
        return False
    for above in (
        rows[max(since, len(rows) - 100) :],
        rows if line is mapping.table.body[-1] else [],
    ):
        for column in mapping.figures[:3]:
            cells = [each.cells[column.number] for each in (line, *(row.line for row in above))]
            numbers = Numerals([cells], mapping.table.sheet.delimiter).read(cells)
            total, *parts = (n if isinstance(n, float) and n > 0 else 0.0 for n in numbers)
            if total and len(parts) > 1 and math.isclose(total, sum(parts), rel_tol=1e-3):
                return True
    return False


def _filled(
    line: SheetRow, above: SheetRow, keys: dict[int, str], mapping: TableMapping, report: Report
) -> SheetRow:
    """People write an outer key once for each group of rows. The innermost is always there."""
    roles, cells = mapping.roles, list(line.cells)
    inner = [c for c in roles["part"] + roles["day"] if above.cells[c] is not None]
    if any(
        cells[c] is not None for c in inner or roles["month"] + roles["furnace"] + roles["label"]
    ):
        for c in (c for c in keys if line.cells[c] is None):
            cells[c] = above.cells[c]
            report.note(
                f"an empty {keys[c]} was taken to be the one before it.", mapping.table.sheet.name
            )
    return SheetRow(line.number, cells)
