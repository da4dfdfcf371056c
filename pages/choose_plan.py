"""Choose plan: which plan, and what does it buy?"""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_core.errors import LimitError
from glpea_core.messages import message
from glpea_ui.choose_plan import (
    answer,
    changes,
    choice,
    downloads,
    question,
    remedies,
    trade_off,
    views,
)
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import examples, shell

with shell.page("choose_plan") as work:
    st.html(shell.ASSETS / "choose_plan.css")
    plant = shell.feasible_plant()
    trade_off.make_way(plant)
    with st.container(gap="xsmall"):
        choice.controls(work, plant)
    body = st.container(gap="xsmall")
    shell.next_steps(
        track_plan=message("Next: track the year, re-plan, and ask what if"),
        data=message("Or change the plant"),
    )
    if examples.shown(work):
        examples.switch(work)

    with body:
        top = st.container(gap="xxsmall")
        with top:
            changes.settle(work, plant)
            answer.warnings(plant)
            against, chosen = choice.solved(work, plant)
        if against and isinstance(chosen, LimitError):
            question.offer_the_nearest(work, plant, against, chosen)
            trade_off.curves(trade_off.Scene(work, plant, against, None))
        elif isinstance(chosen, Chosen):
            with top:
                answer.headline(chosen)
                limit_costs = answer.limit_costs(chosen)
                with st.container(key="notes", gap="xxsmall"):
                    real_saving = answer.real_saving(chosen)
                    remedies.notes(chosen)
            answer.figures(chosen)
            with st.container(horizontal=True, key="actions", gap="xsmall", width="content"):
                downloads.buttons(chosen)
            views.tabs(chosen)
            remedies.dialogs(work)
            limit_costs()
            real_saving()
