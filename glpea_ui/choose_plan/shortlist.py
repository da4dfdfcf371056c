"""A few pinned plans, side by side."""

from typing import Any
from uuid import uuid4

import streamlit as st

from glpea_core import InputError
from glpea_io import sentences
from glpea_ui.choose_plan import picks
from glpea_ui.choose_plan.answer import colour
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace, planned

MOST = 12


def tab(chosen: Chosen) -> None:
    work = chosen.work

    def pin() -> list[str]:
        if len(work["shortlist"]) >= MOST:
            raise InputError(f"The shortlist holds {MOST} plans. Remove one first.")
        plan, name = chosen.plan, st.session_state["shortlist.name"].strip() or chosen.label
        entry = {
            "id": uuid4().hex,
            "name": name,
            "plant": work["plant"],
            "pick": picks.picked(plan, chosen.label, chosen.exact, chosen.settings, whole=True),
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
    with st.grid(4, min_column_width=260):
        for entry in entries:
            with st.container(border=True, height="stretch"):
                _card(chosen, entry)


def _card(chosen: Chosen, entry: dict[str, Any]) -> None:
    work, pick = chosen.work, entry["pick"] | {"label": entry["name"]}
    current = pick["plant"] == chosen.plan.plant.fingerprint
    plan = picks.pinned_plan(planned(entry["plant"]), pick)
    st.markdown(f"**{escape(entry['name'])}**")
    lines = [
        f"{figure.label}: **{escape(figure.text)}**"
        + f" :{colour(figure)}[({escape(figure.change)})]" * bool(figure.change)
        for figure in sentences.key_figures(plan, chosen.plan)
    ]
    st.markdown("  \n".join(lines))
    if not current:
        st.caption(":orange[Made for an earlier version of the plant.]")
    with st.container(horizontal=True):
        if current:
            st.button("Choose", key=f"choose.{entry['id']}", on_click=picks.take, args=(work, pick))
        else:
            text = "The plant goes back to what it was."
            st.button(
                "Go back to it",
                key=f"back.{entry['id']}",
                on_click=_go_back,
                args=(work, entry["plant"], pick),
                help=text,
            )
        st.button(
            "Remove",
            key=f"remove.{entry['id']}",
            type="tertiary",
            on_click=_remove,
            args=(work, entry["id"]),
        )


def _go_back(work: Workspace, plant: dict[str, Any], pick: picks.Pick) -> None:
    settings = work["settings"] | {picks.MODE: picks.CHART}
    work.replace("going back to a pinned plan", plant=plant, pick=pick, settings=settings)


def _remove(work: Workspace, identity: str) -> None:
    work.update(shortlist=[entry for entry in work["shortlist"] if entry["id"] != identity])
