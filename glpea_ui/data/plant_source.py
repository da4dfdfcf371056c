"""The three ways to a plant: an example, the short form, or a workbook."""

from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from glpea_core import InputError
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.generator import SIZES
from glpea_io.approval import Saved
from glpea_io.approval_sheet import read_saved_approval
from glpea_io.i18n import tr, translate
from glpea_io.readers.history import read_history
from glpea_io.readers.questions import Question
from glpea_io.readers.workbook import read_plant_fields, write_plant
from glpea_ui.data import dialogs, making, new_plant_form, tasks
from glpea_ui.saved_work.parts import with_plant
from glpea_ui.saved_work.source import generated
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import examples
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import download, kept
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan.approving import after_upload

_STYLE = "<style>.st-key-examples-more button { min-height: 2rem; }</style>"
"""As high as the switch beside it."""


class _Uploaded(NamedTuple):
    draft: Draft
    approval: Saved | None
    """That of an approved plan's workbook."""


def upload(work: Workspace) -> Upload[_Uploaded]:
    return Upload("plant", "plant", _read, lambda name, file: _take(work, name, file), _months)


def ways_in(work: Workspace) -> None:
    st.html(_STYLE)
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            examples.switch(work, label=message("Try an example"))
            with st.popover(tr("More"), type="tertiary", key="examples.more"):
                _more_examples(work)
        if key := examples.shown(work):
            st.caption(translate(examples.EXAMPLES[key].about))
    with st.container(gap="xsmall"):
        st.markdown(f":small[{tr('Or start your own, from capacities and orders')}]")
        dialogs.button(
            new_plant_form.NAME,
            new_plant_form.TITLE,
            icon=":material/add:",
            type="primary" if examples.shown(work) else "secondary",
            width="stretch",
        )
    with st.container(gap="xsmall"):
        upload(work).uploader(
            message("Or upload your plant's workbook"),
            message(
                "A workbook with furnaces, demand, penalties, maintenance and factors. It need "
                "not follow the template exactly, and the factors may be blank."
            ),
        )
        draft = work["plant"]
        download(
            message("This plant as a template"),
            message("plant.xlsx"),
            lambda: write_plant(draft),
            help=message("A workbook with a place for every figure, to fill in and upload."),
            key="template",
            type="tertiary",
        )


def _take(work: Workspace, name: str, file: _Uploaded) -> bool:
    draft = examples.with_leftovers_marked(with_defaults(file.draft))
    parts = with_plant(draft, name) | after_upload(work, draft, file.approval)
    if draft["names"] == work["plant"]["names"] and not examples.shown(work):
        parts["baseline"] = work["baseline"]  # New figures for the same plant.
    return work.replace(message("the upload"), **parts)


def _read(data: bytes, **options: Any) -> _Uploaded:
    try:
        draft = read_plant_fields(data, needs_factors=False, **options)
    except InputError as error:
        if isinstance(error, Question) or "columns" in options or not _is_history(data):
            raise
        hint = message("If this file is a production history, upload it in the History tab.")
        raise InputError([*error.problems, hint]) from None
    if approval := read_saved_approval(data):
        note = message(
            "It holds approved version {version}. Carry on from that on Track plan.",
            version=approval["version"],
        )
        options["understood"].remarks.append(note)
    return _Uploaded(draft, approval)


def _is_history(data: bytes) -> bool:
    with suppress(InputError):
        return not read_history(data).empty
    return False


def _months(file: _Uploaded) -> pd.DataFrame:
    draft = with_defaults(file.draft)
    figures = {
        translate(FIELDS[name].title(draft["currency"])): draft[name]
        for name in ("demand", "penalty")
    }
    return pd.DataFrame(figures, pd.Index(map(translate, drafts.labels(draft)), name=tr("Month")))


def _more_examples(work: Workspace) -> None:
    def size_name(size: str) -> str:
        furnaces, months = size[1:].split("i")
        return message("{furnaces} furnaces, {months} months", furnaces=furnaces, months=months)

    st.button(
        tr("Reset to the example"),
        "examples.reset",
        on_click=examples.load,
        args=(work, examples.shown(work) or next(iter(examples.EXAMPLES))),
        width="stretch",
    )
    sizes = {"options": SIZES, "format_func": size_name}
    size = kept(st.selectbox, message("Size"), "generated.size", "m7i12", **sizes)
    if kept(st.toggle, message("With stops, stock and power"), "generated.rules", False):
        size = f"s{size[1:]}"
    st.button(
        tr("Generate a synthetic plant"),
        "generate",
        on_click=making.request,
        args=(work, generated(size), tasks.generated_draft, size),
        width="stretch",
    )
