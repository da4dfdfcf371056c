"""The fast mixture fit against the printed one: `python -m benchmarks.mixtures [PLANT...]`."""

import sys

import numpy as np

from benchmarks.measuring import header, row
from benchmarks.plants import Reference
from glpea_core import Front, optimize
from glpea_core.search.fast_mixture import fit_fast
from glpea_core.search.mixture import MAX_COMPONENTS
from glpea_core.search.population import Generation
from glpea_core.search.run import search
from glpea_core.search.settings import Settings

SEEDS, GENERATIONS = 4, 150


def printed_run(reference: Reference, seed: int) -> tuple[Front, list[tuple[int, int]]]:
    """A run as printed, and the components that it and the fast fit chose for the same plans."""
    rng, chosen = np.random.default_rng(seed), []

    def watch(_: int, generation: Generation) -> None:
        if generation.mixture and generation.perturbed is not None:
            elite = generation.parents.plans[generation.parents.rank == 0]
            fast = fit_fast(np.concatenate([elite, generation.perturbed]), MAX_COMPONENTS, rng)
            chosen.append((generation.mixture.components, fast.components))

    settings = Settings(generations=GENERATIONS, seed=seed, mixture="scikit-learn")
    return search(reference.plant, "glpea", settings, watch=watch), chosen


def main() -> None:
    header(["Plant", "Fit", "Fits that chose 1, 2, 3, 4, 5 (%)", "Share", "A generation"])
    for name in sys.argv[1:] or ("m3i4", "m7i12", "m17i12"):
        reference = Reference.load(name)
        printed, chosen = zip(*(printed_run(reference, seed) for seed in range(SEEDS)), strict=True)
        fast, single = (
            [optimize(reference.plant, each, generations=GENERATIONS, seed=s) for s in range(SEEDS)]
            for each in ("glpea", "glpea-v1")
        )
        theirs, ours = np.concatenate(chosen).T
        fits = {"As printed": (printed, theirs), "Fast": (fast, ours), "V1": (single, [1])}
        for fit, (fronts, components) in fits.items():
            counts = np.bincount(components, minlength=MAX_COMPONENTS + 1)[1:]
            shares = [reference.share(front.objectives) for front in fronts]
            seconds = np.mean([front.trace[-1].seconds for front in fronts])
            row(
                name,
                fit,
                ", ".join(f"{100 * count / counts.sum():.0f}" for count in counts),
                f"{np.mean(shares):.1%} ± {100 * np.std(shares, ddof=1):.1f}",
                f"{1000 * seconds / GENERATIONS:.1f} ms",
            )


if __name__ == "__main__":
    main()
