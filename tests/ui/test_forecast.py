import sys

import pandas as pd

from glpea_core import new_plant
from glpea_ui.cli import main
from glpea_ui.shared import draft
from tests.forecasting.histories import factors, history
from tests.ui.pages import control, press, start, tab, untranslated, words


def stepped_csv():
    values = factors(30, 2, 0.05)
    values[25:, 1] *= 0.8
    return history(values).to_csv(index=False)


def test_every_tab_of_the_example_comes_from_the_catalogue(valid_figures):
    app = start("forecast", lang="pseudo")
    assert untranslated(app, group="forecast") == []
    assert not app.error


def test_statistics_stay_under_details():
    app = start("forecast")
    assert "RMSE" not in words(app)
    (details,) = tab(app, "forecast", "backtest").expander
    assert words(app).count("RMSE") == words(details).count("RMSE") > 0


def test_an_own_plant_is_offered_an_estimate_until_it_has_a_history():
    app = start("forecast", new_plant(capacity=[500, 600], demand=[900] * 6, start="2024-07"))
    work = app.session_state["workspace"]
    work.update(source="My plant")
    assert "You have no history yet" in words(tab(app, "forecast", "furnaces"))
    assert "Factor = process emissions" in words(press(app, "open.estimate"))
    assert "estimated factors average" in words(press(app, "estimate.use_them"))

    assert "marked as assumed" in words(press(app, "forecast.use"))
    assert (len(draft.marks(work["plant"])["factors"]), work["doubt"]) == (6, None)
    press(app, "Undo")

    tab(app, "forecast", "history").file_uploader[0].upload("log.csv", stepped_csv().encode())
    assert "You have no history yet" not in words(tab(app, "forecast", "history"))
    press(app, "forecast.use")
    assert "factors" not in draft.marks(work["plant"])
    assert "penalty" in draft.marks(work["plant"])
    assert [year["start"] for year in work["doubt"]["years"]] == ["2023-07"]


def test_steps_are_found_dismissed_restored_declared_and_withdrawn(valid_figures):
    app = tab(start("forecast"), "forecast", "history")
    app.file_uploader[0].upload("log.csv", stepped_csv().encode())
    tab(app, "forecast", "steps")
    assert "Feb 2024" in app.info[0].value
    assert not press(app, "Dismiss").info
    assert press(app, "Restore").info

    control(app, "step.furnaces").select("#1")
    control(app, "step.month").select("2024-05")
    tab(app, "forecast", "steps")
    assert "May 2024, a step that you declared" in words(press(app, "Declare the step"))
    assert "you declared" not in words(press(app, "Withdraw"))
    assert "you declared" in words(press(app, "Undo"))


def test_without_torch_the_page_says_what_the_lstm_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    app = start("forecast", **{"forecast.method": "lstm", "forecast.horizon": 99})
    assert "needs PyTorch" in words(app)
    assert "From Jan 2027 to Dec 2027" in words(app)


def test_the_command_takes_columns_and_steps(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = stepped_csv().partition("\n")[2]
    (tmp_path / "log.csv").write_text(f"PER,EQ,F1,Q1,G1\n{rows}")

    def level(flags=""):
        columns = "month=PER,furnace=EQ,production=Q1,co2=G1"
        command = f"forecast log.csv -o f.csv --method quick --columns {columns}"
        assert main(f"{command} {flags}".split()) == 0
        return pd.read_csv("f.csv").query("furnace == '#2'")["factor"].mean()

    assert abs(level() - 0.8 * 12.3) < 0.1
    assert "#2 fell from 12.3" in capsys.readouterr().out
    assert level("--dismiss-step #2 2024-02") == level("--no-find-steps") != level()
    # The backtest knows of a declared step sooner, which moves the blend's weights a little.
    assert abs(level("--no-find-steps --step #2 2024-02") - level()) < 0.01
