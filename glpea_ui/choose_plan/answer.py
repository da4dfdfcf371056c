"""What the chosen plan buys, and its files."""

from dataclasses import replace

import numpy as np
import streamlit as st

from glpea_core import Plan
from glpea_core.files.report import count
from glpea_core.files.writers.plans import BUSINESS_AS_USUAL, plan_csv, plan_workbook
from glpea_core.forecasting import saving_range
from glpea_ui.choose_plan.choice import Chosen
from glpea_ui.shared import cached, doubt
from glpea_ui.shared.text import escape, number, signed, tonnes
from glpea_ui.shared.widgets import download, lead

METRICS = {
    "CO2": (" t", "Emitted in all months."),
    "Late-delivery penalty": ("", "Each month, the tonnes still owed times that month's penalty."),
    "Load spread": (" t", "How far a furnace's total output typically lies from the mean of all."),
    "Peak stock": (" t", "The most that is made ahead of demand. A clean plan often builds stock."),
}


def amounts(plan: Plan) -> list[float]:
    """In the order of `METRICS`."""
    return [*plan.figures.tolist(), plan.peak_stock]


def metrics(plan: Plan, other: Plan, name: str) -> None:
    figures = zip(st.columns(4), METRICS.items(), amounts(plan), amounts(other), strict=True)
    for column, (label, (unit, text)), value, base in figures:
        change = round(value) - round(base)
        colour = "inverse" if change and label != "Peak stock" else "off"
        column.metric(
            label,
            number(value) + unit,
            signed(change) + unit,
            colour,  # type: ignore[arg-type]
            delta_arrow="auto" if change else "off",
            delta_description=f"against {name}",
            help=text,
        )


def headline(chosen: Chosen) -> None:
    plan = chosen.whole
    usual = cached.business_as_usual(plan.plant)
    saved = round(usual.co2) - round(plan.co2)
    co2 = f"{tonnes(abs(saved))} {'less' if saved > 0 else 'more'} CO2" if saved else "the same CO2"
    share = f" ({abs(saved) / usual.co2:.1%})" if saved and usual.co2 else ""
    extra = round(plan.penalty) - round(usual.penalty)
    penalty = (
        f"{number(abs(extra))} {'more' if extra > 0 else 'less'} in penalties"
        if extra
        else "the same penalty"
    )
    lead(
        f"{escape(chosen.label)} emits **{co2}**{share} {'than' if saved else 'as'} business as "
        f"usual, and {f'pays {penalty}' if round(plan.penalty) else 'pays no penalty'}."
    )
    metrics(plan, usual, "usual")
    if (errors := doubt.errors_for(chosen.work["doubt"], plan.plant)) is not None:
        low, high, chance = saving_range(plan, usual, errors)
        odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
        st.markdown(
            f"The factors are a forecast. Four times in five, the real saving should be from "
            f"**{number(low)} to {tonnes(high)}**. The chance that it is a saving at all is "
            f"**{odds}**."
        )
    if not chosen.optimal:
        _offer_the_optimum(chosen)


def _offer_the_optimum(chosen: Chosen) -> None:
    best = cached.improve(chosen.plan.plant, chosen.plan)
    better = replace(chosen, plan=best, label="The improved plan", optimal=True, pinned=None)
    gain = round(chosen.whole.co2) - round(better.whole.co2)
    with st.container(horizontal=True, vertical_alignment="center"):
        if gain > 0:
            st.markdown(
                f"An optimal plan emits **{tonnes(gain)} less CO2**, at no more penalty or spread.",
                width="content",
            )
            st.button("Take the optimal plan", type="primary", on_click=better.take)
        else:
            st.markdown("No plan emits less CO2 at this penalty and load spread.")


def downloads(chosen: Chosen) -> None:
    plan = chosen.whole
    about = {
        "Plant": chosen.work["source"],
        "Plan": chosen.label,
        "Found by": "the exact solver" if chosen.optimal else "GLPEA",
        **(chosen.settings or {}),
    }
    with st.container(horizontal=True):
        text = "In whole tonnes, ready to print, with the inputs that made it."
        download(
            "Download the plan",
            "plan.xlsx",
            lambda: plan_workbook(plan, about),
            type="primary",
            width="stretch",
            help=text,
        )
        download("CSV", "plan.csv", lambda: plan_csv(plan))
    fixed = {
        "locked cell": int(np.isfinite(plan.plant.locked).sum()),
        "past month": len(plan.plant.actual),
    }
    kept = " and ".join(count(n, noun) for noun, n in fixed.items() if n)
    st.caption(BUSINESS_AS_USUAL + (f" Every plan keeps **{kept}**." if kept else ""))
