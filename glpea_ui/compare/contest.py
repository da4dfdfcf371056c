"""The algorithms against each other, on the current plant."""

import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS, Plant
from glpea_core.search.run import SEARCHES
from glpea_core.search.settings import Settings
from glpea_core.study.measures import MEASURES
from glpea_core.study.statistics import paired, verdict
from glpea_core.study.trials import Trial, score_table
from glpea_ui.compare import batch, charts, scores
from glpea_ui.shared import shell
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, exact_layer, flat, solid
from glpea_ui.shared.charts.style import ALGORITHM_COLOURS
from glpea_ui.shared.widgets import kept, lead, view_control


def tab() -> None:
    plant = shell.feasible_plant()
    controls, results = st.columns([1, 3], gap="large")
    with controls:
        names = kept(
            st.multiselect,
            "Algorithms",
            "compare.algorithms",
            ["glpea", "nsga2", "moead"],
            options=list(SEARCHES),
            format_func=ALGORITHMS.get,
            wrap=True,
            help="V1 is GLPEA with one Gaussian. V2 has only Gaussian children, and no perturbing.",
        )
        seeds, budget = batch.budget("population", "generations")
        measure = batch.measure_control("compare.measure")
        st.caption(
            "Each run scores the same number of plans. The paper uses PS 200 and 1,000 generations."
        )
    with results:
        if not names:
            lead("Choose at least one algorithm.")
            return
        runs = [(name, Settings(seed=seed, **budget)) for seed in range(seeds) for name in names]
        batch.run(plant, runs, lambda trials: _results(plant, trials, len(names), measure))


def _results(plant: Plant, trials: list[Trial], algorithms: int, measure: str) -> None:
    runs = score_table(plant, trials) if trials else pd.DataFrame()
    values = paired(runs, measure) if trials else runs
    ready = len(values) > 0 and values.shape[1] == algorithms
    top = st.container()  # Filled last: the tests take longer than the chart.

    def fronts() -> None:
        place = st.container()
        view = view_control("compare.view")
        with place:
            show("fronts", "Each algorithm's front", flat(_layers(plant, trials), view, plant), 330)
        if ready:
            scores.overview(runs)
            st.caption("The chart has each algorithm's median run, and the table its means.")

    def table() -> None:
        scores.tests(values, measure, "seed")
        scores.download_table("Every run", "runs", runs)

    views = {
        "Fronts": fronts,
        "In 3-D": lambda: show(
            "space", "The fronts in 3-D", solid(_layers(plant, trials), plant), 450
        ),
        "Convergence": lambda: _convergence(trials) if ready else None,
        "Spread": lambda: scores.spread(values, measure) if ready else None,
        "Tests": lambda: table() if ready else None,
    }
    shell.tabs("contest", views)
    with top:
        lead(
            f"**{MEASURES[measure].label}:** {verdict(values, measure)}"
            if ready
            else "The first runs are under way…"
        )


def _layers(plant: Plant, trials: list[Trial]) -> list[Layer]:
    layers = [exact_layer(plant)]
    for name in SEARCHES:
        if own := sorted(
            (t for t in trials if t.algorithm == name), key=lambda t: t.scores["share"]
        ):
            marker = {"color": ALGORITHM_COLOURS[name], "size": 6}
            layers.append(
                Layer(ALGORITHMS[name], plant.figures(own[len(own) // 2].objectives), marker)
            )
    return layers


def _convergence(trials: list[Trial]) -> None:
    for along in ("generation", "seconds"):
        for column, measure in zip(st.columns(2), ("igd", "hypervolume"), strict=True):
            with column:
                label = f"{MEASURES[measure].label} by {along}"
                show(f"{measure}-{along}", label, charts.curves(trials, measure, along), 280)
    st.caption(
        "Against the exact front. A line is the mean, and its band runs from the worst seed to the "
        "best."
    )
