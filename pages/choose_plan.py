"""Choose plan: which plan, and what does it buy?"""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_ui.choose_plan import (
    answer,
    choice,
    downloads,
    minimum_load,
    plan_details,
    score,
    shortlist,
    steering,
    trade_off,
)
from glpea_ui.shared import examples, shell

with shell.page("choose_plan") as work:
    plant = shell.feasible_plant()
    trade_off.make_way(plant)
    top = st.container(gap="xsmall")
    controls, trade_offs = st.container(key="results-first").columns([2, 5], gap="large")
    with controls:
        wish = choice.controls(work, plant)
        actions = st.container()
        if examples.shown(work):
            examples.switch(work)
    with top:
        answer.warnings(plant)
        usual = choice.usual(plant)
        if chosen := choice.granted(work, plant, wish, usual):
            answer.headline(chosen)
    with trade_offs:
        trade_off.tabs(work, usual, chosen)
    if chosen:
        with actions:
            answer.offer_the_optimum(chosen)
            downloads.buttons(chosen)
        with st.container():
            minimum_load.offer(chosen)
        costs = plan_details.costs_title(plant)
        tabs = {
            "The plan": plan_details.tables,
            **({costs: plan_details.costs} if costs else {}),
            "Shortlist": shortlist.tab,
            "Steer": steering.steer,
            "Re-plan": steering.replan,
            "Score my plan": score.tab,
        }
        shell.details("plan", tabs, chosen)
    shell.next_steps(data="Try a what-if: change the plant, or save it as a scenario")
