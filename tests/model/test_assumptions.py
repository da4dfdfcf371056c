import pytest

from glpea_core import InputError, Plant
from tests.helpers import small_plant


def test_a_mark_stays_until_its_figure_changes():
    plant = small_plant(assumed=["penalty", "min_load", "holding_cost"])
    marks = {"penalty": ["2027-01", "2027-02"], "min_load": [*plant.names], "holding_cost": []}
    assert plant.assumed == marks
    assert Plant(**plant.to_dict()) == plant
    assert plant.replace(currency="EUR").assumed == marks
    changed = plant.replace(penalty=[plant.penalty[0], 999], holding_cost=3, min_load=[1, 1])
    assert changed.assumed == {"penalty": ["2027-01"]}


def test_a_plant_with_every_figure_confirmed_is_the_plain_one():
    assert small_plant(assumed=["penalty"]).replace(assumed={}) == small_plant()


@pytest.mark.parametrize("marks", [["penalties"], 3, {"penalty": 3}])
def test_marks_that_name_no_field_are_refused(marks):
    with pytest.raises(InputError, match="assumed"):
        small_plant(assumed=marks)
