import pytest

from glpea_core import InputError, generate_plant
from tests.helpers import assert_feasible


def test_a_size_and_a_seed_name_the_same_plant_as_in_saved_studies():
    assert generate_plant("m7i12", 3).fingerprint == "d22bd444e2ae9a4f482f"


@pytest.mark.parametrize("size", ["s3i1", "s3i4", "s7i14"])
def test_plants_with_stops_have_a_feasible_plan_for_all_their_demand(size):
    plant = generate_plant(size)
    assert "s{1}i{0}".format(*plant.shape) == size
    assert plant.has_stops and plant.has_limits and plant.has_costs
    assert plant.total == plant.demand.sum()
    assert_feasible(plant, plant.feasible_plan)
    assert plant == generate_plant(size) != generate_plant(size, 1)


def test_a_plant_with_stops_needs_furnaces_to_stop():
    with pytest.raises(InputError, match="at least 3 furnaces"):
        generate_plant("s2i12")
