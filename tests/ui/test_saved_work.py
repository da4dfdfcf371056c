import shutil

import pytest
from streamlit.testing.v1 import AppTest

from glpea_core import Plan, Plant, generate_plant
from glpea_io.approval import Approval
from glpea_io.i18n import language, translate
from glpea_ui.choose_plan import picks
from glpea_ui.saved_work import menu, work_file
from glpea_ui.saved_work.parts import blank
from glpea_ui.shared import examples, workspace
from glpea_ui.shared.feasibility import check
from glpea_ui.shared.workspace import opened
from tests.helpers import ROOT, small_plant, small_smelter
from tests.ui.pages import figures, press, run, start, tab, words

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.mark.slow
def test_scenarios_are_saved_copied_opened_and_deleted():
    plant = generate_plant("m3i4")
    app = tab(start("data", plant), "data", "scenarios")
    app.text_input(key="scenario.name").set_value("June")
    press(app, "Save as scenario")
    assert "There is a scenario June" in words(press(app, "Save as scenario"))
    press(app, "Copy")
    other = press(tab(start("data", token="other"), "data", "scenarios"), "Open")
    assert other.session_state["workspace"].plant == plant
    press(other, "Delete June for good")
    assert other.session_state["workspace"].store.names("scenario") == ["June (2)"]


def restore(home, name):
    home.mkdir()
    shutil.copy(FIXTURES / name, home / "store.sqlite")


@pytest.mark.slow
def test_a_version_1_store_opens_whole(home):
    restore(home, "store-v1.sqlite")
    app = tab(start("choose_plan", token="0" * 32), "plan", "shortlist")
    work = app.session_state["workspace"]
    assert work.plant.names == ("一号炉", "=1+1")
    assert work.setting("gsr", None) == 0.65
    assert "Keep this" in words(app)
    assert "The factors are a forecast" in words(app)
    assert figures(app) == [2164, 500, 18]
    forecast = tab(start("forecast", token="0" * 32), "forecast", "overrides")
    assert "past.csv" in words(forecast)
    assert float(forecast.dataframe[0].value.iloc[0, 1]) == 12.5
    assert Plant(**work.store.load("scenario", "Overhaul in June")["plant"]) == work.plant
    assert work.step("undo") == "using the forecast"
    assert press(forecast, "Undo").session_state["workspace"].plant.factors[0].tolist() == [14, 11]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("token", "label", "co2", "penalty", "spread"),
    [
        ("1", "The lowest-CO2 plan", 530_633, 2_805_650, 2841),
        ("2", "within your limits", 536_937, 495_710, 899),
        ("3", "at a carbon price of 900", 531_613, 237_600, 2844),
        ("4", "The plan that you picked", 533_166, 2_567_930, 1560),
        ("5", "The GLPEA plan that you picked", 538_389, 1_471_480, 1274),
    ],
)
def test_each_choice_of_version_1_gives_its_plan(home, token, label, co2, penalty, spread):
    """The figures are those that the release showed. Only the rounding to tonnes may differ."""
    restore(home, "store-v1-choices.sqlite")
    app = press(tab(start("choose_plan", token=token * 32), "plan", "shortlist"), "Pin it")
    assert label in words(app)
    work = app.session_state["workspace"]
    plan = Plan(work.plant, work["shortlist"][0]["pick"]["pinned"])
    assert plan.co2 == pytest.approx(co2, abs=40)
    assert plan.penalty == pytest.approx(penalty, rel=0.05)
    assert plan.spread == pytest.approx(spread, abs=10)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["store", "work file"])
def test_version_2_opens_whole(home, way):
    if way == "store":
        restore(home, "store-v2.sqlite")
        assert opened("0" * 32).step("redo") == "the change to currency"
    else:
        work_file.take_up(opened("0" * 32), "it", (FIXTURES / "work-v2.glpea").read_bytes())
    app = tab(start("choose_plan", token="0" * 32), "plan", "shortlist")
    work = app.session_state["workspace"]
    assert work.plant == check(work.store.load("scenario", "Dry spring")["plant"]).plant
    assert work.plant == small_smelter()
    assert work.store.load("scenario", "Dry spring")["source"] == {"kind": "paper"}
    assert work.setting("algorithm", None) == "glpea-plus"
    assert work["lasting_steps"]["declared"] == [["A", "2026-03"]]
    assert "Keep this" in words(app)
    assert "plant has changed" not in words(app)
    assert figures(app)[0] == 5260


@pytest.mark.parametrize("way", ["store", "work file"])
def test_version_3_opens_whole_in_another_language_than_it_was_saved_in(home, way):
    if way == "store":
        restore(home, "store-v3.sqlite")
        assert opened("0" * 32).step("undo") == "approving version 2"
        with language("zh"):
            assert translate(opened("0" * 32).step("redo")).startswith("修改")
    else:
        work_file.take_up(opened("0" * 32), "it", (FIXTURES / "work-v3.glpea").read_bytes())
    work = opened("0" * 32)
    assert (work.source, work.plant.max_restarts) == ("Your plant", 2)
    assert work.plant.assumed["min_load"] == ["一号炉", "B"]
    latest = Approval.from_json(work["approvals"][-1])
    assert (latest.version, latest.label, latest.plan.co2) == (2, "The lowest-cost plan", 5551)
    assert latest.plan.plant == work.plant
    assert picks.plan_of(work["pick"], work.plant).trade_off == latest.plan.trade_off
    assert (work["record"][0]["actual"], work["baseline"]["name"]) == ([78, 47], "mine.xlsx")
    assert work.store.load("scenario", "春季") == {part: work[part] for part in blank()}

    examples.load(work, "smelter")
    assert (work["approvals"], work["record"], work["baseline"]) == ([], [], None)
    assert work.undo() and len(work["approvals"]) == 2


def save_as(app, name, replace=False):
    app.text_input(key="scenario.name").set_value(name)
    if replace:
        app.checkbox(key="scenario.replace").check()
    return words(press(app, "Save as scenario"))


@pytest.mark.slow
def test_two_browsers_do_not_overwrite_or_delete_each_others_scenario():
    first = tab(start("data", small_plant()), "data", "scenarios")
    save_as(first, "June")
    second, third = (tab(start("data", token=token), "data", "scenarios") for token in "bc")
    press(second, "Open")
    work = first.session_state["workspace"]
    work.update(source="First's change")
    assert "Saved June" in save_as(first, "June", replace=True)

    tab(second, "data", "scenarios")  # It lists the newer June, but has never opened it.
    assert "Someone has saved June" in save_as(second, "June", replace=True)
    assert "Someone has saved June in the meantime" in words(press(third, "Delete June for good"))
    assert work.store.load("scenario", "June")["source"] == "First's change"
    assert "Saved June" in save_as(second, "June", replace=True)
    assert work.store.load("scenario", "June")["source"] == "June"


@pytest.mark.slow
def test_a_lock_from_a_stale_tab_leaves_the_uploaded_plant_and_a_fresh_one_can_be_undone():
    app = press(start("choose_plan", generate_plant("m3i4")), "lock.open")
    opened("test").replace("the upload", plant=small_plant(demand=[20, 20]).to_dict())
    assert "This tab was out of date" in words(press(app, "Shut it that month"))
    assert opened("test").plant == small_plant(demand=[20, 20])
    press(press(app, "lock.open"), "Shut it that month")
    assert opened("test").plant.locked[0, 0] == 0
    press(app, "Undo")
    assert opened("test").plant == small_plant(demand=[20, 20])


def test_a_plant_that_another_tab_has_spoilt_can_be_undone_from_the_page_that_says_so():
    (work := opened("test")).update(plant=small_plant().to_dict() | {"demand": [-1, 60]})
    app = start("choose_plan")
    work.update(plant=work["plant"] | {"demand": [-2, 60]})
    assert "cannot be planned" in words(run(app))
    assert "out of date" not in words(press(app, "Undo"))
    assert opened("test")["plant"]["demand"] == [-1, 60]


@pytest.fixture
def arrive(monkeypatch):
    monkeypatch.setattr(workspace, "remembered", lambda: ["b" * 32, "c" * 32])

    def by(link):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
        app.query_params["work"] = link
        return run(app)

    return by


def test_a_private_link_opens_its_work_and_keeps_the_way_back(arrive):
    opened("a" * 32).update(source="Linked work")
    opened("b" * 32).update(source="Earlier work")
    app = arrive("a" * 32)
    assert "Linked work" in words(app)
    assert "work" not in app.query_params
    app.session_state[menu.OPEN] = True
    assert f"[Earlier work](data?work={'b' * 32})" in words(run(app))
    assert "c" * 32 not in words(app)  # It holds nothing.
    assert app.code[0].value.endswith(f"data?work={'a' * 32}")


def test_a_link_that_is_cut_short_changes_nothing(arrive):
    app = arrive("a" * 31)
    assert "cut short" in words(app)
    assert app.session_state["workspace"].token == "b" * 32
