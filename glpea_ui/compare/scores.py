"""Scores and tests, for runs on one plant or on many."""

import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS
from glpea_core.study import statistics
from glpea_io.writers.sheets import csv_bytes
from glpea_ui.compare import charts
from glpea_ui.compare.charts import Shown
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.widgets import download

OVERVIEW = {
    "share": "Share",
    "timed_share": "At equal time",
    "co2_gap": "Excess CO2 (t)",
    "seconds": "Seconds",
}


def download_table(label: str, name: str, frame: pd.DataFrame) -> None:
    download(label, f"{name}.csv", lambda: csv_bytes(list(frame), frame.itertuples(index=False)))


def _formatted(values: pd.Series, measure: Shown) -> pd.Series:
    return values.map(f"{{:{measure.style}}}".format)


def _figures(frame: pd.DataFrame, names: int = 1) -> None:
    """A small table of text. Its first columns are names, and the others figures."""
    rule = ["---"] * names + ["--:"] * (frame.shape[1] - names)
    rows = [frame.columns, rule, *frame.to_numpy()]
    st.markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))


def ranking(values: pd.DataFrame, measure: Shown, height: int) -> None:
    show("ranking", f"{measure.label}, by algorithm", charts.ranking(values, measure), height)


def headline(values: pd.DataFrame, measure: Shown, unit: str) -> str:
    return f"**{measure.label}:** {statistics.verdict(values, measure.name, unit)}"


def overview(runs: pd.DataFrame, has_stops: bool) -> None:
    """What a manager wants to know of each algorithm: means over its runs."""
    means = pd.DataFrame({name: statistics.paired(runs, name).mean() for name in OVERVIEW})
    means = means.dropna(axis=1).sort_values("share", ascending=False)
    means = means.rename(ALGORITHMS).rename_axis("Algorithm")
    shown = {OVERVIEW[name]: _formatted(means[name], Shown(name, has_stops)) for name in means}
    _figures(pd.DataFrame(shown).reset_index())
    meanings = {
        "share": what_a_share_is(runs, has_stops),
        "timed_share": "*Equal time* is what the quickest algorithm took.",
        "co2_gap": "*Excess CO2* is what an optimal plan saves at no more cost or load spread.",
        "seconds": "All are means over the runs.",
    }
    st.caption(" ".join(meanings[name] for name in means))


def what_a_share_is(runs: pd.DataFrame, has_stops: bool) -> str:
    text = "A *share* is how much of the best {} trade-offs a run covers."
    if has_stops:
        return text.format("known") + (
            " With stops no front is proven best, so a run that finds better plans passes 100%."
        )
    if runs["share"].max() < 1:
        return text.format("possible")
    return text.format("possible") + (
        " The best are a finite set of plans, so a run that fills their gaps passes 100%."
    )


def spread(values: pd.DataFrame, measure: Shown) -> None:
    for column, kind in zip(st.columns(2), ("box", "violin"), strict=True):
        with column:
            show(
                kind,
                f"A {kind} plot for each algorithm",
                charts.distributions(values, measure, kind),
            )


def tests(values: pd.DataFrame, measure: Shown, unit: str) -> None:
    summary = (
        statistics.best_mean_worst(values, measure.name).rename(ALGORITHMS).rename_axis("Algorithm")
    )
    _figures(summary.apply(_formatted, measure=measure).reset_index())
    found = statistics.signed_rank_tests(values, measure.name)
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
        _figures(pd.DataFrame(shown), names=2)
        st.caption(
            f"Wilcoxon's signed-rank test, paired by {unit}, with Holm's correction. A p below "
            "0.05 is unlikely to be luck. An effect size of 1 means always ahead, and 0 a toss-up."
        )
    with st.container(horizontal=True):
        download_table("Best, mean and worst", "scores", summary.reset_index())
        download_table("Tests", "tests", found)
