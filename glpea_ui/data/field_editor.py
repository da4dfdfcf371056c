"""An editor for any fields of the plant, drawn from their rows in the table of fields."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core.messages import message
from glpea_core.model.fields import CHOICES, Field
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_core.model.months import days_in
from glpea_io.i18n import tr, translate
from glpea_ui.data import derived
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import examples, number_input
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import bound, cells, editor, grid, notify
from glpea_ui.shared.workspace import Workspace

HOW = message("Click a cell and type, or paste a block from Excel. Every edit is saved at once.")


def saver(work: Workspace, step: str | None = None) -> Callable[[Callable[[Draft], Draft]], None]:
    """For a control that is drawn now: a way to save a change of the draft as it is by then.

    If an upload or Undo has replaced the plant in between, the control's value is for a plant that
    is gone, and is dropped.
    """
    version = work.plant_version

    def save(change: Callable[[Draft], Draft]) -> None:
        if work.plant_version != version:
            return
        new = change(old := work["plant"])
        if examples.has_their_furnaces(old):
            new = examples.with_leftovers_marked(new)
        new = derived.following(work, new)
        if step:
            work.replace(step, plant=new)
        else:
            work.update(plant=new)

    return save


def explain(work: Workspace, fields: Sequence[Field]) -> None:
    """The key to the columns of these fields."""
    lines = [markdown(_explained(field.label, field)) for field in fields]
    if any(field.name in drafts.marks(work["plant"]) for field in fields):
        lines.insert(0, tr("≈ marks a column with assumed figures."))
    st.caption("\n\n".join(lines))


def single(work: Workspace, field: Field) -> None:
    """A field with one value for the whole plant, or one that sets a field's every month."""
    value, key, change = work["plant"][field.name], f"plant.{field.name}", saver(work)
    label, hint = escape(_title(field, work["plant"])), None
    if field.axes:
        value, hint = value[0] if len(set(value)) == 1 else None, message("Differs by month")
    elif field.may_be_free:
        hint = message("No limit")

    def save(new: Any) -> None:
        change(lambda draft: drafts.edited(draft, {field.name: new}))

    def save_number(text: str) -> None:
        draft = work["plant"]
        number, notice = number_input.read(text, draft["demand"] if field.unit == "t" else value)
        notify([notice] if notice else [])
        if number is not None:
            save(_saved(field, np.full(np.shape(draft[field.name]), number), draft))

    if field.kind == "flag":
        bound(st.toggle, label, key, bool(value), save)
    elif field.choices:
        options = {"options": field.choices, "format_func": CHOICES.get, "horizontal": True}
        bound(st.radio, label, key, value, save, **options)
    elif field.kind == "text":
        bound(st.text_input, label, key, value, lambda text: save(text.strip()), max_chars=40)
    else:
        text = number_input.shown(np.nan if value is None else value, None)
        bound(st.text_input, label, key, text, save_number, placeholder=hint)


def columns(work: Workspace, name: str, fields: Sequence[Field], *, renaming: bool = False) -> None:
    """Fields that all go by furnace, or all by month, as the columns of one table."""
    draft, config, change = work["plant"], st.column_config, saver(work)
    figures = {field.name: drafts.array(draft, field.name) for field in fields}
    figures |= {field.name: figures[field.name] == 1 for field in fields if field.kind == "flag"}
    settings: dict[str, Any] = {
        field.name: (config.CheckboxColumn if field.kind == "flag" else config.NumberColumn)(
            _heading(field, draft), help=escape(field.help)
        )
        for field in fields
    }
    if fields[0].axes == "i":
        index = pd.Index([*map(translate, drafts.labels(draft))], name=tr("Month"))
        frame = pd.DataFrame(figures, index)
    else:
        names = [name if renaming else translate(furnace_name(name)) for name in draft["names"]]
        frame = pd.DataFrame({"names": names, **figures})
        settings["names"] = config.TextColumn(tr("Furnace"), disabled=not renaming, pinned=True)

    def edited(draft: Draft, new: pd.DataFrame) -> Draft:
        if renaming:
            draft = drafts.renamed(draft, [text.strip() for text in new["names"]])
        return drafts.edited(draft, {f.name: _saved(f, new[f.name], draft) for f in fields})

    editor(name, frame, lambda new: change(lambda draft: edited(draft, new)), settings)


def table(work: Workspace, field: Field, style: str = "localized") -> None:
    """A field by month and furnace."""
    draft, change = work["plant"], saver(work)
    values = drafts.array(draft, field.name)
    frame, settings = grid(values, drafts.labels(draft)[: len(values)], draft["names"], style)
    st.caption(markdown(paragraph(_explained(_title(field, draft), field), HOW)))

    def save(new: pd.DataFrame) -> None:
        change(lambda draft: drafts.edited(draft, {field.name: _saved(field, new, draft)}))

    editor(field.name, frame, save, settings)


def _title(field: Field, draft: Draft) -> str:
    """Like "Power price (CNY/MWh) · assumed"."""
    if field.name not in drafts.marks(draft):
        return field.title(draft["currency"])
    if drafts.assumed_places(draft, field).all():
        return message("{figure} · assumed", figure=field.title(draft["currency"]))
    return message("{figure} · partly assumed", figure=field.title(draft["currency"]))


def _heading(field: Field, draft: Draft) -> str:
    """A column has no room for a word more."""
    text = translate(field.title(draft["currency"]))
    return f"≈ {text}" if field.name in drafts.marks(draft) else text


def _explained(label: str, field: Field) -> str:
    return message("**{figure}.** {meaning}", figure=label, meaning=field.help)


def _saved(field: Field, values: Any, draft: Draft) -> Any:
    """As JSON. An empty cell holds what the field's help says, or else any default."""
    if field.kind == "flag":
        return np.asarray(values, dtype=bool).tolist()
    blank: Any = {"days": [*map(days_in, drafts.months(draft))], "maintenance": 0}.get(
        field.name, np.nan if field.required or field.group == "steer" else field.default
    )
    numbers = np.asarray(values, dtype=float)
    return cells(np.where(np.isnan(numbers), blank, numbers))
