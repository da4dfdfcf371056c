"""The controls with which a user says which column of a file holds what, and which rows count."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from glpea_core.messages import in_context, message
from glpea_core.model.fields import FIELDS
from glpea_io.i18n import tr, translate
from glpea_io.readers.preview import Preview
from glpea_io.readers.questions import ROLES, Columns, unit_choices
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound, table

GUESS, ABSENT, AS_IN_FILE, NO_FILTER = " guess", " absent", " as in the file", " no filter"
"""No header begins with a space."""
_LABELS = {
    GUESS: message("(automatic)"),
    ABSENT: message("(not in the file)"),
    AS_IN_FILE: message("Unit as in the file"),
    NO_FILTER: message("(no column)"),
}
_UNITS = {
    "t": in_context("unit", "t"),
    "kg": in_context("unit", "kg"),
    "kt": in_context("unit", "kt"),
    "10,000 t": in_context("unit", "10,000 t"),
    "lb": in_context("unit", "lb"),
    "t/month": in_context("unit", "t/month"),
    "t/year": in_context("unit", "t/year"),
    "kt/year": in_context("unit", "kt/year"),
    "days": in_context("unit", "days"),
    "hours": in_context("unit", "hours"),
    "t/t": in_context("unit", "t/t"),
    "kg/t": in_context("unit", "kg/t"),
}
_RULES = {x.name: x.label for x in FIELDS.values() if x.axes in ("i", "j") and not x.required}
"""The columns that a plant need not have."""
_ROWS, _ACROSS = 5, 6


def first_rows(seen: Preview) -> None:
    titles = [escape(name or "?") for name, _, _ in seen.sheets]
    places = st.tabs(titles) if len(titles) > 1 else [st.container()]
    for place, (_, headers, rows) in zip(places, seen.sheets, strict=False):
        frame = pd.DataFrame(rows[:_ROWS]).reindex(columns=range(len(headers))).rename(columns=str)
        with place:
            table(frame, {str(j): header or " " for j, header in enumerate(headers)})


def choices(
    key: str,
    kind: str,
    seen: Preview,
    given: Columns,
    guessed: Mapping[str, str],
    save: Callable[[Columns], object],
) -> None:
    """For each role a column and a unit. They show what is `given`, or else what was guessed."""
    options = [GUESS, *filter(None, seen.headers), ABSENT]

    def change(role: str, header: str, unit: str) -> None:
        """A column has one role, so another that had it goes back to being guessed."""
        rest = {r: x for r, x in given.items() if r != role and _pair(x)[0] != header}
        chosen = None if header == ABSENT else header if unit == AS_IN_FILE else [header, unit]
        absent = {r: x for r, x in given.items() if r != role and x is None}
        save(rest | absent | ({} if header == GUESS else {role: chosen}))

    def role_choice(role: str, label: str) -> None:
        header, unit = _pair(given[role] if role in given else guessed.get(role, GUESS))
        header = header if header in options else GUESS
        name = f"{key}.{role}"
        listed = {"options": options, "format_func": _label}
        bound(st.selectbox, label, name, header, lambda new: change(role, new, unit), **listed)
        if units := unit_choices(role):
            bound(
                st.selectbox,
                message("Unit of {label}", label=label),
                f"{name}.unit",
                unit,
                lambda new: change(role, header, new),
                options=list(dict.fromkeys([AS_IN_FILE, *units, unit])),
                format_func=lambda unit: _UNITS.get(unit, _label(unit)),
                disabled=header in (GUESS, ABSENT),
                label_visibility="collapsed",
            )

    def role_choices(roles: Mapping[str, str]) -> None:
        pairs = list(roles.items())
        for first in range(0, len(pairs), _ACROSS):
            for column, role in zip(st.columns(_ACROSS), pairs[first:], strict=False):
                with column:
                    role_choice(*role)

    role_choices(ROLES[kind])
    if kind == "plant":
        with st.expander(tr("Stops, stock and power"), key=f"{key}.rules"):
            role_choices(_RULES)


def row_filter(
    key: str,
    values: Mapping[str, list[str]],
    given: Mapping[str, list[str]],
    save: Callable[[dict[str, list[str]]], object],
) -> None:
    """A column's filter begins with all its values, and ends when none is left."""

    def keep(header: str, kept: list[str]) -> None:
        save({each: x for each, x in {**given, header: kept}.items() if x})

    with st.container(horizontal=True):
        for header, kept in given.items():
            bound(
                st.multiselect,
                escape(message("Only rows where {header} is", header=header)),
                f"{key}.{header}",
                kept,
                partial(keep, header),
                options=list(dict.fromkeys([*values.get(header, ()), *kept])),
            )
        if free := [header for header in values if header not in given]:
            bound(
                st.selectbox,
                message("Filter the rows by"),
                key,
                NO_FILTER,
                lambda header: keep(header, values[header]),
                options=[NO_FILTER, *free],
                format_func=_label,
                width=220,
            )


def _label(option: str) -> str:
    return _LABELS.get(option, option)


def _pair(chosen: str | Sequence[str] | None) -> tuple[str, str]:
    if chosen is None or isinstance(chosen, str):
        return chosen or ABSENT, AS_IN_FILE
    return (chosen[0], chosen[1]) if isinstance(chosen, list) and len(chosen) == 2 else _pair(GUESS)


def formats(rows: pd.DataFrame) -> dict[str, Any]:
    """Column settings for a preview: months as months, and decimals only on small figures."""
    config = st.column_config
    numbers = rows.select_dtypes("number").abs().max()
    month = translate(in_context("Moment.js date format", "MMM YYYY"))
    return {
        **{name: config.DateColumn(format=month) for name in rows.select_dtypes("datetime")},
        **{
            n: config.NumberColumn(format="%,.0f" if x > 99 else "%.3f") for n, x in numbers.items()
        },
    }
