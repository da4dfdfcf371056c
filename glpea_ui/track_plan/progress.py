"""Plan against actual."""

import streamlit as st

from glpea_core import Plan
from glpea_core.messages import message
from glpea_io import tracking_sentences as said
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map_height
from glpea_ui.shared.text import markdown
from glpea_ui.track_plan import charts, versions
from glpea_ui.track_plan.year import Year, opened

HEIGHT = 280


def tab(year: Year) -> None:
    approved, plant = year.approved, year.plant
    if len(year.work["approvals"]) > 1:
        saved = versions.selector(year.work, message("Compare with"), "against")
        if saved["version"] != year.approval.version:
            if not (earlier := opened(saved)):
                return
            approved = earlier.plan
            if sentence := said.progress(approved, plant, year.miss(approved)):
                st.markdown(markdown(sentence))
    if not (outlook := year.outlook):
        return
    with st.grid(2, min_column_width=380, gap="medium"):
        label = message("Output by month, against the approved plan")
        show("track-output", label, charts.output(approved, outlook), HEIGHT)
        label = message("Stock by month, against the approved plan")
        show("track-stock", label, charts.stock(approved, outlook), HEIGHT)
    calendar("track-cells", approved, outlook)
    miss = year.miss(approved)
    if sentence := said.co2_miss(miss):
        st.markdown(markdown(sentence))
        with st.grid(2, min_column_width=380, gap="medium"):
            label = message("CO2 by month, against the approved plan")
            show("track-co2", label, charts.co2(approved, outlook, year.measured_factors), HEIGHT)
            label = message("The causes of the miss in CO2")
            show("track-split", label, charts.split(said.rounded_split(miss)), HEIGHT)


def calendar(key: str, approved: Plan, plan: Plan) -> None:
    label = message("Output by furnace and month, against the approved plan")
    show(key, label, charts.cells(approved, plan), heat_map_height(len(plan.plant.names)) + 20)
