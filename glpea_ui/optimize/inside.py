"""The Optimize page's views into the search: a generation at a time, and BETA and DR at work."""

from typing import Any

import streamlit as st

from glpea_core.study.recording import Frame, Recording
from glpea_ui.optimize import charts, wording
from glpea_ui.optimize.live_run import SEEDS, LiveRun, perturbs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import VIEWS, Layer, best_name, exact_layer, flat
from glpea_ui.shared.charts.style import GREY, INK

HEIGHT = 320
NOT_YET = "The first generation will appear here."
_ON_AXES = "Plans are placed by the two ways in which they differ most."
_ELLIPSES = {
    "glpea": "The ellipses are the mixture that children are drawn from",
    "glpea-plus": "Every plan has its own Gaussian. The ellipses are a few of them",
}
_SHAKEN = {
    "glpea": "Repair pulls copies back within the plant's limits, which undoes most widening.",
    "glpea-plus": "One plan's neighbours. Their copies are not repaired, so the widening stays.",
}


def marker(colour: str) -> dict[str, Any]:
    """Of the present run's plans."""
    return {"color": colour, "size": 8, "line": {"color": INK, "width": 0.7}}


def how_it_works(run: LiveRun) -> None:
    recording = run.recording
    if not recording or not recording.frames:
        st.caption(NOT_YET)
        return
    inside, outside = st.columns([4, 3])
    with outside:
        with st.container(key="replaying"):
            frame = _replayed(recording, run.setup.settings.generations)
        figures = run.plant.figures(recording.fronts[frame.generation])
        layers = [exact_layer(run.best.front)] if run.best else []
        layers.append(Layer("This generation", figures, marker(run.colour)))
        figure = flat(layers, next(iter(VIEWS)), run.against)
        show("replay", "The front in this generation", figure, HEIGHT)
    with inside:
        st.container(key="said-generation").markdown(wording.generation(frame, run.setup))
        show("generation", "One generation", charts.generation(frame), HEIGHT)
    st.caption(f"{_ON_AXES} {_ELLIPSES[run.setup.algorithm]}, at two standard deviations.")
    survivors, components = st.columns([4, 3])
    with survivors:
        figure = charts.survivors(recording.tally, frame.generation)
        show("survivors", "Survivors by generation", figure, 240)
    if run.setup.algorithm == "glpea":
        with components:
            figure = charts.components(recording.tally, frame.generation)
            show("components", "Components by generation", figure, 240)


def _replayed(recording: Recording, last: int) -> Frame:
    frames = {frame.generation: frame for frame in recording.frames}
    over = recording.front is not None and len(frames) > 1
    chosen = st.select_slider(
        "Replay: generation",
        list(frames) if over else [1, last],
        max(frames) if over else 1,
        disabled=not over,
        help="Once the run is over, go back to see what happened in an earlier generation.",
    )
    return frames[chosen] if over else recording.frames[-1]


def shaking(run: LiveRun) -> None:
    if not run.recording or not run.recording.frames:
        st.caption(NOT_YET)
        return
    frame = run.recording.frames[-1]
    doing, worth = st.columns([4, 3])
    with doing:
        st.container(key="said-shake").markdown(wording.shake(frame, run.setup))
        if frame.shake:
            show("shake", "Plans and their perturbed copies", charts.shake(frame.shake), HEIGHT)
            st.caption(f"{_SHAKEN[run.setup.algorithm]} {_ON_AXES}")
    if perturbs(run.setup):
        with worth:
            _worth(run)


def _worth(run: LiveRun) -> None:
    shaken, unshaken = run.seed_shares, run.unshaken_shares
    if len(shaken) == len(unshaken) == SEEDS:
        sentence = wording.worth(shaken, unshaken)
    elif run.pace:
        sentence = f"Does that help? Running {SEEDS} seeds with the copies and {SEEDS} without…"
    else:
        sentence = "Whether that helps takes a whole run, and the solver's front to measure it by."
    st.container(key="said-worth").markdown(sentence)
    shares = {"Without copies": (unshaken, GREY), "With copies": (shaken, charts.MAGENTA)}
    show("seeds", "The share of each seed", charts.seeds(shares, best_name(run.plant)), HEIGHT)
