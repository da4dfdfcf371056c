"""The chosen plan's files. What else they need is solved when one is asked for."""

import time
from typing import Any

from glpea_core import Plan
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.explain import Why
from glpea_core.messages import message
from glpea_io.writers.board import board_report
from glpea_io.writers.plans import plan_workbook
from glpea_ui.background import solves
from glpea_ui.choose_plan import tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.saved_work.source import title
from glpea_ui.shared import forecast_errors, solver_jobs
from glpea_ui.shared.widgets import download
from glpea_ui.track_plan import approving

PATIENCE = 150
"""Seconds that a file waits for what it lacks. Streamlit gives a download up after 180."""
_TOO_SLOW: dict[str, str] = {
    message("Left out"): message(
        "The reasons, which took too long. The file of glpea optimize always has them."
    )
}


def _about(chosen: Chosen) -> dict[str, Any]:
    about: dict[str, Any] = {"Plant": title(chosen.work.source), "Plan": chosen.name}
    settings = dict(chosen.settings)
    solver = message("the solver") if chosen.exact else None
    if found_by := settings.pop("Found by", solver):
        about[message("Found by")] = found_by
    return about | settings


def buttons(chosen: Chosen) -> None:
    work, plan, plant = chosen.work, chosen.plan, chosen.plan.plant
    about, fetch, recorded = _about(chosen), solver_jobs.fetcher(), work["doubt"]
    against: dict[str, Any] = {
        "usual": chosen.baseline,
        "baseline_name": chosen.baseline_name,
        "approval": approving.approval_of(work, plan, chosen.baseline),
    }

    def why(deadline: float) -> Why | None:
        found = chosen.exact and fetch(solves.call(tasks.reasons, plan), deadline)
        return found.why if found else None

    def workbook() -> bytes:
        reasons = why(time.monotonic() + PATIENCE)
        note = _TOO_SLOW if chosen.exact and not reasons else {}
        return plan_workbook(plan, about | note, why=reasons, **against)

    def report() -> bytes:
        deadline = time.monotonic() + PATIENCE
        reasons, best = why(deadline), fetch(solves.best_call(plant), deadline)
        curves = best and fetch(tasks.curves_call(best.front), deadline)
        presets = fetch(tasks.presets_call(plant), deadline) or {}
        marks: dict[str, Plan] = {PRESETS[name]: each for name, each in presets.items()}
        backtest = forecast_errors.backtest_call(recorded, plan, chosen.baseline)
        past = (backtest and fetch(backtest, deadline)) or ()
        return board_report(plan, about, curves or [], reasons, marks, past_savings=past, **against)

    text = message("A workbook with the wall sheet, and the inputs that made the plan.")
    download(message("Download the plan"), "plan.xlsx", workbook, help=text, key="workbook")
    text = message("One page, with the trade-off chart. It opens in a browser, and prints there.")
    download(message("Board report"), "board-report.html", report, help=text, key="report")
    approving.button(
        work, plan, chosen.baseline, chosen.name, chosen.baseline_name, width="content"
    )
