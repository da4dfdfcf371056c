import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import Plant
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.months import month_range
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import examples
from glpea_ui.shared.workspace import opened
from tests.helpers import reference_plant, small_plant

SMELTER = with_defaults(reference_plant("smelter").to_dict())
BEGUN = drafts.with_cell(SMELTER, "locked", 6, 0, 500) | {
    "actual": [[400.0 + month] * 7 for month in range(4)]
}


def test_a_power_limit_feeds_the_thriftiest_furnace_first():
    plant = small_plant(power_use=[20, 10], power_limit=[1000, None], demand=[60, 60])
    assert drafts.most_output(with_defaults(plant.to_dict())).tolist() == [60 + 20, 130]


def test_new_furnaces_and_months_carry_every_field_as_assumed():
    draft = drafts.with_horizon(drafts.with_furnace(SMELTER), "2027-01", 15)
    grown = Plant(**json.loads(json.dumps(draft, allow_nan=False)))
    assert (grown.names[-1], grown.restart_cost[-1], grown.power_limit[13]) == ("#8", 220e3, 36e3)
    assert grown.assumed["capacity"] == ["#8"]
    assert grown.assumed["demand"] == ["2028-01", "2028-02", "2028-03"]
    assert drafts.with_horizon(drafts.without_furnace(draft, 7), "2027-01", 12) == SMELTER


def test_april_stays_april_when_it_becomes_the_first_month():
    moved = drafts.with_horizon(BEGUN, "2027-04", 12)
    assert (moved["demand"][0], moved["power_price"][0]) == (3400, 520)
    assert (moved["actual"], moved["locked"][3][0]) == ([[403] * 7], 500)
    assert (moved["demand"][9], moved["days"][10]) == (2900, 29)
    assert moved["assumed"]["demand"] == ["2028-01", "2028-02", "2028-03"]
    assert "opening_stock" in moved["assumed"]


def test_orders_that_were_carried_over_are_not_copied():
    moved = drafts.with_horizon(SMELTER | {"carried_over": 400}, "2027-02", 12)
    assert (moved["demand"][-1], moved["carried_over"]) == (2500, 0)


def test_actual_output_after_an_earlier_first_month_is_kept_as_locks():
    moved = drafts.with_horizon(BEGUN, "2026-11", 12)
    assert moved["actual"] == []
    assert [row[0] for row in moved["locked"][:7]] == [None, None, 400, 401, 402, 403, None]


def test_relabelled_figures_keep_their_rows_and_marks():
    moved = drafts.relabelled(drafts.marked(BEGUN, {"penalty": ["2027-02"]}), "2027-04")
    assert (moved["demand"], moved["actual"]) == (BEGUN["demand"], BEGUN["actual"])
    assert (moved["days"][:2], moved["assumed"]) == ([30, 31], {"penalty": ["2027-05"]})


@given(st.integers(1, 12), st.sampled_from(month_range("2025-06", 48)), st.integers(1, 30))
def test_any_horizon_keeps_each_figure_with_its_month_and_marks_the_copies(rows, start, length):
    old = drafts.with_horizon(SMELTER, "2027-01", rows)
    new = drafts.with_horizon(old, start, length)
    for i, month in enumerate(drafts.months(new)):
        is_new = month not in drafts.months(old)
        assert (month in drafts.marks(new).get("factors", [])) == is_new
        if (row := int(month[5:]) - 1) < rows:
            assert all(new[x][i] == old[x][row] for x in ("demand", "factors", "power_limit"))
    assert all(len(new[x]) == length for x in FIELDS if "i" in FIELDS[x].axes and x != "actual")


def test_marks_follow_a_renamed_furnace_and_leave_a_changed_figure():
    work = opened("a")
    work.update(plant=small_plant(assumed=["capacity", "penalty"]).to_dict())
    work.update(plant=drafts.renamed(work["plant"], ["#2", "North"]))
    assert work.plant.assumed["capacity"] == ["#2", "North"]
    work.update(plant=work["plant"] | {"capacity": [101, 60], "penalty": [77, 77]})
    assert work.plant.assumed == {"capacity": ["North"]}
    work.undo()
    assert list(work.plant.assumed) == ["capacity", "penalty"]


@pytest.mark.parametrize(("own_months", "marked"), [(0, 12), (4, 8), (10, 2), (12, 0)])
def test_the_examples_factors_on_other_furnaces_are_assumed(own_months, marked):
    draft = drafts.without_furnace(SMELTER, 0)
    factors = np.array(draft["factors"])
    factors[:own_months] = 11.5
    draft = examples.with_leftovers_marked(draft | {"factors": factors.tolist()})
    assert drafts.marks(draft).get("factors", []) == list(drafts.months(draft)[12 - marked :])
    assert examples.with_leftovers_marked(SMELTER) == SMELTER
