"""The tabs in which a plant is edited in place."""

import streamlit as st

from glpea_core.model.fields import FIELDS, Field
from glpea_io.readers import limits
from glpea_ui.data import field_editor as edit
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map, heat_map_height
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound, callback, kept, month_choices
from glpea_ui.shared.workspace import Workspace

RULES = {"stops": "Stops", "stock": "Stock", "power": "Power", "goals": "Other"}
"""The groups of fields that a plant may do without."""
_ALSO = {"stops": [FIELDS["min_load"]]}


def _fields(group: str, axes: str | None = None) -> list[Field]:
    return [f for f in FIELDS.values() if f.group == group and axes in (None, f.axes)]


def uses(draft: drafts.Draft, group: str) -> bool:
    return any(drafts.uses(draft, field) for field in _fields(group))


def factors(work: Workspace) -> None:
    draft = work["plant"]
    values, names = drafts.array(draft, "factors"), draft["names"]
    figure = heat_map(values, drafts.labels(draft), names, "t CO2 per t", ".2f")
    show("factors", "Emission factors by month and furnace", figure, heat_map_height(len(names)))
    edit.table(work, FIELDS["factors"], "%.3f")


def maintenance(work: Workspace) -> None:
    edit.table(work, FIELDS["maintenance"])


def fixed_output(work: Workspace) -> None:
    edit.table(work, FIELDS["locked"])
    if work["plant"]["actual"]:
        edit.table(work, FIELDS["actual"])
        st.button("Forget the actual output", on_click=forget_actual, args=(work,))
    else:
        st.caption("Enter the output of months that are over under Re-plan, on Choose plan.")


def forget_actual(work: Workspace) -> None:
    work.replace("forgetting the actual output", plant=work["plant"] | {"actual": []})


def rules(work: Workspace) -> None:
    """One group of the optional fields at a time, each with its line of help."""
    draft = work["plant"]
    options = {"options": list(RULES), "format_func": RULES.get, "required": True}
    group = kept(
        st.segmented_control,
        "Rules",
        "data.rules",
        "stops",
        label_visibility="collapsed",
        **options,
    )
    fields = [*_ALSO.get(group, []), *_fields(group)]
    editors, words = st.columns([5, 2], gap="large")
    with editors:
        singles = [field for field in fields if not field.axes]
        for field in singles:
            control, line = st.columns([2, 3], vertical_alignment="bottom")
            with control:
                edit.single(work, field)
            line.caption(escape(field.help))
        lists = [each for axis in "ji" if (each := [f for f in fields if f.axes == axis])]
        places = st.columns([1 + len(each) for each in lists]) if lists else []
        for place, each in zip(places, lists, strict=True):
            with place:
                edit.columns(work, f"{group}.{each[0].axes}", each)
        for field in _fields(group, "ij"):
            edit.table(work, field)
    with words:
        if lists:
            edit.explain([field for each in lists for field in each])
        if uses(draft, group):
            cleared = {field.name: drafts.empty(draft, field) for field in _fields(group)}
            what = f"clearing the settings under {RULES[group]}"
            st.button(
                "Clear these settings",
                on_click=callback(lambda: work.replace(what, plant=work["plant"] | cleared)),
            )
        else:
            st.caption("All of this is optional, and this plant does not use it.")


def furnaces(work: Workspace) -> None:
    names, fields = work["plant"]["names"], _fields("", "j")
    table, actions = st.columns([5, 2], gap="large")
    with table:
        st.caption(edit.HOW)
        edit.columns(work, "furnaces", fields, renaming=True)
        edit.explain(fields)
    with actions:
        st.button(
            "Add a furnace",
            icon=":material/add:",
            on_click=callback(lambda: work.update(plant=drafts.with_furnace(work["plant"]))),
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
    start, length = work["plant"]["start"], len(work["plant"]["demand"])
    fields = sorted(_fields("", "i"), key=lambda field: field.name == "days")
    table, horizon = st.columns([5, 2], gap="large")
    with table:
        st.caption(edit.HOW)
        edit.columns(work, "months", fields)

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
        edit.explain(fields)
