"""The two example plants, and the switch between them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from glpea_io.readers.workbook import read_plant_fields
from glpea_ui.paths import DATA
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.widgets import bound
from glpea_ui.shared.workspace import Workspace


class Example(NamedTuple):
    source: str
    file: Path
    about: str


EXAMPLES = {
    "Paper's model": Example(
        "The example plant",
        DATA / "example.xlsx",
        "The example's factors are the paper's. Its other figures are synthetic.",
    ),
    "Smelter": Example(
        "The smelter example",
        DATA / "smelter.xlsx",
        "The smelter is synthetic, with the paper's factors and power prices like Yunnan's.",
    ),
}


def shown(work: Workspace) -> str | None:
    """The example that the plant came from, edited or not. None for a user's own plant."""
    return next((name for name, each in EXAMPLES.items() if each.source == work["source"]), None)


@cache
def _draft(name: str) -> Draft:
    return read_plant_fields(EXAMPLES[name].file)


def load(work: Workspace, name: str) -> None:
    source = EXAMPLES[name].source
    work.replace(f"opening {source.lower()}", plant=_draft(name), source=source, doubt=None)


def switch(work: Workspace) -> None:
    """Undo brings back the plant that was there."""
    bound(
        st.segmented_control,
        "Example",
        # A new control for a new plant, or the old one's value could come back as a click.
        f"example.{shown(work)}",
        shown(work),
        lambda name: load(work, name) if name else None,
        options=list(EXAMPLES),
        required=shown(work) is not None,
        help="The smelter adds stops, stock and power to the paper's model. Undo brings back the "
        "plant that you had.",
    )
