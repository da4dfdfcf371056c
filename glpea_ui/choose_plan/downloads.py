"""The chosen plan's files. What else they need is solved when one is asked for."""

import streamlit as st

from glpea_core import sentences
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.explain import Why
from glpea_core.files.report import count
from glpea_core.files.writers.board import board_report
from glpea_core.files.writers.plans import plan_csv, plan_workbook
from glpea_ui.background import solves
from glpea_ui.choose_plan import tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import solved
from glpea_ui.shared.widgets import download


def buttons(chosen: Chosen) -> None:
    plan, usual, plant = chosen.plan, chosen.usual, chosen.plan.plant
    about = {
        "Plant": chosen.work["source"],
        "Plan": chosen.label,
        "Found by": "the exact solver" if chosen.exact else "GLPEA",
        **(chosen.settings or {}),
    }
    fetch = solved.fetcher()

    def why() -> Why | None:
        return fetch(solves.call(tasks.reasons, plan)).why if chosen.exact else None

    def workbook() -> bytes:
        return plan_workbook(plan, about, why=why(), usual=usual)

    def report() -> bytes:
        curves = fetch(tasks.curves_call(fetch(solves.best_call(plant)).front))
        presets = {PRESETS[name]: each for name, each in fetch(tasks.presets_call(plant)).items()}
        return board_report(plan, about, curves, why(), presets, usual=usual)

    text = "A workbook in whole tonnes, ready to print, with the inputs that made it."
    download("Download the plan", "plan.xlsx", workbook, type="primary", width="stretch", help=text)
    with st.container(horizontal=True, gap="xsmall"):
        text = "One page, with the trade-off chart. It opens in a browser, and prints from there."
        download("Board report", "board-report.html", report, width="stretch", help=text)
        download("CSV", "plan.csv", lambda: plan_csv(plan))
    fixed = {"locked cell": int((plant.locked >= 0).sum()), "past month": len(plant.actual)}
    kept = " and ".join(count(n, noun) for noun, n in fixed.items() if n)
    st.caption(
        f"Every plan keeps **{kept}**. " * bool(kept) + "What is business as usual?",
        help=sentences.usual_meaning(plant),
    )
