"""The parameter experiment of the paper's section 5.3."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from glpea_core.search.settings import Settings

SIZE = "m7i12"

LEVELS: dict[str, tuple[Any, ...]] = {
    "population": (50, 100, 150, 200),
    "pc": (0.6, 0.7, 0.8, 0.9),
    "pm": (0.1, 0.2, 0.3, 0.4),
    "gsr": (0.3, 0.5, 0.7, 0.9),
    "beta": (0.2, 0.4, 0.6, 0.8),
    "dr": (0.1, 0.3, 0.5, 0.7),
}
"""Table 5."""

RUNS = """
    333411 423141 111111 113334 444321 411112 341144 111241 222131 121422 214443 211311 142113
    312221 113123 412414 243212 321313 134111 141431 124214 431233 314132 231124 132342
"""
"""Table 6: each parameter's level. Level 1 comes up most often, so the design is not orthogonal."""


def design(base: Settings) -> list[Settings]:
    """The 25 combinations, with the generations and the seed of `base`."""
    return [
        replace(
            base, **{name: LEVELS[name][int(n) - 1] for name, n in zip(LEVELS, run, strict=True)}
        )
        for run in RUNS.split()
    ]


def complete(table: pd.DataFrame) -> pd.DataFrame:
    """The runs of the seeds that have been through every combination."""
    return table[table.groupby("seed")["seed"].transform("size") == len(RUNS.split())]


def signal_to_noise(table: pd.DataFrame) -> pd.DataFrame:
    """Each combination's S/N in dB, -10 log mean(1 / sum²): the larger the better.

    The paper does not say how it normalises. Here a run's sum is its hypervolume over the best
    run's, plus the best run's IGD over its own. So it lies above 0 and is at most 2.
    """
    hypervolume, igd = table["hypervolume"] + 1e-12, table["igd"] + 1e-12
    loss = (hypervolume / hypervolume.max() + igd.min() / igd) ** -2
    means = loss.groupby([table[name] for name in LEVELS], sort=False).mean()
    return (-10 * np.log10(means)).rename("sn").reset_index()


def level_means(ratios: pd.DataFrame) -> pd.DataFrame:
    """Figure 3: the mean S/N at each level of each parameter, and the combinations behind it."""
    return pd.DataFrame(
        [
            (name, level, group.mean(), len(group))
            for name in LEVELS
            for level, group in ratios.groupby(name)["sn"]
        ],
        columns=["parameter", "level", "sn", "combinations"],
    )
