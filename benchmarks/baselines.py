"""Our NSGA-II and MOEA/D against pymoo's: `python -m benchmarks.baselines [ALGORITHM [PLANT]]`."""

import sys
from collections.abc import Sequence

import numpy as np

from benchmarks.measuring import header, row, timed
from benchmarks.peers import run_pymoo
from benchmarks.plants import NAMES, Reference
from glpea_core import ALGORITHMS, optimize

SEEDS = 10
PEER_SEEDS = {"nsga2": (5, 1), "moead": (1, 1)}
"""With our operators, and with pymoo's own. One run of pymoo's MOEA/D takes minutes."""


def summary(shares: Sequence[float]) -> str:
    deviation = f" ± {100 * np.std(shares, ddof=1):.1f}" if len(shares) > 2 else ""
    return f"{np.mean(shares):.1%}{deviation}"


def compare(algorithm: str, name: str) -> None:
    reference = Reference.load(name)
    ours = [timed(optimize, reference.plant, algorithm, seed=seed) for seed in range(SEEDS)]
    same, own = (
        [timed(run_pymoo, reference, algorithm, seed=s, our_operators=shared) for s in range(seeds)]
        for shared, seeds in zip((True, False), PEER_SEEDS[algorithm], strict=True)
    )
    seconds, *theirs = (np.mean([took for _, took in runs]) for runs in (ours, same, own))
    row(
        ALGORITHMS[algorithm],
        name,
        summary([reference.share(front.objectives) for front, _ in ours]),
        *(summary([reference.share(found) for found, _ in runs]) for runs in (same, own)),
        f"{min(theirs) / seconds:.0f}×",
    )


if __name__ == "__main__":
    header(["Algorithm", "Plant", "Ours", "pymoo, same operators", "pymoo, its own", "Our speed"])
    for algorithm in sys.argv[1:2] or PEER_SEEDS:
        for name in sys.argv[2:] or NAMES:
            compare(algorithm, name)
