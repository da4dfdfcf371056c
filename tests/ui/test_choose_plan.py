import pytest

from glpea_core import choose
from tests.helpers import awkward_plants, reference_plant
from tests.ui.pages import AWKWARD, every_tab, figures, press, run, start, tab, words


def test_every_tab_of_the_example(valid_figures):
    assert len(every_tab(start("choose_plan"), "plan")) >= 4


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    every_tab(start("choose_plan", AWKWARD[name]), "plan")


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
