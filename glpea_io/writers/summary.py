"""The second page of an exported plan: what it buys, how it meets its limits, and why."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.model.results import Plan
from glpea_core.model.violations import cautions
from glpea_io import sentences
from glpea_io.writers import printed
from glpea_io.writers.layout import SUMMARY
from glpea_io.writers.printed import AMOUNT, CORNER, HEADER, LABEL, NOTE, Page
from glpea_io.writers.wall import long_maintenance

if TYPE_CHECKING:
    from openpyxl import Workbook

    from glpea_core.exact.explain import Why

_COLUMNS = 13
_HIDDEN = (
    "The plant that this plan is for is on hidden sheets, so this file can be uploaded as a plant. "
    "To see them, right-click a tab and choose Unhide."
)


def add_summary(
    workbook: Workbook, plan: Plan, usual: Plan, about: Mapping[str, Any], why: Why | None
) -> None:
    plant = plan.plant
    page = Page(workbook, SUMMARY, [28, *[7] * (_COLUMNS - 1)])
    name, subtitle = printed.title_lines(plant, about)
    page.line(name, printed.TITLE)
    page.line(subtitle)
    for warning in sentences.warnings(plan, most=8):
        page.gap()
        page.line(warning, printed.WARNING)
    headline = [sentences.against_usual("This plan", plan, usual), sentences.proof(plan)]
    _section(page, "What the plan buys", [" ".join(filter(None, headline))])
    _figures(page, plan, usual)
    page.line(sentences.usual_meaning(plant), NOTE)
    if why is not None:
        _section(
            page,
            "Why",
            [
                sentences.trade(plan, why.next_saving, why.same_spread),
                *sentences.reasons(plan, why),
            ],
        )
    _months(page, plan, why)
    _furnaces(page, plan)
    settings = [f"{key}: {value}" for key, value in about.items() if key not in printed.HEADLINE]
    notes = [sentences.idling(plan), *cautions(plant)[:8], "; ".join(settings), _HIDDEN]
    _section(page, "Notes", filter(None, notes))
    page.finish(f"{name}  ·  {subtitle}", poster=False)


def _section(page: Page, title: str, lines: Iterable[str] = ()) -> None:
    page.gap()
    page.line(title, printed.HEADING)
    for line in lines:
        page.line(line)


def _header(page: Page, labels: Sequence[str], spans: Sequence[int] = ()) -> None:
    page.row([(labels[0], CORNER), *((label, HEADER) for label in labels[1:])], spans)


def _figures(page: Page, plan: Plan, usual: Plan) -> None:
    spans, signed = _spread(3), replace(AMOUNT, number="+#,##0;−#,##0;0")
    _header(page, ["Figure", "This plan", "Business as usual", "Difference"], spans)
    for f in sentences.all_figures(plan, usual):
        ours, theirs = round(f.value), round(f.usual)
        change = ours - theirs if f.change else None
        page.row([(f.label, LABEL), (ours, AMOUNT), (theirs, AMOUNT), (change, signed)], spans)


def _months(page: Page, plan: Plan, why: Why | None) -> None:
    """Only the columns that the plant's rules call for. A month that is over has no limit."""
    plant, late = plan.plant, sentences.lateness(plan)
    columns: dict[str, Any] = {}
    if plant.max_stock is not None:
        columns |= {"Stock (t)": plan.stock, "Stock limit (t)": plant.most_stock}
    if np.isfinite(plant.most_power).any():
        columns |= {"Power (MWh)": plan.power, "Power limit (MWh)": plant.most_power}
        if why is not None:
            unit = f" ({plant.currency})" if plant.currency else ""
            worth = np.where(np.isfinite(plant.most_power), why.mwh, np.nan)
            columns["One more MWh makes (kg)" if why.in_tonnes else f"One more MWh saves{unit}"] = (
                worth * (1000 if why.in_tonnes else 1)
            )
    if columns:
        _section(page, "Against the limits")
        spans = _spread(len(columns))
        _header(page, ["Month", *columns], spans)
        for month, *values in zip(plant.month_labels, *columns.values(), strict=True):
            page.row([(month, LABEL), *((float(value), AMOUNT) for value in values)], spans)
    if late:
        _section(page, "Late deliveries")
        labels = ["Month", "Owed (t)", "In every plan (t)", "As a trade-off (t)"]
        _header(page, labels, _spread(3))
        for month, *values in late:
            page.row([(month, LABEL), *((float(value), AMOUNT) for value in values)], _spread(3))


def _spread(count: int) -> list[int]:
    """Spans that fill the page with a label and `count` figures."""
    return [1, *map(len, np.array_split(range(_COLUMNS - 1), count))]


def _furnaces(page: Page, plan: Plan) -> None:
    plant, still, serviced = plan.plant, sentences.still_months(plan), long_maintenance(plan)
    _section(page, "Calendar of the furnaces")
    spans, share = [1, 2, 2, 4, 4], replace(AMOUNT, number="0%")
    labels = [(text, HEADER) for text in ("Use of capacity", "Restarts")]
    page.row(
        [("Furnace", CORNER), *labels, ("Stands still", CORNER), ("Maintenance", CORNER)], spans
    )
    for name, made, available, restarts in zip(
        plant.names,
        plan.tonnes.sum(axis=0),
        plant.available.sum(axis=0),
        plan.restarts,
        strict=True,
    ):
        use = float(made / available) if available else None
        words = [(still.get(name), LABEL), (serviced.get(name), LABEL)]
        page.row([(name, LABEL), (use, share), (int(restarts), AMOUNT), *words], spans)
