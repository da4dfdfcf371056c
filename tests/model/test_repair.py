import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core.model import repair as module
from glpea_core.model.repair import repair
from tests.helpers import assert_feasible, plants, small_plant


def bisection(plant, z):
    """Algorithm 1 as the paper has it, with its two slips corrected."""
    low, high = (z - plant.upper).min(), (z - plant.lower).max()
    for _ in range(200):
        theta = (low + high) / 2
        if np.clip(z - theta, plant.lower, plant.upper).sum() > plant.total:
            low = theta
        else:
            high = theta
    return np.clip(z - theta, plant.lower, plant.upper)


def test_a_hand_worked_projection():
    # Three cells give up 20 t each; the fourth stays at its upper bound.
    repaired = repair(small_plant(), np.array([[90.0, 50], [70, 80]]))
    np.testing.assert_allclose(repaired, [[70, 30], [50, 30]])


@pytest.mark.parametrize("newton_steps", [0, 6])
@given(plant=plants(), noise=st.sampled_from([1, 500, 1e5]))
def test_repair_agrees_with_bisection(newton_steps, plant, noise):
    z = plant.upper / 2 + np.random.default_rng(0).normal(0, noise, (6, *plant.shape))
    before = z.copy()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_NEWTON_STEPS", newton_steps)
        repaired = repair(plant, z)
    assert_feasible(plant, repaired)
    np.testing.assert_allclose(repaired, [bisection(plant, plan) for plan in z], atol=1e-6)
    np.testing.assert_allclose(repair(plant, repaired), repaired, atol=1e-6)
    np.testing.assert_array_equal(z, before)
