"""Named scenarios: save, open, copy, delete and compare."""

from collections.abc import Callable, Mapping
from itertools import count

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import Front, InputError
from glpea_io.store import StaleError
from glpea_ui.background.solves import best_call
from glpea_ui.saved_work.parts import blank
from glpea_ui.saved_work.steps import Parts
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, flat
from glpea_ui.shared.charts.style import series_colour
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome, table, view_control, whole_numbers
from glpea_ui.shared.workspace import Workspace, planned

NOW = "The plant as it is now"


def tab(work: Workspace) -> None:
    if work.trouble:
        st.caption("Scenarios need the store of saved work. See the message at the top.")
        return
    stamps = work.store.stamps("scenario")
    show_outcome("scenarios")
    comparison, controls = st.columns([5, 2], gap="large")
    with controls:
        _save(work, stamps)
        if stamps:
            _manage(work, stamps)
        st.caption("Everyone who can open this dashboard can open and delete saved scenarios.")
    with comparison:
        if stamps:
            _compare(work, list(stamps))
        else:
            st.markdown(
                "What if an overhaul moves to June? Save the plant under a name, change it, and "
                "compare the best plans of both here."
            )


def _do(action: Callable[[], str]) -> None:
    attempt("scenarios", "Nothing has changed.", lambda: [action()])


def _read(work: Workspace, name: str) -> tuple[int, Parts]:
    stamp, parts = work.store.read("scenario", name)
    if not stamp:
        raise InputError(f"The scenario {name} has been deleted.")
    return stamp, blank() | parts


def _save(work: Workspace, shown: Mapping[str, int]) -> None:
    def save() -> str:
        name = " ".join(st.session_state["scenario.name"].split())
        if not name or name == NOW:
            raise InputError("Give the scenario a name.")
        now = work.store.stamps("scenario").get(name, 0)
        if now and not st.session_state.get("scenario.replace"):
            raise InputError(f"There is a scenario {name}. Use another name, or tick Replace.")
        # What is replaced must be what this work was opened from, or else what the page listed.
        known = now and work["scenarios"].get(name, shown.get(name, 0))
        try:
            stamp = work.store.save("scenario", name, {part: work[part] for part in blank()}, known)
        except StaleError:
            work.note_scenario(name, now)
            raise InputError(
                f"Someone has saved {name} since you last saw it. Use another name, or save once "
                "more to replace theirs."
            ) from None
        work.note_scenario(name, stamp)
        st.session_state["scenario.replace"] = False
        return f"Saved {name}."

    with st.form("scenario", border=False):
        st.text_input("Name", key="scenario.name", max_chars=80, placeholder="Overhaul in June")
        if shown:
            st.checkbox("Replace a scenario of that name", key="scenario.replace")
        text = "The plant, its history, the settings and the shortlist."
        st.form_submit_button("Save as scenario", on_click=_do, args=(save,), help=text)


def _manage(work: Workspace, shown: Mapping[str, int]) -> None:
    name = st.selectbox("Saved scenarios", list(shown))

    def open_it() -> str:
        stamp, parts = _read(work, name)
        if work.replace(f"opening {name}", **parts | {"source": name}):
            work.note_scenario(name, stamp)
        return f"Opened {name}. Undo brings back what you had."

    def copy() -> str:
        taken = work.store.names("scenario")
        names = (f"{name} (copy{f' {n}' * (n > 1)})" for n in count(1))
        new = next(each for each in names if each not in taken)
        work.store.save("scenario", new, _read(work, name)[1], after=0)
        return f"Saved {new}."

    def delete() -> str:
        work.store.delete("scenario", name, after=shown[name])
        return f"Deleted {name}."

    with st.container(horizontal=True):
        st.button("Open", on_click=_do, args=(open_it,))
        st.button("Copy", on_click=_do, args=(copy,))
        with st.popover("Delete", key=f"scenario.delete.{len(shown)}"):
            st.button(f"Delete {escape(name)} for good", on_click=_do, args=(delete,))


def _compare(work: Workspace, names: list[str]) -> None:
    picked = st.multiselect("Compare", [NOW, *names], [NOW, *names[:2]], max_selections=6)
    layers, plants, rows = [], [], []
    for index, name in enumerate(picked):
        try:
            plant = planned(work["plant"] if name == NOW else _read(work, name)[1]["plant"])
            best = solver_jobs.wait(
                f"scenario.{index}", f"Solving {escape(name)}", best_call(plant)
            )
        except InputError as error:
            st.warning(escape(f"{name} is left out. {error.problems[0]}"))
            continue
        if best:
            marker = {"color": series_colour(index), "size": 6, "opacity": 0.7}
            layers.append(Layer(name, best.front.figures, marker))
            plants.append(plant)
            rows.append(_row(name, best.front))
    if not layers:
        return
    if len({(plant.cost_name, plant.currency) for plant in plants}) > 1:
        st.warning("These scenarios count different costs or currencies. Compare their CO2 only.")
    widest = max(plants, key=lambda plant: plant.has_costs)
    figure = flat(layers, view_control("scenarios.view"), widest, str(picked))
    show("scenarios", "The best plans of each scenario", figure)
    frame = pd.DataFrame(rows).rename(columns=lambda text: text.replace("cost", widest.cost_name))
    if not frame["Shortfall (t)"].any():
        del frame["Shortfall (t)"]
    table(frame, whole_numbers(frame))


def _row(name: str, front: Front) -> dict[str, object]:
    co2, cost, _ = front.figures.T
    cheapest = np.lexsort([co2, cost.round(2)])[0]
    return {
        "Scenario": name,
        "Output (t)": front.plant.total,
        "Shortfall (t)": front.plant.shortfall,
        "Lowest CO2 (t)": co2.min(),
        "Least cost": cost[cheapest],
        "CO2 at the least cost (t)": co2[cheapest],
    }
