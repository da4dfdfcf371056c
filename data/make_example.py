"""Write example.xlsx from the reference plant: `python data/make_example.py`."""

import json
from pathlib import Path

from glpea_core.model.plant import Plant
from glpea_io.writers.template import write_plant

HERE = Path(__file__).parent
ABOUT = [
    "The emission factors are the paper's: Table 4 of Zhang, Luo and Li, "
    "Mathematics 2025, 13(23), 3860, doi:10.3390/math13233860.",
    "The capacities are synthetic, set near the largest monthly outputs in the authors' data.",
    "Demand, maintenance, penalties (CNY) and the year are synthetic. The paper gives none.",
    "March and April ask for more than the plant can make, so a plan must build stock or pay.",
]

if __name__ == "__main__":
    reference = json.loads((HERE.parent / "tests" / "reference" / "example.json").read_text())
    write_plant(Plant(**reference["plant"], start="2027-01"), HERE / "example.xlsx", about=ABOUT)
