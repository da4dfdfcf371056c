"""The chosen plan's files. What else they need is solved when one is asked for."""

import re
import time

import streamlit as st

from glpea_core.exact.choose import PRESETS
from glpea_core.exact.explain import Why
from glpea_io import sentences
from glpea_io.i18n import translate
from glpea_io.readers.diagnostics import count
from glpea_io.writers.board import board_report
from glpea_io.writers.plans import plan_csv, plan_workbook
from glpea_ui.background import solves
from glpea_ui.choose_plan import tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.widgets import download

PATIENCE = 150
"""Seconds that a file waits for what it lacks. Streamlit gives a download up after 180."""
_TOO_SLOW = "the reasons, which took too long. The file of glpea optimize always has them"


def buttons(chosen: Chosen) -> None:
    plan, usual, plant = chosen.plan, chosen.usual, chosen.plan.plant
    about = {
        "Plant": re.sub(
            r"(?i)\.(xls[xmb]?|ods|[ct]sv|txt)$",
            "",
            translate(getattr(chosen.work, "source", None) or chosen.work["source"]),
        ),
        "Plan": chosen.label,
        "Found by": "the solver" if chosen.exact else "GLPEA",
        **(chosen.settings or {}),
    }
    fetch = solver_jobs.fetcher()

    def why(deadline: float) -> Why | None:
        found = chosen.exact and fetch(solves.call(tasks.reasons, plan), deadline)
        return found.why if found else None

    def workbook() -> bytes:
        reasons = why(time.monotonic() + PATIENCE)
        note = {"Left out": _TOO_SLOW} if chosen.exact and not reasons else {}
        return plan_workbook(plan, about | note, why=reasons, usual=usual)

    def report() -> bytes:
        deadline = time.monotonic() + PATIENCE
        reasons, best = why(deadline), fetch(solves.best_call(plant), deadline)
        curves = best and fetch(tasks.curves_call(best.front), deadline)
        presets = fetch(tasks.presets_call(plant), deadline) or {}
        marks = {PRESETS[name]: each for name, each in presets.items()}
        return board_report(plan, about, curves or [], reasons, marks, usual=usual)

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
