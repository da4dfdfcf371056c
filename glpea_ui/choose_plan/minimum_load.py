"""Without minimum loads the best plans idle furnaces freely. Say so, and offer the remedy."""

import numpy as np
import streamlit as st

from glpea_core import InputError, Plan, Plant
from glpea_core.files.report import count
from glpea_core.model.calendar import spells
from glpea_core.model.words import listed
from glpea_ui.choose_plan import picks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared.text import escape, tonnes
from glpea_ui.shared.widgets import show_problems

OFFERED, VERY_LOW = 0.8, 0.5
"""Shares of capacity."""


def idling(plan: Plan) -> str:
    """Like "stops furnaces 9 times", of what the plan was free to decide. Empty if nothing."""
    plant = plan.plant
    free = plant.upper > plant.lower
    stops = sum(free[first : last + 1, j].any() for j, first, last in spells(plan))
    found = [f"stops furnaces {count(stops, 'time')}" if stops > 1 else "stops a furnace"][:stops]
    running = free & (plan.tonnes > 0)
    rates = np.divide(plan.tonnes, plant.available, np.ones(plant.shape), where=running)
    i, j = np.unravel_index(rates.argmin(), rates.shape)
    if rates[i, j] < VERY_LOW:
        when = plant.month_labels[i]
        found.append(f"runs {plant.names[j]} at only {tonnes(plan.tonnes[i, j])} in {when}")
    return listed(found)


def offer(chosen: Chosen) -> None:
    work, plant = chosen.work, chosen.plan.plant
    if plant.min_load.any() or not (faults := idling(chosen.plan)):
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
        st.markdown(
            f":orange[:material/warning:] This plan {escape(faults)}, since the plant has no "
            "minimum loads. Real furnaces run near full load or not at all."
        )
        text = "Of each furnace's capacity. The minimum shrinks with maintenance, as capacity does."
        st.button(f"Set minimum loads to {OFFERED:.0%}", help=text, on_click=accept, args=(False,))
    refused, with_stops, problems = st.session_state.get("minimum.refused", (None, False, []))
    if refused == plant:
        show_problems(
            f"Minimum loads of {OFFERED:.0%} cannot be met. Nothing has changed.", problems
        )
        if not with_stops:
            st.button("Set them, and let furnaces stop", on_click=accept, args=(True,))
