"""The report for the board: one page of HTML that needs no script and no network."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape

from glpea_core.messages import message
from glpea_core.model.formatting import money
from glpea_core.model.results import Plan
from glpea_io import i18n, sentences
from glpea_io.writers import drawings
from glpea_io.writers.contents import ReportContents

if TYPE_CHECKING:
    from glpea_core.exact.curves import Curve
    from glpea_core.exact.explain import Why
    from glpea_core.forecasting import PastSaving
    from glpea_io.approval import Approval


def board_report(
    plan: Plan,
    about: Mapping[str, Any],
    curves: Sequence[Curve],
    why: Why | None = None,
    presets: Mapping[str, Plan] | None = None,
    *,
    usual: Plan | None = None,
    baseline_name: str | None = None,
    approval: Approval | None = None,
    past_savings: Sequence[PastSaving] = (),
) -> bytes:
    """`presets` are marked on the `curves` by their labels. The rest is as for `plan_workbook`."""
    contents = ReportContents.of(
        plan,
        about,
        baseline=usual,
        baseline_name=baseline_name,
        why=why,
        approval=approval,
        past_savings=past_savings,
    )
    plant, baseline, code = plan.plant, contents.baseline, i18n.current_language()
    figures = sentences.figures(plan, baseline)
    is_comparable = figures["co2"].change or figures["co2_per_tonne"].change
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.finalize = _as_html
    template = environment.from_string((files(__package__) / "board.html").read_text("utf-8"))
    page = template.render(
        lang=code if code in i18n.LANGUAGES else i18n.ENGLISH,
        tr=i18n.tr,
        contents=contents,
        name=drawings.shortened(contents.title, 110),
        warnings=sentences.warnings(plan),
        assumed=sentences.assumed(plant, values=True),
        proof=sentences.proof(plan),
        figures=figures,
        costs=sentences.cost_figures(plan, baseline),
        money=lambda amount: money(round(amount), plant.currency),
        chart=is_comparable and drawings.trade_off(contents, curves, presets or {}),
        trade=why and sentences.trade(plan, why.next_saving, why.same_spread),
        reasons=sentences.reasons(plan, why, only_gains=True) if why else [],
        cold=sentences.cold_at_end(plan),
        idling=sentences.idling(plan),
        calendar=drawings.calendar(plan),
        past=sentences.months(plant, range(len(plant.actual))),
        monthly=list(_monthly(plan)),
    )
    return page.encode(errors="replace")


def _as_html(text: str) -> Markup:
    """Whatever the template prints: translated and escaped, with any key phrase in bold."""
    if isinstance(text, Markup):
        return text
    return Markup(i18n.marked(text, lambda part: str(escape(part)), "<b>{}</b>"))


def _monthly(plan: Plan) -> Iterator[tuple[str, str]]:
    """The titles and charts of stock and power, or of what is owed on a plant without power."""
    plant = plan.plant
    stock, power = message("Stock at the month's end (t)"), message("Power (MWh)")
    if np.isfinite(plant.most_stock).any():
        stock = message("Stock at the month's end (t), and its limit")
    if np.isfinite(plant.most_power).any():
        power = message("Power (MWh), and its limit")
    charts = [(stock, plan.stock, plant.most_stock), (power, plan.power, plant.most_power)]
    if not plant.power_use.any():
        no_limit = np.full(len(plant.months), np.inf)
        charts[1] = message("Owed at the month's end (t)"), plan.owed, no_limit
    for title, amounts, limits in charts:
        if amounts.max() >= 0.5:
            yield title, drawings.by_month(title, plant.months, amounts, limits)
