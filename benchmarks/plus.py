"""GLPEA+: `python -m benchmarks.plus [reference] [generated] [limits] [ablation]`."""

import sys
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import header, row, timed
from benchmarks.peers import run_pymoo
from benchmarks.plants import WITH_STOPS, Reference
from glpea_core import ALGORITHMS, Front, Plant, optimize
from glpea_core.exact.optimum import Problem
from glpea_core.model.checks import Array
from glpea_core.model.repair import random_plans
from glpea_core.model.results import TradeOff
from glpea_core.search import gradient, plus
from glpea_core.search.population import survive

NAMES = ("example", "m7i12", "m17i12", *WITH_STOPS)
SEEDS, GENERATIONS = 5, 300
SIZES = ("m5i12", "m7i12", "m17i12", "s5i12", "s7i12", "s17i12")
PLANT_SEEDS = range(901, 904)
"""Plants on which nothing was tuned."""
SEARCHED, OBJECTIVES = ("glpea-plus", "glpea"), ("co2", "cost", "spread")


def run(reference: Reference, seed: int, **options: Any) -> Front:
    return optimize(reference.plant, "glpea-plus", generations=GENERATIONS, seed=seed, **options)


def course(runs: list[tuple[Reference, Front]]) -> list[str]:
    """The mean share after 50, 100 and all generations, the least at the end, and the time."""
    shares = np.array(
        [[each.share(f.trace[g].objectives) for g in (50, 100, -1)] for each, f in runs]
    )
    seconds = np.mean([front.trace[-1].seconds for _, front in runs])
    return [*map("{:.1%}".format, [*shares.mean(axis=0), shares[:, -1].min()]), f"{seconds:.1f} s"]


COURSE = ["After 50", "After 100", f"After {GENERATIONS}", "Worst run", "Time"]


def reference_table() -> None:
    header(["Plant", *COURSE, "pymoo's share", "pymoo's time", "Speed"])
    for name in NAMES:
        reference, ours = Reference.load(name), []
        for seed in range(SEEDS):
            ours.append(timed(run, reference, seed))
            if seed == SEEDS // 2:  # In between, so that a busy spell slows both alike.
                found, theirs = timed(run_pymoo, reference)
        fronts, seconds = zip(*ours, strict=True)
        row(
            name,
            *course([(reference, front) for front in fronts]),
            f"{reference.share(found):.1%}",
            f"{theirs:.1f} s",
            f"{theirs / np.mean(seconds):.1f}×",
        )


def generated_table() -> None:
    header(["Size", *COURSE])
    for size, seeds in (dict.fromkeys(SIZES, PLANT_SEEDS) | {"m60i24": PLANT_SEEDS[:1]}).items():
        references = {seed: Reference.generate(size, seed) for seed in seeds}
        row(size, *course([(each, run(each, seed)) for seed, each in references.items()]))


LIMITS = (
    ("smelter", {"max_restarts": 7, "min_running": 3}),
    ("smelter", {"max_restarts": 4}),
    ("smelter", {"max_restarts": 2, "min_running": 5}),
    ("s7i12", {"max_restarts": 3}),
)


def limits_table() -> None:
    """How far each search stays above the solver's weighted sums, in parts of the ranges."""
    header(["Plant", "Limits", "Patterns in 200 starts", *(ALGORITHMS[a] for a in SEARCHED)])
    weights = np.array([[1, 0, 0], [0, 1, 0], [0.5, 0.5, 0], [0.4, 0.4, 0.2]])
    for name, limits in LIMITS:
        reference = Reference.load(name)
        plant, ranges = reference.plant.replace(**limits), reference.nadir - reference.ideal
        scaled = weights / ranges
        trade_offs = (TradeOff(dict(zip(OBJECTIVES, each, strict=True))) for each in scaled)
        best = np.vecdot(scaled, [Problem(plant).nearest(each).objectives for each in trade_offs])
        starts = random_plans(plant, 200, np.random.default_rng(0))
        cells = []
        for algorithm in SEARCHED:
            runs = (optimize(plant, algorithm, generations=GENERATIONS, seed=s) for s in range(2))
            gaps = np.array([(front.objectives @ scaled.T).min(axis=0) - best for front in runs])
            cells.append(f"{gaps.mean():.1%} ({gaps.max():.1%})")
        words = ", ".join(f"`{limit}={value}`" for limit, value in limits.items())
        row(name, words, len(np.unique(starts > 0, axis=0)), *cells)


def any_direction(plant: Plant, plans: Array, weights: Array, smoothing: Array) -> Array:
    """In the gradient's place: steps of the same lengths, which know nothing of the model."""
    return np.random.default_rng(int(1e6 * smoothing.sum())).standard_normal(plans.shape)


# What is changed: (settings, and the parts of the code that are replaced).
ABLATIONS: dict[str, tuple[dict[str, float], list[tuple[object, str, object]]]] = {
    "Nothing": ({}, []),
    "No Gaussian children (GSR 0)": ({"gsr": 0}, []),
    "Only Gaussian children (GSR 1)": ({"gsr": 1}, []),
    "No perturbing (DR 0)": ({"dr": 0}, []),
    "No crossover or mutation (Pc 0, Pm 0)": ({"pc": 0, "pm": 0}, []),
    "Random directions for the gradient": ({}, [(gradient, "gradient", any_direction)]),
    "The same, and GSR 0": ({"gsr": 0}, [(gradient, "gradient", any_direction)]),
    "Weights that do not drift": ({}, [(plus, "DRIFT", 0)]),
    "Survival by crowding": ({}, [(plus, "survive_by_hypervolume", survive)]),
    "One move of the stops, not the best of 8": ({}, [(gradient, "MOVES", 1)]),
}


def ablation_table(names: tuple[str, ...] = ("m7i12", "m17i12", "s7i12", "s17i12")) -> None:
    header(["Changed", *names])
    references = [Reference.load(name) for name in names]
    for change, (options, parts) in ABLATIONS.items():
        with ExitStack() as stack:
            for part in parts:
                stack.enter_context(patch.object(*part))
            shares = [
                [each.share(run(each, seed, **options).objectives) for seed in range(3)]
                for each in references
            ]
        row(change, *(f"{np.mean(s):.1%} ± {100 * np.std(s, ddof=1):.1f}" for s in shares))


if __name__ == "__main__":
    tables = {"reference": reference_table, "generated": generated_table}
    tables |= {"limits": limits_table, "ablation": ablation_table}
    for table in sys.argv[1:] or tables:
        tables[table]()
        print()
