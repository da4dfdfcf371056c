"""The tables of docs/study.md, from a study's summary: `python -m benchmarks.claims [FILE]`."""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.measuring import header, row
from glpea_core import ALGORITHMS
from glpea_core.study import statistics, taguchi
from glpea_core.study.measures import MEASURES
from glpea_core.study.summary import read_summary


def against_glpea(runs: pd.DataFrame, measure: str) -> dict[str, str]:
    """How much better GLPEA's mean is than each other's, on how many plants, and how surely."""
    means, sign = statistics.paired(runs, measure).groupby("size").mean(), MEASURES[measure].sign
    tests, found = statistics.signed_rank_tests(means, measure), {}
    for other in means.columns.drop("glpea"):
        lead = sign * (means["glpea"] - means[other])
        p = tests[tests[["first", "second"]].isin(["glpea", other]).all(axis=1)]["p"].item()
        odds = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
        found[other] = f"{lead.mean() / means[other].mean():+.1%} ({(lead > 0).sum()}, {odds})"
    return found


def main(path: str = "data/study.csv") -> None:
    table = read_summary(Path(path).read_bytes())
    runs = table.query("experiment == 'comparison'")
    measures = ("union_igd", "union_hypervolume", "igd", "igd_plus", "hypervolume")
    leads = pd.DataFrame({MEASURES[m].label: against_glpea(runs, m) for m in measures}).T
    header(["GLPEA's lead", *leads.columns.map(ALGORITHMS)])
    for label, cells in leads.iterrows():
        row(label, *cells)
    header(
        ["Algorithm", "Share", "On m3i4", "On m17i12", "CO2 above the optimum", "Time", "On m7i12"]
    )
    for name in statistics.paired(runs, "share"):
        own = (
            runs[runs["algorithm"] == name].groupby("size")[["share", "co2_gap", "seconds"]].mean()
        )
        shares = own["share"].mean(), *own["share"].reindex(["m3i4", "m17i12"])
        seconds = own["seconds"]
        row(
            ALGORITHMS[name],
            *(f"{share:.1%}" for share in shares),
            f"{own['co2_gap'].mean():,.0f} t",
            f"{seconds.min():.1f} to {seconds.max():.1f} s",
            f"{seconds.get('m7i12', float('nan')):.1f} s",
        )
    if len(levels := taguchi.complete(table.query("experiment == 'taguchi'"))):
        print(taguchi.level_means(taguchi.signal_to_noise(levels)).to_string(index=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
