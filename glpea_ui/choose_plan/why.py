"""Why the chosen plan is as it is, and what would make it better."""

import pandas as pd
import streamlit as st

from glpea_core import Plan
from glpea_core.exact.explain import SavedDay
from glpea_io import sentences
from glpea_io.readers.diagnostics import count
from glpea_ui.choose_plan import answer, tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import table, whole_numbers


def tab(chosen: Chosen) -> None:
    plan = chosen.plan
    if not chosen.exact:
        if not (best := answer.improved("improved", plan)):
            return
        if round(best.co2) < round(plan.co2):
            st.markdown(
                f"The next tonne of CO2 costs nothing: take the {answer.kind(best)} plan. What "
                "follows is about that plan."
            )
            plan = best
    if not (found := solver_jobs.result("why", "Working out the reasons", tasks.reasons, plan)):
        return
    said = [
        sentences.trade(plan, found.why.next_saving, found.why.same_spread),
        *sentences.reasons(plan, found.why),
    ]
    said += filter(None, [sentences.proof(plan)])
    st.markdown("".join(f"- {sentence.marked(escape)}\n" for sentence in said))
    late, maintenance = st.columns(2, gap="medium")
    with late:
        _lateness(found.late)
    with maintenance:
        _maintenance(plan, found.why.days)


def _lateness(late: list[sentences.Late]) -> None:
    if not late:
        st.markdown("No month is late.")
        return
    # The parts are rounded so that they add up to what the plan's table shows.
    rows = [
        (m, round(owed), round(forced), round(owed) - round(forced)) for m, owed, forced, _ in late
    ]
    frame = pd.DataFrame(rows, columns=["Month", "Owed (t)", "Forced (t)", "Traded (t)"])
    with st.expander(f"{count(len(late), 'month')} late"):
        table(frame, whole_numbers(frame))
        st.caption(
            "No plan avoids what capacity, limits, locks and actual output force. The rest is "
            "traded for less CO2, less cost or a more even load."
        )


def _maintenance(plan: Plan, days: list[SavedDay]) -> None:
    plant = plan.plant
    if not days:
        if plant.maintenance[plant.is_future].any() and not plant.shortfall:
            st.markdown("A day less of maintenance would save no CO2.")
        return
    rows = [(plant.names[day.furnace], plant.month_labels[day.month], day.co2) for day in days]
    frame = pd.DataFrame(rows, columns=["Furnace", "Month", "CO2 saved (t)"])
    with st.expander("A day less of maintenance"):
        table(frame, {"CO2 saved (t)": st.column_config.NumberColumn(format="%,.1f")})
