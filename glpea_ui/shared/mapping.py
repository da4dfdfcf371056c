"""The controls with which a user says which column of a file holds what."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from glpea_io.readers.preview import Preview
from glpea_io.readers.questions import ROLES, Columns, unit_choices
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import bound, table

GUESS, ABSENT, AS_IN_FILE = "(automatic)", "(not in the file)", "Unit as in the file"
_ROWS, _ACROSS, _LISTED = 5, 5, 12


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
        bound(st.selectbox, label, name, header, lambda h: change(role, h, unit), options=options)
        if units := unit_choices(role):
            bound(
                st.selectbox,
                f"Unit of {label}",
                f"{name}.unit",
                unit,
                lambda new: change(role, header, new),
                options=list(dict.fromkeys([AS_IN_FILE, *units, unit])),
                disabled=header in (GUESS, ABSENT),
                label_visibility="collapsed",
            )

    roles = list(ROLES[kind].items())
    for first in range(0, len(roles), _ACROSS):
        for column, role in zip(st.columns(_ACROSS), roles[first:], strict=False):
            with column:
                role_choice(*role)


def _pair(chosen: str | Sequence[str] | None) -> tuple[str, str]:
    if chosen is None or isinstance(chosen, str):
        return chosen or ABSENT, AS_IN_FILE
    return (chosen[0], chosen[1]) if isinstance(chosen, list) and len(chosen) == 2 else _pair(GUESS)


def formats(rows: pd.DataFrame) -> dict[str, Any]:
    """Column settings for a preview: months as months, and decimals only on small figures."""
    config = st.column_config
    numbers = rows.select_dtypes("number").abs().max()
    return {
        **{name: config.DateColumn(format="MMM YYYY") for name in rows.select_dtypes("datetime")},
        **{
            n: config.NumberColumn(format="%,.0f" if x > 99 else "%.3f") for n, x in numbers.items()
        },
    }


def some(items: Sequence[str]) -> str:
    more = len(items) - _LISTED
    return ", ".join(items[:_LISTED]) + f" and {more:,} more" * (more > 0)


def without_flags(problems: Sequence[str]) -> list[str]:
    """A reader's problems without the advice that this step replaces."""
    advice = r" (Add or rename|Add each under|Give a Month|Or say which|The file has).*"
    return [re.sub(advice, "", problem) for problem in problems]
