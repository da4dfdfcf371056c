"""Many runs on the current plant, which arrive one by one."""

import time
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from glpea_core import ALGORITHMS
from glpea_core.search.settings import Settings
from glpea_core.study.measures import MEASURES, label
from glpea_core.study.trials import Trial
from glpea_ui.background.pool import Job
from glpea_ui.background.session import pool, redraw, show_failure, watch
from glpea_ui.background.solves import Best
from glpea_ui.background.tasks import trial_call
from glpea_ui.compare.charts import Shown
from glpea_ui.shared import workspace
from glpea_ui.shared.charts import canvas
from glpea_ui.shared.settings import CONTROLS
from glpea_ui.shared.widgets import bound, kept

_BUDGET = {"population": 100, "generations": 200}
LOADING_SECONDS = 10
UNDER_WAY = "The first runs are under way…"


def loading() -> bool:
    """Whether the browser has yet to draw its first chart. Runs and tables would hold that up."""
    since = st.session_state.setdefault("compare.opened", time.monotonic())
    return not canvas.ready() and time.monotonic() - since < LOADING_SECONDS


def columns() -> Sequence[DeltaGenerator]:
    """For the controls and the results. On a phone the results come first."""
    return st.container(key="results-first").columns([1, 3], gap="large")


def algorithm_control(options: list[str], name: str, first: list[str]) -> list[str]:
    work = workspace.current()
    return bound(
        st.multiselect,
        "Algorithms",
        name,
        [each for each in work.setting(name, first) if each in options],
        lambda new: work.set(**{name: new}),
        options=options,
        format_func=ALGORITHMS.get,
        wrap=True,
        help="GLPEA is the paper's, and GLPEA+ is ours. V1 is GLPEA with one Gaussian. V2 has only "
        "Gaussian children, and no perturbing.",
    )


def budget(*names: str) -> tuple[int, dict[str, int]]:
    """Controls for the number of seeds, and for those settings that `names` lists."""
    text = "Runs of each kind. More seeds tell luck from merit more surely."
    seeds = kept(st.number_input, "Seeds", "compare.seeds", 8, min_value=1, max_value=50, help=text)
    settings = {}
    for name in names:
        symbol, words, low, high, step, text = CONTROLS[name]
        limits = {"min_value": low, "max_value": high, "step": 5 * step}
        title = f"**{symbol}** {words}" if words else symbol
        settings[name] = kept(
            st.number_input, title, f"compare.{name}", _BUDGET[name], help=text, **limits
        )
    return seeds, settings


def measure_control(has_stops: bool, measures: Sequence[str] = tuple(MEASURES)) -> Shown:
    """One choice serves every tab, as far as its runs have that measure."""
    work, name = workspace.current(), "compare.measure"
    options = [measure for measure in measures if not (has_stops and measure == "co2_gap")]
    chosen = work.setting(name, "share")
    chosen = bound(
        st.selectbox,
        "Measure",
        f"{name}.{has_stops}",
        chosen if chosen in options else "share",
        lambda new: work.set(**{name: new}),
        options=options,
        format_func=lambda measure: label(measure, has_stops),
        help="Hypervolume grows with the trade-offs that a front covers, and a share is that "
        "against the best front's. Equal time is what the quickest run took. IGD and IGD+ are "
        "distances from the best front. The paper measures against the union of all runs.",
    )
    return Shown(chosen, has_stops)


def run(
    best: Best, runs: Sequence[tuple[str, Settings]], draw: Callable[[list[Trial]], object]
) -> None:
    """Show progress and a stop button, and `draw` the finished runs as they come."""
    calls = [trial_call(best.front.plant, best.yardstick, *each) for each in runs]
    name = hash(tuple(call.key for call in calls))
    stopped = st.session_state.get("batch.stopped") == name

    def jobs() -> list[Job]:
        held = stopped or loading()
        return watch("batch", [call for call in calls if not held or pool().cached(call)])

    def pace() -> float | None:
        return 0.6 if loading() or not all(job.over for job in jobs()) else None

    def stop(value: int | None) -> None:
        st.session_state["batch.stopped"] = value

    def show_all() -> None:
        watched = jobs()
        trials = [job.result for job in watched if job.result]
        with st.container(key="live"):
            with st.container():
                show_failure("batch", watched)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.progress(len(trials) / max(len(calls), 1))
                st.caption(
                    f"{len(trials):,} of {len(calls):,} runs", width=130, text_alignment="right"
                )
                text, icon = ("Go on", "play_arrow") if stopped else ("Stop", "stop")
                done = len(trials) == len(calls)
                if st.button(text, type="tertiary", icon=f":material/{icon}:", disabled=done):
                    stop(None if stopped else name)
                    st.rerun()
            draw(trials)

    redraw(show_all, pace)
