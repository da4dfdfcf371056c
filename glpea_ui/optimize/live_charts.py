"""The Optimize page's charts, drawn again and again while a run goes on."""

import numpy as np
import streamlit as st

from glpea_core.study.recording import Recording
from glpea_ui.background.session import forget, show_failure
from glpea_ui.optimize import charts
from glpea_ui.optimize.live_run import LiveRun
from glpea_ui.shared import shell
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, exact_layer, flat, solid
from glpea_ui.shared.charts.style import BLUE, GREEN, ORANGE, PINK, faint
from glpea_ui.shared.widgets import lead, view_control

GHOST_COLOURS = (ORANGE, PINK, GREEN)
SHARE = (
    "Each dot is a plan, and lower left is better. The share of the best possible compares the "
    "trade-offs found with the exact solver's (by hypervolume)."
)


def show_run(run: LiveRun) -> None:
    with st.container():
        show_failure("live", [run.job])
        if not run.job.problems:
            lead(run.sentence())
    _progress(run)
    views = {"Trade-offs": _trade_offs, "In 3-D": _in_space, "How it works": _how_it_works}
    shell.tabs("live", views, run)


def _progress(run: LiveRun) -> None:
    done, total = run.recording.generation if run.recording else 0, run.settings.generations
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(done / total)
        st.caption(f"Generation {done:,} of {total:,}", width=190, text_alignment="right")
        if run.job.finishing and run.job.over:
            st.button(
                "Run again",
                type="tertiary",
                icon=":material/replay:",
                on_click=forget,
                args=("live",),
            )
        else:
            stop = (run.job, "finishing", True)
            st.button(
                "Stop",
                type="tertiary",
                icon=":material/stop:",
                on_click=setattr,
                args=stop,
                disabled=run.job.over,
            )


def _layers(run: LiveRun) -> list[Layer]:
    ghosts = [
        Layer(
            run.label(ghost),
            run.plant.figures(ghost.objectives),
            {"color": colour, "opacity": 0.4, "size": 5},
        )
        for ghost, colour in zip(run.ghosts, GHOST_COLOURS, strict=False)
    ]
    objectives = run.recording.objectives if run.recording else np.empty((0, 3))
    now = Layer("This run", run.plant.figures(objectives), {"color": BLUE, "size": 7})
    return [exact_layer(run.plant), *ghosts[::-1], now]


def _trade_offs(run: LiveRun) -> None:
    front, curve = st.columns([3, 2])
    with front:
        place = st.container()
        view = view_control("optimize.view")
        with place:
            show("front", "The plans found", flat(_layers(run), view, run.plant), 370)
    with curve:
        curves = [
            (run.label(ghost), ghost.curve, faint(colour, 0.6))
            for ghost, colour in zip(run.ghosts, GHOST_COLOURS, strict=False)
        ]
        curves += [("This run", run.recording.curve, BLUE)] if run.recording else []
        show(
            "convergence",
            "Share by generation",
            charts.convergence(curves, run.settings.generations),
            370,
        )
    st.caption(SHARE)


def _in_space(run: LiveRun) -> None:
    show("space", "The plans found, in three dimensions", solid(_layers(run), run.plant), 470)
    st.caption("Drag to turn the view.")


def _how_it_works(run: LiveRun) -> None:
    recording = run.recording
    if not recording or not recording.frames:
        st.caption("The first generation will appear here.")
        return
    frames = {frame.generation: frame for frame in recording.frames}
    with st.container():
        frame = frames[_replayed(recording, list(frames))]
    inside, beside = st.columns([3, 2])
    with inside:
        show("generation", "One generation", charts.generation(frame), 380)
    with beside:
        show(
            "components",
            "Components by generation",
            charts.components(recording.tally, frame.generation),
            165,
        )
        show(
            "survivors",
            "Survivors by generation",
            charts.survivors(recording.tally, frame.generation),
            200,
        )
    counts = {group: len(points) for group, points in frame.points.items()}
    st.caption(
        f"Generation {frame.generation:,}: {counts['elite']} elite plans and {counts['perturbed']} "
        f"perturbed copies taught a mixture of {len(frame.means)} (ellipses at two standard "
        f"deviations). It gave {counts['gaussian']} children, and breeding {counts['genetic']}."
        if len(frame.means)
        else f"Generation {frame.generation:,}: no mixture was learnt, so all children were bred."
    )
    layers = [
        exact_layer(run.plant),
        Layer("This generation", run.plant.figures(frame.objectives), {"color": BLUE, "size": 7}),
    ]
    show("replay", "The front in this generation", flat(layers, "CO2 and penalty", run.plant), 300)


def _replayed(recording: Recording, generations: list[int]) -> int:
    over = recording.front is not None and len(generations) > 1
    chosen = st.select_slider(
        "Replay: generation",
        generations if over else [1, recording.settings.generations],
        generations[-1] if over else 1,
        disabled=not over,
        help="Once the run is over, go back to see what happened in an earlier generation.",
    )
    return chosen if over else generations[-1]
