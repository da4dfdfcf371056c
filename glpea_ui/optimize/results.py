"""The Optimize page's results, drawn again and again while a run goes on."""

from functools import partial

import numpy as np
import streamlit as st

from glpea_core import Plant
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_io.i18n import tr, translate
from glpea_ui.background.session import forget, redraw, show_failure
from glpea_ui.optimize import charts, inside, wording
from glpea_ui.optimize.live_run import LiveRun, curve
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts import canvas
from glpea_ui.shared.charts.fronts import Layer, best_name, exact_layer, flat, solid
from glpea_ui.shared.settings import Setup
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import lead, view_control

HEIGHT = 370
SHOWN_OF_BEST, SHOWN_OF_EARLIER = 150, 50
"""Plans of the solver's front, and of an earlier run. More would hide this run's, and be slow."""
THIS_RUN = message("This run")


def show(plant: Plant, setup: Setup) -> None:
    def now() -> LiveRun:
        return LiveRun(plant, setup, weighing=shell.open_tab("live") == "perturbing")

    redraw(lambda: _draw(now()), lambda: now().pace)


def _draw(run: LiveRun) -> None:
    with st.container(key="live", gap="xsmall"):
        with st.container():
            show_failure("live", [run.job])
            if not run.job.problems:
                lead(markdown(wording.answer(run)))
        _progress(run)
        views: shell.Tabs = {
            "trade_offs": (message("Trade-offs"), _trade_offs),
            "space": (message("In 3-D"), _in_space),
            "inside": (message("How it works"), inside.how_it_works),
            "perturbing": (message("BETA and DR"), inside.perturbing),
        }
        shell.tabs("live", views, run)
        show_failure("batch", run.checks)


def _progress(run: LiveRun) -> None:
    done, total = run.recording.generation if run.recording else 0, run.setup.settings.generations
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="progress"):
        st.progress(done / total)
        st.caption(tr("Generation {done:,} of {total:,}", done=done, total=total), width="content")
        button = partial(st.button, type="tertiary")
        if run.job.finishing and run.over:
            button(tr("Run again"), icon=":material/replay:", on_click=forget, args=("live",))
        else:
            stop, finish = translate(solver_jobs.STOP), partial(setattr, run.job, "finishing", True)
            button(stop, icon=":material/stop:", disabled=run.over, on_click=finish)


def _layers(run: LiveRun) -> list[Layer]:
    """The best plans, earlier runs from the oldest on, and this run on top of them."""
    layers = []
    if run.best:
        best = exact_layer(run.best.front)
        layers.append(best._replace(figures=_sample(best.figures, SHOWN_OF_BEST)))
    for other in run.earlier_runs[::-1]:
        figures = _sample(run.plant.figures(other.recording.objectives), SHOWN_OF_EARLIER)
        marker = {"color": other.colour, "opacity": 0.5, "size": 6}
        layers.append(Layer(wording.label(other.setup, run.setup), figures, marker))
    figures = run.plant.figures(run.recording.objectives if run.recording else np.empty((0, 3)))
    return [*layers, Layer(THIS_RUN, figures, inside.marker(run.colour, len(figures)))]


def _sample(figures: Array, most: int) -> Array:
    """Evenly through the order of CO2, with the best plan by each figure."""
    if len(figures) <= most:
        return figures
    places = np.linspace(0, len(figures) - 1, most - 2).astype(int)
    return figures[np.union1d(figures[:, 0].argsort()[places], figures[:, 1:].argmin(axis=0))]


def _trade_offs(run: LiveRun) -> None:
    front, course = st.columns([3, 2])
    with front:
        place = st.container()
        view = view_control("optimize.view")
        with place:
            figure = charts.with_fixed_margins(flat(_layers(run), view, run.against))
            canvas.show("front", message("The plans found"), figure, HEIGHT)
    with course:
        _course(run)


def _course(run: LiveRun) -> None:
    if not run.best:
        if run.solve.problems:
            show_failure(solver_jobs.FRONT, [run.solve])
        else:
            doing = message("Finding the {best}", best=best_name(run.plant))
            solver_jobs.show_progress(doing, {solver_jobs.FRONT: run.solve})
        return
    runs = [
        (wording.label(g.setup, run.setup), g.recording, g.colour) for g in run.earlier_runs[::-1]
    ]
    if run.recording:
        runs.append((THIS_RUN, run.recording, run.colour))
    curves = [(name, curve(each, run.best.reference), colour) for name, each, colour in runs]
    figure = charts.convergence(curves, best_name(run.plant))
    canvas.show("convergence", message("Share by generation"), figure, HEIGHT)
    share = run.share(run.recording) if run.recording else 0
    st.caption(escape(wording.about_share(run.plant, share)))


def _in_space(run: LiveRun) -> None:
    figure = solid(_layers(run), run.against)
    canvas.show("space", message("The plans found, in three dimensions"), figure, HEIGHT + 30)
    st.caption(tr("Drag to turn the view."))
