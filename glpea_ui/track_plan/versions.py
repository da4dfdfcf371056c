"""Every approved version, and the months that have dropped out of the plan."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core.messages import message
from glpea_core.model.formatting import money
from glpea_core.model.months import month_label
from glpea_io import approval, record
from glpea_io.approval import Approval, Saved
from glpea_io.i18n import from_json, tr, translate
from glpea_io.writers.plans import plan_workbook
from glpea_ui.saved_work.source import title
from glpea_ui.shared.text import tonnes
from glpea_ui.shared.widgets import bound, download, table, whole_numbers
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan import approving
from glpea_ui.track_plan.year import TrackedYear, opened


def selector(work: Workspace, label: str, name: str) -> Saved:
    """The latest version, until another is selected. A new approval starts it afresh."""
    by_version = {saved["version"]: saved for saved in reversed(work["approvals"])}
    key = f"track.{name}.{max(by_version)}"
    selected = st.session_state.get(key)
    version = bound(
        st.selectbox,
        label,
        f"track.{name}",
        selected if selected in by_version else max(by_version),
        lambda new: st.session_state.update({key: new}),
        options=list(by_version),
        format_func=lambda version: message("Version {version}", version=version),
        label_visibility="collapsed",
        width=160,
    )
    return by_version[version]


def workbook(approved: Approval, source: str) -> bytes:
    name = title(source)
    return plan_workbook(approved.plan, {"Plant": name, "Plan": approved.label}, approval=approved)


def download_button(work: Workspace, approved: Approval, key: str) -> None:
    text = message("Ready to print. Upload it on Data to carry on with this plan elsewhere.")
    name, make = f"plan-v{approved.version}.xlsx", partial(workbook, approved, work.source)
    download(message("Wall sheet"), name, make, key=f"wall.{key}", help=text)


def tab(year: TrackedYear) -> None:
    work = year.work
    if work["approvals"]:
        table(pd.DataFrame([_row(saved) for saved in reversed(work["approvals"])]))
        with st.container(horizontal=True, vertical_alignment="center"):
            saved = selector(work, message("Version"), "version")
            if approved := opened(saved):
                download_button(work, approved, "version")
            approving.withdraw_button(work, saved["version"], "listed")
    else:
        st.caption(tr("Each plan that you approve is kept here, as a numbered version."))
    if work["record"]:
        st.markdown(f"**{tr('Months on record')}**")
        frame = pd.DataFrame([_past(entry) for entry in work["record"]])
        table(frame, whole_numbers(frame))
        text = message("Planned and actual output, by month and furnace.")
        entries = work["record"]
        download(
            message("Download the record"), "record.csv", lambda: record.as_csv(entries), help=text
        )


def _row(saved: Saved) -> dict[str, str]:
    months, currency = approval.labels(saved).months, saved["plan"]["plant"].get("currency", "")
    first, last = month_label(months[0]), month_label(months[-1])
    return {
        tr("Version"): str(saved["version"]),
        tr("Approved on"): saved["date"],
        tr("Plan"): translate(from_json(saved["label"])),
        tr("Months"): tr("{first} to {last}", first=first, last=last),
        tr("CO2"): translate(tonnes(saved["co2"])),
        tr("Cost"): translate(money(round(saved["cost"]), currency)),
    }


def _past(entry: record.PastMonth) -> dict[str, str | float]:
    planned = [each for each in entry["planned"] if each is not None]
    return {
        tr("Month"): translate(month_label(entry["month"])),
        tr("Version"): np.nan if entry["version"] is None else entry["version"],
        tr("Planned output (t)"): sum(planned) if planned else np.nan,
        tr("Actual output (t)"): sum(entry["actual"]),
        tr("Demand (t)"): entry["demand"],
        tr("Stock (t)"): max(0.0, -entry["backlog"]),
        tr("Owed (t)"): max(0.0, entry["backlog"]),
    }
