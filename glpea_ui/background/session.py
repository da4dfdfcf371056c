"""A browser tab's use of the pool."""

import os
from collections.abc import Callable, Sequence
from itertools import count

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from glpea_io.i18n import tr
from glpea_ui.background.pool import Call, Job, Pool
from glpea_ui.shared.widgets import show_problems


@st.cache_resource(show_spinner=False, on_release=Pool.close)
def pool() -> Pool:
    return Pool(min(max(os.cpu_count() or 2, 2), 6) + 1)


def watch(slot: str, calls: Sequence[Call]) -> list[Job]:
    """Run `calls` until this tab closes, or puts others in the same slot."""
    context = get_script_run_ctx()
    tab = context.session_id if context else ""
    server = runtime.get_instance() if runtime.exists() else None
    return pool().watch((tab, slot), calls, lambda: not server or server.is_active_session(tab))


def forget(slot: str) -> None:
    """Drop a slot's jobs, so that a failed or stopped one starts anew when it is next watched."""
    watch(slot, [])


def redraw(draw: Callable[[], object], pace: Callable[[], float | None]) -> None:
    """Draw now, and again every `pace()` seconds until that is None."""
    interval, drawings = pace(), count()

    def part() -> None:
        if next(drawings) and pace() != interval:
            st.session_state["unprompted"] = True
            st.rerun()  # Only a whole run can change the interval.
        draw()

    if interval:
        st.fragment(part, run_every=interval)()
    else:
        with st.container():  # As a fragment has, so that the charts stay the same elements.
            draw()


def show_failure(slot: str, jobs: Sequence[Job]) -> None:
    if problems := list(dict.fromkeys(problem for job in jobs for problem in job.problems)):
        show_problems(tr("A run could not finish."), problems)
        st.button(tr("Try again"), key=f"retry.{slot}", on_click=forget, args=(slot,))
