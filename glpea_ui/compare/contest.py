"""The algorithms against each other, on the current plant."""

from collections.abc import Callable
from functools import cache

import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS
from glpea_core.messages import message
from glpea_core.search.run import SEARCHES
from glpea_core.search.settings import Settings
from glpea_core.study.statistics import paired
from glpea_core.study.trials import Trial, score_table
from glpea_io.i18n import tr
from glpea_ui.background.solves import Best
from glpea_ui.compare import batch, charts, scores
from glpea_ui.compare.charts import Shown
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, exact_layer, flat, solid
from glpea_ui.shared.charts.style import ALGORITHM_COLOURS
from glpea_ui.shared.text import markdown
from glpea_ui.shared.widgets import lead, view_control

FIRST_CHOICE = ["glpea", "glpea-plus", "nsga2", "moead"]


def tab() -> None:
    plant = shell.feasible_plant()
    controls, results = batch.columns()
    with controls:
        names = batch.algorithm_control(list(SEARCHES), "compare.algorithms", FIRST_CHOICE)
        seeds, budget = batch.budget("population", "generations")
        measure = batch.measure_control(plant.has_stops)
        st.caption(
            tr(
                "Each run scores the same number of plans, and GLPEA+ also uses the model's "
                "gradients. The paper has PS 200 and 1,000 generations."
            )
        )
    with results:
        if not names:
            lead(tr("Choose at least one algorithm."))
            return
        best = solver_jobs.best(plant)
        runs = [(name, Settings(seed=seed, **budget)) for seed in range(seeds) for name in names]
        batch.run(best, runs, lambda trials: _results(best, trials, len(names), measure))


def _results(best: Best, trials: list[Trial], algorithms: int, measure: Shown) -> None:
    plant = best.front.plant

    @cache
    def runs() -> pd.DataFrame:
        return score_table(plant, trials)

    @cache
    def values() -> pd.DataFrame:
        return paired(runs(), measure.name)

    def ready() -> bool:
        started = len({trial.algorithm for trial in trials}) == algorithms
        return started and len(values()) > 0

    def results() -> None:
        left, right = st.columns([2, 3], gap="medium")
        with right:
            place = st.container()
            view = view_control("compare.view")
        with place:
            figure = flat(_layers(best, trials), view, best.baseline)
            show("fronts", message("The median run of each algorithm"), figure, 300)
        if ready():
            with left:
                scores.ranking(values(), measure, 300)
            scores.overview(runs(), plant.has_stops)
        else:
            left.caption(
                tr(
                    "A ranking appears here once every algorithm has run. The grey dots are what "
                    "they search for: the solver's best plans."
                )
            )

    def table() -> None:
        scores.tests(values(), measure, "seed")
        scores.download_table(message("Every run"), "runs", runs())

    def space() -> None:
        show(
            "space", message("The fronts in 3-D"), solid(_layers(best, trials), best.baseline), 450
        )

    def once_ready(view: Callable[[], None]) -> Callable[[], None]:
        return lambda: view() if ready() else None

    views = {
        "results": (message("Results"), results),
        "space": (message("In 3-D"), space),
        "convergence": (
            message("Convergence"),
            once_ready(lambda: _convergence(trials, plant.has_stops)),
        ),
        "spread": (scores.SPREAD, once_ready(lambda: scores.spread(values(), measure))),
        "tests": (scores.TESTS, once_ready(table)),
    }
    lead(scores.headline(values(), measure, "seed") if ready() else markdown(batch.UNDER_WAY))
    shell.tabs("contest", views)


def _layers(best: Best, trials: list[Trial]) -> list[Layer]:
    """The best front, and each algorithm's median run."""
    plant, layers = best.front.plant, [exact_layer(best.front)]
    for name in SEARCHES:
        if own := sorted(
            (t for t in trials if t.algorithm == name), key=lambda t: t.scores["share"]
        ):
            marker = {"color": ALGORITHM_COLOURS[name], "size": 5}
            marker["symbol"] = "diamond" if name == "glpea-plus" else "circle"
            layers.append(
                Layer(ALGORITHMS[name], plant.figures(own[len(own) // 2].objectives), marker)
            )
    return layers


def _convergence(trials: list[Trial], has_stops: bool) -> None:
    for name in ("share", "igd"):
        measure = Shown(name, has_stops)
        titles = {
            "generation": message("{measure} by generation", measure=measure.label),
            "seconds": message("{measure} by processor time", measure=measure.label),
        }
        for column, (along, title) in zip(st.columns(2), titles.items(), strict=True):
            with column:
                figure = charts.curves(trials, measure, along)
                show(f"{name}-{along}", title, figure, 290)
    st.caption(
        tr(
            "By generation, all have scored as many plans. A line is the mean, and its band runs "
            "from the worst seed to the best. IGD is the distance from the best front."
        )
    )
