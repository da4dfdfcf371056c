"""The Optimize page's results, drawn again and again while a run goes on."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import streamlit as st

from glpea_core import Plant
from glpea_core.study.recording import Recording
from glpea_ui.background.session import forget, show_failure
from glpea_ui.optimize import charts, earlier, inside, wording
from glpea_ui.optimize.live_run import LiveRun, curve
from glpea_ui.optimize.sliders import MAIN
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts import canvas
from glpea_ui.shared.charts.fronts import Layer, best_name, exact_layer, flat, solid
from glpea_ui.shared.charts.style import Figure
from glpea_ui.shared.settings import Setup
from glpea_ui.shared.widgets import catch_up, lead, view_control

SHAKING = "BETA and DR"
HEIGHT = 370
AHEAD = 4


@st.fragment
def show(plant: Plant, setup: Setup) -> None:
    run = LiveRun(plant, setup, weighing=st.session_state.get("tabs.live") == SHAKING)
    with st.container(key="live", gap="xsmall"):
        with st.container():
            show_failure("live", [run.job])
            if not run.job.problems:
                lead(wording.answer(run))
        _progress(run)
        views = {
            "Trade-offs": _trade_offs,
            "In 3-D": _in_space,
            "How it works": inside.how_it_works,
            SHAKING: inside.shaking,
        }
        shell.tabs("live", views, run)
        show_failure("batch", run.checks)
    catch_up()
    if run.pace and not run.held:
        canvas.again(run.pace)


def _progress(run: LiveRun) -> None:
    done, total = run.recording.generation if run.recording else 0, run.setup.settings.generations
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="progress"):
        st.progress(done / total)
        st.caption(f"Generation {done:,} of {total:,}", width="content")
        button = partial(st.button, type="tertiary")
        if run.job.finishing and run.over:
            button("Run again", icon=":material/replay:", on_click=forget, args=("live",))
        else:
            finish = partial(setattr, run.job, "finishing", True)
            button("Stop", icon=":material/stop:", disabled=run.over, on_click=finish)


def _layers(run: LiveRun, setup: Setup, recording: Recording | None) -> list[Layer]:
    """As they are for this run, or as they will be if `setup` is chosen next."""
    ghosts = [
        Layer(
            wording.label(ghost.setup, setup),
            run.plant.figures(ghost.recording.objectives),
            {"color": ghost.colour, "opacity": 0.8, "size": 6},
        )
        for ghost in earlier.beside(run.history, setup)
    ]
    objectives = recording.objectives if recording else np.empty((0, 3))
    marker = inside.marker(earlier.colour(run.history, setup))
    now = Layer("This run", run.plant.figures(objectives), marker)
    return [*([exact_layer(run.best.front)] if run.best else []), *ghosts[::-1], now]


def _one_move_away(run: LiveRun, view: str) -> Iterator[tuple[str, float, Figure]]:
    """The charts of the latest runs that one slider can bring back."""
    near = [
        (names[0], other)
        for other in run.history
        if len(names := other.setup.differences(run.setup)) == 1 and names[0] in MAIN
    ]
    for name, other in near[:AHEAD]:
        layers = _layers(run, other.setup, other.recording)
        yield name, other.setup.values[name], flat(layers, view, run.against)


def _trade_offs(run: LiveRun) -> None:
    front, course = st.columns([3, 2])
    with front:
        place = st.container()
        view = view_control("optimize.view")
        with place:
            figure = flat(_layers(run, run.setup, run.recording), view, run.against)
            ahead = _one_move_away(run, view) if run.over else ()
            canvas.show("front", "The plans found", figure, HEIGHT, ahead=ahead)
    with course:
        _course(run)


def _course(run: LiveRun) -> None:
    if not run.best:
        if run.solve.problems:
            show_failure(solver_jobs.FRONT, [run.solve])
        else:
            solver_jobs.show_progress(
                f"Finding the {best_name(run.plant)}", {solver_jobs.FRONT: run.solve}
            )
        return
    runs = [(wording.label(g.setup, run.setup), g.recording, g.colour) for g in run.ghosts[::-1]]
    if run.recording:
        runs.append(("This run", run.recording, run.colour))
    curves = [(name, curve(each, run.best.yardstick), colour) for name, each, colour in runs]
    figure = charts.convergence(curves, best_name(run.plant))
    canvas.show("convergence", "Share by generation", figure, HEIGHT)
    st.caption(wording.about_share(run.plant, run.share(run.recording) if run.recording else 0))


def _in_space(run: LiveRun) -> None:
    figure = solid(_layers(run, run.setup, run.recording), run.against)
    canvas.show("space", "The plans found, in three dimensions", figure, HEIGHT + 30)
    st.caption("Drag to turn the view.")
