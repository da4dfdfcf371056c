"""The figures that are only assumed: a notice, and one form to replace or confirm them all."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from glpea_core import InputError
from glpea_core.messages import message, plural
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.formatting import exactly, furnace_name, listed
from glpea_core.model.months import month_label
from glpea_io.i18n import tr, translate
from glpea_ui.data import derived, dialogs, estimate, pasted, penalty
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import cells
from glpea_ui.shared.workspace import Workspace

NAME = "assumed"
_FIRST = ("factors", "power_price", "power_use", "penalty", "opening_stock")
"""Those that differ most from plant to plant, and so are asked for first."""
_NAMED = 3
_WIDTHS = (12, 13, 5)


def _fields(draft: Draft) -> list[Field]:
    marks = drafts.marks(draft)
    return [FIELDS[name] for name in dict.fromkeys([*_FIRST, *marks]) if name in marks]


def summary(draft: Draft) -> str | None:
    """One short sentence, which names the assumed figures that matter most."""
    if not (labels := [field.label for field in _fields(draft)]):
        return None
    if len(labels) > _NAMED + 1:
        labels[_NAMED:] = [message("{count:,} other figures", count=len(labels) - _NAMED)]
    figures = listed(labels)
    return message("**Assumed**, until you change or confirm them: {figures}.", figures=figures)


def notice(work: Workspace) -> None:
    if words := summary(work["plant"]):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[:material/help:] {markdown(words)}", width="stretch")
            dialogs.button(NAME, message("Check them"))


def dialog(work: Workspace) -> None:
    dialogs.draw(NAME, message("Assumed figures"), lambda: _form(work), width="medium")


def _form(work: Workspace) -> None:
    draft, typed, right = work["plant"], dict[str, Any](), []
    with st.form(NAME, border=False):
        st.caption(
            tr(
                "Type your own figure, or confirm one that is right. One figure stands for all "
                "months or furnaces; you can also paste one for each."
            )
        )
        fields = _fields(draft)
        with st.container(height=480 if len(fields) > 8 else "content", border=False, gap="xsmall"):
            for field in fields:
                name, box, tick = st.columns(_WIDTHS, vertical_alignment="center")
                name.markdown(escape(_label(draft, field)), help=escape(field.help))
                with box:
                    typed[field.name] = _box(draft, field)
                if tick.checkbox(tr("Confirm"), key=f"assumed.{field.name}.right"):
                    right.append(field.name)
        with st.container(horizontal=True):
            saving = st.form_submit_button(tr("Save"), key="assumed.save", type="primary")
            confirming = st.form_submit_button(tr("Save, and confirm the rest"), key="assumed.all")
            estimating = "factors" in typed and st.form_submit_button(
                tr("Save, and estimate the factors"), key="assumed.estimate"
            )
    if saving or confirming or estimating:
        names = list(drafts.marks(draft)) if confirming else right
        then = estimate.NAME if estimating else None
        dialogs.submit(message("Nothing has changed."), lambda: _save(work, typed, names), then)


def _box(draft: Draft, field: Field) -> Any:
    """What was typed for the field. Its assumed figure shows until then."""
    if field.name == "penalty":
        return penalty.boxes(draft)
    if field.kind not in ("number", "whole"):
        st.caption(escape(_now(draft, field)))
        return ""
    return st.text_input(
        escape(field.label),
        key=f"assumed.{field.name}",
        placeholder=translate(_now(draft, field)),
        label_visibility="collapsed",
    )


def _save(work: Workspace, typed: Mapping[str, Any], right: list[str]) -> list[str]:
    draft, changes, problems = work["plant"], {}, []
    for name, text in typed.items():
        try:
            if name in drafts.marks(draft) and "".join(text).strip():
                changes[name] = _typed(draft, FIELDS[name], text)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    new = derived.following(work, drafts.edited(draft, changes))
    step = message("checking the assumed figures")
    work.replace(step, plant=drafts.confirmed(new, [*right, *changes]))
    return []


def _typed(draft: Draft, field: Field, text: Any) -> Any:
    """The whole field. One figure replaces only what is assumed, and a list replaces all."""
    if not field.axes:
        return pasted.one_or_each(text, field.label, 1)[0]
    old, places = drafts.array(draft, field.name), drafts.assumed_places(draft, field)
    if field.name == "penalty":
        figures = np.array(penalty.by_month(draft, *text))
    else:
        figures = np.array(pasted.one_or_each(text, field.label, len(old)))
    replaced = places if (figures == figures[0]).all() else True
    new = np.where(replaced, figures, old.T).T
    return cells(new)


def _label(draft: Draft, field: Field) -> str:
    """With the months or furnaces, if only some are assumed."""
    label, places = field.title(draft["currency"]), drafts.marks(draft)[field.name]
    if field.name == "penalty":  # Its boxes are for the sale price.
        label = message("{figure}, now {value}", figure=label, value=_now(draft, field))
    if drafts.assumed_places(draft, field).all():
        return label
    by_month = field.axes[0] == "i"
    if len(places) <= _NAMED:
        some = listed([*map(month_label if by_month else furnace_name, places)])
    elif by_month:
        some = plural("{count:,} month", "{count:,} months", len(places))
    else:
        some = plural("{count:,} furnace", "{count:,} furnaces", len(places))
    return message("{figure}: {places}", figure=label, places=some)


def _now(draft: Draft, field: Field) -> str:
    """The assumed figure, or their range."""
    if field.kind == "text":
        return draft[field.name]
    values = np.atleast_1d(drafts.array(draft, field.name))[drafts.assumed_places(draft, field)]
    if not (values := values[np.isfinite(values)]).size:
        return message("No limit")
    if field.kind == "flag":
        return (
            message("Yes") if values.all() else message("Some") if values.any() else message("No")
        )
    least, most = (exactly(float(f"{x:.6g}")) for x in (values.min(), values.max()))
    return least if least == most else message("{least} to {most}", least=least, most=most)
