"""Growth with the input: `python -m benchmarks.growth [glpea] [exact]`."""

import sys

import numpy as np

from benchmarks.measuring import header, in_new_process, peak_megabytes, row, timed
from glpea_core import generate_plant, optimize


def generation(size: str) -> tuple[float, float, float]:
    """The seconds of a generation of GLPEA and of NSGA-II, and the process's peak memory."""
    plant = generate_plant(size)
    generations = int(np.clip(40_000 / plant.upper.size, 60, 400))
    seconds = [
        optimize(plant, name, generations=generations, seed=seed).trace[-1].seconds / generations
        for seed in range(2)
        for name in ("glpea", "nsga2")
    ]
    return float(np.mean(seconds[::2])), float(np.mean(seconds[1::2])), peak_megabytes()


def exact(size: str) -> tuple[float, float]:
    optimize(generate_plant("m3i4"), "exact", population=10)  # Load the libraries first.
    before = peak_megabytes()
    return timed(optimize, generate_plant(size), "exact")[1], peak_megabytes() - before


def glpea_table() -> None:
    header(["Furnaces × months", "GLPEA", "NSGA-II", "Ratio", "Memory"])
    for furnaces, months in ((3, 4), (7, 12), (17, 12), (25, 12), (60, 24), (100, 24), (200, 36)):
        ours, plain, memory = in_new_process(generation, f"m{furnaces}i{months}")
        times = (f"{1000 * seconds:.1f} ms" for seconds in (ours, plain))
        row(f"{furnaces} × {months}", *times, f"{ours / plain:.1f}×", f"{memory:.0f} MB")


def exact_table() -> None:
    header(["Furnaces × months", "Cells", "Time", "For each cell", "Extra memory"])
    for furnaces, months in ((7, 12), (25, 12), (50, 24), (100, 36), (200, 36)):
        seconds, memory = in_new_process(exact, f"m{furnaces}i{months}")
        cells = furnaces * months
        row(
            f"{furnaces} × {months}",
            f"{cells:,}",
            f"{seconds:.1f} s",
            f"{1000 * seconds / cells:.1f} ms",
            f"{memory:.0f} MB",
        )


if __name__ == "__main__":
    tables = {"glpea": glpea_table, "exact": exact_table}
    for name in sys.argv[1:] or tables:
        tables[name]()
        print()
