"""Choose plan: which plan, and what does it buy?"""

import streamlit as st

from glpea_ui.choose_plan import answer, choice, plan_details, shortlist, steering
from glpea_ui.shared import shell

with shell.page("choose_plan") as work:
    plant = shell.feasible_plant()
    top = st.container()
    controls, trade_offs = st.columns([2, 5], gap="large")
    with controls:
        chosen = choice.controls(work, plant, top)
        if chosen:
            answer.downloads(chosen)
    with trade_offs:
        choice.chart(work, plant, chosen)
    if chosen:
        with top:
            answer.headline(chosen)
        tabs = {
            "The plan": plan_details.tables,
            "Why": plan_details.why,
            "Shortlist": shortlist.tab,
            "Steer": steering.steer,
            "Re-plan": steering.replan,
            "Score my plan": plan_details.score,
        }
        shell.tabs("plan", tabs, chosen)
    shell.next_steps(data="Try a what-if: change the plant, or save it as a scenario")
