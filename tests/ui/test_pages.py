"""The pages without a browser: every tab, on ordinary and on awkward plants."""

import shutil

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from glpea_core import Plant, business_as_usual, choose, generate_plant
from glpea_ui.charts import canvas
from glpea_ui.workspace import Workspace
from tests.helpers import ROOT, awkward_plants, reference_plant, until

QUICK = {
    "generations": 10,
    "population": 20,
    "compare.seeds": 1,
    "compare.generations": 10,
    "compare.population": 20,
}


def start(page, plant=None, token="test", **settings):
    work = Workspace(token)
    work.sync()
    work.set(**QUICK | settings)
    if plant:
        work.update(plant=plant.to_dict())
    app = AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=60)
    app.session_state["workspace"] = work
    return run(app)


def run(element):
    app = element.run()
    assert not app.exception
    return app


def tab(app, group, name):
    app.session_state[f"tabs.{group}"] = name
    return run(app)


def press(app, label):
    """AppTest forgets which tab is open, so that is said again."""
    tabs = {
        key: app.session_state[key]
        for key in ("tabs.plan", "tabs.data")
        if key in app.session_state
    }
    button = next(button for button in app.button if button.label == label).click()
    for key, name in tabs.items():
        app.session_state[key] = name
    return run(button)


def words(app):
    parts = (app.markdown, app.caption, app.error, app.warning, app.success)
    return (
        " ".join(each.value for part in parts for each in part)
        .replace("\\", "")
        .replace("\u2060", "")
    )


def figures(app):
    return [int(metric.value.strip(" t").replace(",", "")) for metric in app.metric[:3]]


def every_tab(app, group):
    names = [each.label for each in app.tabs]
    for name in names:
        assert not tab(app, group, name).error, (name, words(app))
    return names


@pytest.fixture
def valid_figures(monkeypatch):
    """Charts are plain dicts, so let plotly check each for misspelt properties."""
    encode = canvas.to_json_plotly
    monkeypatch.setattr(canvas, "to_json_plotly", lambda f, **o: go.Figure(f) and encode(f, **o))


@pytest.mark.parametrize("page", ["data", "forecast", "choose_plan"])
def test_every_tab_of_the_example(page, valid_figures):
    assert len(every_tab(start(page), page.removeprefix("choose_"))) >= 4


def test_every_tab_of_optimize_and_compare(valid_figures):
    app = start("optimize")
    until(lambda: "GLPEA reached" in words(run(app)))
    every_tab(app, "live")
    app = start("compare")
    for name, runs in {"Taguchi experiment": 25, "Parameter effects": 7, "Algorithms": 3}.items():
        until(lambda: f"{runs} of {runs} runs" in words(tab(app, "compare", name)))  # noqa: B023
    assert "too few to rule out luck" in words(app)
    for name in ("In 3-D", "Convergence", "Spread", "Tests"):
        tab(app, "contest", name)
    for name in ("By size", "Spread", "Tests", "Taguchi", "Plants won"):
        app.session_state["tabs.study"] = name
        assert "40 plants" in words(tab(app, "compare", "Finished study"))


AWKWARD = awkward_plants() | {
    "20 furnaces": generate_plant("m20i12"),
    "all over": reference_plant().replace(actual=business_as_usual(reference_plant()).tonnes),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants_on_every_page(name):
    every_tab(start("choose_plan", AWKWARD[name]), "plan")
    assert not start("data", AWKWARD[name]).error
    app = start("optimize", AWKWARD[name])
    until(lambda: "GLPEA reached" in words(tab(app, "live", "How it works")))


def test_limits_choose_the_solvers_plan_or_name_the_nearest():
    app = start(
        "choose_plan",
        **{"choose.mode": "Limits", "choose.max_penalty": 0, "choose.max_spread": 900},
    )
    co2, penalty, spread = figures(app)
    assert co2 == pytest.approx(
        choose(reference_plant(), max_penalty=0, max_spread=900).co2, abs=150
    )
    assert (penalty, spread <= 900) == (0, True)
    run(app.number_input(key="choose.max_spread").set_value(5))
    assert "687 t" in words(app)
    assert not app.metric
    assert not app.get("download_button")


def test_a_pinned_plan_never_passes_for_one_of_a_changed_plant():
    app = tab(start("choose_plan"), "plan", "Shortlist")
    pinned = figures(app)
    press(press(app, "Pin it"), "Choose")
    press(tab(app, "plan", "Steer"), "Shut it that month")
    assert "The plant has changed since you picked a plan" in words(app)
    assert figures(app) != pinned
    assert "earlier version" in words(tab(app, "plan", "Shortlist"))
    assert figures(press(app, "Go back to it")) == pinned


def test_a_lock_that_leaves_no_plan_changes_nothing():
    plant = awkward_plants()["no slack"]
    app = press(tab(start("choose_plan", plant), "plan", "Steer"), "Shut it that month")
    assert "short" in words(app)
    assert app.session_state["workspace"].plant == plant


def test_replanning_keeps_the_months_that_are_over():
    app = tab(start("choose_plan"), "plan", "Re-plan")
    planned = app.dataframe[0].value.to_numpy().tolist()
    press(app, "Plan the rest")
    assert app.session_state["workspace"].plant.actual.tolist() == planned
    run(app.radio(key="choose.preset").set_value("lowest-co2"))
    assert tab(app, "plan", "The plan").dataframe[0].value.iloc[0, :7].tolist() == planned[0]


def test_an_infeasible_plant_is_shown_and_not_planned():
    app = start("data")
    work = app.session_state["workspace"]
    work.update(plant=work["plant"] | {"demand": [9000.0] * 12})
    assert "short" in words(run(app))
    app = start("choose_plan")
    assert "short" in words(app)
    assert not app.metric


def test_scenarios_are_saved_copied_opened_and_deleted():
    plant = generate_plant("m3i4")
    app = tab(start("data", plant), "data", "Scenarios")
    app.text_input(key="scenario.name").set_value("June")
    press(app, "Save as scenario")
    assert "There is a scenario June" in words(press(app, "Save as scenario"))
    press(app, "Copy")
    other = press(tab(start("data", token="other"), "data", "Scenarios"), "Open")
    assert other.session_state["workspace"].plant == plant
    press(other, "Delete June for good")
    assert other.session_state["workspace"].store.names("scenario") == ["June (copy)"]


def test_a_version_1_store_opens_whole(home):
    home.mkdir()
    shutil.copy(ROOT / "tests" / "fixtures" / "store-v1.sqlite", home / "store.sqlite")
    app = tab(start("choose_plan", token="0" * 32), "plan", "Shortlist")
    work = app.session_state["workspace"]
    assert work.plant.names == ("一号炉", "=1+1")
    assert work.setting("gsr", None) == 0.65
    assert "Keep this" in words(app)
    assert "The factors are a forecast" in words(app)
    assert figures(app) == [2164, 500, 18]
    forecast = tab(start("forecast", token="0" * 32), "forecast", "Override and download")
    assert "past.csv" in words(forecast)
    assert forecast.dataframe[0].value.iloc[0, 1] == 12.5
    assert Plant(**work.store.load("scenario", "Overhaul in June")["plant"]) == work.plant
