"""The second page of an exported plan: what it buys, how it meets its limits, and why."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.messages import in_context, message
from glpea_core.model.formatting import currency_name, furnace_name, paragraph
from glpea_core.model.results import Plan
from glpea_core.model.violations import cautions
from glpea_io import sentences
from glpea_io.i18n import translate
from glpea_io.writers import layout, printed
from glpea_io.writers.contents import THIS_PLAN, ReportContents
from glpea_io.writers.printed import AMOUNT, CORNER, HEADER, LABEL, NOTE, Page
from glpea_io.writers.wall import long_maintenance

if TYPE_CHECKING:
    from openpyxl import Workbook

    from glpea_core.exact.explain import Why

_COLUMNS = 15
_HIDDEN = message(
    "The plant that this plan is for is on hidden sheets, so this file can be uploaded as a plant. "
    "To see them, right-click a tab and choose Unhide."
)


def add_summary(workbook: Workbook, contents: ReportContents) -> None:
    plan, plant, why = contents.plan, contents.plan.plant, contents.why
    page = Page(workbook, layout.SUMMARY, [28, *[6] * (_COLUMNS - 1)])
    page.line(contents.title, printed.TITLE)
    page.line(contents.subtitle)
    if contents.version:
        page.line(contents.version, printed.HEADING)
    for warning in sentences.warnings(plan, most=8):
        page.gap()
        page.line(warning, printed.WARNING)
    headline = paragraph(contents.headline, sentences.proof(plan))
    _section(page, message("What the plan buys"), [headline, sentences.assumed(plant, values=True)])
    _figures(page, contents)
    page.line(paragraph(contents.baseline_meaning, sentences.spread_meaning(plant)), NOTE)
    if why is not None:
        trade = sentences.trade(plan, why.next_saving, why.same_spread)
        _section(page, message("Why"), [trade, *sentences.reasons(plan, why)])
    _limits(page, plan, why)
    _lateness(page, plan)
    _furnaces(page, plan)
    notes = [sentences.cold_at_end(plan), sentences.idling(plan), *cautions(plant)[:8]]
    _section(page, message("Notes"), [*notes, contents.settings, _HIDDEN])
    page.finish(contents.footer, poster=False)


def _section(page: Page, title: str, lines: Iterable[str | None] = ()) -> None:
    page.gap()
    page.line(title, printed.HEADING)
    for line in filter(None, lines):
        page.line(line)


def _header(page: Page, labels: Sequence[str], spans: Sequence[int] = ()) -> None:
    page.row([(labels[0], CORNER), *((label, HEADER) for label in labels[1:])], spans)


def _figures(page: Page, contents: ReportContents) -> None:
    spans = _spans(3)
    labels = message("Figure"), THIS_PLAN, contents.baseline_title, message("Difference")
    _header(page, labels, spans)
    for key, figure in sentences.table_figures(contents.plan, contents.baseline).items():
        decimals = sentences.DECIMALS.get(key, 0)
        number = f"#,##{0:.{decimals}f}"
        plain, signed = (replace(AMOUNT, number=n) for n in (number, f"+{number};−{number};0"))
        ours, theirs = round(figure.value, decimals), round(figure.usual, decimals)
        change = round(ours - theirs, decimals) if figure.change else None
        page.row([(figure.label, LABEL), (ours, plain), (theirs, plain), (change, signed)], spans)


def _limits(page: Page, plan: Plan, why: Why | None) -> None:
    """Only the columns that the plant's rules call for. A month that is over has no limit."""
    plant = plan.plant
    columns: list[tuple[str, Any]] = []
    if plant.max_stock is not None:
        columns += [
            (message("Stock (t)"), plan.stock),
            (message("Stock limit (t)"), plant.most_stock),
        ]
    if np.isfinite(plant.most_power).any():
        columns += [
            (message("Power (MWh)"), plan.power),
            (message("Power limit (MWh)"), plant.most_power),
        ]
        if why is not None:
            worth = np.where(np.isfinite(plant.most_power), why.mwh, np.nan)
            if why.in_tonnes:
                columns.append((message("One more MWh makes (kg)"), 1000 * worth))
            else:
                saves = message("One more MWh saves")
                columns.append((sentences.with_unit(saves, currency_name(plant.currency)), worth))
    if plant.min_running.any():
        columns += [
            (message("Furnaces running"), (plan.tonnes > 0).sum(axis=1)),
            (message("Fewest allowed"), np.where(plant.is_future, plant.min_running, np.nan)),
        ]
    if columns:
        labels, values = zip(*columns, strict=True)
        rows = zip(plant.month_labels, *values, strict=True)
        _by_month(page, message("Against the limits"), labels, rows)


def _lateness(page: Page, plan: Plan) -> None:
    """What no plan avoids is known only where the total is proven."""
    labels = [message("Owed (t)")]
    if plan.plant.total_is_proven:
        labels += [message("In every plan (t)"), message("As a trade-off (t)")]
    if rows := [month[: 1 + len(labels)] for month in sentences.lateness(plan)]:
        _by_month(page, message("Late deliveries"), labels, rows)


def _by_month(page: Page, title: str, labels: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    spans = _spans(len(labels))
    _section(page, title)
    # A unit goes below its label, since Chinese would break anywhere.
    stacked = [re.sub(" ?([(（])", r"\n\1", translate(label)) for label in labels]
    _header(page, [layout.MONTH, *(stacked if len(labels) > 4 else labels)], spans)
    for month, *values in rows:
        page.row([(month, LABEL), *((float(value), AMOUNT) for value in values)], spans)


def _spans(count: int) -> list[int]:
    """Spans that fill the page with a label and `count` figures."""
    return [1, *map(len, np.array_split(range(_COLUMNS - 1), count))]


def _furnaces(page: Page, plan: Plan) -> None:
    plant, still, serviced = plan.plant, sentences.still_months(plan), long_maintenance(plan)
    _section(page, message("Calendar of the furnaces"))
    spans, share = [1, 2, 2, 6, 4], replace(AMOUNT, number="0%")
    figures = [(message("Use of capacity"), HEADER), (in_context("a count", "Restarts"), HEADER)]
    times = [(message("Stands still"), CORNER), (message("Maintenance"), CORNER)]
    page.row([(layout.FURNACE, CORNER), *figures, *times], spans)
    for name, made, available, restarts in zip(
        plant.names,
        plan.tonnes.sum(axis=0),
        plant.available.sum(axis=0),
        plan.restarts,
        strict=True,
    ):
        use = float(made / available) if available else None
        words = [(still.get(name), LABEL), (serviced.get(name), LABEL)]
        page.row(
            [(furnace_name(name), LABEL), (use, share), (int(restarts), AMOUNT), *words], spans
        )
