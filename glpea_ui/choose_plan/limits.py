"""The limits that a manager types, and the nearest ones where no plan keeps them."""

import math
import re

import streamlit as st

from glpea_core import InputError, Plant
from glpea_core.errors import LimitError
from glpea_core.model.formatting import exactly, listed
from glpea_ui.shared import number_input
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, bound, show_outcome, show_problems
from glpea_ui.shared.workspace import Workspace

_MULTIPLES = {"": 1, "k": 1e3, "m": 1e6, "万": 1e4, "亿": 1e8}


def _kinds(plant: Plant) -> dict[str, tuple[str, str]]:
    """The limits that this plant can have, each with its name and unit."""
    return {
        **({"max_cost": ("Cost", plant.currency)} if plant.has_costs else {}),
        "max_penalty": ("Penalty", plant.currency),
        "max_spread": ("Load spread", "t"),
        "max_co2": ("CO2", "t"),
    }


def amount(text: str, unit: str) -> float | None:
    """A figure as the page shows it, like "414,727 t" or "184.5 M CNY". None if left empty."""
    if not (figure := text.strip()):
        return None
    figure = figure.casefold().removesuffix(unit.casefold()).rstrip()
    digits, multiple = re.split(f"(?=[{''.join(_MULTIPLES)}]?$)", figure)[:2]
    number = number_input.read(digits, []).number
    if number is None or not 0 <= number * _MULTIPLES[multiple] < math.inf:
        raise InputError(f'"{text[:40]}" is not an amount. Type it like 1,500 or 1.2 M.')
    return float(f"{number * _MULTIPLES[multiple]:.15g}")


def controls(work: Workspace, plant: Plant) -> dict[str, float]:
    """The limits given, by their names in `choose`."""
    with st.grid(2, min_column_width=120, gap="xsmall"):
        limits = {name: _field(work, name, *kind) for name, kind in _kinds(plant).items()}
    show_outcome("limits")
    st.caption("Type the most that you accept, like 1,500 or 1.2 M. You get the least CO2.")
    return {name: most for name, most in limits.items() if most is not None}


def _field(work: Workspace, name: str, title: str, unit: str) -> float | None:
    key = f"choose.{name}"
    saved = work.setting(key, None)
    most = float(saved) if isinstance(saved, int | float) and 0 <= saved < math.inf else None

    def take(text: str) -> list[str]:
        work.set(**{key: amount(text, unit)})
        return []

    def save(text: str) -> None:
        attempt("limits", "The limit has not changed.", lambda: take(text))

    label = f"{title} ({escape(unit)})" if unit else title
    bound(st.text_input, label, key, "" if most is None else exactly(most), save, placeholder="Any")
    return most


def told(plant: Plant, limits: dict[str, float]) -> str:
    """Like "Penalty at most 0 and CO2 at most 530,000 t"."""
    return listed(
        [
            f"{title} at most {exactly(limits[name])} {unit}".rstrip()
            for name, (title, unit) in _kinds(plant).items()
            if name in limits
        ]
    )


def offer_the_nearest(work: Workspace, plant: Plant, error: LimitError) -> None:
    show_problems("No plan fits these limits.", error.problems)
    # Each sentence offers a remedy of its own, unless one more says that all are needed.
    remedies = [{name: most} for name, most in error.nearest.items()]
    with st.container(horizontal=True):
        for remedy in [error.nearest] if len(error.problems) > len(remedies) else remedies:
            settings = {f"choose.{name}": float(most) for name, most in remedy.items()}
            st.button(f"Use: {escape(told(plant, remedy))}", on_click=work.set, kwargs=settings)
