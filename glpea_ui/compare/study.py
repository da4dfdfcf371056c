"""A finished study: the one that ships, or an uploaded one."""

from functools import cache

import pandas as pd
import streamlit as st

from glpea_core.files.report import count
from glpea_core.study import statistics, taguchi
from glpea_core.study.measures import MEASURES
from glpea_core.study.summary import read_summary
from glpea_ui.compare import batch, charts, parameters, scores
from glpea_ui.paths import DATA
from glpea_ui.shared import shell
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import lead, show_outcome, uploader


@cache
def _shipped() -> pd.DataFrame:
    return read_summary((DATA / "study.csv").read_bytes())


def _open(name: str, data: bytes) -> list[str]:
    st.session_state["study"] = name, read_summary(data)
    return [f"Opened {name}."]


def tab() -> None:
    source, table = st.session_state.get("study") or (
        "The study that ships with the planner",
        _shipped(),
    )
    runs = table.query("experiment == 'comparison'")
    levels = taguchi.complete(table.query("experiment == 'taguchi'"))
    controls, results = st.columns([1, 3], gap="large")
    with controls:
        measure = batch.measure_control("compare.measure")
        st.caption(
            f"{escape(source)}: {count(len(table), 'run')} of {table['generations'].max():,.0f} "
            "generations. Its plants are synthetic, since the paper prints none of its own."
        )
        uploader("Open another study", "study", _open, "The summary.csv that `glpea study` writes.")
        scores.download_table("Every run", "summary", table)
        if "study" in st.session_state:
            st.button("Back to the shipped study", on_click=st.session_state.pop, args=("study",))
    with results:
        show_outcome("study")
        values = statistics.paired(runs, measure)
        if len(values):
            _comparison(runs, values, measure, levels)
        elif len(levels):
            _levels(levels)
        else:
            lead("No seed of this study is complete. Run `glpea study` again to finish it.")


def _comparison(
    runs: pd.DataFrame, values: pd.DataFrame, measure: str, levels: pd.DataFrame
) -> None:
    by_plant = values.groupby("size").mean()
    pairs, unit = (by_plant, "plant") if len(by_plant) > 1 else (values, "seed")
    lead(f"**{MEASURES[measure].label}:** {statistics.verdict(pairs, measure, unit)}")

    def wins() -> None:
        counts = statistics.nb_counts(values, measure)
        show("nb", "Plants won by each algorithm", charts.nb_counts(counts), 300)
        scores.overview(runs)

    views = {
        "Plants won": wins,
        "By size": lambda: show("sizes", "Means by plant", charts.by_size(by_plant, measure), 420),
        "Spread": lambda: scores.spread(pairs, measure),
        "Tests": lambda: scores.tests(pairs, measure, unit),
    }
    shell.tabs("study", views | ({"Taguchi": lambda: _levels(levels)} if len(levels) else {}))


def _levels(runs: pd.DataFrame) -> None:
    st.markdown(parameters.taguchi_sentence(runs))
    parameters.taguchi_results(runs)
