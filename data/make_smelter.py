"""Write smelter.xlsx from the reference plant: `python data/make_smelter.py`."""

import json
from pathlib import Path

from glpea_core.model.plant import Plant
from glpea_io.writers.template import write_plant

HERE = Path(__file__).parent
ABOUT = [
    "This smelter is synthetic. No real plant has these figures.",
    "The emission factors are the paper's: Table 4 of Zhang, Luo and Li, "
    "Mathematics 2025, 13(23), 3860, doi:10.3390/math13233860.",
    "Power use and prices are in the range reported for Yunnan, where hydropower is cheap from "
    "June to October and rationed in spring.",
    "Minimum loads, restart costs and the limits on stops are our assumptions.",
]
LIMITS_ON_STOPS = {"max_restarts": 7, "min_running": 4}

if __name__ == "__main__":
    reference = json.loads((HERE.parent / "tests" / "reference" / "smelter.json").read_text())
    plant = Plant(**reference["plant"], start="2027-01", currency="CNY", **LIMITS_ON_STOPS)
    write_plant(plant, HERE / "smelter.xlsx", about=ABOUT, synthetic=True)
