"""The Optimize page's controls, kept in step with the workspace and the URL."""

from typing import Any
from urllib.parse import urlencode

import streamlit as st

from glpea_core.messages import in_context, message
from glpea_io.i18n import tr
from glpea_ui.shared import language, shell
from glpea_ui.shared.settings import CHOICES, CONTROLS, PAPER, Setup, from_url, to_url
from glpea_ui.shared.widgets import bound, bullets, kept
from glpea_ui.shared.workspace import Workspace

MAIN = ("population", "gsr", "beta", "dr")
DEMONSTRATIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "paper": (message("Paper's settings"), {}),
    "no_learning": (message("No learning"), {"gsr": 0.0}),
    "learning_only": (message("Learning only"), {"gsr": 1.0}),
    "perturbed": (message("Shaken hard"), {"beta": 1.0, "dr": 1.0}),
    "copies": (
        message("Where copies matter"),
        {"algorithm": "glpea", "population": 20, "gsr": 1.0, "beta": 1.0, "dr": 1.0},
    ),
    "ten": (message("Ten plans"), {"population": 10}),
}
_ALGORITHM = message(
    "GLPEA is the paper's search. GLPEA+ is ours: it learns from each plan's neighbours, and "
    "also steps down the model's gradient."
)
_MIXTURE = message(
    "How GLPEA fits its Gaussian mixtures. As printed uses scikit-learn, as the paper does, and "
    "is many times slower."
)
# Setting `st.query_params` would add an entry to the browser's history for every move.
_ADDRESS = """export default ({ data }) => {
  if (location.pathname.endsWith("/optimize")) history.replaceState(history.state, "", data);
}"""


def saved(work: Workspace) -> Setup:
    return Setup.of(work["settings"])


def follow_url(work: Workspace) -> None:
    """Take up the settings of a bookmark, when it is opened."""
    given = {name: text for name, text in st.query_params.items() if name != language.PARAMETER}
    if given and "url.seen" not in st.session_state:
        values, notices = from_url(given)
        work.set(**PAPER | values)
        st.session_state["url.notices"] = saved(work), notices
    st.session_state["url.seen"] = True


def show_url(setup: Setup) -> None:
    """Put the settings in the address, and say what was wrong with the one that was opened."""
    query = urlencode(to_url(setup.settings, setup.algorithm))
    st.components.v2.component("glpea_address", js=_ADDRESS)(key="address", data=f"?{query}")
    opened, notices = st.session_state.get("url.notices", (None, []))
    with st.container(key="link-notices"):
        if notices and opened == setup:
            st.warning(f"{tr('Part of this link could not be used.')}\n{bullets(notices[:8])}")


def show(work: Workspace) -> None:
    setup = saved(work)
    with st.container(key="sliders", gap="xsmall"):
        _choice("algorithm", in_context("which algorithm", "Search"), _ALGORITHM, width="stretch")
        for name in MAIN:
            _number(name)
        _demonstrations(work, setup)
    with (more := st.expander(tr("More settings"), key="more", on_change="rerun")):
        if more.open:
            for name in CONTROLS:
                if name not in MAIN:
                    _number(name)
            if setup.algorithm == "glpea":
                _choice("mixture", message("Mixture fit"), _MIXTURE)


def _number(name: str) -> None:
    _, label, low, high, step, text = CONTROLS[name]
    widget, title = st.slider if label else st.number_input, CONTROLS[name].title
    kept(widget, title, name, PAPER[name], min_value=low, max_value=high, step=step, help=text)


def _choice(name: str, label: str, text: str, **more: Any) -> None:
    offer = {"options": list(CHOICES[name]), "format_func": CHOICES[name].get, "required": True}
    kept(st.segmented_control, label, name, PAPER[name], help=text, **offer, **more)


def _demonstrations(work: Workspace, setup: Setup) -> None:
    """Each keeps the search unless it names one, and all but the paper's keep More settings too."""
    four = {name: PAPER[name] for name in MAIN}
    offered = {
        name: setup.values | four | changes if changes else PAPER | {"algorithm": setup.algorithm}
        for name, (_, changes) in DEMONSTRATIONS.items()
    }

    def take(name: str | None) -> None:
        if name:
            work.set(**offered[name])
        if name == "copies":
            shell.show_tab("live", "perturbing")

    bound(
        st.pills,
        message("Demonstrations"),
        "demonstration",
        next((name for name, values in offered.items() if Setup.of(values) == setup), None),
        take,
        options=list(offered),
        format_func=lambda name: DEMONSTRATIONS[name][0],
        label_visibility="collapsed",
        wrap=True,
    )
