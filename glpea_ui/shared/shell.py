"""What every page has: the menu, the title, the workspace, and a link to the next step."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from glpea_core import InputError, Plant
from glpea_core.errors import SolverError
from glpea_ui.background.session import pool
from glpea_ui.paths import PACKAGE, SITE
from glpea_ui.saved_work import menu, private_link
from glpea_ui.shared import workspace
from glpea_ui.shared.charts import canvas
from glpea_ui.shared.widgets import show_problems

ASSETS = PACKAGE / "assets"
_SCRIPT = (ASSETS / "page.js").read_text(encoding="utf-8")

# No icons: Streamlit would fetch a page's icon from the internet, to show in the browser's tab.
PAGES = {
    "data": "Data",
    "forecast": "Forecast",
    "optimize": "Optimize",
    "compare": "Compare",
    "choose_plan": "Choose plan",
}
_EDITING = {"data", "forecast", "choose_plan"}
"""The pages that change a user's work, and so have Undo."""


class _Unplannable(Exception):
    """Ends a page. After `st.stop()` it would count as half drawn, and refuse an Undo as stale."""


def _page(name: str) -> StreamlitPage:
    return st.Page(SITE / "pages" / f"{name}.py", title=PAGES[name])


def navigation() -> StreamlitPage:
    """Draw the menu, and give the page that was asked for."""
    st.session_state["has_menu"] = True
    private_link.follow()  # Leaving Home drops the address's parameters.
    home = st.Page(
        lambda: st.switch_page(_page("data")), title="Home", default=True, visibility="hidden"
    )
    return st.navigation([home, *map(_page, PAGES)], position="top")


@contextmanager
def page(name: str) -> Iterator[workspace.Workspace]:
    if "has_menu" not in st.session_state:
        # On a fresh server, Streamlit runs a page from `pages/` without app.py until it has
        # once seen `st.navigation`.
        navigation()
        st.rerun()
    pool()  # The first worker starts while the page is drawn.
    st.set_page_config(f"{PAGES[name]} · GLPEA Planner", ASSETS / "icon.svg", "wide")
    st.logo(ASSETS / "logo.svg", size="large")
    work = workspace.current()
    with work.drawing():
        _head(name, work)
        try:
            yield work
        except _Unplannable:
            show_problems("The plant cannot be planned as it stands.", work.problems)
            link("data", "Mend it on the Data page")
        except InputError as error:
            show_problems("This cannot be done as it stands.", error.problems)
        except SolverError as error:
            show_problems("The solver gave up. Check the plant for extreme figures.", [str(error)])
    st.session_state.pop("unprompted", None)


def _head(name: str, work: workspace.Workspace) -> None:
    with st.container(key="unseen"):
        canvas.prepare()
        st.html(ASSETS / "style.css")
        st.html(menu.STYLE)
        st.components.v2.component("glpea_page", js=_SCRIPT)()
        private_link.remember(work)
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="head"):
            st.title(PAGES[name], anchor=False)
            if name in _EDITING:
                menu.buttons(work)
        menu.notices(work)
        if work.trouble:
            heading = "Your work is not being saved. Download it under Saved work, on Data."
            show_problems(heading, work.trouble)
        with st.spinner("Checking the plant's rules…"):  # With many stops that takes seconds.
            _ = work.plant


def feasible_plant() -> Plant:
    """The plant. If it cannot be planned, the page ends here and says why."""
    if (plant := workspace.current().plant) is None:
        raise _Unplannable
    return plant


def tabs(name: str, views: Mapping[str, Callable[..., object]], *arguments: object) -> None:
    """Only the open tab is worked out and drawn."""
    drawn = st.tabs(list(views), key=f"tabs.{name}", on_change="rerun")
    for tab, view in zip(drawn, views.values(), strict=True):
        if tab.open:
            with tab:
                view(*arguments)


def details(name: str, views: Mapping[str, Callable[..., object]], *arguments: object) -> None:
    """Tabs below the page's first chart. Their tables would hold that up, so they come after it."""
    tabs(name, dict.fromkeys(views, lambda *_: None) if canvas.loading() else views, *arguments)


def link(name: str, label: str) -> None:
    st.page_link(_page(name), label=label, icon=":material/arrow_forward:")


def next_steps(**labels: str) -> None:
    st.divider()
    with st.container(horizontal=True, gap="medium"):
        for name, label in labels.items():
            link(name, label)
