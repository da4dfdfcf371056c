"""Data: see the plant, load another, edit it, and keep scenarios."""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_ui.data import history, overview, plant_editor, plant_source, scenarios
from glpea_ui.shared import shell
from glpea_ui.shared.widgets import lead

with shell.page("data") as work:
    lead(overview.summary(work))
    chart, source = st.columns([5, 2], gap="large")
    with chart:
        overview.chart(work)
    with source:
        plant_source.controls(work)
    plant_source.upload(work).outcome()
    with st.container():
        overview.troubles(work)

    tabs = {
        "Emission factors": plant_editor.factors,
        "Furnaces": plant_editor.furnaces,
        "Months and demand": plant_editor.months,
        "Maintenance": plant_editor.maintenance,
        "Stops, stock and power": plant_editor.rules,
        "Locked and actual output": plant_editor.fixed_output,
        "History": history.tab,
        "Scenarios": scenarios.tab,
    }
    shell.details("data", tabs, work)
    shell.next_steps(forecast="Next: forecast the factors", choose_plan="Or go straight to a plan")
