"""The Data page's first screen: the plant in a sentence and a chart, and what is wrong with it."""

import numpy as np
import streamlit as st

from glpea_core.forecasting.record import listing
from glpea_core.model.checks import LARGEST
from glpea_core.model.formatting import listed, tonnes
from glpea_core.model.violations import cautions, shortfall_by_month
from glpea_io import sentences
from glpea_io.readers.diagnostics import count
from glpea_ui.data import plant_editor
from glpea_ui.data.charts import demand_and_capacity
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bullets, show_problems
from glpea_ui.shared.workspace import Workspace

_CAUTIONS = 5


def summary(work: Workspace) -> str:
    draft = work["plant"]
    months, past = drafts.labels(draft), len(draft["actual"])
    span = months[0] + f" to {months[-1]}" * (len(months) > 1)
    rules = [group for group in ("stops", "stock", "power") if plant_editor.uses(draft, group)]
    words = f"**{escape(work.source)}**: {count(len(draft['names']), 'furnace')}, {span}"
    words += f", with {listed(rules)}. " if rules else ". "
    if past == len(months):
        return words + "All its months are over."

    demand = np.nan_to_num(drafts.array(draft, "demand")).clip(0, LARGEST)[past:]
    most = drafts.most_output(draft)[past:]
    words += f"{months[past - 1]} is over. After it, demand" if past else "Demand"
    words += f" is {tonnes(demand.sum())}"
    words += f", or {demand.sum() / most.sum():.0%} of capacity." if most.sum() else "."
    if work.plant and (above := [months[past + i] for i in np.flatnonzero(demand > most + 1e-6)]):
        words += f" It is above capacity in {listing(above)}."
    return words


def chart(work: Workspace) -> None:
    draft, plant = work["plant"], work.plant
    unserved = shortfall_by_month(plant) if plant else np.zeros(len(draft["demand"]))
    show("demand", "Demand and capacity by month", demand_and_capacity(draft, unserved), 310)


def troubles(work: Workspace) -> None:
    """Conflicts that leave no plan, or else a shortfall and what may not be meant."""
    if (plant := work.plant) is None:
        show_problems("The plant cannot be planned yet. Your edits are kept.", work.problems)
        return
    if short := sentences.shortfall(plant):
        words = short.marked(escape).replace("This plan makes", "Every plan makes")
        st.warning(f"{words}\n{bullets(work.strict_problems)}", icon=":material/warning:")
    if found := cautions(plant):
        more = [f"And {len(found) - _CAUTIONS:,} more."] * (len(found) > _CAUTIONS)
        text = escape(found[0]) if len(found) == 1 else bullets([*found[:_CAUTIONS], *more])
        st.warning(text, icon=":material/warning:")
