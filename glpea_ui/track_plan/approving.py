"""Approve a plan. The workspace's part `approvals` keeps every version, with the latest last."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from glpea_core import Plan
from glpea_core.messages import message
from glpea_io import approval
from glpea_io.approval import Approval, Saved
from glpea_io.i18n import tr
from glpea_ui.shared.workspace import Workspace


def latest(work: Workspace) -> Saved | None:
    return work["approvals"][-1] if work["approvals"] else None


def approval_of(work: Workspace, plan: Plan, baseline: Plan) -> Approval | None:
    """The latest approval, if it is of this very plan. Its workbook then carries it."""
    if (saved := latest(work)) and approval.is_of(saved, plan):
        return Approval.from_json(saved, plan.plant, baseline.plant)
    return None


def approve(
    work: Workspace, plan: Plan, baseline: Plan, label: str, baseline_name: str | None = None
) -> None:
    last = latest(work)
    if last and approval.is_of(last, plan):  # The second half of a double click.
        return
    new = Approval.following(last, plan, baseline, label, baseline_name)
    what = message("approving version {version}", version=new.version)
    work.replace(what, approvals=[*work["approvals"], new.to_json()])


def withdraw_button(work: Workspace, version: int, key: str) -> None:
    def withdraw() -> None:
        what = message("withdrawing version {version}", version=version)
        work.replace(what, approvals=[s for s in work["approvals"] if s["version"] != version])

    label, text = tr("Withdraw version {version}", version=version), tr("Undo brings it back.")
    st.button(label, f"withdraw.{key}.{version}", text, withdraw, type="tertiary")


def button(
    work: Workspace,
    plan: Plan,
    baseline: Plan,
    label: str,
    baseline_name: str | None = None,
    **options: Any,
) -> None:
    """Approve, or the word that this plan is approved. `options` go to `st.button`."""
    last = latest(work)
    version = last["version"] if last else 0
    is_approved = bool(last and approval.is_of(last, plan))
    if is_approved:
        text = tr("Approved as version {version}", version=version)
    elif last:
        text = tr("Approve as version {version}", version=version + 1)
    else:
        text = tr("Approve this plan")
    look: dict[str, Any] = {"key": "approve", "type": "primary", "width": "stretch"}
    st.button(
        text,
        help=tr("The approved plan is kept as it is, and Track plan compares the year with it."),
        on_click=approve,
        args=(work, plan, baseline, label, baseline_name),
        icon=":material/verified:" if is_approved else ":material/check:",
        disabled=is_approved,
        **look | options,
    )


def after_upload(work: Workspace, draft: Mapping[str, Any], saved: Saved | None) -> dict[str, Any]:
    """The approvals and the record that go with an uploaded plant, and any approval in its file.

    New figures for the same plant keep both. The file's approval becomes the latest version.
    """
    last = latest(work)
    is_same = approval.is_for(last, draft) if last else False
    approvals = work["approvals"] if is_same else []
    if saved:
        approvals = [*(s for s in approvals if s["version"] < saved["version"]), saved]
    record = [entry for entry in work["record"] if is_same and entry["month"] < draft["start"]]
    return {"approvals": approvals, "record": record}
