"""The tabs in which a plant is edited in place."""

import numpy as np
import streamlit as st

from glpea_core.messages import in_context, message
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.formatting import furnace_name
from glpea_io.i18n import tr, translate
from glpea_io.readers import limits
from glpea_ui.data import dialogs, estimate, penalty
from glpea_ui.data import field_editor as edit
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import language
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map, heat_map_height
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import bound, kept, month_choices, notify
from glpea_ui.shared.workspace import Workspace

RULES = {
    "stops": in_context("group of rules", "Stops"),
    "stock": in_context("group of rules", "Stock"),
    "power": in_context("group of rules", "Power"),
    "goals": in_context("group of rules", "Other"),
}
"""The groups of fields that a plant may do without."""
_ALSO = {"stops": ["min_load"]}
_MOSTLY_CONSTANT = {"min_running"}
"""Fields by month that get one box for all months, with their table folded away."""
_RELABEL = "plant.relabel"
_ACTUAL_LEFT_OUT = message(
    "Actual output before the first month is left out. To carry stock and stops over, undo this "
    "and roll the plan on Track plan."
)
_ACTUAL_LOCKED = message(
    "The months with actual output no longer come first, so it is kept as locked output."
)


def _fields(group: str, axes: str | None = None) -> list[Field]:
    return [f for f in FIELDS.values() if f.group == group and axes in (None, f.axes)]


def uses(draft: Draft, group: str) -> bool:
    return any(drafts.uses(draft, field) for field in _fields(group))


def factors(work: Workspace) -> None:
    draft = work["plant"]
    values, names = drafts.array(draft, "factors"), draft["names"]
    flat = estimate.little_to_choose(draft)
    words, action = st.columns([5, 2], gap="large", vertical_alignment="center")
    if flat:
        words.markdown(markdown(flat))
    else:
        words.caption(tr("No measured factors? Estimate them from power use and the grid."))
    with action:
        estimate.button(width="stretch")
    if not flat and not np.isnan(values).all():
        figure = heat_map(values, drafts.labels(draft), names, message("t CO2 per t"), ".2f")
        label = message("Emission factors by month and furnace")
        show("factors", label, figure, heat_map_height(len(names)))
    edit.table(work, FIELDS["factors"], "%.3f")


def maintenance(work: Workspace) -> None:
    edit.table(work, FIELDS["maintenance"])


def fixed_output(work: Workspace) -> None:
    edit.table(work, FIELDS["locked"])
    if work["plant"]["actual"]:
        edit.table(work, FIELDS["actual"])
        st.button(
            tr("Forget the actual output"),
            "plant.forget",
            on_click=edit.saver(work, message("forgetting the actual output")),
            args=(lambda draft: draft | {"actual": []},),
        )
    else:
        st.caption(tr("Enter the output of months that are over on Track plan."))


def rules(work: Workspace) -> None:
    """One group of the optional fields at a time, each with its line of help."""
    options = {"options": list(RULES), "format_func": RULES.get, "required": True}
    group = kept(
        st.segmented_control,
        message("Rules"),
        "data.rules",
        "stops",
        label_visibility="collapsed",
        **options,
    )
    fields = [*(FIELDS[name] for name in _ALSO.get(group, [])), *_fields(group)]
    singles = [field for field in fields if not field.axes or field.name in _MOSTLY_CONSTANT]
    listed = [field for field in fields if field not in singles]
    lists = [each for axis in "ji" if (each := [f for f in listed if f.axes == axis])]
    editors, words = st.columns([5, 2], gap="large")
    with editors:
        for field in singles:
            control, line = st.columns([2, 3], vertical_alignment="bottom")
            with control:
                edit.single(work, field)
            line.caption(escape(field.help))
        places = st.columns([1 + len(each) for each in lists]) if lists else []
        for place, each in zip(places, lists, strict=True):
            with place:
                edit.columns(work, f"{group}.{each[0].axes}", each)
        for field in (field for field in singles if field.axes):
            label = escape(message("{figure}, month by month", figure=field.label))
            with st.expander(label, key=f"by-month.{field.name}", width=420):
                edit.columns(work, field.name, [field])
        for field in _fields(group, "ij"):
            edit.table(work, field)
    with words:
        if lists:
            edit.explain(work, [field for each in lists for field in each])
        _clear(work, group)


def _clear(work: Workspace, group: str) -> None:
    def cleared(draft: Draft) -> Draft:
        empty = {field.name: drafts.empty(draft, field) for field in _fields(group)}
        return drafts.confirmed(draft | empty, empty)

    if not uses(work["plant"], group):
        st.caption(tr("All of this is optional, and this plant does not use it."))
        return
    save = edit.saver(work, message("clearing the settings under {group}", group=RULES[group]))
    st.button(tr("Clear these settings"), "plant.clear", on_click=save, args=(cleared,))


def furnaces(work: Workspace) -> None:
    names, fields = work["plant"]["names"], _fields("", "j")
    table, actions = st.columns([5, 2], gap="large")
    with table:
        st.caption(translate(edit.HOW))
        edit.columns(work, "furnaces", fields, renaming=True)
        edit.explain(work, fields)
    with actions:
        st.button(
            tr("Add a furnace"),
            "plant.add",
            tr("It starts as a copy of the last one."),
            edit.saver(work),
            (drafts.with_furnace,),
            icon=":material/add:",
            disabled=len(names) >= limits.FURNACES,
        )
        gone = st.selectbox(
            tr("Furnace to remove"),
            names,
            None,
            language.pinned(lambda name: translate(furnace_name(name))),
            placeholder=tr("Choose a furnace"),
        )

        def without(draft: Draft) -> Draft:
            if gone not in draft["names"] or len(draft["names"]) == 1:
                return draft
            return drafts.without_furnace(draft, draft["names"].index(gone))

        step = message("removing furnace {furnace}", furnace=furnace_name(gone or ""))
        st.button(
            tr("Remove"),
            "plant.remove",
            on_click=edit.saver(work, step),
            args=(without,),
            icon=":material/delete:",
            disabled=gone is None or len(names) == 1,
        )


def months(work: Workspace) -> None:
    fields = sorted(_fields("", "i"), key=lambda field: field.name == "days")
    table, side = st.columns([5, 2], gap="large")
    with table:
        st.caption(translate(edit.HOW))
        edit.columns(work, "months", fields)
    with side:
        _horizon(work)
        edit.explain(work, fields)
        dialogs.button(penalty.NAME, penalty.TITLE, icon=":material/calculate:")


def _horizon(work: Workspace) -> None:
    start, length = work["plant"]["start"], len(work["plant"]["demand"])
    save = edit.saver(work, message("changing the months"))

    def moved(draft: Draft, start: str) -> Draft:
        if st.session_state.get(_RELABEL):
            return drafts.relabelled(draft, start)
        if draft["actual"]:
            notify([_ACTUAL_LEFT_OUT if start > draft["start"] else _ACTUAL_LOCKED])
        return drafts.with_horizon(draft, start, len(draft["demand"]))

    bound(
        st.selectbox,
        message("First month"),
        "plant.start",
        start,
        lambda new: save(lambda draft: moved(draft, new)),
        help=message("Figures stay with their calendar months. New months are marked as assumed."),
        **month_choices(start),
    )
    st.checkbox(
        tr("Only relabel the months"),
        key=_RELABEL,
        help=tr(
            "Tick this before you change the first month if the figures were entered under the "
            "wrong months. They then keep their rows."
        ),
    )
    bound(
        st.number_input,
        message("Months to plan"),
        "plant.length",
        length,
        lambda new: save(lambda draft: drafts.with_horizon(draft, draft["start"], new)),
        min_value=1,
        max_value=max(length, 120),
        help=message("A new month copies the one a year before it, or else the last."),
    )
