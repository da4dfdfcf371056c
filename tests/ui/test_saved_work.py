import shutil

from glpea_core import Plant, generate_plant
from tests.helpers import ROOT
from tests.ui.pages import figures, press, start, tab, words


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
