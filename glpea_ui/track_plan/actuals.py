"""Actual output: typed, uploaded, or taken from the history. Each edit is saved at once."""

import json

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core.messages import message
from glpea_core.model.alignment import aligned
from glpea_core.model.checks import Array
from glpea_core.model.months import month_label
from glpea_io import sentences
from glpea_io.actuals import read_more_actual
from glpea_io.i18n import tr
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import shell
from glpea_ui.shared.text import escape
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import callback, editor, grid
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan.year import TrackedYear

_PREFILLED = "track.prefilled"


def _last_row(work: Workspace) -> str:
    draft = work["plant"]
    return json.dumps([drafts.labels(draft)[len(draft["actual"]) - 1], draft["actual"][-1]])


def unconfirmed(work: Workspace) -> str | None:
    """The last month's label, while it has the planned tonnes that nobody typed or confirmed."""
    draft = work["plant"]
    if draft["actual"] and work.setting(_PREFILLED, "") == _last_row(work):
        return drafts.labels(draft)[len(draft["actual"]) - 1]
    return None


def _save(work: Workspace, tonnes: Array) -> bool:
    draft = work["plant"] | {"actual": np.nan_to_num(tonnes).tolist()}
    return work.replace(message("the change to the actual output"), plant=draft)


def _planned(year: TrackedYear) -> Array:
    """(I, M) the approved tonnes, or the outlook's where nothing is approved."""
    tonnes = aligned(year.approved.tonnes, year.approved.plant, year.plant)
    return np.where(np.isnan(tonnes), year.outlook.tonnes if year.outlook else 0, tonnes)


def _from_history(year: TrackedYear) -> Array:
    return year.history.actual(year.plant, _planned(year)) if year.history else year.plant.actual


def next_month(year: TrackedYear) -> None:
    """The button that enters the next month, or all those that the history has."""
    plant, over = year.plant, len(year.plant.actual)
    if over == len(plant.months):
        return
    known = _from_history(year)
    if is_known := len(known) > over:
        tonnes, tab = np.vstack([plant.actual, known[over:]]), "progress"
        months = sentences.months(plant, range(over, len(known)))
        label, text = message("Take {months} from the history", months=months), None
    else:
        tonnes, tab = np.vstack([plant.actual, _planned(year)[over]]), "actual"
        label = message("Enter {month}", month=month_label(plant.months[over]))
        text = tr("The month is then over. It starts from the planned tonnes, for you to correct.")

    def enter() -> None:
        if _save(year.work, tonnes):
            year.work.set(**{_PREFILLED: "" if is_known else _last_row(year.work)})
            shell.show_tab("track", tab)

    # A double click enters one month: the key is the month's, and the next waits for this one.
    st.button(
        escape(label),
        f"enter.{plant.months[over]}",
        text,
        enter,
        type="primary" if year.is_approved else "secondary",
        icon=":material/edit_calendar:",
        disabled=bool(unconfirmed(year.work)),
    )


def table(work: Workspace) -> None:
    """It works on the draft, so that a figure which leaves no plan can be mended here."""
    draft = work["plant"]
    labels, tonnes = drafts.labels(draft)[: len(draft["actual"])], drafts.array(draft, "actual")
    st.caption(tr("Type what was really made, in tonnes. It may be above capacity."))
    frame, columns = grid(tonnes, labels, draft["names"], "localized")
    editor("actual-entry", frame, lambda edited: _save(work, edited.to_numpy(float)), columns)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.button(
            escape(message("Remove {month}", month=labels[-1])),
            f"remove.{len(labels)}",
            tr("The month is then no longer over."),
            callback(lambda: _save(work, tonnes[:-1])),
            type="tertiary",
            icon=":material/close:",
        )
        if month := unconfirmed(work):
            st.button(
                escape(message("{month} went as planned", month=month)),
                "as_planned",
                on_click=lambda: work.set(**{_PREFILLED: ""}),
                icon=":material/check:",
            )


def tab(year: TrackedYear) -> None:
    work, plant = year.work, year.plant

    def preview(made: Array) -> pd.DataFrame:
        frame, _ = grid(made, plant.month_labels[: len(made)], plant.names, "localized")
        return frame.set_axis(plant.names, axis=1)

    upload = Upload(
        "actual",
        "actual",
        lambda data, **options: read_more_actual(data, plant, **options),
        lambda _, made: _save(work, made),
        preview,
    )
    upload.outcome()
    left, right = st.columns([5, 2], gap="large")
    with left:
        if len(plant.actual):
            table(work)
        else:
            st.caption(tr("No month is over yet. Enter the first above, or upload a file."))
    with right:
        upload.uploader(
            message("Upload the actual output"),
            message("Tonnes by month and furnace: all months that are over, or only the new ones."),
        )
        known = _from_history(year)[: len(plant.actual)]
        if not np.allclose(known, plant.actual):
            st.button(
                tr("Take the history's figures"),
                "from_history",
                tr("The production history has other figures for some of these months."),
                callback(lambda: _save(work, known)),
            )
