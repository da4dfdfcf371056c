"""Where the plant comes from: an upload, the example or the generator."""

import numpy as np
import streamlit as st

from glpea_core import InputError, generate_plant, read_history, write_plant
from glpea_core.files.report import count
from glpea_core.files.workbook import read_plant_fields
from glpea_core.forecasting.record import listing
from glpea_core.model.generator import SIZES
from glpea_ui.paths import DATA
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.text import escape, tonnes
from glpea_ui.shared.widgets import download, uploader
from glpea_ui.shared.workspace import Workspace, blank


def summary(work: Workspace) -> str:
    draft = work["plant"]
    months, demand = drafts.labels(draft), np.nan_to_num(drafts.array(draft, "demand"))
    most = drafts.most_output(draft).sum(axis=1)
    span = months[0] + f" to {months[-1]}" * (len(months) > 1)
    sentence = f"**{escape(work['source'])}**: {count(len(draft['names']), 'furnace')}, {span}. "
    sentence += f"Demand is {tonnes(demand.sum())}"
    sentence += f", or {demand.sum() / most.sum():.0%} of capacity." if most.sum() else "."
    if work.plant and (over := [months[i] for i in np.flatnonzero(demand > most + 1e-6)]):
        sentence += f" It is above capacity in {listing(over)}."
    return sentence


def controls(work: Workspace) -> None:
    uploader(
        "Upload your plant",
        "plant",
        lambda name, data: _read(work, name, data),
        "A workbook with furnaces, demand, penalties, maintenance and factors. It need not "
        "follow the template exactly.",
    )
    plant = work.plant
    with st.container(horizontal=True):
        text = "The example plant as a workbook, to fill in with your own figures."
        download("Template", "plant-template.xlsx", (DATA / "example.xlsx").read_bytes, help=text)
        if plant:
            text = "The plant with your edits, as a workbook."
            download("This plant", "plant.xlsx", lambda: write_plant(plant), help=text)
        with st.popover("Example plants"):
            _examples(work)
        if previous := work["previous"]:
            text = f"Bring back what was there before {escape(previous['what'])}."
            st.button("Undo", icon=":material/undo:", on_click=work.undo, help=text)
    if work["source"] == blank()["source"]:
        st.caption("The example's factors are the paper's. Its other figures are synthetic.")


def _put(work: Workspace, what: str, source: str, draft: drafts.Draft) -> None:
    work.replace(what, plant=draft, source=source, doubt=None)


def _read(work: Workspace, name: str, data: bytes) -> list[str]:
    notes: list[str] = []
    try:
        draft = read_plant_fields(data, notes=notes)
    except InputError as error:
        try:
            read_history(data)
        except InputError:
            raise error from None
        hint = "If this file is a production history, upload it in the History tab."
        raise InputError([*error.problems, hint]) from None
    _put(work, "the upload", name, draft)
    return [f"Loaded {name}.", *notes]


def _examples(work: Workspace) -> None:
    def generate() -> None:
        size = st.session_state["generated.size"]
        _put(work, "generating a plant", f"Synthetic plant {size}", generate_plant(size).to_dict())

    arguments = work, "the reset", blank()["source"], blank()["plant"]
    st.button("Reset to the example", on_click=_put, args=arguments, width="stretch")
    st.selectbox(
        "One of the paper's sizes",
        SIZES,
        SIZES.index("m7i12"),
        lambda size: "{} furnaces, {} months".format(*size[1:].split("i")),
        key="generated.size",
    )
    st.button("Generate a synthetic plant", on_click=generate, width="stretch")
