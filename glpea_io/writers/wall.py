"""The sheet on the wall: what the shop floor must do, on a page that needs no colour."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.messages import Message, in_context, message
from glpea_core.model.calendar import MAINTENANCE, STOPPED, states
from glpea_core.model.formatting import exactly, furnace_name, listed, paragraph
from glpea_core.model.results import Plan
from glpea_io import sentences
from glpea_io.i18n import translate
from glpea_io.writers import layout, printed
from glpea_io.writers.contents import ReportContents
from glpea_io.writers.printed import AMOUNT, CORNER, HEADER, LABEL, NOTE, Page, StyledValue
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
    "changed": {"bold": True, "underline": "double"},
}
_SIGNS = {"changed": "►", "more": "▲", "less": "▼"}
"""These stand before a cell's figure. Arial has them all."""
_OFF = in_context("a furnace in a month", "off")
_PAST_MONTH = in_context("Excel number format", 'mmm yyyy" actual"')


def add_wall_sheet(
    workbook: Workbook, contents: ReportContents, table: Sequence[Sequence[Any]]
) -> None:
    """`table` has a header, a row for each month, and the totals."""
    plan, plant, marks = contents.plan, contents.plan.plant, _marks(contents)
    grid = _grid(plan, table, marks)
    if len(plant.names) > max(_MOST_ACROSS, len(plant.months)):
        grid = _turned(grid)
    is_small = len(grid) <= 15 and len(grid[0]) <= 15
    look: dict[str, Any] = {"size": 12} if is_small else {"indent": 0}
    grid = [[(value, replace(style, **look)) for value, style in row] for row in grid]
    page = Page(workbook, layout.PLAN, _widths(grid))
    _heading(page, contents)
    _orders(page, contents, size=12 if is_small else 10)
    page.gap()
    page.line(layout.TABLE_TITLE, printed.HEADING)
    page.sheet.print_title_rows = f"{page.rows + 1}:{page.rows + 1}"
    page.sheet.print_title_cols = "A:A"
    for row in grid:
        page.row(row, height=20 if is_small else 0)
    page.gap()
    _legend(page, contents, marks)
    _key_figures(page, contents)
    maintenance = _maintenance(plan) if marks["maintenance"].sum() <= _MOST_NOTES else None
    for note in filter(None, [maintenance, sentences.late(plan), sentences.assumed(plant)]):
        page.line(note, NOTE)
    page.finish(contents.footer, poster=True)


def _heading(page: Page, contents: ReportContents) -> None:
    if contents.version:
        stamp = replace(printed.WARNING, size=12, align="center", indent=0)
        first, second, *rest = _quarters(page.text_widths)
        spans = [first + second, sum(rest)]
        page.row([(contents.title, printed.TITLE), (contents.version, stamp)], spans)
    else:
        page.line(contents.title, printed.TITLE)
    page.line(contents.subtitle, replace(printed.TEXT, size=12))
    page.gap()
    for warning in sentences.warnings(contents.plan):
        page.line(warning, printed.WARNING)
        page.gap()


def _orders(page: Page, contents: ReportContents, size: float) -> None:
    """A tile for each month to come in which a furnace stops or restarts, four in a row."""
    plan, approval, spans = contents.plan, contents.approval, _quarters(page.text_widths)
    page.line(message("Stops and restarts"), printed.HEADING)
    orders = list(sentences.stop_orders(plan, approval.changed if approval else None).items())
    tile = replace(LABEL, size=size, bold=True)
    for first in range(0, len(orders), len(spans)):
        band = orders[first : first + len(spans)]
        page.row([(month, replace(CORNER, size=size)) for month, _ in band], spans[: len(band)])
        page.row([("\n".join(map(translate, said)), tile) for _, said in band], spans[: len(band)])
    if not orders:
        page.line(message("No furnace stops or restarts in the months to come."), printed.TEXT)
    if approval is not None and approval.previous is not None:
        before = approval.version - 1
        note = message("No stop has changed since version {version}.", version=before)
        if approval.changed.any():
            note = message("► marks what has changed since version {version}.", version=before)
        page.line(note, replace(printed.TEXT, bold=True))
    if cold := sentences.cold_at_end(plan):
        page.line(cold)


def long_maintenance(plan: Plan) -> dict[str, str]:
    """For each furnace that has any, like "12 days in Jan 2027"."""
    plant, labels = plan.plant, plan.plant.month_labels
    return {
        plant.names[j]: listed(
            [
                message("{days} days in {month}", days=exactly(round(days[i], 1)), month=labels[i])
                for i in np.flatnonzero(days > ROUTINE_DAYS)
            ]
        )
        for j, days in enumerate(plant.maintenance.T)
        if days.max() > ROUTINE_DAYS
    }


def _maintenance(plan: Plan) -> str | None:
    notes = [
        message("{furnace}: {days}.", furnace=furnace_name(name), days=days)
        for name, days in long_maintenance(plan).items()
    ]
    return message("Maintenance. {notes}", notes=paragraph(*notes)) if notes else None


def _marks(contents: ReportContents) -> dict[str, Any]:
    """The cells (I, M) that bear each of `_MARKS` and `_SIGNS`. Actual output overrides a lock."""
    plan, plant, approval = contents.plan, contents.plan.plant, contents.approval
    state, is_future = states(plan), np.broadcast_to(plant.is_future[:, None], plant.shape)
    changed, moves = np.zeros(plant.shape, bool), np.zeros(plant.shape)
    if approval is not None and approval.previous is not None:
        changed = approval.changed
        moves = np.where(approval.moved & ~changed, plan.tonnes - approval.previous, 0)
    return {
        "maintenance": (plant.maintenance > ROUTINE_DAYS) | (state == MAINTENANCE),
        "stop": state == STOPPED,
        "lock": is_future & np.isclose(plan.tonnes, plant.locked),
        "past": ~is_future,
        "changed": changed,
        "more": moves > 0,
        "less": moves < 0,
    }


def _legend(page: Page, contents: ReportContents, marks: dict[str, Any]) -> None:
    before = contents.approval.version - 1 if contents.approval else 0
    meanings = {
        "stop": message("off: stands still"),
        "maintenance": message("Maintenance over {days} days", days=ROUTINE_DAYS),
        "lock": message("Locked by hand"),
        "past": message("Actual: the month is over"),
        "changed": message("► Runs or stands, unlike version {version}", version=before),
        "more": message("▲ More than in version {version}", version=before),
        "less": message("▼ Less than in version {version}", version=before),
    }
    plain, spans = replace(LABEL, size=9, align="center", indent=0), _quarters(page.text_widths)
    key = [
        (meaning, replace(plain, **_MARKS.get(mark, {})))
        for mark, meaning in meanings.items()
        if marks[mark].any()
    ]
    for first in range(0, len(key), len(spans)):
        row = key[first : first + len(spans)]
        page.row(row, spans[: len(row)])
    if key:
        page.gap()


def _grid(
    plan: Plan, table: Sequence[Sequence[Any]], marks: dict[str, Any]
) -> list[list[StyledValue]]:
    header, *months, totals = table
    furnaces = len(plan.plant.names)
    whole = "#,##0_._0" if (plan.tonnes % 1).any() else "#,##0"  # In line with any fractions.
    grid = [[(header[0], CORNER), *((name, HEADER) for name in header[1:])]]
    for i, (month, *values) in enumerate(months):
        past = not plan.plant.is_future[i]
        label = replace(
            LABEL, italic=past, number=translate(_PAST_MONTH if past else layout.MONTH_FORMAT)
        )
        row: list[StyledValue] = [(date.fromisoformat(f"{month}-01"), label)]
        for j, value in enumerate(values[:furnaces]):
            own = [mark for mark, cells in marks.items() if cells[i, j]]
            row.append((value, _marked(whole if value % 1 == 0 else "#,##0.0", own)))
        sums = replace(AMOUNT, italic=past)
        row.append((values[furnaces], replace(sums, bold=True)))
        grid.append([*row, *((value, sums) for value in values[furnaces + 1 :])])
    bold = replace(AMOUNT, bold=True)
    return [*grid, [(totals[0], replace(LABEL, bold=True)), *((v, bold) for v in totals[1:])]]


def _marked(number: str, marks: list[str]) -> printed.CellStyle:
    """Signs and words go into the number format, so that the cell still holds its tonnes."""
    sign = "".join(f"{_SIGNS[mark]} " for mark in marks if mark in _SIGNS)
    if "stop" in marks:
        number = f'{number};-{number};"{sign}{translate(_OFF)}"'
    elif sign:
        number = f'"{sign}"{number}'
    style = replace(AMOUNT, number=number)
    for mark in marks:
        style = replace(style, **_MARKS.get(mark, {}))
    return style


def _turned(grid: list[list[StyledValue]]) -> list[list[StyledValue]]:
    """Furnaces down and months across, for a plant with many furnaces."""
    (_, *months), *rows = zip(*grid, strict=True)
    header = [
        (month, replace(HEADER, number=style.number, italic=style.italic))
        for month, style in months
    ]
    body = [[(name, replace(LABEL, bold=True)), *cells] for (name, _), *cells in rows]
    return [[(layout.FURNACE, CORNER), *header], *body]


def _widths(grid: list[list[StyledValue]]) -> list[float]:
    """Wide enough for each figure and for short names, and together as wide as the paper."""

    def needed(value: Any, style: printed.CellStyle) -> float:
        if isinstance(value, date):
            letters = text_width(style.number.replace('"', "")) + 0.5
        elif isinstance(value, str) and style.align == "right":  # A header may take two lines.
            word = max(map(text_width, translate(value).split()), default=0)
            # Our own labels in Chinese are one word each, which should not break.
            letters = min(1.15 * word, 18 if isinstance(value, Message) else 12)
        elif isinstance(value, str):
            letters = min(1.1 * text_width(value), 28)
        else:
            letters = len(f"{value or 0:,.{int('.' in style.number)}f}")
            letters += 2.5 if set(style.number) & set(_SIGNS.values()) else 0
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


def _restarts_after_the_end(plan: Plan) -> int:
    """These are counted and paid for, but are not among the orders."""
    runs = np.vstack([plan.plant.stopped_for == 0, plan.running])
    return int(plan.restarts.sum() - (runs[1:] & ~runs[:-1]).sum())


def _key_figures(page: Page, contents: ReportContents) -> None:
    known = sentences.figures(contents.plan, contents.baseline)
    figures = [known[key] for key in ("made", "co2", "cost", "restarts")]
    spans, tile = _quarters(page.text_widths), replace(NOTE, fill="F2F2F2", indent=1)
    changes = [
        message("{change} against {baseline}", change=each.change, baseline=contents.baseline_name)
        if each.sign
        else None
        for each in figures
    ]
    if owed := _restarts_after_the_end(contents.plan):
        changes[-1] = message("{count:,} of them after the plan ends", count=owed)
    large = replace(tile, size=11, bold=True, colour="000000")
    page.row(
        [(message("{name}: {value}", name=f.label, value=f.text), large) for f in figures], spans
    )
    page.row([(change, tile) for change in changes], spans)
