"""Results of the exact solver. A worker finds them while the page shows progress and Stop.

A *slot* names what a tab wants a result for. A new call in a slot cancels the one before.
"""

import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from glpea_core import InputError, Plant
from glpea_core.messages import in_context, message
from glpea_io.i18n import translate
from glpea_ui.background import solves
from glpea_ui.background.pool import Call, Job
from glpea_ui.background.session import forget, pool, watch
from glpea_ui.background.solves import Best

T = TypeVar("T")

PATIENCE = 0.7
"""Seconds that a page waits before it shows progress."""
STOP, GO_ON = in_context("a computation", "Stop"), message("Go on")
FRONT = "front"
FINDING_THE_FRONT = message("Finding the best trade-offs")


def best(plant: Plant) -> Best:
    """The exact front and its yardstick. The page waits here, and ends here if the user stops."""
    return wait(FRONT, FINDING_THE_FRONT, solves.best_call(plant)) or st.stop()


def result(slot: str, doing: str, function: Callable[..., T], *arguments: Any) -> T | None:
    """`function(*arguments)`, from a worker or the cache. None if the user has stopped it."""
    return wait(slot, doing, solves.call(function, *arguments))


def wait(slot: str, doing: str, call: Call) -> Any:
    """The call's result, or None if the user has stopped it. Its problems are raised."""
    place, job, began = st.empty(), start(slot, call), time.monotonic()
    if _is_stopped(slot, call) or not job.ended.wait(PATIENCE):
        with place:
            bar = show_progress(doing, {slot: job})
        if _is_stopped(slot, call):
            return None
        while not job.ended.wait(0.25):
            # Streamlit can end the run for a user's action only while the run draws.
            bar(message("{doing}… {seconds:.0f} s", doing=doing, seconds=time.monotonic() - began))
        place.empty()
    if job.problems:
        forget(slot)  # The next run tries again.
        raise InputError(job.problems)
    return job.result


def start(slot: str, call: Call) -> Job:
    """The call's job, which goes on while the page does. A stopped one keeps its last update."""
    if not _is_stopped(slot, call):
        (_jobs()[slot],) = watch(slot, [call])
        st.session_state.pop(f"stopped.{slot}", None)
    return _jobs()[slot]


def so_far(slot: str, call: Call) -> Any:
    """The call's result or its last update, without starting it."""
    job = _jobs().get(slot)
    return (job.result or job.update) if job and job.call.key == call.key else pool().cached(call)


def cancel(*slots: str) -> None:
    for slot in slots:
        forget(slot)


def fetcher() -> Callable[[Call, float], Any]:
    """A way to wait for results outside a page's run, as a download must.

    It gives None for a result that has not come by a time of `time.monotonic`.
    """
    workers = pool()

    def fetch(call: Call, deadline: float) -> Any:
        waiting = True
        (job,) = workers.watch(object(), [call], lambda: waiting)
        job.ended.wait(max(deadline - time.monotonic(), 0))
        waiting = False
        if job.problems:
            raise InputError(job.problems)
        return job.result

    return fetch


def _jobs() -> dict[str, Job]:
    return st.session_state.setdefault("solving", {})


def _is_stopped(slot: str, call: Call) -> bool:
    return st.session_state.get(f"stopped.{slot}") == call.key and not _jobs()[slot].over


def is_busy(slot: str, job: Job) -> bool:
    return not job.over and not _is_stopped(slot, job.call)


def show_progress(doing: str, jobs: Mapping[str, Job]) -> Callable[[str], None]:
    """The first job's bar, with Stop or Go on for all of them. Gives a way to draw it anew."""

    def stop() -> None:
        st.session_state.update({f"stopped.{slot}": job.call.key for slot, job in jobs.items()})
        cancel(*jobs)

    def go_on() -> None:
        for slot in jobs:
            st.session_state.pop(f"stopped.{slot}", None)

    (slot, job), *_ = jobs.items()
    busy = is_busy(slot, job)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        bar = st.empty()
        label, icon, action = (STOP, "stop", stop) if busy else (GO_ON, "play_arrow", go_on)
        look: dict[str, Any] = {"type": "tertiary", "icon": f":material/{icon}:"}
        st.button(translate(label), f"stop.{slot}", None, action, **look)

    def draw(text: str) -> None:
        bar.progress(getattr(job.update, "share", 0.0), translate(text))

    draw(message("{doing}…", doing=doing) if busy else message("{doing}: stopped", doing=doing))
    return draw
