import pytest

from tests.ui.pages import AWKWARD, every_tab, run, start, words


def test_every_tab_of_the_example(valid_figures):
    assert len(every_tab(start("data"), "data")) >= 4


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    assert not start("data", AWKWARD[name]).error


def test_an_infeasible_plant_is_shown_and_not_planned():
    app = start("data")
    work = app.session_state["workspace"]
    work.update(plant=work["plant"] | {"demand": [9000.0] * 12})
    assert "short" in words(run(app))
    app = start("choose_plan")
    assert "short" in words(app)
    assert not app.metric
