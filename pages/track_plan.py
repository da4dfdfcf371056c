"""Track plan: how is the year going, and what should change?"""

import streamlit as st

import glpea_ui.head_start  # noqa: F401
from glpea_core.messages import message
from glpea_ui.shared import shell
from glpea_ui.track_plan import (
    actuals,
    overview,
    progress,
    replanning,
    solving,
    versions,
    what_if,
    year,
)

TABS = {
    "progress": (message("Plan against actual"), progress.tab),
    "actual": (message("Actual output"), actuals.tab),
    "replan": (message("Re-plan"), replanning.tab),
    "what_if": (message("What if"), what_if.tab),
    "versions": (message("Versions"), versions.tab),
}

with shell.page("track_plan") as work:
    if work.plant is None and work["plant"]["actual"]:
        actuals.table(work)
    plant = shell.feasible_plant()
    solving.make_way((plant.fingerprint, shell.open_tab("track")))
    with st.container(gap="xsmall"):
        overview.show_news()
        if this_year := year.current(work, plant):
            overview.show(this_year)
    if this_year:
        shell.tabs("track", TABS, this_year)
    shell.next_steps(
        choose_plan=message("Choose another plan"),
        data=message("Change the orders, prices or maintenance"),
    )
