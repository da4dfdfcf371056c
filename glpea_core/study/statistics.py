"""Who won, and how surely. A table has a row for each run, as `score_table` gives it."""

from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd

from glpea_core.algorithms import ALGORITHMS
from glpea_core.model.checks import Array
from glpea_core.study.measures import MEASURES

ALPHA = 0.05

Pairing = Literal["seed", "plant"]


def paired(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A column for each algorithm, and a row for each seed (and plant) that all have finished."""
    index = ["size", "seed"] if "size" in table else ["seed"]
    values = table.pivot(index=index, columns="algorithm", values=measure).dropna()
    return values[[name for name in ALGORITHMS if name in values]]


def by_stops(table: pd.DataFrame) -> dict[bool, pd.DataFrame]:
    """A study's runs on plants without stops, and with them. Their shares are not averaged."""
    return {bool(stops): runs for stops, runs in table.groupby(table["size"].str[0] == "s")}


def pairs(values: pd.DataFrame) -> tuple[pd.DataFrame, Pairing]:
    """What a study's tests pair, and its name: plants' means, or seeds if there is one plant."""
    means = values.groupby("size").mean()
    return (means, "plant") if len(means) > 1 else (values, "seed")


def best_mean_worst(values: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row for each algorithm, the best mean first."""
    sign = MEASURES[measure]
    merit = (sign * values).agg(["max", "mean", "min"]).T.sort_values("mean", ascending=False)
    return (sign * merit).set_axis(["Best", "Mean", "Worst"], axis=1)


def nb_counts(values: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The paper's NB, the number of bests: on how many plants each algorithm's best run, its
    mean and its worst run beat the others'.
    """
    by_plant = (MEASURES[measure] * values).groupby("size")
    merits = {"Best": by_plant.max(), "Mean": by_plant.mean(), "Worst": by_plant.min()}
    return pd.DataFrame({name: m.eq(m.max(axis=1), axis=0).sum() for name, m in merits.items()})


def pairs_needed(algorithms: int) -> int:
    """With fewer pairs, not even a clean sweep is significant after Holm's correction."""
    tests = max(algorithms * (algorithms - 1) // 2, 1)
    return int(np.log2(2 * tests / ALPHA)) + 1


def signed_rank_tests(values: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Wilcoxon's two-sided test of every two algorithms, the one with the better mean first.

    `effect` is the rank-biserial correlation: 1 if the first always wins, and 0 for a toss-up.
    `p` has Holm's correction, and is NaN where there are too few pairs.
    """
    rows, enough = [], len(values) >= pairs_needed(values.shape[1])
    for first, second in combinations(best_mean_worst(values, measure).index, 2):
        lead = MEASURES[measure] * (values[first] - values[second]).to_numpy()
        lead = lead[np.abs(lead) > 1e-9 * values[first].abs().max()]
        ranks = pd.Series(np.abs(lead)).rank().to_numpy()
        effect = ranks @ np.sign(lead) / max(ranks.sum(), 1)
        p = _wilcoxon(lead) if enough and len(lead) else 1.0
        rows.append((first, second, int((lead > 0).sum()), len(values), effect, p))
    tests = pd.DataFrame(rows, columns=["first", "second", "wins", "pairs", "effect", "p"])
    return tests.assign(p=holm(tests["p"].to_numpy(float)) if enough else np.nan)


def _wilcoxon(lead: Array) -> float:
    from scipy.stats import wilcoxon  # Takes a second, so not before a test can be made.

    return float(wilcoxon(lead).pvalue)


def holm(p: Array) -> Array:
    order = p.argsort()
    adjusted = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)[order.argsort()]


def friedman_test(values: pd.DataFrame) -> float:
    """The p of Friedman's test that all columns do alike; NaN with fewer than five rows."""
    if len(values) < 5:
        return np.nan
    from scipy.stats import friedmanchisquare

    alike = (values.nunique(axis=1) == 1).all()
    return 1.0 if alike else float(friedmanchisquare(*values.to_numpy().T).pvalue)
