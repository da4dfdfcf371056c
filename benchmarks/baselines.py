"""Our NSGA-II and MOEA/D against pymoo's: `python -m benchmarks.baselines [ALGORITHM]`."""

import sys
from itertools import product

import numpy as np
from joblib import Parallel, delayed

from benchmarks.measuring import header, row, timed
from benchmarks.peers import run_pymoo
from benchmarks.plants import NAMES, Reference
from glpea_core import ALGORITHMS, optimize

SEEDS = 10
PEER_SEEDS = {"nsga2": 2, "moead": 1}
"""One run of pymoo's MOEA/D takes minutes."""


def run(name: str, algorithm: str, seed: int, our_operators: bool | None) -> tuple[float, float]:
    """The share and the seconds of our run or, given which operators to use, of pymoo's."""
    reference = Reference.load(name)
    if our_operators is None:
        front, seconds = timed(optimize, reference.plant, algorithm, seed=seed)
        return reference.share(front.objectives), seconds
    found, seconds = timed(run_pymoo, reference, algorithm, seed=seed, our_operators=our_operators)
    return reference.share(found), seconds


def main() -> None:
    header(["Algorithm", "Plant", "Ours", "pymoo, same operators", "pymoo, its own", "Our speed"])
    for algorithm, name in product(sys.argv[1:] or PEER_SEEDS, NAMES):
        peers = product(range(PEER_SEEDS[algorithm]), (True, False))
        calls = [*peers, *product(range(SEEDS), [None])]
        results = np.array(Parallel(-1)(delayed(run)(name, algorithm, *call) for call in calls))
        ours, same, own = results[-SEEDS:], results[:-SEEDS:2], results[1:-SEEDS:2]
        speed = min(same[:, 1].mean(), own[:, 1].mean()) / ours[:, 1].mean()
        shares = f"{ours[:, 0].mean():.1%} ± {100 * ours[:, 0].std(ddof=1):.1f}"
        row(
            ALGORITHMS[algorithm],
            name,
            shares,
            f"{same[:, 0].mean():.1%}",
            f"{own[:, 0].mean():.1%}",
            f"{speed:.0f}×",
        )


if __name__ == "__main__":
    main()
