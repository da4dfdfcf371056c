"""Named scenarios: save, open, copy, delete and compare."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from glpea_core import InputError, Plant
from glpea_ui.shared import cached
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, flat
from glpea_ui.shared.charts.style import series_colour
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome, table, view_control, whole_numbers
from glpea_ui.shared.workspace import Workspace, blank

NOW = "The plant as it is now"


def tab(work: Workspace) -> None:
    if work.trouble:
        st.caption("Scenarios need the store of saved work. See the message at the top.")
        return
    names = work.store.names("scenario")
    show_outcome("scenarios")
    comparison, controls = st.columns([5, 2], gap="large")
    with controls:
        _save(work, names)
        if names:
            _manage(work, names)
    with comparison:
        if names:
            _compare(work, names)
        else:
            st.markdown(
                "What if an overhaul moves to June? Save the plant under a name, change it, and "
                "compare the best plans of both here."
            )
        st.caption("Everyone who can open this dashboard can open and delete saved scenarios.")


def _do(action: Callable[[], str]) -> None:
    attempt("scenarios", "Nothing has changed.", lambda: [action()])


def _load(work: Workspace, name: str) -> dict[str, Any]:
    if not (parts := work.store.load("scenario", name)):
        raise InputError(f"The scenario {name} has been deleted.")
    return blank() | parts


def _save(work: Workspace, names: list[str]) -> None:
    def save() -> str:
        name = " ".join(st.session_state["scenario.name"].split())
        if not name or name == NOW:
            raise InputError("Give the scenario a name.")
        if name in work.store.names("scenario") and not st.session_state.get("scenario.replace"):
            raise InputError(f"There is a scenario {name}. Use another name, or tick Replace.")
        work.store.save("scenario", name, {part: work[part] for part in blank()})
        st.session_state["scenario.replace"] = False
        return f"Saved {name}."

    with st.form("scenario", border=False):
        st.text_input("Name", key="scenario.name", max_chars=80, placeholder="Overhaul in June")
        if names:
            st.checkbox("Replace a scenario of that name", key="scenario.replace")
        text = "The plant, its history, the settings and the shortlist."
        st.form_submit_button("Save as scenario", on_click=_do, args=(save,), help=text)


def _manage(work: Workspace, names: list[str]) -> None:
    name = st.selectbox("Saved scenarios", names)

    def open_it() -> str:
        work.replace(f"opening {name}", **_load(work, name) | {"source": name})
        return f"Opened {name}. Undo brings back what you had."

    def copy() -> str:
        taken, new = work.store.names("scenario"), f"{name} (copy)"
        while new in taken:
            new += " (copy)"
        work.store.save("scenario", new, _load(work, name))
        return f"Saved {new}."

    def delete() -> str:
        work.store.delete("scenario", name)
        return f"Deleted {name}."

    with st.container(horizontal=True):
        st.button("Open", on_click=_do, args=(open_it,))
        st.button("Copy", on_click=_do, args=(copy,))
        with st.popover("Delete", key=f"scenario.delete.{len(names)}"):
            st.button(f"Delete {escape(name)} for good", on_click=_do, args=(delete,))


def _compare(work: Workspace, names: list[str]) -> None:
    picked = st.multiselect("Compare", [NOW, *names], [NOW, *names[:2]], max_selections=6)
    layers, rows = [], []
    for index, name in enumerate(picked):
        try:
            plant = Plant(**(work["plant"] if name == NOW else _load(work, name)["plant"]))
        except InputError as error:
            st.warning(escape(f"{name} is left out. {error.problems[0]}"))
            continue
        marker = {"color": series_colour(index), "size": 6, "opacity": 0.7}
        layers.append(Layer(name, cached.exact_front(plant).figures, marker))
        on_time = cached.preset(plant, "on-time")
        rows.append((name, plant.total, layers[-1].figures[0, 0], on_time.co2, on_time.penalty))
    if layers:
        view = view_control("scenarios.view")
        show("scenarios", "The best plans of each scenario", flat(layers, view, None, str(picked)))
        headers = [
            "Scenario",
            "Demand (t)",
            "Lowest CO2 (t)",
            "CO2 at the least penalty (t)",
            "Least penalty",
        ]
        frame = pd.DataFrame(rows, columns=headers)
        table(frame, whole_numbers(frame))
