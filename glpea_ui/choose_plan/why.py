"""Why the chosen plan is as it is, and what would make it better."""

import pandas as pd
import streamlit as st

from glpea_core import Plan
from glpea_core.exact.explain import SavedDay
from glpea_core.messages import message, plural
from glpea_core.model.formatting import furnace_name
from glpea_io import sentences
from glpea_io.i18n import tr, translate
from glpea_ui.choose_plan import remedies, tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import table, whole_numbers


def tab(chosen: Chosen) -> None:
    with st.container():
        _reasons(chosen)
    meaning = sentences.baseline_meaning(chosen.plan, chosen.baseline, chosen.baseline_name)
    st.caption(escape(meaning))


def _reasons(chosen: Chosen) -> None:
    plan = chosen.plan
    if not chosen.exact:
        if not (best := remedies.improved("improved", plan)):
            return
        if round(best.co2) < round(plan.co2):
            other = message("The solver has a better plan, and what follows is about that one.")
            st.markdown(escape(other))
            plan = best
    doing = message("Working out the reasons")
    if not (found := solver_jobs.result("why", doing, tasks.reasons, plan)):
        return
    said = [
        sentences.trade(plan, found.why.next_saving),
        *sentences.reasons(plan, found.why),
        sentences.proof(plan),
    ]
    st.markdown("".join(f"- {markdown(sentence)}\n" for sentence in said if sentence))
    with st.grid(2, min_column_width=380):
        _lateness(found.late)
        _maintenance(plan, found.why.days)


def _lateness(late: list[sentences.Late]) -> None:
    if not late:
        return
    # The parts are rounded so that they add up to what the plan's table shows.
    rows = [
        (translate(month), round(owed), round(forced), round(owed) - round(forced))
        for month, owed, forced, _ in late
    ]
    headers = tr("Month"), tr("Owed (t)"), tr("Unavoidable (t)"), tr("By choice (t)")
    frame = pd.DataFrame(rows, columns=headers)
    title = plural("Why {count} month is late", "Why {count} months are late", len(late))
    with st.expander(escape(title), key="why.late"):
        table(frame, whole_numbers(frame))
        text = message(
            "No plan avoids what capacity, limits, locks and actual output force. The rest buys "
            "less CO2, less cost or a more even load."
        )
        st.caption(escape(text))


def _maintenance(plan: Plan, days: list[SavedDay]) -> None:
    if not days:
        return
    names, months = plan.plant.names, plan.plant.month_labels
    rows = [
        (translate(furnace_name(names[day.furnace])), translate(months[day.month]), day.co2)
        for day in days
    ]
    frame = pd.DataFrame(rows, columns=[tr("Furnace"), tr("Month"), tr("CO2 saved (t)")])
    with st.expander(tr("A day less of maintenance"), key="why.maintenance"):
        table(frame, {frame.columns[-1]: st.column_config.NumberColumn(format="%,.1f")})
