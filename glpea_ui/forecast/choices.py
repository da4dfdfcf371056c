"""Choices that last as long as the browser's tab, in any language, and are not saved."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from glpea_core.model.formatting import furnace_name
from glpea_ui.shared.widgets import bound


def one(label: str, key: str, options: Sequence[str], default: str, **more: Any) -> str:
    held = st.session_state.get(f"{key}.held")
    return _held(st.selectbox, label, key, held if held in options else default, options, **more)


def furnaces(label: str, key: str, names: Sequence[str], **more: Any) -> list[str]:
    held = [name for name in st.session_state.get(f"{key}.held", ()) if name in names]
    return _held(st.multiselect, label, key, held, names, format_func=furnace_name, **more)


def _held(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    options: Sequence[str],
    **more: Any,
) -> Any:
    def hold(new: Any) -> None:
        st.session_state[f"{key}.held"] = new

    return bound(widget, label, key, value, hold, options=list(options), **more)
