"""Forms in a dialog. One stays open through whole runs of the page, until it is closed."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from glpea_core import InputError
from glpea_io.i18n import translate
from glpea_ui.data import pasted
from glpea_ui.shared.widgets import show_problems

OPEN = "dialog"


def button(name: str, label: str, key: str | None = None, **options: Any) -> None:
    st.button(translate(label), key or f"open.{name}", on_click=_open, args=(name,), **options)


def draw(name: str, title: str, form: Callable[[], None], **options: Any) -> None:
    """The dialog, if it is the open one. A page calls this once."""
    if st.session_state.get(OPEN) == name:
        st.dialog(translate(title), on_dismiss=_open, **options)(form)()


def submit(failure: str, action: Callable[[], Sequence[str]], then: str | None = None) -> None:
    """Act on a form, leave the notes for the page, and close it or open the dialog `then`.

    If the action fails, the form stays as it is.
    """
    try:
        with pasted.guesses() as guesses:
            notes = action()
    except InputError as error:
        show_problems(failure, error.problems)
        return
    st.session_state["outcome.page"] = None, [*notes, *guesses[:1]]
    _open(then)
    st.rerun()


def _open(name: str | None = None) -> None:
    st.session_state[OPEN] = name
