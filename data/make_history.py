"""Write history.csv: five made-up years of the example plant. Run `python data/make_history.py`.

Nothing here is measured. The yearly pattern is the paper's Table 4 (Zhang, Luo and Li, Mathematics
2025, 13, 3860), and the noise, wear and idle months are invented.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from glpea_core import Plant
from glpea_io.readers.workbook import read_plant

HERE = Path(__file__).parent
TITLE = "Synthetic example history: made up by make_history.py and not measured at any plant"
YEARS = 5
IDLE = {"#2": ["2023-02"], "#4": ["2024-07", "2024-08"], "#6": ["2025-11"]}


def make_history(plant: Plant, seed: int = 0) -> pd.DataFrame:
    """The years before a twelve-month `plant`, with its factors as their yearly pattern."""
    rng = np.random.default_rng(seed)
    months = pd.period_range(end=pd.Period(plant.start) - 1, periods=12 * YEARS).astype(str)
    shape = len(months), len(plant.names)
    ore = rng.normal(0, 0.015, (len(months), 1))  # One batch feeds every furnace.
    wear = pd.DataFrame(rng.normal(0, 0.02, shape)).ewm(alpha=0.15, adjust=False).mean().to_numpy()
    factors = np.tile(plant.factors, (YEARS, 1)) * (1 + ore + wear + rng.normal(0, 0.015, shape))
    production = np.tile(plant.available, (YEARS, 1)) * rng.uniform(0.78, 0.95, shape)
    for name, idle in IDLE.items():
        production[months.isin(idle), plant.names.index(name)] = 0
    cells = pd.MultiIndex.from_product([months, plant.names], names=["month", "furnace"])
    columns = {"production": production.ravel(), "co2": (production * factors).ravel()}
    return pd.DataFrame(columns, cells).round(1).reset_index()


def history_csv(plant: Plant) -> str:
    return f"{TITLE}\n" + make_history(plant).to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    text = history_csv(read_plant(HERE / "example.xlsx"))
    (HERE / "history.csv").write_text(text, encoding="utf-8", newline="\n")
