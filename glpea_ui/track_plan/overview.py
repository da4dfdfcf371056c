"""The top of the page: how the year stands, and the month's next steps."""

import streamlit as st

from glpea_core import Plan, Plant
from glpea_core.messages import message
from glpea_core.model.fields import with_defaults
from glpea_core.model.formatting import money, paragraph
from glpea_core.model.months import month_label, month_range
from glpea_core.tracking.rolling import rolled_arguments
from glpea_io import record, sentences
from glpea_io import tracking_sentences as said
from glpea_io.i18n import tr
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.text import escape, markdown, tonnes
from glpea_ui.shared.widgets import lead
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan import actuals, approving, versions
from glpea_ui.track_plan.year import Year


def show(year: Year) -> None:
    plant, outlook = year.plant, year.outlook
    if plant.shortfall or plant.surplus:
        doing = message("Tracing the shortfall")
        if found := solver_jobs.result("shortfall", doing, sentences.shortfall, plant):
            st.warning(markdown(found), icon=":material/warning:")
    progress = said.progress(year.approved, plant, year.miss(year.approved))
    lead(markdown(paragraph(progress, outlook and said.heading_for(outlook, year.co2(outlook)))))
    if outlook:
        forced = year.changes(outlook)
        label = message("The outlook") if plant != year.approved.plant else year.approval.label
        notes = paragraph(
            said.stops_cannot_be_kept(forced) if forced else None,
            sentences.headline(label, outlook, year.baseline, year.baseline_name),
            said.unplanned(year.approved, plant),
            sentences.assumed(plant),
        )
        st.caption(escape(notes))
        if plant != year.approved.plant and plant.months == year.approved.plant.months:
            _figures(year, outlook)
    _steps(year)


def _figures(year: Year, outlook: Plan) -> None:
    """Each against the approved plan, which is for the same months."""
    plant, approved, over = year.plant, year.approved, len(year.plant.actual)
    figures = []
    if over:
        ahead, stock = year.miss(approved).output, -outlook.backlog[over - 1]
        more = stock + approved.backlog[over - 1]
        figures.append((tr("Output so far"), tonnes(plant.actual.sum()), said.signed(ahead), 0))
        if round(stock) < 0:
            figures.append((tr("Owed now"), tonnes(-stock), said.signed(-more), -round(more)))
        else:
            figures.append((tr("Stock now"), tonnes(stock), said.signed(more), 0))
    co2 = round(year.co2(outlook)) - round(approved.co2)
    cost = round(outlook.cost) - round(approved.cost)
    figures += [
        (tr("Outlook for CO2"), tonnes(year.co2(outlook)), said.signed(co2), co2),
        (
            tr("Outlook for cost") if plant.has_costs else tr("Outlook for penalties"),
            money(round(outlook.cost), plant.currency),
            money(cost, plant.currency, signed=True),
            cost,
        ),
    ]
    with st.grid(4, min_column_width=150, gap=("small", "xsmall")):
        for label, value, change, worse in figures:
            st.metric(
                label,
                escape(value),
                escape(change),
                "red" if worse > 0 else "green" if worse < 0 else "gray",
                delta_arrow="off",
                delta_description=tr("against plan"),
            )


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
        st.caption(escape(note))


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
