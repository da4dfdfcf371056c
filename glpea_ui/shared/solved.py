"""Results of the exact solver. A worker finds them while the page shows progress and Stop."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from glpea_core import InputError, Plant
from glpea_ui.background import solves
from glpea_ui.background.pool import Call, Job
from glpea_ui.background.session import forget, pool, watch
from glpea_ui.background.solves import Best

T = TypeVar("T")

PATIENCE = 0.7
"""Seconds that a page waits before it shows progress."""
FRONT = "front"
FINDING_THE_FRONT = "Finding the plans that cannot be beaten"


def best(plant: Plant) -> Best:
    """The exact front and its yardstick. The page waits here, and ends here if the user stops."""
    return wait(FRONT, FINDING_THE_FRONT, solves.best_call(plant)) or st.stop()


def best_if_known(plant: Plant) -> Best | None:
    """Starts nothing, and waits for nothing."""
    return pool().cached(solves.best_call(plant))


def result(slot: str, doing: str, function: Callable[..., T], *arguments: Any) -> T | None:
    """`function(*arguments)`, from a worker or the cache. None if the user has stopped it."""
    return wait(slot, doing, solves.call(function, *arguments))


def wait(slot: str, doing: str, call: Call) -> Any:
    """The call's result, or None if the user has stopped it. Its problems are raised."""
    place, job, began = st.empty(), start(slot, call), time.monotonic()
    if not settles(job, PATIENCE) or is_stopped(slot, call):
        with place:
            bar = show_progress(slot, doing, job)
        if is_stopped(slot, call):
            return None
        while not settles(job, 0.25):
            # Streamlit can end the run for a user's action only while the run draws.
            bar(f"{doing}… {time.monotonic() - began:.0f} s")
        place.empty()
    if job.problems:
        forget(slot)  # The next run tries again.
        raise InputError(job.problems)
    return job.result


def start(slot: str, call: Call) -> Job:
    """The call's job, which goes on while the page does. A stopped one keeps its last update."""
    if is_stopped(slot, call):
        return st.session_state[f"stopped.{slot}"]
    return watch(slot, [call])[0]


def is_stopped(slot: str, call: Call) -> bool:
    job = st.session_state.get(f"stopped.{slot}")
    return job is not None and job.call.key == call.key and not job.over


def settles(job: Job, seconds: float) -> bool:
    """Whether the job is over within that time."""
    end = time.monotonic() + seconds
    while not job.over and time.monotonic() < end:
        time.sleep(0.005)
    return job.over


def show_progress(slot: str, doing: str, job: Job) -> Callable[[str], object]:
    """A bar with Stop, or with Go on once stopped. The function given back draws the bar anew."""

    def stop() -> None:
        st.session_state[f"stopped.{slot}"] = job
        forget(slot)

    def go_on() -> None:
        del st.session_state[f"stopped.{slot}"]

    stopped = is_stopped(slot, job.call)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        bar = st.empty()
        label, icon, action = ("Go on", "play_arrow", go_on) if stopped else ("Stop", "stop", stop)
        st.button(label, f"stop.{slot}", None, action, type="tertiary", icon=f":material/{icon}:")

    def draw(text: str) -> None:
        bar.progress(getattr(job.update, "share", 0.0), text)

    draw(f"{doing}: stopped" if stopped else f"{doing}…")
    return draw
