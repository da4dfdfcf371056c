"""The solver against pymoo and PyPSA: `python -m benchmarks.exact [fronts] [pypsa] [large]`."""

import logging
import sys
from collections.abc import Callable
from functools import partial

from benchmarks.measuring import header, in_new_process, peak_megabytes, row, timed
from benchmarks.plants import Reference
from glpea_core import Plan, business_as_usual, choose, generate_plant, optimize, preset
from glpea_core.exact.choose import PRESETS

WITH_STOPS = "smelter", "s7i12", "s17i12"


def front(name: str) -> tuple[float, float, float, float]:
    """The seconds of a first plan and of 200, their share, and the process's peak memory."""
    reference = Reference.load(name)
    first = timed(preset, reference.plant, "balanced", whole=True)[1]
    found, seconds = timed(optimize, reference.plant, "exact")
    return first, seconds, reference.share(found.objectives), peak_megabytes()


def fronts_table() -> None:
    from benchmarks.peers import run_pymoo  # Kept out of the processes whose memory is measured.

    peer = timed(run_pymoo, Reference.load("m7i12"))[1]
    header(["Plant", "Share", "Front", "Against pymoo", "First plan", "Against pymoo", "Memory"])
    row("pymoo on m7i12", "", f"{peer:.1f} s", "1", "", "", "")
    for name in ("example", "m7i12", "m17i12", *WITH_STOPS):
        first, seconds, share, memory = in_new_process(front, name)
        times = (cell for s in (seconds, first) for cell in (f"{s:.1f} s", f"{s / peer:.2f}"))
        row(name, f"{share:.1%}", *times, f"{memory:.0f} MB")


def pypsa_table() -> None:
    from benchmarks.unit_commitment import least_cost

    logging.disable(logging.WARNING)
    header(["Plant", "Our cost", "PyPSA's cost", "Our time", "PyPSA's time"])
    plants = [Reference.load(name).plant for name in WITH_STOPS]
    least_cost(plants[0]), preset(plants[0], "lowest-cost")  # Load the libraries first.
    for name, plant in zip(WITH_STOPS, plants, strict=True):
        plan, ours = timed(preset, plant, "lowest-cost")
        (cost, _), theirs = timed(least_cost, plant)
        row(name, f"{plan.cost:,.0f}", f"{cost:,.0f}", f"{ours:.2f} s", f"{theirs:.2f} s")


def large(name: str) -> tuple[float, str, float]:
    """One plan of a 60 × 24 plant with stops: its seconds, its proof, and the peak memory."""
    plant = generate_plant("s60i24")
    solve: Callable[[], Plan] = partial(preset, plant, name, whole=True)
    if name not in PRESETS:
        usual = business_as_usual(plant)
        solve = partial(choose, plant, max_cost=usual.cost, max_spread=usual.spread, whole=True)
    plan, seconds = timed(solve)
    assert plant.is_feasible(plan.tonnes)
    return seconds, plan.proof, peak_megabytes()


def large_table() -> None:
    header(["Plan", "Time", "Proven", "Memory"])
    for name, label in (PRESETS | {"limits": "Within the usual cost and spread"}).items():
        seconds, proof, memory = in_new_process(large, name)
        row(label, f"{seconds:.0f} s", proof, f"{memory:.0f} MB")


if __name__ == "__main__":
    tables = {"fronts": fronts_table, "pypsa": pypsa_table, "large": large_table}
    for name in sys.argv[1:] or tables:
        tables[name]()
        print()
