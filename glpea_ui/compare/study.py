"""A finished study: the one that ships, or an uploaded one."""

from functools import cache

import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS
from glpea_core.messages import message, plural
from glpea_core.model.formatting import paragraph
from glpea_core.study import statistics, taguchi
from glpea_core.study.measures import MEASURES
from glpea_io.i18n import tr
from glpea_io.study.sentences import counted
from glpea_io.study.summary import read_summary
from glpea_ui.compare import batch, charts, parameters, scores
from glpea_ui.compare.charts import Shown
from glpea_ui.paths import DATA
from glpea_ui.shared import shell
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import kept, lead, show_outcome, uploader


@cache
def _shipped() -> pd.DataFrame:
    return read_summary((DATA / "study.csv").read_bytes())


def _open(name: str, data: bytes) -> list[str]:
    st.session_state["study"] = name, read_summary(data)
    return [message("Opened {file}.", file=name)]


def tab() -> None:
    source, table = st.session_state.get("study") or (
        message("The study that ships with the planner"),
        _shipped(),
    )
    levels = taguchi.complete(table.query("experiment == 'taguchi'"))
    controls, results = batch.columns()
    with controls:
        runs, has_stops = _chosen_runs(table.query("experiment == 'comparison'"))
        measure = batch.measure_control(has_stops, [n for n in MEASURES if table[n].notna().any()])
        about = message(
            "{study}: {runs} of {generations:,.0f} generations, with {seeds} for these plants. "
            "They are synthetic, since the paper prints none of its own.",
            study=source,
            runs=plural("{count:,} run", "{count:,} runs", len(table)),
            generations=table["generations"].max(),
            seeds=counted((runs if len(runs) else table)["seed"].nunique(), "seed"),
        )
        st.caption(escape(about))
        text = message("The summary.csv that `glpea study` writes.")
        uploader(message("Open another study"), "study", _open, text)
        scores.download_table(message("Every run"), "summary", table)
        if "study" in st.session_state:
            st.button(
                tr("Back to the shipped study"),
                key="study.back",
                on_click=st.session_state.pop,
                args=("study",),
            )
    with results:
        show_outcome("study")
        values = statistics.paired(runs, measure.name)
        if len(values):
            _comparison(runs, values, measure, levels)
        elif len(levels):
            _levels(levels)
        elif len(statistics.paired(runs, "share")):
            lead(tr("Some of these runs are older than this measure. Choose another."))
        else:
            lead(tr("No seed of this study is complete. Run `glpea study` again to finish it."))


def _chosen_runs(runs: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """Controls for the plants and algorithms. Plants with stops have no proven front."""
    kinds = statistics.by_stops(runs)
    has_stops = next(iter(kinds), False)
    if len(kinds) > 1:
        has_stops = kept(
            st.segmented_control,
            message("Plants"),
            "compare.stops",
            False,
            options=[False, True],
            format_func={False: message("The paper's model"), True: message("With stops")}.get,
            required=True,
            help=message(
                "With stops, a furnace is off or nearly at full load, and stock and power count."
            ),
        )
    runs = kinds.get(has_stops, runs)
    if len(options := [name for name in ALGORITHMS if name in set(runs["algorithm"])]) > 2:
        names = batch.algorithm_control(options, "compare.studied", options)
        runs = runs[runs["algorithm"].isin(names or options)]
    return runs, has_stops


def _comparison(
    runs: pd.DataFrame, values: pd.DataFrame, measure: Shown, levels: pd.DataFrame
) -> None:
    by_plant = values.groupby("size").mean()
    pairs, pairing = statistics.pairs(values)
    lead(scores.headline(pairs, measure, pairing))

    def wins() -> None:
        counts = statistics.nb_counts(values, measure.name)
        how = message(
            "An algorithm wins a plant if its best run, its average or its worst run beats the "
            "others'."
        )
        if len(values) == len(by_plant):  # One run on each plant is its best, mean and worst.
            counts = counts[["Mean"]]
            how = message("An algorithm wins a plant if its run beats the others'.")
        left, right = st.columns([2, 3], gap="medium")
        with left:
            scores.ranking(values, measure, 300)
        with right:
            figure = charts.plants_won(counts, len(by_plant))
            show("nb", message("Plants won by each algorithm"), figure, 300)
        name = message("The paper calls this count NB, the number of bests.")
        right.caption(escape(paragraph(how, name)))
        scores.overview(runs, measure.has_stops)

    def by_size() -> None:
        show("sizes", message("Means by plant"), charts.by_size(by_plant, measure), 420)

    views = {
        "results": (message("Results"), wins),
        "sizes": (message("By size"), by_size),
        "spread": (scores.SPREAD, lambda: scores.spread(pairs, measure)),
        "tests": (scores.TESTS, lambda: scores.tests(pairs, measure, pairing)),
    }
    if len(levels):
        views["taguchi"] = message("Taguchi"), lambda: _levels(levels)
    shell.tabs("study", views)


def _levels(runs: pd.DataFrame) -> None:
    st.markdown(parameters.taguchi_sentence(runs))
    parameters.taguchi_results(runs)
