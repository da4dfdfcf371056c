"""Scores and tests, for runs on one plant or on many."""

from collections.abc import Iterable, Mapping

import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS
from glpea_core.messages import in_context, message
from glpea_core.model.formatting import paragraph
from glpea_core.study import statistics
from glpea_core.study.statistics import Pairing
from glpea_io.i18n import tr, translate
from glpea_io.study import sentences
from glpea_io.writers.sheets import csv_bytes
from glpea_ui.compare import charts
from glpea_ui.compare.charts import Shown
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.text import markdown
from glpea_ui.shared.widgets import download

SPREAD = in_context("of the runs' scores", "Spread")
TESTS = in_context("statistical", "Tests")


def download_table(label: str, name: str, frame: pd.DataFrame) -> None:
    download(label, f"{name}.csv", lambda: csv_bytes(list(frame), frame.itertuples(index=False)))


def _formatted(values: pd.Series, measure: Shown) -> pd.Series:
    return values.map(f"{{:{measure.style}}}".format)


def _figures(columns: Mapping[str, Iterable[str]], names: int = 1) -> None:
    """A small table of text. Its first columns are names, and the others figures."""
    rule = ["---"] * names + ["--:"] * (len(columns) - names)
    rows = [list(columns), rule, *zip(*columns.values(), strict=True)]
    st.markdown("\n".join(f"| {' | '.join(map(translate, row))} |" for row in rows))


def ranking(values: pd.DataFrame, measure: Shown, height: int) -> None:
    label = message("{measure}, by algorithm", measure=measure.label)
    show("ranking", label, charts.ranking(values, measure), height)


def headline(values: pd.DataFrame, measure: Shown, pairing: Pairing) -> str:
    return markdown(sentences.headline(values, *measure, pairing))


def overview(runs: pd.DataFrame, has_stops: bool) -> None:
    """What a manager wants to know of each algorithm: means over its runs."""
    headings = sentences.HEADINGS
    means = pd.DataFrame({name: statistics.paired(runs, name).mean() for name in headings})
    means = means.dropna(axis=1).sort_values("share", ascending=False)
    shown = {headings[name]: _formatted(means[name], Shown(name, has_stops)) for name in means}
    _figures({message("Algorithm"): means.index.map(ALGORITHMS), **shown})
    meanings = {
        "share": what_a_share_is(runs, has_stops),
        "timed_share": message("**Equal time** is what the quickest algorithm took."),
        "co2_gap": message(
            "**Excess CO2** is what an optimal plan saves at no more cost or load spread."
        ),
        "seconds": message("All are means over the runs."),
    }
    st.caption(markdown(paragraph(*(meanings[name] for name in means))))


def what_a_share_is(runs: pd.DataFrame, has_stops: bool) -> str:
    if has_stops:
        return message(
            "A **share** is how much of the best known trade-offs a run covers. With stops no "
            "front is proven best, so a run that finds better plans passes 100%."
        )
    meaning = message("A **share** is how much of the best possible trade-offs a run covers.")
    if runs["share"].max() < 1:
        return meaning
    return paragraph(
        meaning,
        message("The best are a finite set of plans, so a run that fills their gaps passes 100%."),
    )


def spread(values: pd.DataFrame, measure: Shown) -> None:
    kinds = {
        "box": message("A box plot for each algorithm"),
        "violin": message("A violin plot for each algorithm"),
    }
    for column, (kind, label) in zip(st.columns(2), kinds.items(), strict=True):
        with column:
            show(kind, label, charts.distributions(values, measure, kind))


def tests(values: pd.DataFrame, measure: Shown, pairing: Pairing) -> None:
    summary = statistics.best_mean_worst(values, measure.name).rename(ALGORITHMS)
    shown = {charts.SUMMARIES[name]: _formatted(summary[name], measure) for name in summary}
    _figures({message("Algorithm"): summary.index, **shown})
    if len(found := statistics.signed_rank_tests(values, measure.name)):
        _pairwise(found, pairing)
    with st.container(horizontal=True):
        summary = summary.rename_axis("Algorithm").reset_index()
        download_table(message("Best, mean and worst"), "scores", summary)
        download_table(TESTS, "tests", found)


def _pairwise(tests: pd.DataFrame, pairing: Pairing) -> None:
    if pairing == "seed":
        won = message("Seeds won")
        method = message("Wilcoxon's signed-rank test, paired by seed, with Holm's correction.")
    else:
        won = message("Plants won")
        method = message("Wilcoxon's signed-rank test, paired by plant, with Holm's correction.")
    wins = [tr("{wins} of {pairs}", wins=row.wins, pairs=row.pairs) for row in tests.itertuples()]
    shown = {
        in_context("algorithm", "Ahead"): tests["first"].map(ALGORITHMS),
        in_context("algorithm", "Behind"): tests["second"].map(ALGORITHMS),
        won: wins,
        message("Effect size"): tests["effect"].map("{:.2f}".format),
        "p": map(_p, tests["p"]),
    }
    _figures(shown, names=2)
    reading = message(
        "A p below 0.05 is unlikely to be luck. An effect size of 1 means always ahead, and 0 a "
        "toss-up."
    )
    st.caption(markdown(paragraph(method, reading)))


def _p(p: float) -> str:
    if pd.isna(p):
        return message("too few runs")
    return "< 0.001" if p < 0.001 else f"{p:.3f}"
