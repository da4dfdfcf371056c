"""How a user's own plan compares."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import Plan
from glpea_core.model.checks import Array
from glpea_core.model.violations import violations
from glpea_io import sentences
from glpea_io.readers.diagnostics import count
from glpea_io.readers.plans import read_plan
from glpea_ui.choose_plan import answer, picks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.choose_plan.plan_details import plan_table, plan_upload
from glpea_ui.shared.text import escape, tonnes
from glpea_ui.shared.widgets import bullets, table

SHOWN = 5


def tab(chosen: Chosen) -> None:
    plant = chosen.plan.plant

    def take(name: str, made: Array) -> None:
        st.session_state["my.plan"] = name, made, (plant.months, plant.names)

    def read(*arguments: Any, **options: Any) -> Array:
        st.session_state.pop("my.plan", None)  # Its verdict must not pass for the next file's.
        return read_plan(*arguments, **options)

    upload = plan_upload("plan", read, plant, take)
    text = "Tonnes by month and furnace. A downloaded plan will do."
    upload.uploader("Upload your own plan, to see how it compares", text)
    verdict = st.container()
    upload.outcome()
    if "my.plan" in st.session_state:
        name, made, layout = st.session_state["my.plan"]
        with verdict:
            if layout == (plant.months, plant.names):
                _verdict(chosen, Plan(plant, made), name)
            else:
                st.warning(
                    f"{escape(name)} was read for other months or furnaces. Upload it again."
                )


def _verdict(chosen: Chosen, mine: Plan, name: str) -> None:
    verdict = sentences.against_usual(f"Your plan, {name},", mine, chosen.usual).marked(escape)
    (st.warning if sentences.wrong_total(mine) else st.markdown)(verdict)
    answer.metrics(sentences.key_figures(mine, chosen.usual))
    if broken := violations(mine):
        st.warning(f"It breaks {count(len(broken), 'rule')}.\n{bullets(broken[:SHOWN])}")
        if others := broken[SHOWN:]:
            with st.expander(f"{len(others):,} more"):
                table(pd.DataFrame({"Broken rule": others}))
    if not (best := answer.improved("score", mine)):
        return
    gain = round(mine.co2) - round(best.co2)
    if broken:
        st.markdown("**The nearest plan that keeps the rules**")
    elif gain > 0:
        st.markdown(f"It keeps every rule. **The solver's plan emits {tonnes(gain)} less CO2.**")
    elif np.allclose(mine.figures[1:], best.figures[1:], 0.01, 1):
        st.markdown(
            f"**It keeps every rule, and is as good as the solver's**, which is {best.proof}."
        )
        return
    else:
        st.markdown("It keeps every rule. **The solver's plan does better, at the same CO2.**")
    answer.metrics(sentences.key_figures(best, mine), "yours")
    plan_table(best)
    pick = picks.picked(best, f"The improved {name}", whole=True)
    st.button("Choose this plan", on_click=picks.take, args=(chosen.work, pick))
