"""Optimize: move a slider, and watch GLPEA's front answer."""

import streamlit as st

from glpea_ui.background.session import redraw
from glpea_ui.optimize import live_charts, sliders
from glpea_ui.optimize.live_run import LiveRun
from glpea_ui.shared import shell

with shell.page("optimize") as work:
    plant = shell.feasible_plant()
    sliders.follow_url(work)
    controls, results = st.columns([1, 3], gap="large")
    with controls:
        settings = sliders.show(work)
    with results, st.container(key="live"):
        run = LiveRun(plant, settings)
        redraw(lambda: live_charts.show_run(run), run.pace)
    shell.next_steps(choose_plan="Next: choose a plan", compare="Or compare the algorithms")
