"""The Optimize page's views into the search: a generation at a time, and BETA and DR at work."""

from typing import Any

import streamlit as st

from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_core.study.recording import Recording, Snapshot
from glpea_io.i18n import tr
from glpea_ui.optimize import charts, wording
from glpea_ui.optimize.live_run import PAIRS, LiveRun, perturbs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import VIEWS, Layer, best_name, exact_layer, flat
from glpea_ui.shared.charts.style import GREY, INK
from glpea_ui.shared.text import escape, markdown

HEIGHT = 320
NOT_YET = message("The first generation will appear here.")
_ON_AXES = message("Plans are placed by the two ways in which they differ most.")
_ELLIPSES = {
    "glpea": message(
        "The ellipses are the mixture that children are drawn from, at two standard deviations."
    ),
    "glpea-plus": message(
        "Every plan has its own Gaussian. The ellipses are a few of them, at two standard "
        "deviations."
    ),
}
_PERTURBED = {
    "glpea": message(
        "Repair pulls copies back within the plant's limits, which undoes most widening."
    ),
    "glpea-plus": message(
        "One plan's neighbours. Their copies are not repaired, so the widening stays."
    ),
}
_AT_THE_PAPERS = message(
    "On the example plant the copies make no sure difference at the paper's settings. They do "
    "with 20 plans and learning only: see **Where copies matter**."
)


def marker(colour: str, plans: int) -> dict[str, Any]:
    """Of the present run's plans, which stand out however few they are."""
    size, outline = (14, 1.8) if plans <= 20 else (11, 1.2) if plans <= 60 else (8, 0.8)
    return {"color": colour, "size": size, "line": {"color": INK, "width": outline}}


def _say(place: str, sentence: str) -> None:
    st.container(key=f"said-{place}").markdown(markdown(sentence))


def how_it_works(run: LiveRun) -> None:
    recording = run.recording
    if not recording or not recording.snapshots:
        st.caption(escape(NOT_YET))
        return
    inside, outside = st.columns([4, 3])
    with outside:
        with st.container(key="replaying"):
            snapshot = _replayed(recording, run.setup.settings.generations)
        figures = run.plant.figures(recording.fronts[snapshot.generation])
        layers = [exact_layer(run.best.front)] if run.best else []
        layers.append(Layer(message("This generation"), figures, marker(run.colour, len(figures))))
        figure = flat(layers, next(iter(VIEWS)), run.against)
        show("replay", message("The front in this generation"), figure, HEIGHT)
    with inside:
        _say("generation", wording.generation(snapshot, run.setup))
        show("generation", message("One generation"), charts.generation(snapshot), HEIGHT)
    st.caption(escape(paragraph(_ON_AXES, _ELLIPSES[run.setup.algorithm])))
    survivors, components = st.columns([4, 3])
    with survivors:
        figure = charts.survivors(recording.tally, snapshot.generation)
        show("survivors", message("Survivors by generation"), figure, 240)
    if run.setup.algorithm == "glpea":
        with components:
            figure = charts.components(recording.tally, snapshot.generation)
            show("components", message("Components by generation"), figure, 240)


def _replayed(recording: Recording, last: int) -> Snapshot:
    snapshots = {snapshot.generation: snapshot for snapshot in recording.snapshots}
    over = recording.front is not None and len(snapshots) > 1
    chosen = st.select_slider(
        tr("Replay: generation"),
        list(snapshots) if over else [1, last],
        max(snapshots) if over else 1,
        disabled=not over,
        help=tr("Once the run is over, go back to see what happened in an earlier generation."),
    )
    return snapshots[chosen] if over else recording.snapshots[-1]


def perturbing(run: LiveRun) -> None:
    if not run.recording or not run.recording.snapshots:
        st.caption(escape(NOT_YET))
        return
    snapshot = run.recording.snapshots[-1]
    doing, worth = st.columns([4, 3])
    with doing:
        _say("perturbation", wording.perturbation(snapshot, run.setup))
        if snapshot.perturbation:
            show(
                "perturbation",
                message("Plans and their perturbed copies"),
                charts.perturbation(snapshot.perturbation),
                HEIGHT,
            )
            st.caption(escape(paragraph(_PERTURBED[run.setup.algorithm], _ON_AXES)))
    if perturbs(run.setup):
        with worth:
            _worth(run)


def _worth(run: LiveRun) -> None:
    perturbed, unperturbed = run.seed_shares, run.unperturbed_shares
    if len(perturbed) == len(unperturbed) == PAIRS:
        sentence = wording.worth(perturbed, unperturbed)
    elif run.pace:
        sentence = message(
            "Does that help? Running {count} seeds with the copies and {count} without…",
            count=PAIRS,
        )
    else:
        sentence = message(
            "Whether that helps takes a whole run, and the solver's front to measure it by."
        )
    _say("worth", sentence)
    shares: dict[str, tuple[list[float], str]] = {
        message("Without copies"): (unperturbed, GREY),
        message("With copies"): (perturbed, charts.MAGENTA),
    }
    show(
        "seeds",
        message("The share of each seed"),
        charts.seeds(shares, best_name(run.plant)),
        HEIGHT,
    )
    if run.setup.algorithm == "glpea":
        st.caption(markdown(_AT_THE_PAPERS))
