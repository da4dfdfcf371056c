"""Fix a furnace's output for a month, and have the rest planned around it."""

import numpy as np
import streamlit as st

from glpea_core import Plant
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name, paragraph, round_down, round_up, tonnes
from glpea_core.model.months import month_label
from glpea_io.i18n import tr, translate
from glpea_ui.choose_plan import changes, charts
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound
from glpea_ui.shared.workspace import Workspace

SHOWN = 40
_CELL = "lock.cell"
"""The month and the furnace's name that are being locked, if any are."""


def select(plant: Plant, month: int, furnace: int) -> None:
    if furnace < len(plant.names) and len(plant.actual) <= month < len(plant.months):
        st.session_state[_CELL] = plant.months[month], plant.names[furnace]


def controls(chosen: Chosen) -> None:
    """Below the calendar, where a click on a cell opens them too."""
    work, plant = chosen.work, chosen.plan.plant
    if not plant.is_future.any():
        return
    month, name = st.session_state.get(_CELL, (None, None))
    is_open = month in plant.months[len(plant.actual) :] and name in plant.names
    if is_open:
        _form(chosen, plant.months.index(month), plant.names.index(name))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if not is_open:
            st.button(
                tr("Lock a furnace's output: click its month"),
                "lock.open",
                on_click=select,
                args=(plant, len(plant.actual), 0),
                type="tertiary",
                icon=":material/lock:",
            )
        _locks(work, plant)


def _form(chosen: Chosen, i: int, j: int) -> None:
    work, plant = chosen.work, chosen.plan.plant
    planned = float(chosen.plan.tonnes[i, j])
    key = f"lock.{plant.fingerprint}.{i}.{j}.{planned}"
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        bound(
            st.selectbox,
            message("Furnace"),
            "lock.furnace",
            plant.names[j],
            lambda name: select(plant, i, plant.names.index(name)),
            options=list(plant.names),
            format_func=furnace_name,
            width=100,
        )
        bound(
            st.selectbox,
            message("Month"),
            "lock.month",
            plant.months[i],
            lambda month: select(plant, plant.months.index(month), j),
            options=list(plant.months[len(plant.actual) :]),
            format_func=month_label,
            width=125,
        )
        text = translate(_range(plant, i, j))
        st.number_input(tr("Output (t)"), 0.0, None, planned, 10.0, "%.12g", key, text, width=110)
        st.button(
            tr("Lock it"),
            "lock.lock",
            # The figure may be typed and the button pressed in one run, so it is read only then.
            on_click=lambda: _lock(work, i, j, st.session_state[key]),
        )
        st.button(tr("Shut it that month"), "lock.shut", on_click=_lock, args=(work, i, j, 0.0))
        st.button(tr("Close"), "lock.close", on_click=_close, type="tertiary")


def _range(plant: Plant, i: int, j: int) -> str:
    most = message("It can make up to {most} then.", most=tonnes(round_down(plant.available[i, j])))
    if not (least := plant.min_load[j] * (1 - plant.maintenance[i, j] / plant.days[i])):
        return most
    return paragraph(most, message("Its minimum load is {least}.", least=tonnes(round_up(least))))


def _locks(work: Workspace, plant: Plant) -> None:
    locks = np.argwhere(~np.isnan(plant.locked)).tolist()
    for i, j in locks[:SHOWN]:
        label = escape(charts.cell_label(plant, i, j, plant.locked[i, j]))
        text = tr("Release this lock.")
        st.button(
            label, f"unlock.{i}.{j}", text, _lock, (work, i, j, None), icon=":material/close:"
        )
    if len(locks) > 1:
        release = work, message("releasing the locks"), drafts.released(work["plant"])
        st.button(tr("Release all"), "unlock", on_click=_change, args=release, type="tertiary")


def _close() -> None:
    st.session_state.pop(_CELL, None)


def _lock(work: Workspace, month: int, furnace: int, amount: float | None) -> None:
    what = message("releasing a lock") if amount is None else message("locking a furnace's output")
    _change(work, what, drafts.with_cell(work["plant"], "locked", month, furnace, amount))


def _change(work: Workspace, what: str, draft: drafts.Draft) -> None:
    refusal = message("That leaves no plan, so nothing has changed.")
    changes.propose(work, changes.Change(what, draft, refusal))
