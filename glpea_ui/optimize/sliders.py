"""The Optimize page's controls, kept in step with the workspace and the URL."""

import streamlit as st

from glpea_core.search.settings import Settings
from glpea_ui.shared.settings import CONTROLS, DEFAULTS, DEMONSTRATIONS, from_url, to_url
from glpea_ui.shared.widgets import bullets, kept
from glpea_ui.shared.workspace import Workspace

MAIN = ("population", "gsr", "beta", "dr")


def saved(work: Workspace) -> Settings:
    return Settings(**{name: work.setting(name, value) for name, value in DEFAULTS.items()})


def follow_url(work: Workspace) -> None:
    """Take up the settings of a bookmark, and then keep the URL up to date."""
    given = st.query_params.to_dict()
    if given and "url.seen" not in st.session_state:
        values, notices = from_url(given)
        work.set(**values)
        st.session_state["url.notices"] = saved(work), notices
    st.session_state["url.seen"] = True
    if given != (wanted := to_url(saved(work))):
        st.query_params.from_dict(wanted)
    settings, notices = st.session_state.get("url.notices", (None, []))
    with st.container():
        if notices and settings == saved(work):
            st.warning(f"Part of this link could not be used.\n{bullets(notices[:8])}")


def show(work: Workspace) -> Settings:
    for name in MAIN:
        _control(name)
    with st.expander("More settings"):
        for name in CONTROLS:
            if name not in MAIN:
                _control(name)
    st.caption("Demonstrations")
    with st.container(horizontal=True, gap="xsmall"):
        for label, changes in DEMONSTRATIONS.items():
            st.button(label, on_click=work.set, kwargs=DEFAULTS | changes)
    return saved(work)


def _control(name: str) -> None:
    symbol, label, low, high, step, text = CONTROLS[name]
    widget = st.slider if label else st.number_input
    title = f"**{symbol}** {label}" if label else symbol
    kept(widget, title, name, DEFAULTS[name], min_value=low, max_value=high, step=step, help=text)
