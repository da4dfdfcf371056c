"""Undo, Redo and the Saved work menu, and the notice of an edit that came too late."""

from datetime import date
from pathlib import Path

import streamlit as st

from glpea_ui.saved_work import private_link, work_file
from glpea_ui.saved_work.steps import Way
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace

OPEN = "saved.open"
STYLE = Path(__file__).with_suffix(".css")


def buttons(work: Workspace) -> None:
    _step(work, "undo", "Undid")
    _step(work, "redo", "Redid")
    menu = st.popover(
        "Saved work", type="tertiary", icon=":material/save:", key=OPEN, on_change="rerun"
    )
    if menu.open:
        with menu, st.container(width=430):
            _links(work)
            _file(work)


def notices(work: Workspace) -> None:
    if work.notice:
        # The callback that was refused went on, and may have reported success.
        for key in [key for key in st.session_state if str(key).startswith("outcome.")]:
            del st.session_state[key]
        st.session_state["outcome.page"] = "This tab was out of date.", [work.notice]
        # For a user who has scrolled down.
        st.toast("This tab was out of date. See the top of the page.", duration="long")
        work.notice = None
    show_outcome("page")


def _step(work: Workspace, way: Way, done: str) -> None:
    what = work.step(way)

    def take() -> None:
        if (now := work.step(way)) and work.take(way):
            st.toast(f"{done} {escape(now)}.", icon=f":material/{way}:")

    label = way.capitalize()
    st.button(
        label,
        way,
        f"{label} {escape(what)}." if what else f"There is nothing to {way}.",
        take,
        type="tertiary",
        icon=f":material/{way}:",
        disabled=not what,
    )


def _links(work: Workspace) -> None:
    st.markdown("**Your private link**")
    st.caption(
        "Work is saved as you go, but a browser can forget whose it is. Bookmark this link or "
        "keep a copy: it opens your work in any browser, for anyone who has it."
    )
    st.code(url := private_link.url(work.token), None, wrap_lines=True)
    st.markdown(f"Or drag this to your bookmarks: [My GLPEA Planner]({url})")
    for other in private_link.earlier(work):
        source = escape(other["source"])
        st.markdown(f"This browser had before: [{source}]({private_link.url(other.token)})")


def _file(work: Workspace) -> None:
    key = f"saved.upload.{st.session_state.setdefault('saved.turn', 0)}"

    def take() -> None:
        if file := st.session_state[key]:
            st.session_state["saved.turn"] += 1
            st.session_state[OPEN] = False
            failure = f"{file.name} could not be used."
            attempt("page", failure, lambda: work_file.take_up(work, file.name, file.getvalue()))

    st.markdown("**All of it in one file**")
    st.caption("The plant, history, settings, shortlist and scenarios, for another machine.")
    st.download_button(
        "Download all work",
        lambda: work_file.write(work),
        f"work-{date.today()}.{work_file.SUFFIX}",
        "application/octet-stream",
        on_click="ignore",
        icon=":material/download:",
    )
    st.file_uploader("Open a work file", [work_file.SUFFIX, "json"], key=key, on_change=take)
