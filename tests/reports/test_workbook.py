import io
import re
import shutil
import subprocess
from datetime import date, datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import Phase, given, settings

from glpea_core import (
    InputError,
    Plan,
    business_as_usual,
    generate_plant,
    optimize,
    read_actual,
    read_plan,
    read_plant,
    whole_tonnes,
)
from glpea_core.exact.explain import explain
from glpea_io.approval import Approval
from glpea_io.approval_sheet import read_saved_approval
from glpea_io.i18n import language
from glpea_io.writers.plans import plan_csv, plan_workbook
from tests.helpers import AWKWARD_NAMES, reference_plant, small_plant, small_smelter, smelters
from tests.readers.sheets import sheets_of, xlsx

TONNES = [[40, 60], [50, 30]]
ABOUT = {"Plant": "North works", "Plan": "Balanced", "Date": date(2026, 12, 3)}


def rows_of(data, sheet):
    """Without the empty cells, of which merged ones have many."""
    return [[cell for cell in row if cell is not None] for row in sheets_of(data)[sheet]]


def words_of(data, sheet):
    return [cell for row in rows_of(data, sheet) for cell in row if isinstance(cell, str)]


def test_the_first_page_stands_alone():
    rows = rows_of(plan_workbook(Plan(small_plant(), TONNES), ABOUT), "Plan")
    assert rows[:2] == [
        ["North works"],
        ["Plan: Balanced  ·  Jan to Feb 2027  ·  Issued 3 Dec 2026"],
    ]
    assert rows[3:5] == [
        ["Stops and restarts"],
        ["No furnace stops or restarts in the months to come."],
    ]
    assert rows[7:11] == [
        ["Month", "A", "B", "Total (t)", "Demand (t)", "Backlog (t)", "Stock (t)", "CO2 (t)"],
        [datetime(2027, 1, 1), 40, 60, 100, 120, 20, 0, 1220],
        [datetime(2027, 2, 1), 50, 30, 80, 60, 0, 0, 900],
        ["Total", 90, 90, 180, 180, 2120],
    ]
    assert ["Maintenance. B: 15 days in Feb 2027."] in rows
    assert [
        "Tonnes made: 180 t",
        "CO2: 2,120 t",
        "Late-delivery penalty: 200",
        "Restarts: 0",
    ] in rows
    assert ["Deliveries are late in 1 month (Jan 2027), by 20 t."] in rows


def second_version():
    plant = small_smelter(demand=[100, 100, 120, 110], max_stock=90, names=["#1", "#2"])
    first = Plan(plant, [[80, 45], [80, 0], [80, 45], [100, 0]])
    plan = Plan(plant, [[100, 45], [0, 60], [0, 60], [100, 60]])
    return Approval(2, date(2026, 12, 1), plan, first, "Balanced", previous=first.tonnes)


def test_an_approved_plan_leads_with_its_orders_and_marks_what_changed():
    approval = second_version()
    data = plan_workbook(approval.plan, ABOUT, approval=approval)
    rows = rows_of(data, "Plan")
    assert rows[0] == ["North works", "Version 2, approved 1 Dec 2026"]
    top = rows.index(["Stops and restarts"])
    assert rows[top + 1 : top + 4] == [
        ["Feb 2027", "Apr 2027"],
        ["► Stop #1\n► Keep #2 running", "► Restart #1\n► Keep #2 running"],
        ["► marks what has changed since version 1."],
    ]
    signs = [[re.sub("[^►▲▼]", "", cell.number_format) for cell in row] for row in cells(data)]
    assert [row[1:3] for row in signs] == [["▲", ""], ["►", "►"], ["►", "▲"], ["", "►"]]
    assert read_saved_approval(data) == approval.to_json()
    with pytest.raises(InputError, match="not the plan that was approved"):
        plan_workbook(approval.baseline, ABOUT, approval=approval)


def cells(data):
    """The rows of the wall sheet that are a month's."""
    sheet = openpyxl.load_workbook(io.BytesIO(data)).worksheets[0]
    return [row for row in sheet if isinstance(row[0].value, datetime)]


@pytest.mark.parametrize(("written", "read"), [("zh", "en"), ("en", "zh")])
def test_a_workbook_of_either_language_reads_back_in_both(written, read):
    approval = second_version()
    plan = approval.plan
    with language(written):
        data, text = plan_workbook(plan, ABOUT, approval=approval), plan_csv(plan)
    with language(read):
        assert read_plant(data) == plan.plant
        assert read_saved_approval(data) == approval.to_json()
        for source in (data, text):
            assert np.array_equal(read_plan(source, plan.plant), plan.tonnes)
            assert np.array_equal(read_actual(source, plan.plant), plan.tonnes)


def test_the_sheets_in_sight_are_all_in_the_readers_language():
    plant = small_smelter(
        names=["#1", "#2"], actual=[[0, 45]], allow_shortfall=True, assumed=["penalty"]
    )
    front = optimize(plant, "nsga2", population=4, generations=1)
    plan = whole_tonnes(front[0])
    approval = Approval(2, date(2026, 12, 1), plan, plan, "", previous=plan.tonnes[::-1])
    with language("zh"):
        data = plan_workbook(plan, {}, front, why=explain(plan), approval=approval)
    sheets = [s for s in openpyxl.load_workbook(io.BytesIO(data)) if s.sheet_state == "visible"]
    texts = [c.value for sheet in sheets for row in sheet for c in row if isinstance(c.value, str)]
    assert len(sheets) == 4
    assert set(re.findall("[A-Za-z]+", " ".join([*texts, *(s.title for s in sheets)]))) == {"CO"}


def test_stops_maintenance_locks_and_past_months_are_marked_without_colour():
    plant = small_plant(
        days=[30] * 3,
        maintenance=[[0, 0], [2, 15], [30, 0]],
        demand=[120, 60, 10],
        penalty=[10] * 3,
        factors=[[12, 11]] * 3,
        locked=[[70, 50], [None, 30], [None, None]],
        actual=[[65, 50]],
    )
    data = plan_workbook(Plan(plant, [[65, 50], [45, 30], [0, 0]]), ABOUT)
    months = cells(data)

    def marks(cell):
        shade = {"00CCCCCC": "grey", "00404040": "dark"}.get(cell.fill.fgColor.rgb)
        looks = shade, "off" in cell.number_format and "off", cell.font.italic and "past"
        return " ".join(filter(None, [*looks, cell.border.left.style == "thick" and "lock"]))

    assert [[*map(marks, row[1:3])] for row in months] == [
        ["past", "past"],
        ["", "grey lock"],
        ["grey", "dark off"],
    ]
    assert ["actual" in row[0].number_format for row in months] == [True, False, False]
    legend = months[0][0].parent[months[-1][0].row + 3]
    assert [marks(cell) for cell in legend if cell.value] == ["dark", "grey", "lock", "past"]


def test_the_summary_has_the_costs_limits_calendar_and_gap():
    plant = small_smelter(demand=[100, 100, 120, 110])
    plan = Plan(plant, [[100, 50], [0, 60], [0, 60], [100, 60]], gap=0.02)
    usual = Plan(plant, [[80, 45], [80, 0], [80, 45], [100, 0]])
    data = plan_workbook(plan, ABOUT | {"seed": 3}, usual=usual)
    rows = rows_of(data, "Summary")
    # Stock is 90, 50, 0 and 40 t, against 65, 45, 50 and 40 t. March ends 10 t late.
    for row in (
        ["Cost (CNY)", 229_300, 214_200, 15_100],
        ["    Late delivery", 3000, 0, 3000],
        ["    Stock", 900, 1000, -100],
        ["    Power", 223_400, 211_200, 12_200],
        ["    Restarts", 2000, 2000, 0],
        ["Jan 2027", 90, 80, 1900],
        ["Feb 2027", 50, 80, 840, 1500],
        ["Mar 2027", 10, 0, 10],
        ["A", 0.5, 1, "Feb to Mar 2027"],
        ["seed: 3"],
    ):
        assert row in rows
    text = " ".join(words_of(data, "Summary"))
    assert "proven within 2% of optimal" in text
    assert "10 t above the stock limit" in text


def test_the_summary_says_why():
    plan = Plan(small_plant(), TONNES)
    why = explain(plan)
    assert "Why" not in words_of(plan_workbook(plan, {}), "Summary")
    text = " ".join(words_of(plan_workbook(plan, {}, why=why), "Summary"))
    assert "less of maintenance saves most on furnace B in Feb 2027" in text
    assert "MWh" not in text


def test_both_pages_lead_with_a_shortfall():
    plant = small_plant(actual=[[10, 10]], allow_shortfall=True)
    data = plan_workbook(Plan(plant, [[10, 10], [100, 30]]), ABOUT)
    for sheet in ("Plan", "Summary"):
        assert re.match("The plant falls 30 t short.*Feb 2027", words_of(data, sheet)[2])


@pytest.mark.slow
@settings(max_examples=8, phases=[Phase.generate])
@given(smelters())
def test_an_export_holds_its_plan_and_its_plant(plant):
    plan = Plan(plant, plant.feasible_plan)
    data = plan_workbook(plan, ABOUT, usual=plan)
    assert read_plant(data) == plant
    np.testing.assert_array_equal(read_plan(data, plant), plan.tonnes)
    np.testing.assert_allclose(read_plan(plan_csv(plan), plant), plan.tonnes, rtol=1e-14)


@pytest.mark.parametrize("size", ["m3i4", "m20i3"], ids=["months down", "months across"])
def test_the_plan_sheet_reads_back_alone_whatever_its_heading_says(size):
    plant = generate_plant(size)
    plan = whole_tonnes(business_as_usual(plant))
    data = plan_workbook(plan, {"Plant": "Budget 2031 (kg)", "Plan": "Year to date, in 万吨"})
    for source in (data, xlsx(Copied=sheets_of(data)["Plan"]), plan_csv(plan)):
        assert np.array_equal(read_plan(source, plant), plan.tonnes)
        assert np.array_equal(read_actual(source, plant), plan.tonnes)


@pytest.mark.parametrize("names", [["合计", "月份"], ["#1", "1号炉"]], ids=str)
def test_a_name_that_is_also_a_chinese_label_comes_back(names):
    plan = Plan(small_plant(names=names), TONNES)
    with language("zh"):
        for source in (plan_workbook(plan, {}), plan_csv(plan)):
            assert read_plan(source, plan.plant).tolist() == TONNES


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "a;=2+2;", "Total (t)", "Power (MWh)"])
def test_a_name_stays_text_and_comes_back(name):
    plan = Plan(small_plant(names=[name, "B"], currency=name, power_use=12), TONNES)
    data = plan_workbook(plan, {"Plant": name, "Plan": name})
    workbook = openpyxl.load_workbook(io.BytesIO(data))
    assert not any(cell.data_type == "f" for sheet in workbook for row in sheet for cell in row)
    assert read_plan(data, plan.plant).tolist() == TONNES
    assert read_plan(plan_csv(plan), plan.plant).tolist() == TONNES


@pytest.mark.slow
@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")), reason="no printer"
)
def test_as_printed_no_word_covers_another_and_pages_are_few(tmp_path):
    smelter = reference_plant("smelter")
    names = [f"Submerged-arc furnace number {j} of the north hall" for j in range(7)]
    plants = {
        "small": smelter.replace(names=names, actual=np.zeros((3, 7)), allow_shortfall=True),
        "large": generate_plant("m60i24"),
    }
    plants["chinese"] = smelter.replace(actual=np.zeros((3, 7)), allow_shortfall=True)
    for name, plant in plants.items():
        plan = Plan(plant, plant.feasible_plan)
        approval = Approval(2, ABOUT["Date"], plan, plan, "", previous=plan.tonnes[::-1])
        with language("zh" if name == "chinese" else "en"):
            data = plan_workbook(plan, ABOUT | {"Plan": "A long name. " * 15}, approval=approval)
        (tmp_path / f"{name}.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf"]
    command += [f"{name}.xlsx" for name in plants]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for (name, plant), most in zip(plants.items(), (3, 4, 3), strict=True):
        command = ["pdftotext", "-bbox", tmp_path / f"{name}.pdf", "-"]
        pages = subprocess.check_output(command, encoding="utf-8").split("<page")[1:]
        assert len(pages) <= most
        assert "###" not in "".join(pages)
        assert all(f">{word}<" in pages[0] for word in ("North", f"{plant.total:,.0f}"))
        for page in pages:
            corners = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)"', page)
            low, high = np.split(np.array(corners, float), 2, axis=1)
            leading = 0.15 * (high - low) * [0, 1]  # A word's box is taller than its line.
            low, high = low + leading, high - leading
            overlap = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
            assert (overlap > 0.5).all(axis=2).sum() == len(corners)


def test_restarts_that_are_not_among_the_orders_are_accounted_for():
    # A stops for good, and B stops and restarts.
    plan = Plan(small_smelter(), [[100, 60], [100, 0], [100, 45], [0, 60]])
    words = words_of(plan_workbook(plan, ABOUT), "Plan")
    assert {"Restarts: 2", "1 of them after the plan ends"} <= set(words)
