"""The ways to choose a plan: a preset, a question with limits, or a click."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from glpea_core import Plan, Plant, whole_tonnes
from glpea_core.errors import LimitError
from glpea_core.exact.choose import PRESETS, presets
from glpea_core.messages import message
from glpea_io.i18n import from_json
from glpea_ui.background import solves
from glpea_ui.choose_plan import baseline, picks, question, tasks
from glpea_ui.choose_plan.baseline import Baseline
from glpea_ui.choose_plan.picks import CHART, LIMITS, MODE, PRESET, PRICE, Chosen
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound
from glpea_ui.shared.workspace import Workspace

ABOUT_THE_CHOICE = "trade", "why", "improved", "limit costs", "backtest"
"""The slots of the solves that explain a chosen plan."""

# Each preset's plan as the subject of a sentence, and what it minds, in the order that is shown.
_PRESETS = {
    "balanced": (
        message("The balanced plan"),
        message("CO2, cost and an even load count alike, each by how much it can vary."),
    ),
    "lowest-cost": (
        message("The lowest-cost plan"),
        message("Only the cost counts, with the penalty for late delivery."),
    ),
    "lowest-co2": (
        message("The lowest-CO2 plan"),
        message("Only CO2 counts, whatever that costs and however late it is."),
    ),
    "on-time": (
        message("The on-time plan"),
        message("The least lateness, and then the least CO2. Under Limits it can be cheaper."),
    ),
    "even-load": (
        message("The even-load plan"),
        message("The most even load, then the least lateness, and then the least CO2."),
    ),
}


def current(work: Workspace, plant: Plant) -> Chosen | None:
    """The chosen plan, for another page. None if the user stops the solve, or if no plan fits."""
    _, chosen = solved(work, plant)
    return chosen if isinstance(chosen, Chosen) else None


def _way(work: Workspace, plant: Plant) -> str:
    """A preset's name, `LIMITS` or `CHART`."""
    mode, name = work.setting(MODE, PRESET), work.setting("choose.preset", None)
    if mode in (LIMITS, PRICE):
        return LIMITS
    if mode == CHART and picks.is_for(work["pick"], plant):
        return CHART
    if name in list(presets(plant)):
        return name
    return "lowest-cost" if plant.has_costs and not has_co2_to_save(plant) else "balanced"


def has_co2_to_save(plant: Plant) -> bool:
    """Not where every furnace has the same factor in every month, as a new plant's do."""
    return bool(plant.factors.min() < plant.factors.max())


def take_preset(work: Workspace, name: str) -> None:
    work.set(**{MODE: PRESET, "choose.preset": name})


def controls(work: Workspace, plant: Plant) -> None:
    def take(way: str) -> None:
        if way == LIMITS:
            question.begin(work, plant)
        elif way == CHART:
            work.set(**{MODE: CHART})
        else:
            take_preset(work, way)

    labels = {name: PRESETS[name] for name in _PRESETS if name in presets(plant)}
    labels[LIMITS] = message("Limits")
    if picks.is_for(work["pick"], plant):
        labels[CHART] = message("Your pick")
    way = _way(work, plant)
    with st.container(horizontal=True, vertical_alignment="center", key="ways"):
        bound(
            st.segmented_control,
            message("Choose by"),
            "choose.way",
            way,
            take,
            options=list(labels),
            format_func=labels.get,
            required=True,
            label_visibility="collapsed",
            wrap=True,
        )
        if way in _PRESETS:
            st.caption(escape(_PRESETS[way][1]))
    if way == LIMITS:
        question.controls(work, plant)
    elif way != CHART and work.setting(MODE, None) == CHART and work["pick"]:
        stale = message("The plant has changed since you picked a plan, so a preset is shown.")
        st.warning(escape(stale))


def solved(work: Workspace, plant: Plant) -> tuple[Baseline | None, Chosen | LimitError | None]:
    """Wait for the baseline and the plan. What the user stops is None."""
    way = _way(work, plant)
    if way in _PRESETS and not _known_preset(plant, way):  # It need not wait for the baseline.
        solver_jobs.start("chosen", solves.call(tasks.by_preset, plant, way))
    if not (against := baseline.in_use(work, plant)):
        solver_jobs.cancel("chosen")
        return None, None
    details: dict[str, Any]
    if way == LIMITS:
        asked = replace(question.asked(work, plant), baseline_name=against.name)
        plan = _solve(tasks.by_options, plant, *asked.keywords(plant, against.plan).items())
        details = {"label": question.label(asked, plant), "question": asked}
    elif way == CHART:
        pick = work["pick"]
        plan = _picked(pick, plant)
        details = {"label": from_json(pick["label"]), "settings": picks.settings_of(pick)}
        details["exact"] = pick["optimal"]
    else:
        plan = _known_preset(plant, way) or _solve(tasks.by_preset, plant, way)
        details = {"label": _PRESETS[way][0], "preset": way}
    return against, Chosen(work, plan, against, **details) if isinstance(plan, Plan) else plan


def _known_preset(plant: Plant, name: str) -> Plan | None:
    """The chart has it solved."""
    return (solver_jobs.so_far("presets", tasks.presets_call(plant)) or {}).get(name)


def _picked(pick: picks.Pick, plant: Plant) -> Plan | None:
    plan = picks.plan_of(pick, plant)
    if pick["pinned"]:
        return plan
    if plan.trade_off:
        return _solve(tasks.by_trade_off, plant, json.dumps(pick["trade_off"]))
    return _solve(tasks.improved if pick["optimal"] else whole_tonnes, plan)


def _solve(function: Callable[..., Any], *arguments: Any) -> Any:
    if not solver_jobs.start("chosen", solves.call(function, *arguments)).over:
        solver_jobs.cancel(*ABOUT_THE_CHOICE)  # They explain the last choice, and hold workers.
    return solver_jobs.result("chosen", message("Solving for your choice"), function, *arguments)
