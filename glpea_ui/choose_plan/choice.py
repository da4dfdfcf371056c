"""The ways to choose a plan: a preset, limits, a carbon price, or a click."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from glpea_core import Plan, Plant, business_as_usual, whole_tonnes
from glpea_core.errors import LimitError
from glpea_core.exact.choose import PRESETS, presets
from glpea_core.model.formatting import exactly
from glpea_ui.background import solves
from glpea_ui.choose_plan import limits, picks, tasks
from glpea_ui.choose_plan.picks import CHART, LIMITS, MODE, MODES, PRESET, PRICE, Chosen
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound, kept
from glpea_ui.shared.workspace import Workspace

SOLVING = "Solving for your choice"


class Wish(NamedTuple):
    """What the controls ask for."""

    label: str
    find: Callable[[], Plan | LimitError | None]
    exact: bool = True
    settings: dict[str, Any] | None = None


def controls(work: Workspace, plant: Plant) -> Wish:
    options = {"options": MODES, "required": True, "width": "stretch"}
    mode = kept(st.segmented_control, "Choose by", MODE, PRESET, **options)
    ways = {PRESET: _by_preset, LIMITS: _by_limits, PRICE: _by_price, CHART: _by_click}
    with st.container():
        return ways[mode](work, plant)


def usual(plant: Plant) -> Plan:
    """Nothing can be shown without it, so if the user stops it, the page and its solves end."""
    plan = solver_jobs.result("usual", "Working out business as usual", business_as_usual, plant)
    if plan is None:
        solver_jobs.cancel("chosen")
        st.stop()
    return plan


def granted(work: Workspace, plant: Plant, wish: Wish, usual: Plan) -> Chosen | None:
    """Wait for the plan. None if the user stops that, or with the reason if no plan fits."""
    plan = wish.find()
    if isinstance(plan, LimitError):
        limits.offer_the_nearest(work, plant, plan)
        return None
    return Chosen(work, plan, usual, wish.label, wish.exact, wish.settings) if plan else None


def _solve(function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    if not solver_jobs.start("chosen", solves.call(function, *arguments)).over:
        solver_jobs.cancel(
            "trade", "why", "improved"
        )  # They explain the last choice, and hold workers.
    return lambda: solver_jobs.result("chosen", SOLVING, function, *arguments)


def _preset_name(work: Workspace, plant: Plant) -> str:
    name = work.setting("choose.preset", None)
    return name if name in presets(plant) else "balanced"


def _preset(work: Workspace, plant: Plant) -> Wish:
    name = _preset_name(work, plant)
    label = f"The {name.replace('co2', 'CO2')} plan"
    if plan := (solver_jobs.so_far("presets", tasks.presets_call(plant)) or {}).get(name):
        return Wish(label, lambda: plan)
    return Wish(label, _solve(tasks.by_preset, plant, name))


def take_preset(work: Workspace, name: str) -> None:
    work.set(**{MODE: PRESET, "choose.preset": name})


def _by_preset(work: Workspace, plant: Plant) -> Wish:
    bound(
        st.radio,
        "Preset",
        "choose.preset",
        _preset_name(work, plant),
        lambda name: take_preset(work, name),
        options=list(presets(plant)),
        format_func=PRESETS.get,
        label_visibility="collapsed",
    )
    return _preset(work, plant)


def _by_limits(work: Workspace, plant: Plant) -> Wish:
    given = limits.controls(work, plant)
    return Wish(
        "The cleanest plan within your limits" if given else "The cleanest plan",
        _solve(tasks.by_options, plant, *given.items()),
        settings={"Limits": limits.told(plant, given) or "none"},
    )


def _by_price(work: Workspace, plant: Plant) -> Wish:
    price = kept(
        st.number_input,
        f"Carbon price ({escape(plant.currency or 'money')} per tonne of CO2)",
        "choose.price",
        80.0,
        min_value=0.0,
        max_value=1e9,
        step=10.0,
        help=f"In the same money as the {plant.cost_name}.",
    )
    others = "the other costs" if plant.has_costs else "penalty"
    st.caption(f"You get the least sum of carbon cost and {others}. Load spread does not count.")
    label = f"The cheapest plan at a carbon price of {exactly(price)} {plant.currency}".rstrip()
    return Wish(label, _solve(tasks.by_options, plant, ("carbon_price", price)))


def _by_click(work: Workspace, plant: Plant) -> Wish:
    pick = work["pick"]
    if not pick or pick["plant"] != plant.fingerprint:
        wish = _preset(work, plant)
        if pick:
            st.warning(f"The plant has changed since you picked a plan. {wish.label} is shown.")
        st.caption("Click a dot in the chart to choose that plan.")
        return wish
    st.caption("Click another dot in the chart to choose that plan.")
    if pick["pinned"]:
        find = lambda: picks.pinned_plan(plant, pick)  # noqa: E731
    else:
        rounding = tasks.improved if pick["optimal"] else whole_tonnes
        find = _solve(rounding, Plan(plant, pick["tonnes"]))
    return Wish(pick["label"], find, pick["optimal"], pick["settings"])
