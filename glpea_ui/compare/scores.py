"""Scores and tests, for runs on one plant or on many."""

import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS
from glpea_core.files.writers.sheets import csv_bytes
from glpea_core.study import statistics
from glpea_ui.compare import charts
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.widgets import download, table

OVERVIEW = {
    "share": "Share of the best possible",
    "co2_gap": "CO2 above the optimum (t)",
    "seconds": "Seconds a run",
}


def download_table(label: str, name: str, frame: pd.DataFrame) -> None:
    download(label, f"{name}.csv", lambda: csv_bytes(list(frame), frame.itertuples(index=False)))


def _formatted(values: pd.Series, measure: str) -> pd.Series:
    return values.map(f"{{:{charts.style(measure)}}}".format)


def _figures(frame: pd.DataFrame, text: tuple[str, ...] = ()) -> None:
    """A table of figures that are already text."""
    right = st.column_config.TextColumn(alignment="right")
    table(frame, {name: right for name in frame if name not in text})


def overview(runs: pd.DataFrame) -> None:
    """What a manager wants to know of each algorithm: means over its runs."""
    means = pd.DataFrame({name: statistics.paired(runs, name).mean() for name in OVERVIEW})
    means = means.sort_values("share", ascending=False).rename(ALGORITHMS).rename_axis("Algorithm")
    _figures(
        pd.DataFrame({label: _formatted(means[name], name) for name, label in OVERVIEW.items()})
    )


def spread(values: pd.DataFrame, measure: str) -> None:
    for column, kind in zip(st.columns(2), ("box", "violin"), strict=True):
        with column:
            show(
                kind,
                f"A {kind} plot for each algorithm",
                charts.distributions(values, measure, kind),
            )


def tests(values: pd.DataFrame, measure: str, unit: str) -> None:
    summary = (
        statistics.best_mean_worst(values, measure).rename(ALGORITHMS).rename_axis("Algorithm")
    )
    _figures(summary.apply(_formatted, measure=measure))
    found = statistics.signed_rank_tests(values, measure)
    if len(found):
        shown = {
            "Ahead": found["first"].map(ALGORITHMS),
            "Behind": found["second"].map(ALGORITHMS),
            f"{unit.capitalize()}s won": found["wins"].map(f"{{}} of {len(values)}".format),
            "Effect size": found["effect"].map("{:.2f}".format),
            "p": found["p"].map(
                lambda p: "too few runs" if pd.isna(p) else "< 0.001" if p < 0.001 else f"{p:.3f}"
            ),
        }
        _figures(pd.DataFrame(shown), ("Ahead", "Behind"))
        st.caption(
            f"Wilcoxon's signed-rank test, paired by {unit}, with Holm's correction. A p below "
            "0.05 is unlikely to be luck. An effect size of 1 means always ahead, and 0 a toss-up."
        )
    with st.container(horizontal=True):
        download_table("Best, mean and worst", "scores", summary.reset_index())
        download_table("Tests", "tests", found)
