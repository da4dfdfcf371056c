import csv
import io

import numpy as np
import openpyxl
import pytest

from glpea_core import InputError, Plan, preset, read_actual, read_plan, read_plant
from glpea_core.exact.choose import whole_optimum
from glpea_core.files.writers.plans import plan_csv, plan_workbook
from glpea_core.files.writers.sheets import save_atomically
from tests.files.sheets import sheets_of, text
from tests.helpers import AWKWARD_NAMES, reference_plant, small_plant

TONNES = [[40, 60], [50, 30]]


def test_the_hand_over_sheet_of_a_plan_worked_by_hand():
    sheets = sheets_of(plan_workbook(Plan(small_plant(), TONNES), {"seed": 3}))
    assert [row[1:] for row in sheets["Plan"][2:]] == [
        ["A", "B", "Total (t)", "Demand (t)", "Backlog (t)", "Stock (t)", "CO2 (t)"],
        [40, 60, 100, 120, 20, 0, 1220],
        [50, 30, 80, 60, 0, 0, 900],
        [90, 90, 180, 180, None, None, 2120],
    ]
    summary = {row[0]: row[1] for row in sheets["Summary"]}
    assert (summary["CO2 (t)"], summary["Late-delivery penalty"], summary["Load spread (t)"]) == (
        2120,
        200,
        0,
    )
    assert "seed: 3" in summary


def test_a_hand_over_holds_its_plan_and_its_plant():
    plant = reference_plant()
    plan = whole_optimum(preset(plant, "balanced"))
    assert read_plant(plan_workbook(plan, {})) == plant
    for data in (plan_workbook(plan, {}), plan_csv(plan)):
        assert np.array_equal(read_plan(data, plant), plan.tonnes)


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_name_stays_text_and_comes_back(name):
    plan = Plan(small_plant(names=[name, "B"]), TONNES)
    data = plan_workbook(plan, {"Plant": name})
    cells = [
        cell for sheet in openpyxl.load_workbook(io.BytesIO(data)) for row in sheet for cell in row
    ]
    assert not any(cell.data_type == "f" for cell in cells)
    header = next(csv.reader(io.StringIO(plan_csv(plan).decode("utf-8-sig"))))
    assert header[1] == (f"'{name}" if name[0] in "=+-@" else name)
    assert (
        read_plan(data, plan.plant).tolist()
        == read_plan(plan_csv(plan), plan.plant).tolist()
        == TONNES
    )


@pytest.mark.parametrize(
    "rows",
    [
        [["Month", "b", "a"], ["Feb", 30, 50], ["Jan", 60, 40]],
        [["Month", "A", "B"], ["-", "-", "t"], [1, 40, 60], [2, 50, 30]],
        [["", "A", "B"], [1, 40, 60], [2, 50, 30]],
        [["Furnace", "2027-01", "2027-02"], ["A", 40, 50], ["B", 60, 30]],
        [
            ["Month", "Furnace", "Output (kg)"],
            [1, "A", 4e4],
            [1, "B", 6e4],
            [2, "A", 5e4],
            [2, "B", 3e4],
        ],
    ],
)
def test_a_users_plan_is_matched_by_name_and_month(rows):
    assert read_plan(text(rows), small_plant()).tolist() == TONNES


def test_actual_output_ends_at_the_last_filled_month():
    rows = [["Month", "A", "B"], ["2027-01", 105, 0], ["2027-02", None, None]]
    assert read_actual(text(rows), small_plant()).tolist() == [[105, 0]]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Month", "A", "C"], [1, 40, 60], [2, 50, 30]], '"C"'),
        ([["Month", "A", "B"], [1, 40, 60]], "Feb 2027"),
        ([["Month", "A", "B"], ["2031-01", 40, 60]], "plant's months"),
        ([["Month", "A", "B"], [1, 40, None], [2, 50, 30]], "C2"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        read_plan(text(rows), small_plant())


def test_a_failed_save_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(InputError, match="cannot be written"):
        save_atomically(tmp_path / "taken", b"new")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
