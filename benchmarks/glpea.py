"""GLPEA against pymoo's NSGA-II: `python -m benchmarks.glpea [PLANT...]`."""

import sys

import numpy as np

from benchmarks.measuring import header, in_new_process, peak_megabytes, row, timed
from benchmarks.plants import NAMES, Reference
from glpea_core import optimize

SEEDS = 5


def memory(name: str) -> float:
    optimize(Reference.load(name).plant)
    return peak_megabytes()


def main() -> None:
    from benchmarks.peers import run_pymoo  # Kept out of the process whose memory is measured.

    header(["Plant", "pymoo", "GLPEA", "Speed", "Share", "With GSR 0", "Memory"])
    for name in sys.argv[1:] or NAMES:
        reference = Reference.load(name)
        ours, plain, peer = [], [], []
        for seed in range(SEEDS):  # In turns, so that a busy spell slows all alike.
            front, seconds = timed(optimize, reference.plant, seed=seed)
            ours.append((seconds, reference.share(front.objectives)))
            plain.append(reference.share(optimize(reference.plant, seed=seed, gsr=0).objectives))
            if seed % 2:
                peer.append(timed(run_pymoo, reference, seed=seed)[1])
        (seconds, share), theirs = np.mean(ours, axis=0), np.mean(peer)
        row(
            name,
            f"{theirs:.1f} s",
            f"{seconds:.1f} s",
            f"{theirs / seconds:.1f}×",
            f"{share:.1%}",
            f"{np.mean(plain):.1%}",
            f"{in_new_process(memory, name):.0f} MB",
        )


if __name__ == "__main__":
    main()
