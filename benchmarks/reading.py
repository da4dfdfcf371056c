"""Reading files, beside pandas' plain read of the same bytes: `python -m benchmarks.reading`."""

import io
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.measuring import header, in_new_process, peak_megabytes, row, timed
from glpea_core import generate_plant, read_history, read_plant, write_plant

PEERS = {
    "CSV": pd.read_csv,
    ".xlsx": lambda file: pd.read_excel(file, sheet_name=None, engine="openpyxl"),
    "HTML": pd.read_html,
}
CASES = [
    *product(["Five years of days"], ["CSV"], (20, 60, 120)),
    *product(["Five years of days"], [".xlsx", "HTML"], (20, 60)),
    *product(["Five years of months"], ["CSV", ".xlsx"], (7, 700)),
    *product(["Plant workbook"], [".xlsx"], (7, 700)),
]


def file(kind: str, form: str, furnaces: int) -> bytes:
    if kind == "Plant workbook":
        return write_plant(generate_plant(f"m{furnaces}i12"))
    dates = pd.date_range("2020-01-01", "2024-12-31", freq="D" if "days" in kind else "MS").date
    cells = product(dates, (f"#{j + 1}" for j in range(furnaces)))
    table = pd.DataFrame(cells, columns=["Date", "Furnace"])
    table["Production"] = np.random.default_rng(0).uniform(20, 45, len(table)).round(1)
    table["CO2"] = (12 * table["Production"]).round(1)
    if form == "HTML":
        return table.to_html(index=False).encode()
    (table.to_csv if form == "CSV" else table.to_excel)(data := io.BytesIO(), index=False)
    return data.getvalue()


def reading(kind: str, form: str, small: bytes, data: bytes) -> tuple[float, float, float]:
    """Our seconds, our extra memory, and the seconds of pandas."""
    read = read_plant if kind == "Plant workbook" else read_history
    read(small)
    before = peak_megabytes()
    seconds, memory = timed(read, data)[1], peak_megabytes() - before
    return seconds, memory, timed(PEERS[form], io.BytesIO(data))[1]


if __name__ == "__main__":
    header(["File", "Format", "Furnaces", "Time", "Against pandas", "Extra memory"])
    for kind, form, furnaces in CASES:
        files = file(kind, form, 2), file(kind, form, furnaces)
        seconds, memory, peer = in_new_process(reading, kind, form, *files)
        row(kind, form, furnaces, f"{seconds:.2f} s", f"{seconds / peer:.1f}×", f"{memory:.0f} MB")
