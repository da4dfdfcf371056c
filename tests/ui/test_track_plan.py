import io
import re

import numpy as np
import pytest
from openpyxl import load_workbook

from glpea_core import Plant
from glpea_io.approval import Approval
from glpea_io.approval_sheet import read_saved_approval
from glpea_ui.shared import examples
from glpea_ui.shared.workspace import opened
from glpea_ui.track_plan import approving, versions
from glpea_ui.track_plan.questions import QUESTIONS
from tests.helpers import small_plant, small_smelter, until
from tests.ui.pages import charts, control, press, run, start, tab, untranslated, words

CHEAPEST = {"choose.preset": "lowest-cost"}


def tracked(plant=None, **options):
    app = start("track_plan", plant or small_smelter(), **CHEAPEST | options)
    return press(app, "approve"), app.session_state["workspace"]


def solved(app):
    """Once every result is in."""
    state = app.session_state
    jobs = [state["solving"][slot] for slot in state["track.slots"]] if app.get("progress") else []
    until(lambda: all(job.over for job in jobs))
    if jobs:
        run(app)
    assert not app.error, words(app)
    return app


def change(app, **fields):
    work = app.session_state["workspace"]
    work.update(plant=work["plant"] | fields)
    return run(app)


def test_the_monthly_routine():
    app = start("track_plan", small_smelter(), **CHEAPEST)
    work = app.session_state["workspace"]
    assert "No plan is approved yet, so this page works on the chosen one." in words(app)
    planned = np.array(press(app, "Enter Jan 2027").session_state["workspace"]["plant"]["actual"])
    assert "Jan 2027 starts from the planned tonnes" in words(app)
    assert "**on plan**" not in words(app)
    assert app.button(key="enter.2027-02").disabled
    assert "After 1 month, output is **on plan**." in words(press(app, "Jan 2027 went as planned"))
    assert not app.button(key="enter.2027-02").disabled

    # The chosen plan stands still under actual output, so that there is something to miss.
    change(app, actual=(planned - [10, 0]).tolist())
    assert "output is **10 t behind plan**" in words(app)
    press(app, "approve")
    first = Approval.from_json(approving.latest(work))
    assert (first.version, first.plan.tonnes[0].tolist()) == (1, planned[0].tolist())
    assert "output is **10 t behind plan**" in words(app)
    tab(app, "track", "progress")
    assert [metric.proto.delta.replace("\\", "") for metric in app.metric[:2]] == ["−10 t"] * 2
    assert "Output accounts for −" in words(app)

    press(solved(tab(app, "track", "replan")), "Approve as version 2")
    second = Approval.from_json(approving.latest(work))
    assert second.plan.tonnes.sum() == first.plan.tonnes.sum()
    assert (second.baseline.tonnes == first.baseline.tonnes).all()
    assert f"heading for **{second.plan.co2:,.0f} t of CO2**" in words(app)
    assert "Nothing changes for the shop floor." in words(solved(app))

    moved = words(press(app, "Move the plan on"))
    assert "Assumed for May 2027, as in earlier months: Maintenance, Demand" in moved
    solved(app)
    assert (work["plant"]["start"], work["plant"]["actual"]) == ("2027-02", [])
    assert "No plan is approved yet for May 2027." in words(app)
    assert "Some figures are assumed" in words(app)
    listed, past = (each.value for each in tab(app, "track", "versions").dataframe)
    assert listed["Version"].tolist() == ["2", "1"]
    assert past.iloc[0].tolist()[:4] == ["Jan 2027", 1, planned.sum(), planned.sum() - 10]

    press(app, "Withdraw version 2")
    assert [saved["version"] for saved in opened("test")["approvals"]] == [1]
    for _ in range(3):
        work.undo()
    assert (len(work["approvals"]), work["record"], work["plant"]["start"]) == (1, [], "2027-01")
    examples.load(work, "paper")
    assert (work["approvals"], work["plant"]["actual"]) == ([], [])
    assert not tab(app, "track", "actual").dataframe


def test_a_what_if_touches_nothing_until_it_is_applied_and_then_gives_orders():
    app, work = tracked(**{"what_if.price": 300, "what_if.price.months": ["2027-03"] * 2})
    before = work["plant"]
    answer = words(solved(tab(app, "track", "what_if")))
    assert "The approved stops can be kept. The plan then **costs" in answer
    assert work["plant"] == before
    applied = words(press(app, "Apply it to the plant"))
    assert "Changed in the plant: Power price in Mar 2027." in applied
    solved(app)
    assert work["plant"] == before | {"power_price": [50, 50, 120, 30]}

    worth = answer[answer.index("Re-planning, with") :].partition(" t.")[0]
    assert worth in words(app)
    press(app, "way.free")
    assert re.search(r"- \*\*(Stop|Restart|Do not)", words(solved(app)))
    press(app, "Approve as version 2")
    approval = Approval.from_json(approving.latest(work))
    assert approval.changed.any()
    data = versions.workbook(approval, "Works")
    assert read_saved_approval(data) == approving.latest(work)
    cells = [str(cell) for row in load_workbook(io.BytesIO(data))["Plan"].values for cell in row]
    assert any("Version 2" in cell for cell in cells)


def test_output_that_leaves_no_plan_is_kept_and_can_be_mended():
    app, work = tracked()
    change(app, actual=[[900, 0]])
    assert "cannot be planned" in words(app)
    assert app.dataframe[0].value.iloc[0].tolist() == ["900", "0"]
    assert not press(app, "Remove Jan 2027").error
    assert work["plant"]["actual"] == []


def test_the_history_gives_output_and_co2():
    app, work = tracked(small_plant())
    columns = {"month": ["2027-01"] * 2 + ["2027-02"], "furnace": ["a", "B", "a"]}
    columns |= {"production": [70, 50, 1], "co2": [1050, 550, 12], "factor": [15, 11, 12]}
    work.update(history={"source": "ours.csv", "fingerprint": "ours", "columns": columns})
    press(run(app), "Take Jan 2027 from the history")
    assert work["plant"]["actual"] == [[70, 50]]
    assert "emission factors for +70 t" in words(app)
    assert "heading for **2,260 t of CO2**" in words(app)
    assert "uses the plant's factors, not the measured ones" in words(app)


def test_another_plant_or_a_workbook_of_an_approved_plan_is_uploaded():
    _, work = tracked(plant := small_plant())
    first = approving.latest(work)
    same, other = plant.replace(demand=[100, 60]), plant.replace(capacity=[500, 500])
    assert approving.after_upload(work, same.to_dict(), None)["approvals"] == [first]
    assert approving.after_upload(work, other.to_dict(), None)["approvals"] == []
    third = first | {"version": 3}
    assert approving.after_upload(work, plant.to_dict(), third)["approvals"] == [first, third]


def test_every_question_is_answered_and_everything_is_translated(valid_figures):
    app, _ = tracked(small_smelter(names=["#1", "#2"]), lang="pseudo", **{"what_if.extra": 10})
    change(app, actual=[[85, 0]])
    tab(app, "track", "what_if")
    for name in QUESTIONS:
        solved(control(app, "what_if.question").set_value(name).run())
        assert charts(app), name
        assert untranslated(app) == [], name
    press(solved(tab(app, "track", "replan")), "next")
    change(app, actual=[[85, 0], [80, 50]])
    assert untranslated(app, group="track") == []
    assert untranslated(solved(press(app, "roll"))) == []
    assert untranslated(tab(app, "track", "versions")) == []


@pytest.mark.parametrize(
    "plant",
    [
        Plant([100], [30], [[0]], [50], [5], [[12]]),
        small_plant(actual=[[80, 40], [40, 20]]),
        small_plant(demand=[0, 0], names=["<b>", "*A*"]),
    ],
    ids=["one cell", "all over", "no orders"],
)
def test_awkward_plants_get_every_tab(plant):
    app = start("track_plan", plant)
    assert charts(app)
    for name in ("actual", "replan", "what_if"):
        solved(tab(app, "track", name))
