"""What every page has: the menu, the title, the workspace, and a link to the next step."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from glpea_core import InputError, Plant
from glpea_core.errors import SolverError
from glpea_core.messages import in_context, message
from glpea_io import i18n
from glpea_io.i18n import tr, translate
from glpea_ui.background.session import pool
from glpea_ui.background.worker import GAVE_UP
from glpea_ui.paths import PACKAGE, SITE
from glpea_ui.saved_work import menu, private_link
from glpea_ui.shared import language, plant_check, workspace
from glpea_ui.shared.charts import library
from glpea_ui.shared.widgets import show_problems

ASSETS = PACKAGE / "assets"
_SCRIPT = (ASSETS / "page.js").read_text(encoding="utf-8")

# No icons: Streamlit would fetch a page's icon from the internet, to show in the browser's tab.
PAGES = {
    "data": message("Data"),
    "forecast": in_context("page", "Forecast"),
    "optimize": message("Optimize"),
    "compare": message("Compare"),
    "choose_plan": message("Choose plan"),
    "track_plan": message("Track plan"),
}
_EDITING = {"data", "forecast", "choose_plan", "track_plan"}
"""The pages that change a user's work, and so have Undo."""
_PURPOSES = {
    "data": message("Step 1: give your plant, or start from an example."),
    "forecast": message("Optional: next year's emission factors, from your history."),
    "optimize": message("How the search works. A plan does not need this page."),
    "compare": message("How the searches compare. A plan does not need this page."),
    "choose_plan": message("Step 2: ask for a plan, and approve it."),
    "track_plan": message("Step 3: each month, compare with actual output and re-plan."),
}
_STYLED_WORDS = {
    "menu": message("Menu"),
    "optional": message("optional"),
    "search": message("how the search works"),
    "upload": in_context("the uploader's button", "Upload"),
    "upload-limit": message("Up to {size} MB", size=st.get_option("server.maxUploadSize")),
}
"""What style.css writes: notes in the menu, and words in place of Streamlit's English ones."""

Tabs = Mapping[str, tuple[str, Callable[..., object]]]
"""By a name that no language changes: the tab's label, and what draws it."""


class _Unplannable(Exception):
    """Ends a page. After `st.stop()` it would count as half drawn, and refuse an Undo as stale."""


def _page(name: str) -> StreamlitPage:
    title, purpose = translate(PAGES[name]), translate(_PURPOSES[name])
    return st.Page(SITE / "pages" / f"{name}.py", title=title, help=purpose)


def navigation() -> StreamlitPage:
    """Draw the menu, and give the page that was asked for."""
    st.session_state["has_menu"] = True
    language.follow()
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
    st.set_page_config(f"{translate(PAGES[name])} · GLPEA Planner", ASSETS / "icon.svg", "wide")
    st.logo(ASSETS / "logo.svg", size="large")
    work = workspace.current()
    with work.drawing(), i18n.language(i18n.current_language()):
        _head(name, work)
        try:
            yield work
        except _Unplannable:
            show_problems(message("The plant cannot be planned as it stands."), work.problems)
            link("data", message("Mend it on the Data page"))
        except InputError as error:
            show_problems(message("This cannot be done as it stands."), error.problems)
        except SolverError as error:
            show_problems(GAVE_UP, error.args[:1])
    st.session_state.pop("unprompted", None)


def _head(name: str, work: workspace.Workspace) -> None:
    with st.container(key="unseen"):
        words = {name: translate(text) for name, text in _STYLED_WORDS.items()}
        data = json.dumps({"language": language.for_browser(), "words": words})
        # Not a component: those start late, and a browser may translate the page before then.
        st.html(f"<script>{{{_SCRIPT} start({data})}}</script>", unsafe_allow_javascript=True)
        library.preload("plotly")
        st.html(ASSETS / "style.css")
        st.html(menu.STYLE)
        private_link.remember(work)
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", key="head"):
            st.title(translate(PAGES[name]), anchor=False)
            if name in _EDITING:
                menu.buttons(work)
            language.switch()
        menu.notices(work)
        if work.trouble:
            heading = tr("Your work is not being saved. Download it under Saved work, on Data.")
            show_problems(heading, work.trouble)
        plant_check.wait(work)


def feasible_plant() -> Plant:
    """The plant. If it cannot be planned, the page ends here and says why."""
    if (plant := workspace.current().plant) is None:
        raise _Unplannable
    return plant


def tabs(name: str, views: Tabs, *arguments: object) -> None:
    """Only the open tab is worked out and drawn."""
    key, names = f"tab_bar.{name}", list(views)
    labels = [translate(label) for label, _ in views.values()]
    shown = next((n for n, tab in enumerate(names) if tab == open_tab(name)), 0)

    def opened() -> None:
        if (label := st.session_state[key]) in labels:
            show_tab(name, names[labels.index(label)])

    st.session_state.update({key: labels[shown], f"tab_names.{name}": names})
    with st.tabs(labels, key=key, on_change=opened)[shown]:
        _, draw = views[names[shown]]
        draw(*arguments)


def open_tab(name: str) -> str | None:
    """The tab that was last opened in this group, if any was."""
    return st.session_state.get(f"tabs.{name}")


def show_tab(name: str, tab: str) -> None:
    st.session_state[f"tabs.{name}"] = tab


def link(name: str, label: str) -> None:
    st.page_link(_page(name), label=translate(label), icon=":material/arrow_forward:")


def next_steps(**labels: str) -> None:
    st.divider()
    with st.container(horizontal=True, gap="medium"):
        for name, label in labels.items():
            link(name, label)
