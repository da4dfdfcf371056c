"""Emission factors from power use, a grid factor and process emissions."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import streamlit as st

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.emission_factors import (
    GRID_FACTOR,
    PROCESS,
    estimate_factors,
    process_emissions,
)
from glpea_core.model.formatting import exactly
from glpea_core.model.new_plant import POWER_USE
from glpea_io.i18n import tr, translate
from glpea_ui.data import dialogs, pasted
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.widgets import cells
from glpea_ui.shared.workspace import Workspace

NAME = "estimate"
TITLE = message("Estimate the factors")
_USE = message("Power use (MWh per tonne)")
_GRID = message("Grid factor (t CO2 per MWh)")
_PROCESS = message("Process emissions (t CO2 per tonne)")
_MATERIALS = {
    "coal": message("Coal"),
    "coke": message("Coke"),
    "petroleum_coke": message("Petroleum coke"),
    "prebaked_electrodes": message("Prebaked electrodes"),
    "electrode_paste": message("Electrode paste"),
}
_DEFAULTS = {"estimate.grid": str(GRID_FACTOR), "estimate.process": str(PROCESS)}
"""Settings: what the last estimate was made from, as text."""


def button(key: str | None = None, **options: Any) -> None:
    """The page must also draw the `dialog`."""
    text = tr("From power use, the grid's emission factor and process emissions.")
    dialogs.button(NAME, TITLE, key, icon=":material/calculate:", help=text, **options)


def dialog(work: Workspace) -> None:
    dialogs.draw(NAME, TITLE, lambda: _form(work), width="medium")


def little_to_choose(draft: Draft) -> str | None:
    """The sentence for factors that are the same in every month, as with one grid factor."""
    factors = drafts.array(draft, "factors")
    if len(factors) < 2 or (factors != factors[0]).any():
        return None
    if (factors == factors[0, 0]).all():
        return message(
            "Every month and furnace has the same factor, so **all plans emit the same CO2**. "
            "With a grid factor for each month, or each furnace's own power use, there is CO2 "
            "to save."
        )
    return message(
        "Every month has the same factors, so **little is left to choose in CO2**: only which "
        "furnaces run. With a grid factor for each month, it also matters when they run."
    )


def repeated(work: Workspace, draft: Draft) -> Array:
    """The last estimate, or the default one, with this draft's power use."""
    return _estimated(draft, draft["power_use"], _last(work))


def _last(work: Workspace) -> dict[str, str]:
    return {name: str(work.setting(name, default)) for name, default in _DEFAULTS.items()}


def _estimated(draft: Draft, use: Any, typed: Mapping[str, str]) -> Array:
    grid = pasted.one_or_each(typed["estimate.grid"], _GRID, len(draft["demand"]))
    process = pasted.one_or_each(typed["estimate.process"], _PROCESS, len(draft["names"]))
    return estimate_factors(use, grid, process).round(3)


def _as_text(figures: Iterable[float]) -> str:
    texts = [exactly(figure) for figure in figures]
    return texts[0] if len(set(texts)) == 1 else "; ".join(texts)


def _form(work: Workspace) -> None:
    draft, last = work["plant"], _last(work)
    missing = np.isnan(drafts.array(draft, "factors"))
    with st.form(NAME, border=False):
        st.markdown(tr("Factor = process emissions + grid factor × power use"))
        use = _box(
            _USE,
            _as_text(figure or POWER_USE for figure in draft["power_use"]),
            "estimate.use",
            tr("One figure, or one for each furnace. 12 to 13.5 is usual."),
        )
        grid = _box(
            _GRID,
            last["estimate.grid"],
            "estimate.grid",
            tr(
                "One figure, or paste one for each month. China's average is 0.5306 and Yunnan's "
                "is 0.1073. Your supplier's figure is better."
            ),
        )
        process = _box(
            _PROCESS,
            last["estimate.process"],
            "estimate.process",
            tr("From reductants and electrodes. 5.0 is the IPCC's default for silicon metal."),
        )
        with st.expander(tr("Or work them out from your materials"), key="estimate.materials"):
            st.caption(tr("Tonnes for each tonne of silicon. Charcoal and wood chips count as 0."))
            materials = {
                name: column.text_input(translate(label), key=f"estimate.{name}")
                for (name, label), column in zip(
                    _MATERIALS.items(), st.columns(5, vertical_alignment="bottom"), strict=True
                )
            }
        some = missing.any() and not missing.all()
        label = tr("Fill in the missing factors") if some else tr("Use these factors")
        sent = st.form_submit_button(label, key="estimate.use_them", type="primary")
    if sent:
        typed = {"estimate.grid": grid, "estimate.process": process}
        dialogs.submit(message("Nothing has changed."), lambda: _use(work, use, typed, materials))


def _box(label: str, value: str, key: str, hint: str) -> str:
    box, words = st.columns(2, vertical_alignment="bottom")
    words.caption(hint)
    return box.text_input(translate(label), value, key=key)


def _use(
    work: Workspace, power: str, typed: dict[str, str], materials: Mapping[str, str]
) -> list[str]:
    draft, furnaces = work["plant"], len(work["plant"]["names"])
    amounts = {
        name: pasted.one_or_each(text, _MATERIALS[name], furnaces)
        for name, text in materials.items()
        if text.strip()
    }
    if amounts:
        typed = typed | {"estimate.process": _as_text(np.round(process_emissions(**amounts), 4))}
    use = pasted.one_or_each(power, _USE, furnaces)
    estimated, factors = _estimated(draft, use, typed), drafts.array(draft, "factors")
    filled = np.isnan(factors) if np.isnan(factors).any() else np.ones(factors.shape, bool)
    changes = {"factors": cells(np.where(filled, estimated, factors))}
    if any(draft["power_use"]):  # Else the plant does without power, and stays so.
        changes["power_use"] = use
    new = drafts.marked_factors(drafts.edited(draft, changes), filled)
    if not work.replace(message("estimating the factors"), plant=new, doubt=None):
        return []
    work.set(**typed)
    note = message(
        "The estimated factors average {mean:.2f} t CO2 per tonne. They are marked as assumed.",
        mean=float(estimated[filled].mean()),
    )
    return [note, *filter(None, [little_to_choose(new)])]
