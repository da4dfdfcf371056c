"""Data: start or load a plant, see it, edit it, and keep scenarios."""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_core.messages import message
from glpea_ui.data import (
    assumed,
    estimate,
    history,
    making,
    new_plant_form,
    overview,
    penalty,
    plant_editor,
    plant_source,
    scenarios,
    unusual,
)
from glpea_ui.shared import examples, shell
from glpea_ui.shared.text import markdown
from glpea_ui.shared.widgets import lead

TABS = {
    "factors": (message("Emission factors"), plant_editor.factors),
    "furnaces": (message("Furnaces"), plant_editor.furnaces),
    "months": (message("Months and demand"), plant_editor.months),
    "maintenance": (message("Maintenance"), plant_editor.maintenance),
    "rules": (message("Stops, stock and power"), plant_editor.rules),
    "fixed": (message("Locked and actual output"), plant_editor.fixed_output),
    "history": (message("History"), history.tab),
    "scenarios": (message("Scenarios"), scenarios.tab),
}

with shell.page("data") as work:
    for form in (new_plant_form, assumed, estimate, penalty):
        form.dialog(work)
    with st.container():
        making.carry_out(work)
        overview.troubles(work)
        plant_source.upload(work).outcome()
    plant, ways_in = st.columns([5, 2], gap="large")
    with plant:
        with st.container():
            if examples.shown(work) and not (work["approvals"] or work["plant"]["actual"]):
                st.markdown(markdown(overview.PURPOSE))
        lead(markdown(overview.summary(work)))
        with st.container():
            if work.plant and not examples.shown(work):
                shell.link("choose_plan", message("Choose a plan for this plant"))
        overview.chart(work)
    with ways_in:
        plant_source.ways_in(work)
    with st.container():
        unusual.warnings(work)
        assumed.notice(work)
    shell.tabs("data", TABS, work)
    shell.next_steps(
        choose_plan=message("Next: choose a plan"),
        forecast=message("Or first forecast the factors from your history"),
    )
