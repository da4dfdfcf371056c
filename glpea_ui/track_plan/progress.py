"""Plan against actual."""

import streamlit as st

from glpea_core import Plan
from glpea_core.messages import message
from glpea_core.model.formatting import money
from glpea_io import tracking_sentences as said
from glpea_io.i18n import tr
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map_height
from glpea_ui.shared.text import bold, escape, markdown, tonnes
from glpea_ui.track_plan import charts, versions
from glpea_ui.track_plan.year import TrackedYear, opened

HEIGHT = 280


def tab(year: TrackedYear) -> None:
    plant, outlook = year.plant, year.outlook
    if not outlook or not (approved := _compared_with(year)):
        return
    if plant != approved.plant and plant.months == approved.plant.months:
        _figures(year, approved, outlook)
    with st.grid(2, min_column_width=380, gap="medium"):
        label = message("Output by month, against the approved plan")
        show("track-output", label, charts.output(approved, outlook), HEIGHT)
        label = message("Stock by month, against the approved plan")
        show("track-stock", label, charts.stock(approved, outlook), HEIGHT)
    calendar("track-cells", approved, outlook)
    miss = year.miss(approved)
    if sentence := said.co2_miss(miss):
        st.markdown(markdown(sentence))
        with st.grid(2, min_column_width=380, gap="medium"):
            label = message("CO2 by month, against the approved plan")
            show("track-co2", label, charts.co2(approved, outlook, year.measured_factors), HEIGHT)
            label = message("The causes of the miss in CO2")
            show("track-split", label, charts.split(said.rounded_split(miss)), HEIGHT)


def _compared_with(year: TrackedYear) -> Plan | None:
    """The latest version's plan, or an earlier one's if the user asks."""
    if len(year.work["approvals"]) < 2:
        return year.approved
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(tr("Compare with"), width="content")
        saved = versions.selector(year.work, message("Compare with"), "against")
        if saved["version"] == year.approval.version:
            return year.approved
        if not (earlier := opened(saved)):
            return None
        if sentence := said.progress(earlier.plan, year.plant, year.miss(earlier.plan)):
            st.markdown(markdown(sentence))
        return earlier.plan


def _figures(year: TrackedYear, approved: Plan, outlook: Plan) -> None:
    """Each against the approved plan, which is for the same months."""
    plant, over = year.plant, len(year.plant.actual)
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


def calendar(key: str, approved: Plan, plan: Plan) -> None:
    label = message("Output by furnace and month, against the approved plan")
    with st.container(gap="xxsmall"):
        st.markdown(bold(message("Output by furnace and month (t)")))
        show(key, label, charts.cells(approved, plan), heat_map_height(len(plan.plant.names)) + 20)
