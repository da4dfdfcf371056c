"""The ways to choose a plan: a preset, limits, a carbon price, or a click."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from glpea_core import Front, InputError, Plan, Plant
from glpea_core.exact.choose import PRESETS
from glpea_ui.optimize import sliders
from glpea_ui.optimize.live_run import finished_front
from glpea_ui.shared import cached
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, exact_layer, flat, shaded
from glpea_ui.shared.charts.style import BLUE, GREY, RED
from glpea_ui.shared.text import escape, number
from glpea_ui.shared.widgets import kept, show_problems, view_control
from glpea_ui.shared.workspace import Workspace

MODE = "choose.mode"
PRESET, LIMITS, PRICE, PICK = MODES = ("Preset", "Limits", "Price", "Chart")
_LIMITS = {"max_penalty": "Penalty", "max_spread": "Load spread (t)", "max_co2": "CO2 (t)"}


@dataclass(frozen=True)
class Chosen:
    work: Workspace
    plan: Plan
    """Before rounding."""
    label: str
    optimal: bool = True
    settings: dict[str, Any] | None = None
    """Of the search that found it."""
    pinned: list[list[float]] | None = None
    """Its whole tonnes, if it comes from the shortlist."""

    @property
    def whole(self) -> Plan:
        """In whole tonnes: the plan that the page shows and hands over."""
        if self.pinned:
            return cached.plan(self.plan.plant, self.pinned)
        return (cached.whole_optimum if self.optimal else cached.whole_tonnes)(self.plan)

    def saved(self) -> dict[str, Any]:
        return {
            "plant": self.plan.plant.fingerprint,
            "tonnes": self.plan.tonnes.tolist(),
            "label": self.label,
            "optimal": self.optimal,
            "settings": self.settings,
            "pinned": self.pinned,
        }

    def take(self) -> None:
        """Make this the chosen plan."""
        self.work.update(pick=self.saved(), settings=self.work["settings"] | {MODE: PICK})


def restored(work: Workspace, plant: Plant, saved: dict[str, Any]) -> Chosen:
    details = (saved[name] for name in ("label", "optimal", "settings", "pinned"))
    return Chosen(work, cached.plan(plant, saved["tonnes"]), *details)


def controls(work: Workspace, plant: Plant, errors: DeltaGenerator) -> Chosen | None:
    """The chosen plan. None, with the reason in `errors`, if no plan fits."""
    mode = kept(
        st.segmented_control,
        "Choose by",
        MODE,
        PRESET,
        options=MODES,
        required=True,
        width="stretch",
    )
    ways = {PRESET: _by_preset, LIMITS: _by_limits, PRICE: _by_price, PICK: _by_click}
    with st.container():
        try:
            return ways[mode](work, plant)
        except InputError as error:
            with errors:
                show_problems("No plan fits these limits.", error.problems)
            return None


def _preset(work: Workspace, plant: Plant) -> Chosen:
    name = work.setting("choose.preset", "balanced")
    return Chosen(work, cached.preset(plant, name), f"The {name.replace('co2', 'CO2')} plan")


def _by_preset(work: Workspace, plant: Plant) -> Chosen:
    kept(
        st.radio,
        "Preset",
        "choose.preset",
        "balanced",
        options=list(PRESETS),
        format_func=PRESETS.get,
        label_visibility="collapsed",
    )
    return _preset(work, plant)


def _by_limits(work: Workspace, plant: Plant) -> Chosen:
    limits = {}
    for column, (name, label) in zip(st.columns(3, gap="xsmall"), _LIMITS.items(), strict=True):
        with column:
            options = {"value": None, "min_value": 0, "placeholder": "Any"}
            limits[name] = kept(st.number_input, label, f"choose.{name}", None, **options)
    st.caption("The most that you accept of each. You get the least CO2 within them.")
    given = [f"{_LIMITS[n]} at most {number(x)}" for n, x in limits.items() if x is not None]
    about = {"Limits": "; ".join(given) or "none"}
    return Chosen(
        work,
        cached.within_limits(plant, **limits),
        "The cleanest plan within your limits",
        settings=about,
    )


def _by_price(work: Workspace, plant: Plant) -> Chosen:
    price = kept(
        st.number_input,
        "Carbon price, per tonne of CO2",
        "choose.price",
        80.0,
        min_value=0.0,
        max_value=1e9,
        step=10.0,
        help="In the money of your penalties.",
    )
    st.caption("You get the least sum of carbon cost and penalty. Load spread does not count.")
    label = f"The cheapest plan at a carbon price of {price:,.10g}"
    return Chosen(work, cached.within_limits(plant, carbon_price=price), label)


def _by_click(work: Workspace, plant: Plant) -> Chosen:
    pick = work["pick"]
    if pick and pick["plant"] == plant.fingerprint:
        st.caption("Click another dot in the chart to choose that plan.")
        return restored(work, plant, pick)
    chosen = _preset(work, plant)
    if pick:
        st.warning(
            f"The plant has changed since you picked a plan. {escape(chosen.label)} is shown."
        )
    st.caption("Click a dot in the chart to choose that plan.")
    return chosen


def _tag(front: Front) -> str:
    """Ties a click to the front that was on the screen, so its row cannot mean another plan."""
    return f"{front.plant.fingerprint} {hash(front.objectives.tobytes())}"


def chart(work: Workspace, plant: Plant, chosen: Chosen | None) -> None:
    place = st.container()
    view = view_control("choose.view")
    exact, searched = cached.exact_front(plant), finished_front(plant, sliders.saved(work))
    best = exact_layer(plant)._replace(marker={"size": 8, "opacity": 0.85}, pick=_tag(exact))
    layers = [shaded(best, view, plant)]
    if searched:
        layers.append(
            Layer(
                "GLPEA",
                searched.figures,
                {"color": BLUE, "size": 6, "symbol": "diamond-open"},
                _tag(searched),
            )
        )
    usual = {"color": GREY, "size": 14, "symbol": "x", "line": {"color": "white", "width": 1}}
    layers.append(
        Layer("Business as usual", np.array([cached.business_as_usual(plant).figures]), usual)
    )
    if chosen:
        star = {
            "color": RED,
            "size": 20,
            "symbol": "star",
            "line": {"color": "white", "width": 1.5},
        }
        layers.append(Layer("Your choice", np.array([chosen.whole.figures]), star))

    def clicked(pick: str, row: int) -> None:
        if pick == _tag(exact):
            Chosen(work, exact[row], "The plan that you picked").take()
        elif searched and pick == _tag(searched):
            Chosen(
                work,
                searched[row],
                "The GLPEA plan that you picked",
                False,
                dict(searched.settings),
            ).take()

    with place:
        show(
            "choice",
            "The trade-offs. Click a plan to choose it.",
            flat(layers, view, plant),
            320,
            clicked,
        )
