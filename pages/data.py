"""Data: see the plant, load another, edit it, and keep scenarios."""

import streamlit as st

from glpea_ui.data import history, plant_editor, plant_source, scenarios
from glpea_ui.data.charts import demand_and_capacity
from glpea_ui.shared import shell
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.widgets import lead, show_outcome, show_problems

with shell.page("data") as work:
    lead(plant_source.summary(work))
    chart, source = st.columns([5, 2], gap="large")
    with chart:
        show("demand", "Demand and capacity by month", demand_and_capacity(work["plant"]), 310)
    with source:
        plant_source.controls(work)
    show_outcome("plant")
    with st.container():
        if work.problems:
            show_problems("The plant cannot be planned yet. Your edits are kept.", work.problems)

    tabs = {
        "Emission factors": plant_editor.factors,
        "Furnaces": plant_editor.furnaces,
        "Months and demand": plant_editor.months,
        "Maintenance": plant_editor.maintenance,
        "Locked and actual output": plant_editor.fixed_output,
        "History": history.tab,
        "Scenarios": scenarios.tab,
    }
    shell.tabs("data", tabs, work)
    shell.next_steps(forecast="Next: forecast the factors", choose_plan="Or go straight to a plan")
