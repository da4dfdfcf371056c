"""Where BETA and DR matter to the paper's GLPEA: `python -m benchmarks.perturbation [PS GSR]`.

Alone, it searches a grid of settings on the example plant. Given PS and GSR, it tests those on
seeds that the search did not use.
"""

import sys
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
from scipy.stats import wilcoxon

from benchmarks.measuring import header, row
from benchmarks.plants import Reference
from glpea_core import optimize
from glpea_core.model.checks import Array

POPULATIONS = (20, 60, 200)
RATES = (0.3, 0.7, 0.9, 1.0)
GENERATIONS = (50, 100, 300, 1000)
PERTURBATIONS = ((0.0, 0.0), (0.2, 0.3), (0.5, 1.0), (1.0, 1.0))
"""BETA and DR: none, the paper's, and two stronger ones."""
APART = ((1.0, 0.3), (0.2, 1.0))
"""One raised, and the other as in the paper."""
SEARCH_SEEDS, FRESH_SEEDS = (100, 101), range(10)


def shares(reference: Reference, seeds: Iterable[int], **settings: Any) -> Array:
    """(seeds, GENERATIONS). A shorter run is the start of the longer one."""
    runs = (optimize(reference.plant, seed=seed, **settings).trace for seed in seeds)
    return np.array([[reference.share(run[n].objectives) for n in GENERATIONS] for run in runs])


def search(reference: Reference) -> None:
    header(["PS", "GSR", "Generations", *(f"BETA {b:g}, DR {d:g}" for b, d in PERTURBATIONS)])
    for population, gsr in product(POPULATIONS, RATES):
        means = [
            shares(reference, SEARCH_SEEDS, population=population, gsr=gsr, beta=b, dr=d).mean(0)
            for b, d in PERTURBATIONS
        ]
        for generations, found in zip(GENERATIONS, np.transpose(means), strict=True):
            row(population, gsr, generations, *(f"{share:.1%}" for share in found))


def confirm(reference: Reference, population: int, gsr: float) -> None:
    """Each perturbation against none, paired by seed, after 1,000 generations."""
    header(["BETA", "DR", "Share", "Seeds better than without", "p"])
    tried = (*PERTURBATIONS[:2], *APART, PERTURBATIONS[-1])
    found = [
        shares(reference, FRESH_SEEDS, population=population, gsr=gsr, beta=beta, dr=dr)[:, -1]
        for beta, dr in tried
    ]
    for (beta, dr), own in zip(tried, found, strict=True):
        gain = own - found[0]
        test = [f"{(gain > 0).sum()} of {len(gain)}", f"{wilcoxon(gain).pvalue:.3f}"] if dr else []
        row(f"{beta:g}", f"{dr:g}", f"{own.mean():.1%} ± {100 * own.std(ddof=1):.1f}", *test)


if __name__ == "__main__":
    if sys.argv[1:]:
        confirm(Reference.load("example"), int(sys.argv[1]), float(sys.argv[2]))
    else:
        search(Reference.load("example"))
