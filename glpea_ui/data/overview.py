"""The Data page's first screen: the plant in a sentence and a chart, and what is wrong with it."""

import numpy as np
import streamlit as st

from glpea_core.messages import message, plural
from glpea_core.model.checks import LARGEST
from glpea_core.model.formatting import listed, paragraph, tonnes
from glpea_core.model.violations import cautions, shortfall_by_month
from glpea_io import sentences
from glpea_io.i18n import tr
from glpea_io.sentences import phrases
from glpea_ui.data import estimate, plant_editor
from glpea_ui.data.charts import demand_and_capacity
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import feasibility
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import bullets, show_problems
from glpea_ui.shared.workspace import Workspace

PURPOSE = paragraph(
    message(
        "GLPEA Planner works out **how much each furnace should make each month**, to meet a "
        "silicon smelter's orders with the least CO2 and cost."
    ),
    message(
        "Set up your plant here, then go to **Choose plan**. Optimize and Compare only show how "
        "the search works."
    ),
)
_CAUTIONS = 5
_RULES = {"stops": message("stops"), "stock": message("stock"), "power": message("power")}
_WARNING = ":material/warning:"


def summary(work: Workspace) -> str:
    draft, past = work["plant"], len(work["plant"]["actual"])
    if past == len(draft["demand"]):
        return paragraph(_size(work), message("All its months are over."))
    demand = np.nan_to_num(drafts.array(draft, "demand")).clip(0, LARGEST)[past:]
    most = drafts.most_output(draft)[past:]
    said = [_size(work), _orders(draft, demand.sum(), most.sum())]
    if work.plant and (above := np.flatnonzero(demand > most + 1e-6)).size:
        months = phrases.months(work.plant, past + above)
        said.append(message("It is above capacity in {months}.", months=months))
    return paragraph(*said)


def _size(work: Workspace) -> str:
    draft = work["plant"]
    first, *later = drafts.labels(draft)
    facts = {
        "plant": work.source,
        "furnaces": plural("{count:,} furnace", "{count:,} furnaces", len(draft["names"])),
        "months": message("{first} to {last}", first=first, last=later[-1]) if later else first,
    }
    if rules := [name for group, name in _RULES.items() if plant_editor.uses(draft, group)]:
        facts["rules"] = listed(rules)
        return message("**{plant}**: {furnaces}, {months}, with {rules}.", **facts)
    return message("**{plant}**: {furnaces}, {months}.", **facts)


def _orders(draft: Draft, demand: float, most: float) -> str:
    amount = tonnes(demand)
    if most:
        share = demand / most
        amount = message(
            "{amount}, or {share:.0%} of available capacity", amount=amount, share=share
        )
    if not draft["actual"]:
        return message("Demand is {amount}.", amount=amount)
    last = drafts.labels(draft)[len(draft["actual"]) - 1]
    return message("{month} is over. After it, demand is {amount}.", month=last, amount=amount)


def chart(work: Workspace) -> None:
    draft, plant = work["plant"], work.plant
    unserved = shortfall_by_month(plant) if plant else np.zeros(len(draft["demand"]))
    figure = demand_and_capacity(draft, unserved)
    show("demand", message("Demand and capacity by month"), figure, 300)


def troubles(work: Workspace) -> None:
    """Conflicts that leave no plan, or else a shortfall; and what may not be meant."""
    if missing := feasibility.missing_factors(work["plant"]):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[{_WARNING}] {markdown(missing)}", width="stretch")
            estimate.button("estimate.missing", type="primary")
    if problems := [problem for problem in work.problems if problem != missing]:
        show_problems(tr("The plant cannot be planned yet. Your edits are kept."), problems)
    if (plant := work.plant) and (short := sentences.shortfall(plant)):
        st.warning(f"{markdown(short)}\n{bullets(work.strict_problems)}", icon=_WARNING)
    if plant and (found := cautions(plant)):
        if len(found) > _CAUTIONS:
            found[_CAUTIONS:] = [message("And {count:,} more.", count=len(found) - _CAUTIONS)]
        st.warning(escape(found[0]) if len(found) == 1 else bullets(found), icon=_WARNING)
