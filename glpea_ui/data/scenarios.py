"""Named scenarios: save, open, copy, delete and compare."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import Front, InputError, Plant
from glpea_core.messages import message
from glpea_core.model.formatting import currency_name, paragraph
from glpea_io.i18n import tr, translate
from glpea_io.sentences import spread_meaning
from glpea_io.store import StaleError
from glpea_ui.background.solves import best_call
from glpea_ui.saved_work.parts import blank
from glpea_ui.saved_work.steps import Parts
from glpea_ui.shared import plant_check, solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import VIEWS, Layer, flat
from glpea_ui.shared.charts.style import series_colour
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, kept, show_outcome, table, view_control
from glpea_ui.shared.workspace import Workspace

NOW = ""
"""Stands for the present plant among the scenarios, none of which has this name."""


def tab(work: Workspace) -> None:
    if work.trouble:
        st.caption(tr("Scenarios need the store of saved work. See the message at the top."))
        return
    stamps = work.store.stamps("scenario")
    show_outcome("scenarios")
    comparison, controls = st.columns([5, 2], gap="large")
    with controls:
        _save(work, stamps)
        if stamps:
            _manage(work, stamps)
        st.caption(tr("Everyone who can open this dashboard can open and delete saved scenarios."))
    with comparison:
        if stamps:
            _compare(work, list(stamps))
        else:
            st.markdown(
                tr(
                    "What if you add a furnace? Save the plant under a name, change it, and "
                    "compare the best plans of both here."
                )
            )


def _do(action: Callable[[], str]) -> None:
    attempt("scenarios", message("Nothing has changed."), lambda: [action()])


def _read(work: Workspace, name: str) -> tuple[int, Parts]:
    stamp, parts = work.store.read("scenario", name)
    if not stamp:
        raise InputError(message("The scenario {name} has been deleted.", name=name))
    return stamp, blank() | parts


def _save(work: Workspace, shown: Mapping[str, int]) -> None:
    def save() -> str:
        name = " ".join(st.session_state["scenario.name"].split())
        if not name:
            raise InputError(message("Give the scenario a name."))
        now = work.store.stamps("scenario").get(name, 0)
        if now and not st.session_state.get("scenario.replace"):
            raise InputError(
                message("There is a scenario {name}. Use another name, or tick Replace.", name=name)
            )
        # What is replaced must be what this work was opened from, or else what the page listed.
        known = now and work["scenarios"].get(name, shown.get(name, 0))
        try:
            stamp = work.store.save("scenario", name, {part: work[part] for part in blank()}, known)
        except StaleError:
            work.note_scenario(name, now)
            raise InputError(
                message(
                    "Someone has saved {name} since you last saw it. Use another name, or save "
                    "once more to replace theirs.",
                    name=name,
                )
            ) from None
        work.note_scenario(name, stamp)
        st.session_state["scenario.replace"] = False
        return message("Saved {name}.", name=name)

    with st.form("scenario", border=False):
        st.text_input(
            tr("Name"), key="scenario.name", max_chars=80, placeholder=tr("Overhaul in June")
        )
        if shown:
            st.checkbox(tr("Replace a scenario of that name"), key="scenario.replace")
        text = tr("The plant, its history, the settings, the shortlist and the approved plans.")
        st.form_submit_button(tr("Save as scenario"), on_click=_do, args=(save,), help=text)


def _manage(work: Workspace, shown: Mapping[str, int]) -> None:
    name = st.selectbox(tr("Saved scenarios"), list(shown), key="scenario.chosen")

    def open_it() -> str:
        stamp, parts = _read(work, name)
        if work.replace(message("opening {name}", name=name), **parts | {"source": name}):
            work.note_scenario(name, stamp)
        return message("Opened {name}. Undo brings back what you had.", name=name)

    def copy() -> str:
        taken = work.store.names("scenario")
        names = (f"{name} ({number})" for number in count(2))
        new = next(each for each in names if each not in taken)
        work.store.save("scenario", new, _read(work, name)[1], after=0)
        return message("Saved {name}.", name=new)

    def delete() -> str:
        work.store.delete("scenario", name, after=shown[name])
        return message("Deleted {name}.", name=name)

    with st.container(horizontal=True):
        st.button(tr("Open"), "scenario.open", on_click=_do, args=(open_it,))
        st.button(tr("Copy"), "scenario.copy", on_click=_do, args=(copy,))
        with st.popover(tr("Delete"), key=f"scenario.delete.{len(shown)}"):
            label = escape(message("Delete {name} for good", name=name))
            st.button(label, "scenario.delete", on_click=_do, args=(delete,))


def _title(name: str) -> str:
    return name or tr("The plant as it is now")


def _compare(work: Workspace, names: list[str]) -> None:
    picked = kept(
        st.multiselect,
        message("Scenarios to compare"),
        "scenarios.compared",
        [NOW, *names[:2]],
        options=[NOW, *names],
        format_func=_title,
        max_selections=6,
        placeholder=message("Choose scenarios"),
    )
    layers, fronts = [], []
    for index, name in enumerate(picked):
        if front := _front(work, f"scenario.{index}", name):
            marker = {"color": series_colour(index), "size": 6, "opacity": 0.7}
            layers.append(Layer(_title(name), front.figures, marker))
            fronts.append(front)
    if not layers:
        return
    plants = [front.plant for front in fronts]
    widest = max(plants, key=lambda plant: plant.has_costs)
    if mixed := len({(plant.has_costs, plant.currency) for plant in plants}) > 1:
        st.warning(
            tr("These scenarios count different costs or currencies. Compare their CO2 only.")
        )
    view = view_control("scenarios.view")
    figure = flat(layers, view, widest, str(picked))
    show("scenarios", message("The best plans of each scenario"), figure)
    if 2 in VIEWS[view][:2]:  # Load spread is on an axis.
        st.caption(escape(spread_meaning(widest)))
    frame = pd.DataFrame([_row(layer.name, x) for layer, x in zip(layers, fronts, strict=True)])
    if not frame["shortfall"].any():
        del frame["shortfall"]
    table(frame, _columns(widest, "" if mixed else widest.currency))


def _front(work: Workspace, slot: str, name: str) -> Front | None:
    """None if the scenario cannot be planned, or the user has stopped its solve."""
    try:
        draft = _read(work, name)[1]["plant"] if name else work["plant"]
        if plant := plant_check.plant(f"{slot}.check", draft):
            doing = message("Solving {name}", name=escape(_title(name)))
            best = solver_jobs.wait(slot, doing, best_call(plant))
            return best and best.front
    except InputError as error:
        left_out = message("{name} is left out.", name=_title(name))
        st.warning(escape(paragraph(left_out, error.problems[0])))
    return None


def _row(name: str, front: Front) -> dict[str, object]:
    co2, cost, _ = front.figures.T
    cheapest, made = np.lexsort([co2, cost.round(2)])[0], front.plant.total or np.nan
    return {
        "name": name,
        "made": front.plant.total,
        "shortfall": front.plant.shortfall,
        "co2": co2.min(),
        "co2_per_tonne": co2.min() / made,
        "cost": cost[cheapest],
        "cost_per_tonne": cost[cheapest] / made,
        "its_co2": co2[cheapest],
    }


def _columns(plant: Plant, currency: str) -> dict[str, Any]:
    cost = message("Lowest cost") if plant.has_costs else message("Lowest penalty")
    if currency:
        cost = message("{figure} ({unit})", figure=cost, unit=currency_name(currency))
    number = st.column_config.NumberColumn
    return {
        "name": st.column_config.TextColumn(tr("Scenario")),
        "made": number(tr("Output (t)"), format="%,.0f"),
        "shortfall": number(tr("Shortfall (t)"), format="%,.0f"),
        "co2": number(tr("Lowest CO2 (t)"), format="%,.0f"),
        "co2_per_tonne": number(tr("Per tonne"), format="%.2f"),
        "cost": number(translate(cost), format="%,.0f"),
        "cost_per_tonne": number(tr("Per tonne"), format="%,.0f"),
        "its_co2": number(tr("CO2 at the lowest cost (t)"), format="%,.0f"),
    }
