"""A few pinned plans, side by side."""

from dataclasses import replace
from typing import Any
from uuid import uuid4

import streamlit as st

from glpea_core import InputError, Plant
from glpea_ui.choose_plan.answer import METRICS, amounts
from glpea_ui.choose_plan.choice import Chosen, restored
from glpea_ui.shared.text import escape, number, signed
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace

MOST = 12
PER_ROW = 4


def tab(chosen: Chosen) -> None:
    work = chosen.work

    def pin() -> list[str]:
        if len(work["shortlist"]) >= MOST:
            raise InputError(f"The shortlist holds {MOST} plans. Remove one first.")
        whole, name = chosen.whole, st.session_state["shortlist.name"].strip() or chosen.label
        entry = {
            "id": uuid4().hex,
            "name": name,
            "plant": whole.plant.to_dict(),
            "pick": replace(chosen, pinned=whole.tonnes.tolist()).saved(),
        }
        work.update(shortlist=[*work["shortlist"], entry])
        return []

    with (
        st.form("pin", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "A name for the chosen plan",
            key="shortlist.name",
            max_chars=60,
            placeholder=chosen.label,
            width=360,
        )
        st.form_submit_button(
            "Pin it",
            icon=":material/keep:",
            on_click=attempt,
            args=("shortlist", "It was not pinned.", pin),
        )
    show_outcome("shortlist")
    entries = work["shortlist"]
    if not entries:
        st.caption(
            "Pin a few plans to see them side by side. Brackets compare each with the chosen plan."
        )
    for first in range(0, len(entries), PER_ROW):
        for column, entry in zip(st.columns(PER_ROW), entries[first:], strict=False):
            with column.container(border=True, height="stretch"):
                _card(chosen, entry)


def _card(chosen: Chosen, entry: dict[str, Any]) -> None:
    work, plant = chosen.work, Plant(**entry["plant"])
    pinned = replace(restored(work, plant, entry["pick"]), label=entry["name"])
    current = plant == chosen.plan.plant
    st.markdown(f"**{escape(entry['name'])}**")
    lines = [
        f"{label}: **{number(value)}{unit}** :gray[({signed(round(value) - round(base))})]"
        for (label, (unit, _)), value, base in zip(
            METRICS.items(), amounts(pinned.whole), amounts(chosen.whole), strict=True
        )
    ]
    st.markdown("  \n".join(lines))
    if not current:
        st.caption(":orange[Made for an earlier version of the plant.]")
    with st.container(horizontal=True):
        if current:
            st.button("Choose", key=f"choose.{entry['id']}", on_click=pinned.take)
        else:
            text = "The plant goes back to what it was. Undo is on the Data page."
            st.button(
                "Go back to it",
                key=f"back.{entry['id']}",
                on_click=_go_back,
                args=(pinned,),
                help=text,
            )
        st.button(
            "Remove",
            key=f"remove.{entry['id']}",
            type="tertiary",
            on_click=_remove,
            args=(work, entry["id"]),
        )


def _go_back(pinned: Chosen) -> None:
    pinned.work.replace("going back to a pinned plan", plant=pinned.plan.plant.to_dict())
    pinned.take()


def _remove(work: Workspace, identity: str) -> None:
    work.update(shortlist=[entry for entry in work["shortlist"] if entry["id"] != identity])
