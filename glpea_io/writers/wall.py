"""The sheet on the wall: a page that stands alone, and needs no colour."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.model.calendar import MAINTENANCE, STOPPED, states
from glpea_core.model.formatting import exactly
from glpea_core.model.results import Plan
from glpea_io import sentences
from glpea_io.writers import printed
from glpea_io.writers.layout import PLAN, TABLE_TITLE
from glpea_io.writers.printed import AMOUNT, CORNER, HEADER, LABEL, NOTE, Page, Styled
from glpea_io.writers.sheets import text_width

if TYPE_CHECKING:
    from openpyxl import Workbook

ROUTINE_DAYS = 3
"""Maintenance up to this long is not marked: most furnaces have some in every month."""

_MOST_ACROSS, _MOST_NOTES = 18, 24
_FULL_WIDTH = 146

# Each mark changes another part of a cell's look, so that they can be combined.
_MARKS: dict[str, dict[str, Any]] = {
    "maintenance": {"fill": "CCCCCC"},
    "stop": {"fill": "404040", "colour": "FFFFFF"},
    "lock": {"bold": True, "frame": "thick"},
    "past": {"italic": True},
}
_LEGEND = {
    "stop": "off: stands still",
    "maintenance": f"Maintenance over {ROUTINE_DAYS} days",
    "lock": "Locked by hand",
    "past": "Actual: the month is over",
}


def add_wall_sheet(
    workbook: Workbook,
    plan: Plan,
    usual: Plan,
    about: Mapping[str, Any],
    table: Sequence[Sequence[Any]],
) -> None:
    """`table` has a header, a row for each month, and the totals."""
    plant, marks = plan.plant, _marks(plan)
    grid = _grid(plan, table, marks)
    if len(plant.names) > max(_MOST_ACROSS, len(plant.months)):
        grid = _turned(grid)
    is_small = len(grid) <= 15 and len(grid[0]) <= 15
    look: dict[str, Any] = {"size": 12} if is_small else {"indent": 0}
    grid = [[(value, replace(style, **look)) for value, style in row] for row in grid]
    page = Page(workbook, PLAN, _widths(grid))
    name, subtitle = printed.title_lines(plant, about)
    page.line(name, printed.TITLE)
    page.line(subtitle, replace(printed.TEXT, size=12))
    page.gap()
    for warning in sentences.warnings(plan):
        page.line(warning, printed.WARNING)
        page.gap()
    _key_figures(page, sentences.key_figures(plan, usual))
    page.gap()
    page.line(TABLE_TITLE, printed.HEADING)
    page.sheet.print_title_rows = f"{page.rows + 1}:{page.rows + 1}"
    page.sheet.print_title_cols = "A:A"
    for row in grid:
        page.row(row, height=23 * is_small)
    page.gap()
    shown = [mark for mark in _LEGEND if marks[mark].any()]
    if shown:
        key = [
            (_LEGEND[m], replace(LABEL, size=9, align="center", indent=0, **_MARKS[m]))
            for m in shown
        ]
        page.row(key, _quarters(page.widths)[: len(key)])
        page.gap()
    if 0 < marks["maintenance"].sum() <= _MOST_NOTES:
        days = [f"{furnace}: {when}" for furnace, when in long_maintenance(plan).items()]
        page.line(f"Maintenance. {'.  '.join(days)}.", NOTE)
    page.finish(f"{name}  ·  {subtitle}", poster=True)


def long_maintenance(plan: Plan) -> dict[str, str]:
    """For each furnace that has any, like "12 days in Jan 2027"."""
    plant = plan.plant
    return {
        plant.names[j]: ", ".join(
            f"{exactly(round(days[i], 1))} days in {plant.month_labels[i]}"
            for i in np.flatnonzero(days > ROUTINE_DAYS)
        )
        for j, days in enumerate(plant.maintenance.T)
        if days.max() > ROUTINE_DAYS
    }


def _marks(plan: Plan) -> dict[str, Any]:
    """The cells (I, M) that bear each of `_MARKS`. Actual output overrides a lock."""
    plant, state = plan.plant, states(plan)
    ahead = np.broadcast_to(plant.is_future[:, None], plant.shape)
    return {
        "maintenance": (plant.maintenance > ROUTINE_DAYS) | (state == MAINTENANCE),
        "stop": state == STOPPED,
        "lock": ahead & np.isclose(plan.tonnes, plant.locked),
        "past": ~ahead,
    }


def _grid(plan: Plan, table: Sequence[Sequence[Any]], marks: dict[str, Any]) -> list[list[Styled]]:
    header, *months, totals = table
    furnaces = len(plan.plant.names)
    whole = "#,##0_._0" if (plan.tonnes % 1).any() else "#,##0"  # In line with any fractions.
    grid = [[(header[0], CORNER), *((name, HEADER) for name in header[1:])]]
    for i, (month, *values) in enumerate(months):
        past = not plan.plant.is_future[i]
        label = replace(LABEL, italic=past, number="mmm yyyy" + '" actual"' * past)
        row = [(date.fromisoformat(f"{month}-01"), label)]
        for j, value in enumerate(values[:furnaces]):
            number = whole if value % 1 == 0 else "#,##0.0"
            number += f';-{number};"off"' * bool(marks["stop"][i, j])
            style = replace(AMOUNT, number=number)
            for mark, look in _MARKS.items():
                style = replace(style, **look) if marks[mark][i, j] else style
            row.append((value, style))
        sums = replace(AMOUNT, italic=past)
        row.append((values[furnaces], replace(sums, bold=True)))
        grid.append([*row, *((value, sums) for value in values[furnaces + 1 :])])
    bold = replace(AMOUNT, bold=True)
    return [*grid, [(totals[0], replace(LABEL, bold=True)), *((v, bold) for v in totals[1:])]]


def _turned(grid: list[list[Styled]]) -> list[list[Styled]]:
    """Furnaces down and months across, for a plant with many furnaces."""
    (_, *months), *rows = zip(*grid, strict=True)
    header = [
        (month, replace(HEADER, number=style.number, italic=style.italic))
        for month, style in months
    ]
    body = [[(name, replace(LABEL, bold=True)), *cells] for (name, _), *cells in rows]
    return [[("Furnace", CORNER), *header], *body]


def _widths(grid: list[list[Styled]]) -> list[float]:
    """Wide enough for each figure and for short names, and together as wide as the paper."""

    def needed(value: Any, style: printed.Style) -> float:
        if isinstance(value, date):
            letters = len(style.number.replace('"', "")) - 1.5 * style.italic
        elif isinstance(value, str) and style.align == "right":  # A header may take two lines.
            letters = min(1.15 * max(map(text_width, value.split()), default=0), 12)
        elif isinstance(value, str):
            letters = min(1.1 * text_width(value), 28)
        else:
            letters = len(f"{value or 0:,.{int('.' in style.number)}f}")
        return letters * style.size / 10 + 1.2 + 1.7 * style.indent

    widths = [max(needed(*cell) for cell in column) for column in zip(*grid, strict=True)]
    spare = max(_FULL_WIDTH - sum(widths), 0)
    level = np.interp(spare, *_filling(widths))
    return [max(width, float(level)) for width in widths]


def _filling(widths: list[float]) -> tuple[list[float], list[float]]:
    """The width to add in all, so that no column is narrower than each of some levels."""
    levels = [*sorted(widths), _FULL_WIDTH]
    return [sum(max(level - width, 0) for width in widths) for level in levels], levels


def _quarters(widths: Sequence[float]) -> list[int]:
    """The columns in each of four parts of about equal width. A table has at least four."""
    ends, edges = np.cumsum(widths), [0]
    for part in (1, 2, 3):
        nearest = int(np.abs(ends - ends[-1] * part / 4).argmin()) + 1
        edges.append(min(max(nearest, edges[-1] + 1), len(widths) - 4 + part))
    return np.diff([*edges, len(widths)]).tolist()


def _key_figures(page: Page, figures: list[sentences.Figure]) -> None:
    spans, tile = _quarters(page.widths), replace(NOTE, fill="F2F2F2", indent=1)
    large = replace(tile, size=16, bold=True, colour="000000")
    page.row([(figure.label, tile) for figure in figures], spans)
    page.row([(figure.text, large) for figure in figures], spans)
    page.row([(f.change and f"{f.change} against business as usual", tile) for f in figures], spans)
