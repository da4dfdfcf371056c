"""The two example plants, and the switch between them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import streamlit as st

from glpea_core.messages import message
from glpea_io.i18n import tr, translate
from glpea_io.readers.workbook import read_plant_fields
from glpea_ui.paths import DATA
from glpea_ui.saved_work import source
from glpea_ui.saved_work.parts import blank, with_plant
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.widgets import bound
from glpea_ui.shared.workspace import Workspace


class Example(NamedTuple):
    source: source.Origin
    file: Path
    name: str
    about: str


EXAMPLES = {
    "paper": Example(
        source.PAPER,
        DATA / "example.xlsx",
        message("Simple plant"),
        message("Orders and CO2 only. Synthetic, with published emission factors."),
    ),
    "smelter": Example(
        source.SMELTER,
        DATA / "smelter.xlsx",
        message("Full smelter"),
        message("With stops, stock and power. Synthetic, with power prices like Yunnan's."),
    ),
}
_EXAMPLE = message("Example")
_BY_CHANCE = 0.25
"""The share of a plant's distinct factors that may equal one of the examples' by chance."""


def shown(work: Workspace) -> str | None:
    """The example that the plant came from, edited or not. None for a user's own plant."""
    return next((key for key, each in EXAMPLES.items() if each.source == work["source"]), None)


@cache
def _draft(key: str) -> Draft:
    return read_plant_fields(EXAMPLES[key].file)


def load(work: Workspace, key: str) -> None:
    step = message("opening an example")
    work.replace(step, **with_plant(_draft(key), EXAMPLES[key].source))


def switch(work: Workspace, label: str = _EXAMPLE) -> None:
    """Undo brings back the plant that was there."""
    bound(
        st.segmented_control,
        label,
        "example",
        shown(work),
        lambda key: load(work, key) if key else None,
        options=list(EXAMPLES),
        format_func=lambda key: translate(EXAMPLES[key].name),
        required=shown(work) is not None,
        help=tr(
            "The simple plant has orders and CO2 only. The full smelter adds stops, stock and "
            "power. Undo brings back the plant that you had."
        ),
    )


def has_their_furnaces(draft: Draft) -> bool:
    """Both examples have the same furnaces, and the same factors."""
    return all(draft[field] == blank()["plant"][field] for field in ("names", "capacity"))


def with_leftovers_marked(draft: Draft) -> Draft:
    """On other furnaces than theirs, the examples' factors are only assumed."""
    if has_their_furnaces(draft):
        return draft
    factors = drafts.array(draft, "factors")
    theirs = np.isin(factors, blank()["plant"]["factors"])
    if len(set(factors[theirs])) < max(_BY_CHANCE * len(set(factors.ravel())), 3):
        return draft
    return drafts.marked_factors(draft, theirs)
