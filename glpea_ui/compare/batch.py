"""Many runs on the current plant, which arrive one by one."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from glpea_core import ALGORITHMS
from glpea_core.messages import message
from glpea_core.search.settings import Settings
from glpea_core.study.measures import MEASURES
from glpea_core.study.trials import Trial
from glpea_io.i18n import tr, translate
from glpea_io.study.sentences import label
from glpea_ui.background.session import pool, redraw, show_failure, watch
from glpea_ui.background.solves import Best
from glpea_ui.background.tasks import trial_call
from glpea_ui.compare.charts import Shown
from glpea_ui.shared import solver_jobs, workspace
from glpea_ui.shared.settings import CONTROLS
from glpea_ui.shared.widgets import bound, kept

_BUDGET = {"population": 100, "generations": 200}
UNDER_WAY = message("The first runs are under way…")
PACE = 0.6
"""Seconds from one drawing to the next."""


def columns() -> Sequence[DeltaGenerator]:
    """For the controls and the results. On a phone the results come first."""
    return st.container(key="results-first").columns([1, 3], gap="large")


def algorithm_control(options: list[str], name: str, first: list[str]) -> list[str]:
    work = workspace.current()
    return bound(
        st.multiselect,
        message("Algorithms"),
        name,
        [each for each in work.setting(name, first) if each in options],
        lambda new: work.set(**{name: new}),
        options=options,
        format_func=ALGORITHMS.get,
        wrap=True,
        placeholder=message("Choose algorithms"),
        help=message(
            "GLPEA is the paper's, and GLPEA+ is ours. V1 is GLPEA with one Gaussian. V2 has "
            "only Gaussian children, and no perturbing."
        ),
    )


def budget(*names: str) -> tuple[int, dict[str, Any]]:
    """Controls for the number of seeds, and for those settings that `names` lists."""
    text = message("Runs of each kind. More seeds tell luck from merit more surely.")
    seeds = kept(
        st.number_input, message("Seeds"), "compare.seeds", 8, min_value=1, max_value=50, help=text
    )
    settings = {}
    for name in names:
        control = CONTROLS[name]
        settings[name] = kept(
            st.number_input,
            control.title,
            f"compare.{name}",
            _BUDGET[name],
            help=control.help,
            min_value=control.low,
            max_value=control.high,
            step=5 * control.step,
        )
    return seeds, settings


def measure_control(has_stops: bool, measures: Sequence[str] = tuple(MEASURES)) -> Shown:
    """One choice serves every tab, as far as its runs have that measure."""
    work, name = workspace.current(), "compare.measure"
    options = [measure for measure in measures if not (has_stops and measure == "co2_gap")]
    chosen = work.setting(name, "share")
    chosen = bound(
        st.selectbox,
        message("Measure"),
        f"{name}.{has_stops}",
        chosen if chosen in options else "share",
        lambda new: work.set(**{name: new}),
        options=options,
        format_func=lambda measure: label(measure, has_stops),
        help=message(
            "Hypervolume grows with the trade-offs that a front covers, and a share is that "
            "against the best front's. Equal time is what the quickest run took. IGD and IGD+ are "
            "distances from the best front. The paper measures against the union of all runs."
        ),
    )
    return Shown(chosen, has_stops)


def run(
    best: Best, runs: Sequence[tuple[str, Settings]], draw: Callable[[list[Trial]], object]
) -> None:
    """Show progress and a stop button, and `draw` the finished runs as they come."""
    calls = [trial_call(best.front.plant, best.reference, *each) for each in runs]
    stopped = _is_stopped(hash(tuple(call.key for call in calls)))
    jobs = watch("batch", [call for call in calls if not stopped or pool().cached(call)])

    def so_far() -> None:
        trials = [job.result for job in jobs if job.result]
        bar.progress(len(trials) / max(len(calls), 1))
        done = tr("{done:,} of {count:,} runs", done=len(trials), count=len(calls))
        tally.caption(done, width=130, text_alignment="right")
        draw(trials)

    with st.container(key="live"):
        with st.container():
            show_failure("batch", jobs)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="progress"):
            bar, tally = st.empty(), st.empty()
            _stop_button(stopped, sum(bool(job.result) for job in jobs) == len(calls))
        redraw(so_far, lambda: None if all(job.over for job in jobs) else PACE)


def _stop_button(stopped: bool, finished: bool) -> None:
    """It stands outside the part that is redrawn, so that no redrawing can swallow a click."""
    label, icon = (solver_jobs.GO_ON, "play_arrow") if stopped else (solver_jobs.STOP, "stop")
    st.button(
        translate(label),
        key=f"batch.{icon}",
        on_click=st.session_state.update,
        args=({"batch.asked_to_stop": not stopped},),
        type="tertiary",
        icon=f":material/{icon}:",
        disabled=finished,
    )


def _is_stopped(batch: int) -> bool:
    """A click holds for the batch that is there when it arrives, though a setting came with it."""
    if (asked := st.session_state.pop("batch.asked_to_stop", None)) is not None:
        st.session_state["batch.stopped"] = batch if asked else None
    return st.session_state.get("batch.stopped") == batch
