"""Re-plans against fresh plans: `python -m benchmarks.replanning [TABLE ...] [PLANT ...]`.

The tables are times, overhaul and shocks, and the plants smelter, shipped, s17i12 and s60i24.
"""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np

from benchmarks.measuring import header, row, timed
from benchmarks.plants import Reference
from glpea_core import Plan, Plant, generate_plant, preset, replan
from glpea_core.exact.replan import changes
from glpea_core.tracking import shocks
from glpea_core.tracking.what_if import outlook, quote, what_if
from glpea_io.readers.workbook import read_plant
from glpea_ui.paths import DATA

PLANTS = "smelter", "shipped", "s17i12", "s60i24"
CHOICES = "lowest-cost", "balanced"


def load(name: str) -> Plant:
    """The shipped smelter is the reference one with limits on its stops."""
    if name == "shipped":
        return read_plant(DATA / "smelter.xlsx")
    return generate_plant(name) if name == "s60i24" else Reference.load(name).plant


def after_a_quarter(approved: Plan) -> Plant:
    """Each furnace has made 92% to 102% of its plan, and power is 20% dearer for three months."""
    plant = approved.plant
    misses = np.random.default_rng(0).uniform(0.92, 1.02, (3, len(plant.names)))
    plant = plant.replace(actual=(approved.tonnes[:3] * misses).round(), allow_shortfall=True)
    return shocks.power_price(plant, 0.2, plant.months[3:6])


def dearer_power(approved: Plan) -> Plant:
    """No month is over, and power is 20% dearer in the first five."""
    return shocks.power_price(approved.plant, 0.2, approved.plant.months[:5])


def times_table(names: list[str]) -> None:
    """Processor seconds, and their ratio to those of a fresh plan for the same plant."""
    header(["Plant", "Choice", "Case", "Fresh plan", "Same stops", "2 more changes", "Free"])
    preset(load("smelter"), CHOICES[0], whole=True)  # Load the libraries first.
    for name, choice in product(names, CHOICES):
        approved = preset(load(name), choice, whole=True)
        for case in (after_a_quarter, dearer_power):
            plant = case(approved)
            fresh = timed(preset, plant, choice, whole=True)[1]
            (kept, _), first = timed(outlook, approved, plant)
            few = int(changes(approved, kept).sum()) + 2
            rest = (timed(replan, approved, plant, max_changes=most)[1] for most in (few, None))
            cells = (f"{seconds:.2f} s ({seconds / fresh:.1f})" for seconds in (first, *rest))
            row(name, choice, case.__name__.replace("_", " "), f"{fresh:.2f} s", *cells)


def overhaul(approved: Plan, month: str) -> tuple[float, float]:
    """The cost with 20 days on the third furnace, and the processor seconds."""
    plant = approved.plant
    outcome, seconds = timed(
        lambda: what_if(approved, shocks.overhaul(plant, plant.names[2], 20, month))
    )
    return outcome.cheaper.cost, seconds


def overhaul_table(names: list[str]) -> None:
    """Twelve months on two processes that have started, as the page's workers have."""
    header(["Plant", "Choice", "On two cores", "Processor time", "Against 12 fresh plans"])
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as workers:
        first = preset(load("smelter"), CHOICES[0], whole=True)
        list(workers.map(partial(overhaul, first), first.plant.months[:2]))
        for name in names:
            for choice in CHOICES:
                approved, fresh = timed(preset, load(name), choice, whole=True)
                began = time.perf_counter()
                found = list(workers.map(partial(overhaul, approved), approved.plant.months[:12]))
                wall, work = time.perf_counter() - began, sum(seconds for _, seconds in found)
                row(name, choice, f"{wall:.1f} s", f"{work:.1f} s", f"{work / 12 / fresh:.1f}")


def shocks_table(_: list[str]) -> None:
    """What the smelter's lowest-cost plan costs after each, in millions."""
    plant = load("smelter")
    approved = preset(plant, "lowest-cost", whole=True)
    dry = [month for month, x in zip(plant.months, plant.power_price, strict=True) if x >= 450]
    header([f"The plan of {approved.cost / 1e6:.2f} M meets", "Same stops", "2 changes", "Free"])
    for label, after in {
        "Dry-season power 20% dearer": shocks.power_price(plant, 0.2, dry),
        "A wet season two months late": shocks.late_wet_season(plant, 2),
        "Orders 10% lower": shocks.orders(plant, -0.1),
    }.items():
        plans = [replan(approved, after, max_changes=most) for most in (0, 2, None)]
        *kept, free = (f"{plan.cost / 1e6:.2f}" for plan in plans)
        row(label, *kept, f"{free}, by {changes(approved, plans[-1]).sum()} changes")
    before = what_if(approved, plant)
    for label, costs in {
        "Overhaul, M": {month: overhaul(approved, month)[0] / 1e6 for month in plant.months},
        "500 t more, a tonne": {m: quote(approved, before, 500, m).cost for m in plant.months},
    }.items():
        order = sorted(costs, key=costs.__getitem__)
        print(f"\n{label}:", " to ".join(f"{costs[m]:,.2f} ({m})" for m in (order[0], order[-1])))


if __name__ == "__main__":
    tables = {"times": times_table, "overhaul": overhaul_table, "shocks": shocks_table}
    for table in [word for word in sys.argv[1:] if word not in PLANTS] or tables:
        tables[table]([word for word in sys.argv[1:] if word in PLANTS] or list(PLANTS))
        print()
