"""Several solves at once, drawn as their results come."""

import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import streamlit as st

from glpea_core.messages import message
from glpea_ui.background.pool import Call, Job
from glpea_ui.background.session import redraw, show_failure
from glpea_ui.shared import solver_jobs

Results = dict[str, Any]
_SLOTS, _SUBJECT = "track.slots", "track.subject"


def make_way(subject: Hashable) -> None:
    """End what is still being solved for another plant or tab."""
    if st.session_state.get(_SUBJECT) != subject:
        solver_jobs.cancel(*st.session_state.pop(_SLOTS, ()))
    st.session_state[_SUBJECT] = subject


def follow(doing: str, calls: Mapping[str, Call], draw: Callable[[Results], object]) -> Results:
    """Draw the results that there are, and again until all have come or the user stops.

    `draw` runs in a fragment, so a control in it must rerun the page. The page runs again after
    the last result, and what is returned is then complete.
    """
    slots = {name: f"track.{name}" for name in calls}
    solver_jobs.cancel(*set(st.session_state.get(_SLOTS, ())).difference(slots.values()))
    st.session_state[_SLOTS] = list(slots.values())

    def jobs() -> dict[str, Job]:
        return {slots[name]: solver_jobs.start(slots[name], call) for name, call in calls.items()}

    def results() -> Results:
        found = zip(calls, jobs().values(), strict=True)
        return {name: job.result for name, job in found if job.result is not None}

    def pace() -> float | None:
        return 0.4 if any(solver_jobs.is_busy(*each) for each in jobs().items()) else None

    def everything() -> None:
        left = {slot: job for slot, job in jobs().items() if not job.over}
        draw(results())  # After that, so that no result is missing without a word.
        if left:
            done = len(calls) - len(left)
            told = message("{doing} ({done} of {all})", doing=doing, done=done, all=len(calls))
            solver_jobs.show_progress(told if len(calls) > 1 else doing, left)
        if failed := next((slot for slot, job in jobs().items() if job.problems), None):
            show_failure(failed, [jobs()[failed]])

    deadline = time.monotonic() + 0.3  # Quick ones are then drawn only once.
    for job in jobs().values():
        job.ended.wait(max(deadline - time.monotonic(), 0))
    with st.container(key="filling", gap="xsmall"):
        redraw(everything, pace)
    return results()
