"""Undo, Redo and the Saved work menu, and the notice of an edit that came too late."""

from datetime import date
from pathlib import Path

import streamlit as st

from glpea_core.messages import message
from glpea_io.i18n import tr
from glpea_ui.saved_work import private_link, work_file
from glpea_ui.saved_work.steps import MOST, Way
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import attempt, show_outcome
from glpea_ui.shared.workspace import Workspace

OPEN = "saved.open"
STYLE = Path(__file__).with_suffix(".css")
_SCRIPT = Path(__file__).with_name("double_click.js").read_text(encoding="utf-8")


def buttons(work: Workspace) -> None:
    _step(work, "undo")
    _step(work, "redo")
    _double_clicks(work)
    menu = st.popover(
        tr("Saved work"), type="tertiary", icon=":material/save:", key=OPEN, on_change="rerun"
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
        st.session_state["outcome.page"] = message("This tab was out of date."), [work.notice]
        # For a user who has scrolled down.
        st.toast(tr("This tab was out of date. See the top of the page."), duration="long")
        work.notice = None
    show_outcome("page")


def _take(work: Workspace, way: Way) -> None:
    if (step := work.step(way)) and work.take(way):
        done = {
            "undo": message("Undid {step}.", step=step),
            "redo": message("Redid {step}.", step=step),
        }
        st.toast(escape(done[way]), icon=f":material/{way}:")


def _double_clicks(work: Workspace) -> None:
    """A step for each further click. The browser sends their running count, so none is lost."""

    def take_more() -> None:
        if not (more := st.session_state["double-click"]["more"]):
            return
        first, taken = st.session_state.get("double-click.taken", (None, 0))
        for _ in range(taken if first == more["first"] else 0, min(more["clicks"], MOST)):
            _take(work, more["way"])
        st.session_state["double-click.taken"] = more["first"], more["clicks"]

    counter = st.components.v2.component("glpea_double_click", js=_SCRIPT)
    counter(key="double-click", on_more_change=take_more)


def _step(work: Workspace, way: Way) -> None:
    step = work.step(way)
    if way == "undo":
        label = tr("Undo")
        text = message("Undo {step}.", step=step) if step else message("There is nothing to undo.")
    else:
        label = tr("Redo")
        text = message("Redo {step}.", step=step) if step else message("There is nothing to redo.")
    icon = f":material/{way}:"
    st.button(
        label, way, escape(text), _take, (work, way), type="tertiary", icon=icon, disabled=not step
    )


def _links(work: Workspace) -> None:
    st.markdown(f"**{tr('Your private link')}**")
    st.caption(
        tr(
            "Work is saved as you go, but a browser can forget whose it is. Bookmark this link or "
            "keep a copy: it opens your work in any browser, for anyone who has it."
        )
    )
    st.code(url := private_link.url(work.token), None, wrap_lines=True)
    link = f"[{tr('My GLPEA Planner')}]({url})"
    st.markdown(tr("Or drag this to your bookmarks: {link}", link=link))
    for other in private_link.earlier(work):
        link = f"[{escape(other.source)}]({private_link.url(other.token)})"
        st.markdown(tr("This browser had before: {link}", link=link))


def _file(work: Workspace) -> None:
    key = f"saved.upload.{st.session_state.setdefault('saved.turn', 0)}"

    def take() -> None:
        if file := st.session_state[key]:
            st.session_state["saved.turn"] += 1
            st.session_state[OPEN] = False
            failure = message("{name} could not be used.", name=file.name)
            attempt("page", failure, lambda: work_file.take_up(work, file.name, file.getvalue()))

    st.markdown(f"**{tr('All of it in one file')}**")
    st.caption(tr("The plant, history, settings, plans and scenarios, for another machine."))
    st.download_button(
        tr("Download all work"),
        lambda: work_file.write(work),
        f"work-{date.today()}.{work_file.SUFFIX}",
        "application/octet-stream",
        on_click="ignore",
        icon=":material/download:",
    )
    st.file_uploader(tr("Open a work file"), [work_file.SUFFIX, "json"], key=key, on_change=take)
