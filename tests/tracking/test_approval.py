import copy
import json

import numpy as np
import pytest

from glpea_core import InputError, Plan, business_as_usual
from glpea_core.messages import message
from glpea_io import approval, record
from glpea_io.approval import Approval
from glpea_io.approval_sheet import add_approval_sheet, read_saved_approval
from glpea_io.i18n import language, translate
from glpea_io.writers.sheets import new_workbook, workbook_bytes
from tests.helpers import small_plant

FIRST = [[80, 40], [60, 0]]


def approved(plant, tonnes, last=None, label="Mine"):
    return Approval.following(last, Plan(plant, tonnes, 0.0), business_as_usual(plant), label)


def test_an_approval_comes_back_whole_and_in_no_language():
    first = approved(small_plant(), FIRST, label=message("Approve this plan"))
    back = Approval.from_json(json.loads(json.dumps(first.to_json())))
    assert (back.version, back.date, back.plan.plant) == (1, first.date, small_plant())
    assert (back.plan.tonnes.tolist(), back.plan.gap) == (FIRST, 0)
    assert back.baseline.tonnes.tolist() == first.baseline.tonnes.tolist()
    assert not back.moved.any()
    with language("pseudo"):
        assert translate(back.label) != "Approve this plan"


def test_the_next_version_knows_what_changed_by_month_and_name():
    first = approved(small_plant(), FIRST).to_json()
    later = small_plant(start="2027-02", names=["B", "A"], capacity=[60, 200])
    second = Approval.from_json(approved(later, [[20, 50], [10, 100]], first).to_json())
    assert second.version == 2
    np.testing.assert_array_equal(second.previous, [[0, 60], [np.nan, np.nan]])
    assert second.moved.tolist() == [[True, True], [False, False]]
    assert second.changed.tolist() == [[True, False], [False, False]]


def test_a_workbook_carries_an_approval_of_any_size_with_any_names():
    label = "  _x0041_ =一号炉  " * 3000
    workbook = new_workbook()
    workbook.create_sheet("Plan")
    assert read_saved_approval(workbook_bytes(workbook)) is None
    add_approval_sheet(workbook, first := approved(small_plant(), FIRST, label=label))
    assert workbook["Approval"].max_row > 3
    assert read_saved_approval(workbook_bytes(workbook)) == first.to_json()
    workbook["Approval"]["A2"] = "{"
    with pytest.raises(InputError, match="approval is damaged"):
        read_saved_approval(workbook_bytes(workbook))


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 1)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("junk", [None, "x", {"a": 1}])
def test_damage_anywhere_is_refused_or_harmless(junk):
    saved = approved(small_plant(), FIRST, approved(small_plant(), FIRST).to_json()).to_json()
    refused, plant = 0, small_plant(actual=[[80, 40]])
    for *path, last in list(places(saved))[1:]:
        part = damaged = copy.deepcopy(saved)
        for key in path:
            part = part[key]
        part[last] = junk
        try:
            approval.is_for(approval.check(damaged), saved["plan"]["plant"])
            record.past_months(plant, [damaged])
        except InputError:
            refused += 1
    assert refused > 10


def test_a_past_month_is_recorded_with_the_plan_that_it_had_then():
    first = approved(small_plant(), FIRST).to_json()
    second = approved(small_plant(actual=[[70, 40]]), [[70, 40], [50, 20]], first).to_json()
    over = small_plant(actual=[[70, 40], [55, 20]], allow_shortfall=True)
    january, february = map(record.check, record.past_months(over, [first, second]))
    assert (january["version"], january["planned"], january["backlog"]) == (1, [80, 40], 10)
    assert (february["version"], february["planned"], february["backlog"]) == (2, [50, 20], -5)
    assert record.past_months(over, [])[0]["planned"] == [None, None]
    with pytest.raises(InputError):
        record.check(january | {"actual": [1]})
