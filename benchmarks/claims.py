"""The tables of docs/study.md, from a study's summary: `python -m benchmarks.claims [FILE]`."""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.measuring import header, row
from glpea_core import ALGORITHMS
from glpea_core.study import statistics, taguchi
from glpea_core.study.measures import MEASURES
from glpea_io.study.sentences import label, p_value
from glpea_io.study.summary import read_summary


def means(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Plants by algorithms."""
    return statistics.paired(runs, measure).groupby("size").mean()


def against_glpea(runs: pd.DataFrame, measure: str) -> dict[str, str]:
    """How much better GLPEA's mean is than each other's, on how many plants, and how surely."""
    scores, found = means(runs, measure), {}
    tests = statistics.signed_rank_tests(scores, measure)
    for other in scores.columns.drop("glpea"):
        lead = MEASURES[measure] * (scores["glpea"] - scores[other])
        p = tests[tests[["first", "second"]].isin(["glpea", other]).all(axis=1)]["p"].item()
        relative = lead.mean() / scores[other].mean()
        found[ALGORITHMS[other]] = f"{relative:+.1%} ({(lead > 0).sum()}, {p_value(p)})"
    return found


def leads(runs: pd.DataFrame) -> pd.DataFrame:
    """Among the paper's own algorithms."""
    runs = runs.query("algorithm != 'glpea-plus'")
    measures = ("union_igd", "union_hypervolume", "share", "timed_share")
    return pd.DataFrame({label(name): against_glpea(runs, name) for name in measures})


def shares(runs: pd.DataFrame, sizes: list[str]) -> pd.DataFrame:
    columns = {}
    for measure, title in (("share", "Share"), ("timed_share", "At equal time")):
        scores = means(runs, measure)
        won = statistics.nb_counts(scores, measure)["Mean"]
        columns[title] = scores.mean().map("{:.1%}".format) + won.map(" ({})".format)
    by_size, seconds = means(runs, "share"), means(runs, "seconds")
    columns |= {s: by_size.loc[s].map("{:.1%}".format) for s in sizes if s in by_size.index}
    if len(gaps := means(runs, "co2_gap")):
        columns["CO2 above the optimum"] = gaps.mean().map("{:,.0f} t".format)
    columns["Seconds"] = seconds.apply(lambda each: f"{each.min():.1f} to {each.max():.1f}")
    return pd.DataFrame(columns).rename(ALGORITHMS)


def levels(runs: pd.DataFrame) -> pd.DataFrame:
    found = taguchi.level_means(taguchi.signal_to_noise(runs)).set_index("level")
    ratios = found.groupby("parameter", sort=False)["sn"]
    spans = ratios.max() - ratios.min()
    rows = {"Best level": ratios.idxmax().map("{:g}".format), "Range (dB)": spans.round(1)}
    return pd.DataFrame(rows).T


def show(corner: str, table: pd.DataFrame) -> None:
    header([corner, *table])
    for name, cells in table.iterrows():
        row(name, *cells)
    print()


def main(path: str = "data/study.csv") -> None:
    table = read_summary(Path(path).read_bytes())
    for has_stops, runs in statistics.by_stops(table.query("experiment == 'comparison'")).items():
        if has_stops:
            show("With stops", shares(runs, ["s7i12", "s17i12"]))
        else:
            show("Algorithm", shares(runs, ["m3i4", "m7i12", "m17i12"]))
            show("GLPEA's lead on", leads(runs))
    if len(combinations := taguchi.complete(table.query("experiment == 'taguchi'"))):
        show("Taguchi", levels(combinations))


if __name__ == "__main__":
    main(*sys.argv[1:])
