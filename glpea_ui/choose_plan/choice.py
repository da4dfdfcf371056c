"""The ways to choose a plan: a preset, limits, a carbon price, or a click."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from glpea_core import Plan, Plant, business_as_usual, whole_tonnes
from glpea_core.errors import LimitError
from glpea_core.exact.choose import PRESETS, presets
from glpea_core.model.words import exactly, listed
from glpea_ui.background import solves
from glpea_ui.choose_plan import picks, tasks
from glpea_ui.choose_plan.picks import CHART, LIMITS, MODE, MODES, PRESET, PRICE, Chosen
from glpea_ui.shared import solved
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound, kept, show_problems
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


def usual(plant: Plant) -> Plan | None:
    return solved.result("usual", "Working out business as usual", business_as_usual, plant)


def granted(work: Workspace, plant: Plant, wish: Wish, usual: Plan) -> Chosen | None:
    """Wait for the plan. None if the user stops that, or with the reason if no plan fits."""
    plan = wish.find()
    if isinstance(plan, LimitError):
        _offer_the_nearest(work, plant, plan)
        return None
    return plan and Chosen(work, plan, usual, wish.label, wish.exact, wish.settings)


def _solve(function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    solved.start("chosen", solves.call(function, *arguments))
    return lambda: solved.result("chosen", SOLVING, function, *arguments)


def _preset_name(work: Workspace, plant: Plant) -> str:
    name = work.setting("choose.preset", None)
    return name if name in presets(plant) else "balanced"


def _preset(work: Workspace, plant: Plant) -> Wish:
    name = _preset_name(work, plant)
    label = f"The {name.replace('co2', 'CO2')} plan"
    if plan := (solved.so_far("presets", tasks.presets_call(plant)) or {}).get(name):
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


def _limits(plant: Plant) -> dict[str, tuple[str, str]]:
    """The limits that this plant can have, each with its name and unit."""
    return {
        **({"max_cost": ("Cost", plant.currency)} if plant.has_costs else {}),
        "max_penalty": ("Penalty", plant.currency),
        "max_spread": ("Load spread", "t"),
        "max_co2": ("CO2", "t"),
    }


def _by_limits(work: Workspace, plant: Plant) -> Wish:
    limits, told = [], []
    with st.grid(2, min_column_width=120, gap="xsmall"):
        for name, (title, unit) in _limits(plant).items():
            options = {"value": None, "min_value": 0.0, "step": 1.0, "format": "%.12g"}
            label = f"{title} ({escape(unit)})" if unit else title
            most = kept(
                st.number_input, label, f"choose.{name}", None, placeholder="Any", **options
            )
            if most is not None:
                limits.append((name, float(most)))
                told.append(_told(title, unit, most))
    st.caption(f"You get the least CO2. {escape('; '.join(told) or 'Type the most you accept')}.")
    return Wish(
        "The cleanest plan within your limits",
        _solve(tasks.by_options, plant, *limits),
        settings={"Limits": "; ".join(told) or "none"},
    )


def _offer_the_nearest(work: Workspace, plant: Plant, error: LimitError) -> None:
    show_problems("No plan fits these limits.", error.problems)
    # Each sentence offers a remedy of its own, unless one more says that all are needed.
    remedies = [{name: most} for name, most in error.nearest.items()]
    limits = _limits(plant)
    with st.container(horizontal=True):
        for remedy in [error.nearest] if len(error.problems) > len(remedies) else remedies:
            told = listed([_told(*limits[name], most) for name, most in remedy.items()])
            settings = {f"choose.{name}": float(most) for name, most in remedy.items()}
            st.button(f"Use: {escape(told)}", on_click=work.set, kwargs=settings)


def _told(title: str, unit: str, most: float) -> str:
    return f"{title} at most {exactly(most)} {unit}".rstrip()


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
