"""Growth with the input: `python -m benchmarks.growth [glpea] [exact] [reading]`."""

import io
import sys
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.measuring import header, in_new_process, peak_megabytes, row, timed
from glpea_core import generate_plant, optimize, read_history, read_plant, write_plant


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


def reading(kind: str, small: bytes, data: bytes) -> tuple[float, float, float]:
    """Our seconds, our extra memory, and the seconds of pandas' plain read."""
    read = read_plant if kind == "Plant workbook" else read_history
    read(small)
    before = peak_megabytes()
    seconds, memory = min(timed(read, data)[1] for _ in range(3)), peak_megabytes() - before
    options = {} if "CSV" in kind else {"sheet_name": None}
    peer = pd.read_csv if "CSV" in kind else pd.read_excel
    return seconds, memory, min(timed(peer, io.BytesIO(data), **options)[1] for _ in range(3))


def file(kind: str, furnaces: int) -> bytes:
    if kind == "Plant workbook":
        return write_plant(generate_plant(f"m{furnaces}i12"))
    cells = product(pd.period_range("2020-01", periods=60, freq="M").astype(str), range(furnaces))
    table = pd.DataFrame([(m, f"#{j + 1}") for m, j in cells], columns=["month", "furnace"])
    table["production"] = np.random.default_rng(0).uniform(400, 900, len(table)).round(1)
    table["co2"] = (12 * table["production"]).round(1)
    (table.to_csv if "CSV" in kind else table.to_excel)(data := io.BytesIO(), index=False)
    return data.getvalue()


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


def reading_table() -> None:
    header(["File", "Furnaces", "Time", "Against pandas", "Extra memory"])
    for kind, furnaces in product(
        ("Plant workbook", "History, .xlsx", "History, CSV"), (7, 70, 700)
    ):
        seconds, memory, peer = in_new_process(reading, kind, file(kind, 2), file(kind, furnaces))
        row(kind, furnaces, f"{seconds:.3f} s", f"{seconds / peer:.1f}×", f"{memory:.0f} MB")


if __name__ == "__main__":
    tables = {"glpea": glpea_table, "exact": exact_table, "reading": reading_table}
    for name in sys.argv[1:] or tables:
        tables[name]()
        print()
