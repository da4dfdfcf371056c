"""The top of the page: how the year stands, and the month's next steps."""

import streamlit as st

from glpea_core import Plant
from glpea_core.messages import message
from glpea_core.model.fields import with_defaults
from glpea_core.model.formatting import paragraph
from glpea_core.model.months import month_label, month_range
from glpea_core.tracking.rolling import rolled_arguments
from glpea_io import record, sentences
from glpea_io import tracking_sentences as said
from glpea_io.i18n import tr
from glpea_ui.choose_plan import answer
from glpea_ui.shared import shell
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import lead
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan import actuals, approving, versions
from glpea_ui.track_plan.year import Year


def show(year: Year) -> None:
    plant, outlook = year.plant, year.outlook
    answer.warnings(plant)
    progress = said.progress(year.approved, plant, year.miss(year.approved))
    heading = said.heading_for(outlook, year.co2(outlook)) if outlook else None
    lead(markdown(paragraph(progress, heading)))
    if outlook:
        label = message("The outlook") if plant != year.approved.plant else year.approval.label
        saving: str = sentences.headline(label, outlook, year.baseline, year.baseline_name)
        if round(year.co2(outlook)) != round(outlook.co2):
            basis = message("That comparison uses the plant's factors, not the measured ones.")
            saving = paragraph(saving, basis)
        st.caption(escape(saving))
    if to_do := paragraph(year.refusal, said.unplanned(year.approved, plant)):
        st.markdown(answer.note("orange", "pending_actions", to_do))
    _steps(year)


def _steps(year: Year) -> None:
    work, plant, approval = year.work, year.plant, year.approval
    with st.container(horizontal=True, vertical_alignment="center", key="steps"):
        if not year.is_approved:
            details = approval.plan, approval.baseline, approval.label, approval.baseline_name
            approving.button(work, *details, width="content")
        actuals.next_month(year)
        if over := len(plant.actual):
            months = month_range(plant.start, len(plant.months) + over)
            first, last = month_label(months[over]), month_label(months[-1])
            text = tr(
                "The plan then runs from {first} to {last}. The months that are over stay on "
                "record, and the new ones start from last year's figures.",
                first=first,
                last=last,
            )
            icon = ":material/fast_forward:"
            st.button(tr("Move the plan on"), "roll", text, _roll, (year,), icon=icon)
        if year.is_approved:
            versions.download_button(work, approval, "latest")
            note = message(
                "Version {version}, approved on {date}",
                version=approval.version,
                date=approval.date.isoformat(),
            )
        else:
            note = message("No plan is approved yet, so this page works on the chosen one.")
        st.caption(escape(note), width="content")
        if assumed := sentences.assumed(plant):
            label, icon = tr("Some figures are assumed"), ":material/help:"
            st.badge(label, icon=icon, color="orange", help=markdown(assumed))


def move_on(work: Workspace, plant: Plant) -> bool:
    """Roll the plant, and put the months that drop out on record."""
    if work.plant != plant:  # The second half of a double click.
        return False
    # The planned plant may allow a shortfall where the user's does not.
    leeway = {"allow_shortfall": work["plant"]["allow_shortfall"]}
    past = record.past_months(plant, work["approvals"])
    earlier = [entry for entry in work["record"] if entry["month"] < plant.start]
    draft = with_defaults(rolled_arguments(plant)) | leeway
    return work.replace(message("moving the plan on"), plant=draft, record=earlier + past)


def _roll(year: Year) -> None:
    if move_on(year.work, year.plant):
        shell.show_tab("track", "replan")
