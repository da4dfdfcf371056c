"""A block of rows is all that the solvers, the check and the rounding need of a new rule."""

import numpy as np
import pytest

from glpea_core import preset
from glpea_core.model.formulation import Formulation
from tests.helpers import small_smelter


@pytest.mark.parametrize("can_stop", [True, False], ids=["MILP", "QP"])
def test_rows_alone_make_a_rule(monkeypatch, can_stop):
    changes = {} if can_stop else {"can_stop": False, "min_load": [0, 0], "restart_cost": 0}
    unruled = preset(small_smelter(**changes), "lowest-cost").tonnes
    add_power = Formulation._add_power

    def add_power_and_most_output(model):
        add_power(model)
        model.add_rows("output", (1, model.tonnes), upper=np.full(4, 130.5 / model.unit))

    monkeypatch.setattr(Formulation, "_add_power", add_power_and_most_output)
    plant = small_smelter(**changes)
    assert not plant.is_feasible(unruled)
    assert preset(plant, "lowest-cost").tonnes.sum(axis=1).max() == pytest.approx(130.5)
    whole = preset(plant, "lowest-cost", whole=True).tonnes
    assert (whole.sum(axis=1).max(), (whole % 1).any()) == (130, False)
