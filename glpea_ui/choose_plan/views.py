"""The tabs below the answer."""

import streamlit as st

from glpea_core.messages import in_context, message
from glpea_io.i18n import tr
from glpea_ui.choose_plan import choice, plan_details, score, shortlist, trade_off, why
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.choose_plan.trade_off import Scene
from glpea_ui.shared import shell

SIDE_BY_SIDE = 14
"""The most months whose calendar leaves room for the trade-off beside it."""


def tabs(chosen: Chosen) -> None:
    views: shell.Tabs = {
        "plan": (in_context("tab", "The plan"), _plan),
        "why": (in_context("tab", "Why"), why.tab),
        "details": (message("Details"), _details),
        "shortlist": (message("Shortlist"), shortlist.tab),
        "score": (message("Score my plan"), score.tab),
    }
    shell.tabs("plan", views, chosen)


def _scene(chosen: Chosen) -> Scene:
    return Scene(chosen.work, chosen.plan.plant, chosen.against, chosen)


def _plan(chosen: Chosen) -> None:
    if not choice.has_co2_to_save(chosen.plan.plant):
        plan_details.calendar(chosen)
        return
    is_short = len(chosen.plan.plant.months) <= SIDE_BY_SIDE
    with st.grid(2 if is_short else 1, min_column_width=520, gap=("small", "medium")):
        with st.container(gap="xxsmall"):
            plan_details.calendar(chosen)
        with st.container():
            trade_off.curves(_scene(chosen))


def _details(chosen: Chosen) -> None:
    label = tr("All plans, with those that the search found")
    everything = st.expander(label, key="all-plans", on_change="rerun")
    if everything.open:
        with everything:
            trade_off.scatter(_scene(chosen))
    plan_details.tab(chosen)
