"""The top of the page: how the year stands, and the month's next steps."""

import streamlit as st

from glpea_core import Plant
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.formatting import listed, paragraph
from glpea_core.model.months import month_label, month_range
from glpea_core.tracking.rolling import rolled_arguments
from glpea_io import record, sentences
from glpea_io import tracking_sentences as said
from glpea_io.i18n import tr
from glpea_ui.choose_plan import answer
from glpea_ui.shared import shell
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import lead, news
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan import actuals, approving, versions
from glpea_ui.track_plan.year import TrackedYear

NEWS = "track.news"
"""The key under which a button leaves word of what it did to the plant."""


def show_news() -> None:
    with st.container():
        if text := news(NEWS):
            st.success(escape(text), icon=":material/check:")


def show(year: TrackedYear) -> None:
    plant, outlook = year.plant, year.outlook
    answer.warnings(plant)
    progress = said.progress(year.approved, plant, year.miss(year.approved))
    if month := actuals.unconfirmed(year.work):
        progress = message(
            "{month} starts from the planned tonnes: **correct or confirm them** under Actual "
            "output.",
            month=month,
        )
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


def _steps(year: TrackedYear) -> None:
    work, plant, approval = year.work, year.plant, year.approval
    with st.container(horizontal=True, vertical_alignment="center", key="steps"):
        if not year.is_approved:
            details = approval.plan, approval.baseline, approval.label, approval.baseline_name
            approving.button(work, *details, width="content")
        actuals.next_month(year)
        if (over := len(plant.actual)) and not actuals.unconfirmed(work):
            months = month_range(plant.start, len(plant.months) + over)
            first, last = month_label(months[over]), month_label(months[-1])
            text = tr(
                "The plan then runs from {first} to {last}. The months that are over stay on "
                "record, and the new ones start from copies of earlier figures.",
                first=first,
                last=last,
            )
            icon = ":material/fast_forward:"
            st.button(tr("Move the plan on"), "roll", text, _roll, (year,), icon=icon)
        if year.is_approved:
            versions.download_button(work, approval, "latest")
            month = month_label(f"{approval.date:%Y-%m}")
            note = message(
                "Version {version}, approved on {date}",
                version=approval.version,
                date=message("{day} {month}", day=approval.date.day, month=month),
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


def _roll(year: TrackedYear) -> None:
    if move_on(year.work, year.plant):
        st.session_state[NEWS] = _moved(year.work["plant"], len(year.plant.actual))
        shell.show_tab("track", "replan")


def _moved(draft: Draft, count: int) -> str:
    """Where the plan now runs, and what was assumed for its `count` new months."""
    months = month_range(draft["start"], len(draft["demand"]))
    new = listed([*map(month_label, months[-count:])])
    if count > 2:
        first, last = month_label(months[-count]), month_label(months[-1])
        new = message("{first} to {last}", first=first, last=last)
    copied = [name for name, places in draft["assumed"].items() if months[-1] in places]
    places = {"months": new, "figures": listed([FIELDS[name].label for name in copied])}
    if len(months) >= 12:
        assumed = message("Assumed for {months}, as a year before: {figures}.", **places)
    else:
        assumed = message("Assumed for {months}, as in earlier months: {figures}.", **places)
    moved = message("The plan now starts in {month}.", month=month_label(months[0]))
    return paragraph(moved, assumed, message("Check them on Data, and add any overhauls."))
