"""Many runs on the current plant, which arrive one by one."""

from collections.abc import Callable, Sequence

import streamlit as st

from glpea_core import Plant
from glpea_core.search.settings import Settings
from glpea_core.study.measures import MEASURES
from glpea_core.study.trials import Trial
from glpea_ui.background.session import pool, redraw, show_failure, watch
from glpea_ui.background.tasks import trial_call
from glpea_ui.shared import cached
from glpea_ui.shared.settings import CONTROLS
from glpea_ui.shared.widgets import kept

_BUDGET = {"population": 100, "generations": 200}


def budget(*names: str) -> tuple[int, dict[str, int]]:
    """Controls for the number of seeds, and for those settings that `names` lists."""
    text = "Runs of each kind. More seeds tell luck from merit more surely."
    seeds = kept(st.number_input, "Seeds", "compare.seeds", 8, min_value=1, max_value=50, help=text)
    settings = {}
    for name in names:
        symbol, label, low, high, step, text = CONTROLS[name]
        limits = {"min_value": low, "max_value": high, "step": 5 * step}
        title = f"**{symbol}** {label}" if label else symbol
        settings[name] = kept(
            st.number_input, title, f"compare.{name}", _BUDGET[name], help=text, **limits
        )
    return seeds, settings


def measure_control(name: str, measures: Sequence[str] = tuple(MEASURES)) -> str:
    return kept(
        st.selectbox,
        "Measure",
        name,
        "share",
        options=measures,
        format_func=lambda measure: MEASURES[measure].label,
        help="Hypervolume grows with the trade-offs that a front covers. IGD and IGD+ are its "
        "distance from the exact front. The paper measures against the union of all runs.",
    )


def run(
    plant: Plant, runs: Sequence[tuple[str, Settings]], draw: Callable[[list[Trial]], object]
) -> None:
    """Show progress and a stop button, and `draw` the finished runs as they come."""
    calls = [trial_call(plant, cached.yardstick(plant), *each) for each in runs]
    name = hash(tuple(call.key for call in calls))
    stopped = st.session_state.get("batch.stopped") == name
    wanted = [call for call in calls if pool().cached(call)] if stopped else calls

    def pace() -> float | None:
        return None if all(job.over for job in watch("batch", wanted)) else 0.6

    def stop(value: int | None) -> None:
        st.session_state["batch.stopped"] = value

    def show_all() -> None:
        jobs = watch("batch", wanted)
        trials = [job.result for job in jobs if job.result]
        with st.container(key="live"):
            with st.container():
                show_failure("batch", jobs)
            with st.container(horizontal=True, vertical_alignment="center"):
                st.progress(len(trials) / max(len(calls), 1))
                st.caption(
                    f"{len(trials):,} of {len(calls):,} runs", width=130, text_alignment="right"
                )
                label, icon = ("Go on", "play_arrow") if stopped else ("Stop", "stop")
                done = len(trials) == len(calls)
                if st.button(label, type="tertiary", icon=f":material/{icon}:", disabled=done):
                    stop(None if stopped else name)
                    st.rerun()
            draw(trials)

    redraw(show_all, pace)
