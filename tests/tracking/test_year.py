"""A year played through, as a manager would: enter, move on, re-plan, approve."""

import numpy as np
import pytest

from glpea_core import Plant, baseline_plan, preset, replan
from glpea_core.exact.replan import changes
from glpea_core.tracking import shocks
from glpea_core.tracking.baseline import next_baseline
from glpea_core.tracking.what_if import outlook
from glpea_io.approval import Approval
from glpea_ui.shared.workspace import opened
from glpea_ui.track_plan import approving
from glpea_ui.track_plan.overview import move_on
from tests.helpers import assert_feasible

ORDERS = [130, 110, 150, 140, 150, 100, 90, 120, 140, 150, 120, 100]
PLANT = {
    "capacity": [100, 60],
    "days": [30] * 12,
    "maintenance": [[1, 1]] * 4 + [[15, 1]] + [[1, 1]] * 7,
    "demand": ORDERS,
    "penalty": [300] * 12,
    "factors": np.linspace([14, 11], [11, 13], 12),
    "min_load": [80, 45],
    "can_stop": [True, True],
    "restart_cost": [2000, 1000],
    "min_stop": [2, 2],
    "opening_stock": 60,
    "closing_stock": 60,
    "max_stock": 200,
    "holding_cost": 5,
    "power_use": [12, 14],
    "power_price": [50] * 5 + [30] * 5 + [40] * 2,
}


def test_a_year_with_misses_and_two_shocks_adds_up_and_outlives_every_restart():
    rng, plant, work = np.random.default_rng(20), Plant(**PLANT), opened("year")
    work.update(plant=plant.to_dict())
    approving.approve(work, preset(plant, "lowest-cost", whole=True), baseline_plan(plant), "First")
    backlog, owed, made, promised = -60.0, [], [], []
    for month, ordered in enumerate(ORDERS):
        work = opened("year")  # As after a restart: nothing but the store is left.
        approval = Approval.from_json(approving.latest(work))
        approved = approval.plan
        assert (approval.version, approved.plant.start) == (month + 1, f"2027-{month + 1:02}")
        assert approved.trade_off.weights == {"cost": 1}

        promised.append(approved.tonnes[0].tolist())
        actual = (approved.tonnes[0] * rng.uniform(0.9, 1.03, 2)).round()
        if month == 2:  # The large furnace fails, and is out for two more months.
            actual[0] = 0
        made.append(actual.tolist())
        work.update(plant=work["plant"] | {"actual": [made[-1]]})
        assert move_on(work, work.plant)
        if month == 2:
            lost = shocks.furnace_lost(work.plant, "#1", ["2027-04", "2027-05"])
            work.update(plant=work["plant"] | {"maintenance": lost.maintenance.tolist()})
        if month == 6:
            dear = shocks.power_price(work.plant, 1, ["2027-09", "2027-10"])
            work.update(plant=work["plant"] | {"power_price": dear.power_price.tolist()})

        plant, backlog = work.plant, backlog + ordered - actual.sum()
        owed.append(backlog)
        assert plant.opening_stock == max(-backlog, 0)
        assert plant.demand.tolist() == pytest.approx(
            np.roll(ORDERS, -month - 1) + np.eye(12)[0] * max(backlog, 0)
        )
        plan = outlook(approved, plant).plan
        if month in (2, 6):
            most = int(changes(approved, plan).sum()) + 2
            kept, plan = plan, replan(approved, plant, max_changes=most)
            assert changes(approved, plan).sum() <= most
            assert plan.cost <= kept.cost * (1 + 1e-4)
        assert_feasible(plant, plan.tonnes)
        approving.approve(work, plan, next_baseline(approval.baseline, plant)[0], "Next")

    record = opened("year")["record"]
    assert min(owed) < 0 < max(owed)
    assert [entry["backlog"] for entry in record] == pytest.approx(owed)
    assert [entry["version"] for entry in record] == list(range(1, 13))
    assert [entry["planned"] for entry in record] == promised
    assert [entry["actual"] for entry in record] == made
