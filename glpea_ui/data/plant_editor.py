"""The tabs in which a plant is edited in place."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from glpea_core.files import limits
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map, heat_map_height
from glpea_ui.shared.widgets import bound, cells, editor, grid, month_choices
from glpea_ui.shared.workspace import Workspace

HOW = "Click a cell and type, or paste a block from Excel. Every edit is saved at once."
Number = st.column_config.NumberColumn


def factors(work: Workspace) -> None:
    draft = work["plant"]
    values, names = drafts.array(draft, "factors"), draft["names"]
    figure = heat_map(values, drafts.labels(draft), names, "t CO2 per t", ".2f")
    show("factors", "Emission factors by month and furnace", figure, heat_map_height(len(names)))
    _grid(work, "factors", "Tonnes of CO2 for each tonne made.", "%.3f")


def maintenance(work: Workspace) -> None:
    _grid(work, "maintenance", "Days out of service.", "plain")


def fixed_output(work: Workspace) -> None:
    _grid(work, "locked", "Tonnes that every plan must keep. An empty cell is free.", "localized")
    if work["plant"]["actual"]:
        _grid(work, "actual", "Tonnes made in the months that are over.", "localized")
        st.button("Forget the actual output", on_click=forget_actual, args=(work,))
    else:
        st.caption("Enter the output of months that are over under Re-plan, on Choose plan.")


def forget_actual(work: Workspace) -> None:
    work.replace("forgetting the actual output", plant=work["plant"] | {"actual": []})


def _grid(work: Workspace, field: str, caption: str, style: str) -> None:
    draft = work["plant"]
    values = drafts.array(draft, field)
    frame, columns = grid(values, drafts.labels(draft)[: len(values)], draft["names"], style)
    st.caption(f"{caption} {HOW}")
    editor(
        field, frame, lambda new: work.update(plant=work["plant"] | {field: cells(new)}), columns
    )


def _columns(
    work: Workspace, name: str, frame: pd.DataFrame, columns: Mapping[str, object]
) -> None:
    """Edit a table whose columns are fields of the plant."""

    def save(new: pd.DataFrame) -> None:
        fields = {field: cells(new[field]) for field in new if field != "names"}
        if "names" in new:
            fields["names"] = [text.strip() for text in new["names"]]
        work.update(plant=work["plant"] | fields)

    st.caption(HOW)
    editor(name, frame, save, columns)


def furnaces(work: Workspace) -> None:
    draft = work["plant"]
    names = draft["names"]
    table, actions = st.columns([5, 2], gap="large")
    with table:
        figures = {field: drafts.array(draft, field) for field in ("capacity", "min_load")}
        columns = {
            "names": st.column_config.TextColumn("Furnace"),
            "capacity": Number(
                "Capacity (t/month)", format="localized", help="Without maintenance."
            ),
            "min_load": Number(
                "Minimum load (t/month)", format="localized", help="0 if it may idle."
            ),
        }
        _columns(work, "furnaces", pd.DataFrame({"names": names, **figures}), columns)
    with actions:
        st.button(
            "Add a furnace",
            icon=":material/add:",
            on_click=lambda: work.update(plant=drafts.with_furnace(work["plant"])),
            disabled=len(names) >= limits.FURNACES,
            help="It starts as a copy of the last one.",
        )
        gone = st.selectbox("Furnace to remove", names, None, placeholder="Choose a furnace")

        def remove() -> None:
            now = work["plant"]
            if gone in now["names"] and len(now["names"]) > 1:
                fewer = drafts.without_furnace(now, now["names"].index(gone))
                work.replace(f"removing furnace {gone}", plant=fewer)

        disabled = gone is None or len(names) == 1
        st.button("Remove", icon=":material/delete:", on_click=remove, disabled=disabled)


def months(work: Workspace) -> None:
    draft = work["plant"]
    start, length = draft["start"], len(draft["demand"])
    table, horizon = st.columns([5, 2], gap="large")
    with table:
        columns = {
            "demand": Number("Demand (t)", format="localized"),
            "penalty": Number(
                "Penalty (per t per month)",
                format="localized",
                help="For each tonne still owed at the month's end.",
            ),
            "days": Number("Days", format="plain"),
        }
        figures = {field: drafts.array(draft, field) for field in columns}
        frame = pd.DataFrame(figures, pd.Index(drafts.labels(draft), name="Month"))
        _columns(work, "months", frame, columns)

    def move(start: str, length: int) -> None:
        work.replace("changing the months", plant=drafts.with_horizon(work["plant"], start, length))

    with horizon:
        bound(
            st.selectbox,
            "First month",
            "plant.start",
            start,
            lambda new: move(new, length),
            help="Figures keep their rows, and days follow the calendar.",
            **month_choices(start),
        )
        bound(
            st.number_input,
            "Months to plan",
            "plant.length",
            length,
            lambda new: move(start, new),
            min_value=1,
            max_value=max(length, 120),
            help="A new month copies the one a year before it, or else the last.",
        )
