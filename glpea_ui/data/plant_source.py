"""Where the plant comes from: an upload, an example or the generator."""

from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from glpea_core import InputError, Plant, generate_plant
from glpea_core.model.generator import SIZES
from glpea_io.readers.history import read_history
from glpea_io.readers.questions import Question
from glpea_io.readers.workbook import read_plant_fields, write_plant
from glpea_ui.saved_work.parts import blank, with_plant
from glpea_ui.saved_work.source import Source, generated
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import examples
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import download
from glpea_ui.shared.workspace import Workspace


def upload(work: Workspace) -> Upload[drafts.Draft]:
    return Upload(
        "plant", "plant", _read, lambda name, draft: _put(work, "the upload", name, draft), _months
    )


def controls(work: Workspace) -> None:
    upload(work).uploader(
        "Upload your plant",
        "A workbook with furnaces, demand, penalties, maintenance and factors. It need not "
        "follow the template exactly.",
    )
    with st.container(horizontal=True, gap="xsmall"):
        text = "The example plant as a workbook, to fill in with your own figures."
        download("Template", "plant-template.xlsx", _template, help=text)
        if plant := work.plant:
            text = "The plant with your edits, as a workbook."
            download("This plant", "plant.xlsx", lambda: write_plant(plant), help=text)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        examples.switch(work)
        with st.popover("More", type="tertiary"):
            _more_examples(work)
    if name := examples.shown(work):
        st.caption(examples.EXAMPLES[name].about)


def _template() -> bytes:
    """Written afresh, so that it has a place for every optional field."""
    return write_plant(Plant(**blank()["plant"]))


def _put(work: Workspace, what: str, source: Source, draft: drafts.Draft) -> bool:
    return work.replace(what, **with_plant(draft, source))


def _read(data: bytes, **options: Any) -> drafts.Draft:
    try:
        return read_plant_fields(data, **options)
    except InputError as error:
        if isinstance(error, Question) or "columns" in options or not _is_history(data):
            raise
        hint = "If this file is a production history, upload it in the History tab."
        raise InputError([*error.problems, hint]) from None


def _is_history(data: bytes) -> bool:
    with suppress(InputError):
        return not read_history(data).empty
    return False


def _months(draft: drafts.Draft) -> pd.DataFrame:
    figures = {"Demand (t)": draft["demand"], "Penalty": draft["penalty"]}
    return pd.DataFrame(figures, pd.Index(drafts.labels(draft), name="Month"))


def _more_examples(work: Workspace) -> None:
    def generate() -> None:
        size = st.session_state["generated.size"]
        size = f"s{size[1:]}" if st.session_state["generated.rules"] else size
        _put(work, "generating a plant", generated(size), generate_plant(size).to_dict())

    name = examples.shown(work) or next(iter(examples.EXAMPLES))
    st.button("Reset to the example", on_click=examples.load, args=(work, name), width="stretch")
    st.selectbox(
        "One of the paper's sizes",
        SIZES,
        SIZES.index("m7i12"),
        lambda size: "{} furnaces, {} months".format(*size[1:].split("i")),
        key="generated.size",
    )
    st.toggle("With stops, stock and power", key="generated.rules")
    st.button("Generate a synthetic plant", on_click=generate, width="stretch")
