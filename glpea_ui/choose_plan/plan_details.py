"""The chosen plan month by month, why it is so, and how a user's own plan compares."""

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import InputError, Plan, read_plan
from glpea_core.files.report import count
from glpea_core.files.writers.plans import MONTHLY, plan_rows
from glpea_core.model.rules import at_limit, broken_rules, unavoidable_backlog
from glpea_ui.choose_plan import charts
from glpea_ui.choose_plan.answer import metrics
from glpea_ui.choose_plan.choice import Chosen
from glpea_ui.shared import cached
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map_height
from glpea_ui.shared.text import escape, tonnes
from glpea_ui.shared.widgets import (
    bullets,
    grid,
    show_outcome,
    show_problems,
    table,
    uploader,
    whole_numbers,
)


def _plan_table(plan: Plan) -> None:
    rows, months = [row[1:] for row in plan_rows(plan)], [*plan.plant.month_labels, "Total"]
    table(*grid(rows, months, [*plan.plant.names, *MONTHLY], "%,.0f"))


def tables(chosen: Chosen) -> None:
    _plan_table(chosen.whole)
    output, load = st.columns([3, 2], gap="large")
    with output:
        show("output", "Output against demand", charts.output_and_demand(chosen.whole))
    with load:
        show("loads", "Load of each furnace", charts.loads(chosen.whole))


def why(chosen: Chosen) -> None:
    plant = chosen.plan.plant
    plan = chosen.plan if chosen.optimal else cached.improve(plant, chosen.plan)
    cost = cached.next_tonne_cost(plan)
    if not chosen.optimal:
        st.markdown(
            "The next tonne of CO2 costs nothing: take the optimal plan. The savings below are on "
            "top of that."
        )
    elif cost is None:
        st.markdown("**No plan emits less CO2** without a wider load spread.")
    else:
        st.markdown(
            f"**The next tonne of CO2 saved costs {cost:,.{0 if cost >= 10 else 2}f} in penalty**, "
            "at "
            "this load spread. A cleaner plan pays off only at a carbon price above that."
        )
    late, maintenance = st.columns(2, gap="large")
    with late:
        _lateness(chosen.plan)
    with maintenance:
        _maintenance(plan)
    st.markdown(
        f"**{count(int(at_limit(chosen.plan).sum()), 'furnace-month')} at the limit**, in dark blue"
    )
    show(
        "utilisation",
        "Use of capacity",
        charts.utilisation(chosen.plan),
        heat_map_height(len(plant.names)),
    )


def _lateness(plan: Plan) -> None:
    backlog, forced = plan.backlog, unavoidable_backlog(plan.plant)
    late = np.flatnonzero(backlog >= 0.5)
    if not len(late):
        st.markdown("**No month is late.**")
        return
    st.markdown(f"**{count(len(late), 'month')} late**")
    columns = {
        "Owed (t)": backlog,
        "For lack of capacity (t)": forced,
        "As a trade-off (t)": (backlog - forced).clip(0),
    }
    frame = pd.DataFrame(columns, pd.Index(plan.plant.month_labels, name="Month")).iloc[late]
    table(frame, whole_numbers(frame))
    st.caption(
        "No plan can avoid what capacity, locks and actual output force. The rest buys less CO2 or "
        "a more even load."
    )


def _maintenance(plan: Plan) -> None:
    plant, days = plan.plant, cached.best_days_to_save(plan)
    if not days:
        st.markdown("**A day less of maintenance would save no CO2.**")
        return
    st.markdown("**Where one day less of maintenance is worth most**")
    rows = [(plant.names[day.furnace], plant.month_labels[day.month], day.co2) for day in days]
    frame = pd.DataFrame(rows, columns=["Furnace", "Month", "CO2 saved (t)"])
    table(frame, {"CO2 saved (t)": st.column_config.NumberColumn(format="%,.1f")})


def score(chosen: Chosen) -> None:
    plant = chosen.plan.plant

    def read(name: str, data: bytes) -> list[str]:
        notes: list[str] = []
        read_plan(data, plant, notes=notes)
        st.session_state["my.plan"] = name, data
        return [f"Loaded {name}.", *notes]

    text = "Tonnes by month and furnace. A downloaded plan will do."
    uploader("Upload your own plan, to see how it compares", "my-plan", read, text)
    show_outcome("my-plan")
    if "my.plan" not in st.session_state:
        return
    name, data = st.session_state["my.plan"]
    try:
        mine = cached.plan(plant, read_plan(data, plant))
    except InputError as error:
        show_problems(f"{name} no longer fits the plant.", error.problems)
        return
    st.markdown(f"**Your plan**, {escape(name)}")
    metrics(mine, cached.business_as_usual(plant), "usual")
    if broken := broken_rules(mine):
        st.warning(f"It breaks {count(len(broken), 'rule')}.\n{bullets(broken[:30])}")
    best = Chosen(chosen.work, cached.improve(plant, mine), f"The improved {name}")
    gain = mine.co2 - best.whole.co2
    if not broken and gain < 0.5 and np.allclose(mine.figures[1:], best.plan.figures[1:], 0.01, 1):
        st.markdown("**It keeps every rule, and is as good as optimal.**")
        return
    if broken:
        st.markdown("**The nearest optimal plan** that keeps the rules")
    else:
        st.markdown(
            f"**It keeps every rule. An optimal plan beats it** by {tonnes(max(gain, 0))} of CO2."
        )
    metrics(best.whole, mine, "yours")
    _plan_table(best.whole)
    st.button("Choose this optimal plan", on_click=best.take)
