"""An editor for any fields of the plant, drawn from their rows in the table of fields."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core.model.fields import Field
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import number_input
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound, cells, editor, grid, notify
from glpea_ui.shared.workspace import Workspace

HOW = "Click a cell and type, or paste a block from Excel. Every edit is saved at once."


def title(field: Field, draft: drafts.Draft) -> str:
    """Like "Power price (CNY/MWh)"."""
    money = draft["currency"]
    unit = field.unit.replace("money/", f"{money}/" if money else "per ").replace("money", money)
    return f"{field.label} ({unit})" if unit else field.label


def explain(fields: Sequence[Field]) -> None:
    st.caption("\n\n".join(f"**{escape(f.label)}.** {escape(f.help)}" for f in fields))


def single(work: Workspace, field: Field) -> None:
    """A field with one value for the whole plant."""
    value, key = work["plant"][field.name], f"plant.{field.name}"
    label = escape(title(field, work["plant"]))

    def save(new: Any) -> None:
        work.update(plant=work["plant"] | {field.name: new})

    def save_number(text: str) -> None:
        number, notice = number_input.read(
            text, work["plant"]["demand"] if field.unit == "t" else value
        )
        notify([notice] * bool(notice))
        if number is not None:
            save(_saved(field, number))

    if field.kind == "flag":
        bound(st.toggle, label, key, bool(value), save)
    elif field.choices:
        options = {"options": field.choices, "format_func": str.capitalize, "horizontal": True}
        bound(st.radio, label, key, value, save, **options)
    elif field.kind == "text":
        bound(st.text_input, label, key, value, lambda text: save(text.strip()), max_chars=40)
    else:
        text = number_input.shown(np.nan if value is None else value, None)
        bound(st.text_input, label, key, text, save_number)


def columns(work: Workspace, name: str, fields: Sequence[Field], *, renaming: bool = False) -> None:
    """Fields that all go by furnace, or all by month, as the columns of one table."""
    draft, config = work["plant"], st.column_config
    figures = {field.name: drafts.array(draft, field.name) for field in fields}
    figures |= {field.name: figures[field.name] == 1 for field in fields if field.kind == "flag"}
    settings: dict[str, Any] = {
        field.name: (config.CheckboxColumn if field.kind == "flag" else config.NumberColumn)(
            title(field, draft), help=escape(field.help)
        )
        for field in fields
    }
    if fields[0].axes == "i":
        frame = pd.DataFrame(figures, pd.Index(drafts.labels(draft), name="Month"))
    else:
        frame = pd.DataFrame({"names": draft["names"], **figures})
        settings["names"] = config.TextColumn("Furnace", disabled=not renaming, pinned=True)

    def save(new: pd.DataFrame) -> None:
        changes = {field.name: _saved(field, new[field.name]) for field in fields}
        if renaming:
            changes["names"] = [text.strip() for text in new["names"]]
        work.update(plant=work["plant"] | changes)

    editor(name, frame, save, settings)


def table(work: Workspace, field: Field, style: str = "localized") -> None:
    """A field by month and furnace."""
    draft = work["plant"]
    values = drafts.array(draft, field.name)
    frame, settings = grid(values, drafts.labels(draft)[: len(values)], draft["names"], style)
    st.caption(f"**{escape(title(field, draft))}.** {escape(field.help)} {HOW}")

    def save(new: pd.DataFrame) -> None:
        work.update(plant=work["plant"] | {field.name: _saved(field, new)})

    editor(field.name, frame, save, settings)


def _saved(field: Field, values: Any) -> Any:
    """As JSON. An empty cell of an optional field holds its default."""
    if field.kind == "flag":
        return np.asarray(values, dtype=bool).tolist()
    numbers = np.asarray(values, dtype=float)
    if not field.required and field.group != "steer":
        numbers = np.where(np.isnan(numbers), field.default, numbers)
    return cells(numbers)
