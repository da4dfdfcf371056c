"""Lock cells or enter actual output, and solve again."""

import numpy as np
import streamlit as st

from glpea_core.model.formatting import round_down, round_up
from glpea_io.readers.diagnostics import count
from glpea_io.readers.plans import read_actual
from glpea_ui.choose_plan import picks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.choose_plan.plan_details import calendar, plan_upload
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.text import escape, tonnes
from glpea_ui.shared.widgets import attempt, cells, editor, grid, show_outcome
from glpea_ui.shared.workspace import Workspace


def steer(chosen: Chosen) -> None:
    work, plant = chosen.work, chosen.plan.plant
    months = plant.month_labels
    if len(plant.actual) == len(months):
        st.caption("Every month is over, so there is nothing left to steer.")
        return

    def select(_: str, cell: list[int]) -> None:
        furnace, month = cell
        if furnace < len(plant.names) and len(plant.actual) <= month < len(months):
            st.session_state["steer.furnace"] = plant.names[furnace]
            st.session_state["steer.month"] = months[month]

    st.caption(
        "Lock a furnace's output for a month, and the rest is planned around it. Click a cell."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        j = plant.names.index(st.selectbox("Furnace", plant.names, key="steer.furnace", width=200))
        i = months.index(
            st.selectbox("Month", months[len(plant.actual) :], key="steer.month", width=160)
        )
        planned = float(chosen.plan.tonnes[i, j])
        least = plant.min_load[j] * (1 - plant.maintenance[i, j] / plant.days[i])
        text = f"It can make up to {tonnes(round_down(plant.available[i, j]))} then."
        text += f" Its minimum load is {tonnes(round_up(least))}." * bool(least)
        key = f"steer.{plant.fingerprint}.{i}.{j}.{planned}"
        st.number_input("Output (t)", 0.0, None, planned, 10.0, "%.12g", key, text, width=160)
        st.button(
            "Lock and solve again",
            icon=":material/lock:",
            # The figure may be typed and the button pressed in one run, so it is read only then.
            on_click=lambda: _lock(work, i, j, st.session_state[key]),
        )
        st.button(
            "Shut it that month", icon=":material/block:", on_click=_lock, args=(work, i, j, 0.0)
        )
    show_outcome("steer")
    locks = np.argwhere(~np.isnan(plant.locked)).tolist()
    with st.container(horizontal=True):
        for row, column in locks[:40]:
            amount = tonnes(plant.locked[row, column])
            label = f"{escape(plant.names[column])}, {months[row]}: {amount}"
            st.button(
                label,
                f"unlock.{row}.{column}",
                "Release this lock.",
                _lock,
                (work, row, column, None),
                icon=":material/close:",
            )
        if len(locks) > 1:
            st.button(
                "Release all",
                type="tertiary",
                on_click=lambda: _change(
                    work, "releasing the locks", drafts.released(work["plant"])
                ),
            )
    calendar("steering", chosen.plan, select)


def _lock(work: Workspace, month: int, furnace: int, amount: float | None) -> None:
    what = "releasing a lock" if amount is None else "locking a furnace's output"
    _change(work, what, drafts.with_cell(work["plant"], "locked", month, furnace, amount))


def _change(work: Workspace, what: str, draft: drafts.Draft, place: str = "steer") -> None:
    def change() -> list[str]:
        picks.steer(work, what, draft)
        return []

    attempt(place, "That leaves no possible plan, so nothing has changed.", change)


def replan(chosen: Chosen) -> None:
    work, plant = chosen.work, chosen.plan.plant
    months, entry = plant.month_labels, _entry(chosen)

    def enter(rows: object) -> None:
        st.session_state["actual.entry"] = (
            (plant.months, plant.names, plant.actual.tobytes()),
            cells(rows),
        )

    def resize() -> None:
        rows = [*entry, *chosen.plan.tonnes[len(entry) :].tolist()]
        enter(rows[: st.session_state["actual.months"]])

    def apply() -> list[str]:
        st.session_state["actual.refused"] = True
        draft = work["plant"] | {"actual": _entry(chosen)}
        changed = picks.steer(work, "entering actual output", draft)
        st.session_state["actual.refused"] = False
        return [f"Planned again, with the actual output of {count(len(changed.actual), 'month')}."]

    def keep() -> None:
        work.replace("entering actual output", plant=work["plant"] | {"actual": entry})

    upload = plan_upload("actual", read_actual, plant, lambda _, rows: enter(rows))
    show_outcome("replan")
    upload.outcome()
    table, controls = st.columns([5, 2], gap="large")
    with controls:
        st.session_state["actual.months"] = len(entry)
        st.number_input(
            "Months that are over", 1, len(months), key="actual.months", on_change=resize
        )
        upload.uploader("Or upload the actual output", "Check it in the table, then plan the rest.")
    with table:
        st.caption("Type what was really made over the planned figures. It may be above capacity.")
        frame, columns = grid(entry, months[: len(entry)], plant.names, "localized")
        editor("actual-entry", frame, enter, columns)
        with st.container(horizontal=True):
            failure = "The rest cannot be planned from this. Your figures are still in the table."
            st.button(
                "Plan the rest", type="primary", on_click=attempt, args=("replan", failure, apply)
            )
            if st.session_state.pop("actual.refused", False):
                st.button("Keep them, and mend the plant", on_click=keep)
            if len(plant.actual):
                forgetting = work, "forgetting the actual output", work["plant"] | {"actual": []}
                st.button(
                    "Forget the actual output", on_click=_change, args=(*forgetting, "replan")
                )


def _entry(chosen: Chosen) -> list[list[float | None]]:
    """What the user has typed for these months and furnaces, or else a start from the plan."""
    plant = chosen.plan.plant
    owner, rows = st.session_state.get("actual.entry", (None, []))
    if owner == (plant.months, plant.names, plant.actual.tobytes()):
        return rows
    return chosen.plan.tonnes[: max(len(plant.actual), 1)].tolist()
