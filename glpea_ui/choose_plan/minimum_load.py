"""Without minimum loads the best plans idle furnaces freely. Say so, and offer the remedy."""

import streamlit as st

from glpea_core import InputError, Plant
from glpea_io import sentences
from glpea_ui.choose_plan import picks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import show_problems

OFFERED = 0.8
"""A share of capacity."""


def offer(chosen: Chosen) -> None:
    work, plant = chosen.work, chosen.plan.plant
    if not (idling := sentences.idling(chosen.plan)):
        return

    def accept(can_stop: bool) -> None:
        changes = {"min_load": (OFFERED * plant.capacity).round(6).tolist()}
        draft = (
            work["plant"] | changes | ({"can_stop": [True] * len(plant.names)} if can_stop else {})
        )
        try:
            # No new shortfall or surplus may hide that the minimum cannot be met.
            Plant(**draft | {"allow_shortfall": bool(plant.shortfall)})
        except InputError as error:
            st.session_state["minimum.refused"] = plant, can_stop, error.problems
        else:
            picks.steer(work, "setting minimum loads", draft)

    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(f":orange[:material/warning:] {idling.marked(escape)}")
        text = "Of each furnace's capacity. The minimum shrinks with maintenance, as capacity does."
        st.button(f"Set minimum loads to {OFFERED:.0%}", help=text, on_click=accept, args=(False,))
    refused, with_stops, problems = st.session_state.get("minimum.refused", (None, False, []))
    if refused == plant:
        show_problems(
            f"Minimum loads of {OFFERED:.0%} cannot be met. Nothing has changed.", problems
        )
        if not with_stops:
            st.button("Set them, and let furnaces stop", on_click=accept, args=(True,))
