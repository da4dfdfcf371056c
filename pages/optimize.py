"""Optimize: move a slider, and watch the search's front answer."""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_core import Plant
from glpea_core.messages import message
from glpea_ui.optimize import live_run, results, sliders
from glpea_ui.shared import shell
from glpea_ui.shared.workspace import Workspace


@st.fragment
def desk(work: Workspace, plant: Plant, trouble: list[str]) -> None:
    """All that a slider changes. The page around it shows any trouble with saving."""
    if work.trouble != trouble:
        st.rerun()
    setup = sliders.saved(work)
    live_run.start(plant, setup)
    sliders.show_url(setup)
    controls, answer = st.container(key="desk").columns([1, 3], gap="medium")
    with controls:
        sliders.show(work)
    with answer:
        results.show(plant, setup)


with shell.page("optimize") as work:
    plant = shell.feasible_plant()
    sliders.follow_url(work)
    desk(work, plant, work.trouble)
    shell.next_steps(
        choose_plan=message("Next: choose a plan"), compare=message("Or compare the algorithms")
    )
