"""A few pinned plans side by side, costed for the plant as it is now."""

from typing import Any
from uuid import uuid4

import numpy as np
import streamlit as st

from glpea_core import InputError, Plan, Plant
from glpea_core.messages import message, plural
from glpea_core.model.formatting import money, paragraph, tonnes
from glpea_core.model.violations import violations
from glpea_io.i18n import from_json, to_json, tr, translate
from glpea_ui.choose_plan import answer, picks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import plant_check
from glpea_ui.shared.text import bold, escape
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace

MOST = 12
_ON_A_CARD = "co2", "cost", "spread", "restarts", "late_months"
Shortlisted = dict[str, Any]


def tab(chosen: Chosen) -> None:
    work = chosen.work

    def pin() -> list[str]:
        if len(work["shortlist"]) >= MOST:
            raise InputError(message("The shortlist holds {n} plans. Remove one first.", n=MOST))
        entry = {
            "id": uuid4().hex,
            "name": st.session_state["shortlist.name"].strip() or to_json(chosen.name),
            "plant": work["plant"],
            "pick": picks.picked(chosen.plan, chosen.name, chosen.exact, chosen.settings, True),
        }
        work.update(shortlist=[*work["shortlist"], entry])
        return []

    with (
        st.form("pin", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            tr("A name for the chosen plan"),
            key="shortlist.name",
            max_chars=60,
            placeholder=translate(chosen.name),
            width=360,
        )
        st.form_submit_button(
            tr("Pin it"),
            key="shortlist.pin",
            icon=":material/keep:",
            on_click=attempt,
            args=("shortlist", message("It was not pinned."), pin),
        )
    show_outcome("shortlist")
    with st.grid(4, min_column_width=280):
        for entry in work["shortlist"]:
            with st.container(border=True, height="stretch"):
                _card(chosen, entry)
    st.caption(
        tr("Pin a few plans to see them side by side. Brackets compare each with the chosen plan.")
    )


def _card(chosen: Chosen, entry: Shortlisted) -> None:
    work, plant = chosen.work, chosen.plan.plant
    pick = entry["pick"] | {"label": entry["name"]}
    st.markdown(bold(from_json(entry["name"])))
    if picks.is_for(pick, plant):
        _figures(picks.plan_of(pick, plant), chosen.plan)
        now = pick
    else:
        now = _of_an_earlier_plant(chosen, entry)
    with st.container(horizontal=True, gap="xsmall"):
        if now:
            st.button(tr("Choose"), f"choose.{entry['id']}", None, picks.take, (work, now))
        if now is not pick:
            text = tr("The plant goes back to what it was when this plan was pinned.")
            st.button(tr("Go back to it"), f"back.{entry['id']}", text, _go_back, (work, entry))
        remove = work, entry["id"]
        st.button(tr("Remove"), f"remove.{entry['id']}", None, _remove, remove, type="tertiary")


def _of_an_earlier_plant(chosen: Chosen, entry: Shortlisted) -> picks.Pick | None:
    """Gives the same tonnes as a pick for the plant as it is now, if they keep its rules."""
    pick, plant = entry["pick"], chosen.plan.plant
    if not (earlier := _plant(entry)):
        return None
    then = picks.plan_of(pick, earlier)
    if (earlier.months, earlier.names) != (plant.months, plant.names):
        _figures(then, None)
        _warn(message("It is for other months or furnaces. These are its figures when pinned."))
        return None
    now = picks.plan_of(pick, plant)
    _figures(now, chosen.plan)
    costed = message(
        "Costed again for the plant as it is now. When pinned, it emitted {co2} and cost {cost}.",
        co2=tonnes(round(then.co2)),
        cost=money(then.cost, earlier.currency),
    )
    if not np.allclose(now.figures, then.figures, rtol=0, atol=0.5):
        st.caption(escape(costed))
    if violated := violations(now):
        count = plural("It now breaks a rule.", "It now breaks {count:,} rules.", len(violated))
        _warn(paragraph(count, violated[0]))
        return None
    return picks.picked(now, from_json(entry["name"]), False, picks.settings_of(pick), whole=True)


def _plant(entry: Shortlisted) -> Plant | None:
    try:
        return plant_check.plant(f"pinned.{entry['id']}", entry["plant"])
    except InputError as error:  # A later release may refuse figures that an earlier one took.
        _warn(error.problems[0])
        return None


def _warn(text: str) -> None:
    st.caption(f":orange[{escape(text)}]")


def _figures(plan: Plan, other: Plan | None) -> None:
    lines = []
    for key, figure in answer.shown_figures(plan, other or plan).items():
        if key in _ON_A_CARD:
            line = f"{escape(figure.label)} {bold(figure.text)}"
            if figure.sign:
                line += f" :{answer.colour(key, figure)}[({escape(figure.change)})]"
            lines.append(line)
    st.markdown("  \n".join(lines))


def _go_back(work: Workspace, entry: Shortlisted) -> None:
    work.replace(
        message("going back to a pinned plan"),
        plant=entry["plant"],
        pick=entry["pick"] | {"label": entry["name"]},
        settings=work["settings"] | {picks.MODE: picks.CHART},
    )


def _remove(work: Workspace, identity: str) -> None:
    work.update(shortlist=[entry for entry in work["shortlist"] if entry["id"] != identity])
