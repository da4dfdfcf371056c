"""The report for the board: one page of HTML that needs no script and no network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, StrictUndefined

from glpea_core.model.baseline import business_as_usual
from glpea_core.model.formatting import money
from glpea_core.model.results import Plan
from glpea_io import sentences
from glpea_io.writers import drawings
from glpea_io.writers.printed import title_lines

if TYPE_CHECKING:
    from glpea_core.exact.curves import Curve
    from glpea_core.exact.explain import Why


def board_report(
    plan: Plan,
    about: Mapping[str, Any],
    curves: Sequence[Curve],
    why: Why | None = None,
    presets: Mapping[str, Plan] | None = None,
    *,
    usual: Plan | None = None,
) -> bytes:
    """`about` and `usual` are as for `plan_workbook`. `presets` are marked by their labels."""
    plant, usual = plan.plant, usual or business_as_usual(plan.plant)
    name, subtitle = title_lines(plant, about)
    levels = {"Stock at the month's end (t)": (plan.stock, plant.most_stock)}
    if plant.power_use.any():
        levels["Power (MWh)"] = plan.power, plant.most_power
    else:
        levels["Owed at the month's end (t)"] = plan.owed, np.full(len(plant.months), np.inf)
    monthly = {
        title + ", and its limit" * bool(np.isfinite(limits).any()): drawings.by_month(
            title, plant.month_labels, amounts, limits
        )
        for title, (amounts, limits) in levels.items()
        if amounts.max() >= 0.5
    }
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = environment.from_string((files(__package__) / "board.html").read_text("utf-8"))
    page = template.render(
        name=drawings.shortened(name, 110),
        subtitle=subtitle,
        warnings=sentences.warnings(plan),
        headline=sentences.against_usual("This plan", plan, usual),
        proof=sentences.proof(plan),
        figures=sentences.key_figures(plan, usual),
        costs=sentences.cost_figures(plan, usual),
        money=lambda amount: money(round(amount), plant.currency),
        chart=None
        if sentences.wrong_total(plan)
        else drawings.trade_off(plan, usual, curves, presets or {}),
        trade=why and sentences.trade(plan, why.next_saving, why.same_spread),
        reasons=sentences.reasons(plan, why) if why else [],
        idling=sentences.idling(plan),
        calendar=drawings.calendar(plan),
        past=sentences.months(plant, range(len(plant.actual))),
        monthly=monthly,
        usual=sentences.usual_meaning(plant),
    )
    return page.encode(errors="replace")
