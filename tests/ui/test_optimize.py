import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import optimize
from glpea_core.study.recording import Recording
from glpea_ui.optimize import earlier, wording
from glpea_ui.shared.settings import Setup, from_url, to_url
from tests.helpers import reference_plant, small_smelter, until
from tests.ui.pages import (
    AWKWARD,
    charts,
    control,
    every_tab,
    press,
    run,
    start,
    tab,
    untranslated,
    words,
)


def said(app, text, name="trade_offs"):
    def drawn():
        if text in (now := words(tab(app, "live", name))):
            return now
        for job in (app.session_state["live.job"], app.session_state["solving"]["front"]):
            job.ended.wait(60)  # Drawing the page over and over would only slow them.
        return None

    return until(drawn)


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "name"), [("glpea", "GLPEA"), ("glpea-plus", "GLPEA+")])
def test_every_tab(valid_figures, algorithm, name):
    app = start("optimize", algorithm=algorithm)
    said(app, f"{name} reached")
    every_tab(app, "live")
    assert "the copies" in said(app, "These settings average", "perturbing")


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    app = start("optimize", AWKWARD[name])
    said(app, "GLPEA reached", "inside")
    app.session_state["workspace"].set(algorithm="glpea-plus")
    said(app, "GLPEA+ reached", "perturbing")


@pytest.mark.slow
def test_a_plant_with_stops_is_measured_against_the_best_known(valid_figures):
    app = start("optimize", small_smelter(), mixture="scikit-learn")
    text = said(app, "GLPEA reached")
    assert "of the best known" in text
    assert "best possible" not in text
    front = app.session_state["live.job"].result.front
    core = optimize(small_smelter(), population=20, generations=10, mixture="scikit-learn")
    assert front.objectives == pytest.approx(core.objectives)


@pytest.mark.slow
def test_a_demonstration_keeps_the_search_and_is_judged_against_luck():
    app = start("optimize", algorithm="glpea-plus")
    said(app, "GLPEA+ reached")
    run(app.slider(key="gsr").set_value(0.0))
    assert "Moving GSR from 0.3 to 0 " in said(app, "5 seeds differ by")
    assert "BETA and DR **do nothing**" in words(tab(app, "live", "perturbing"))
    run(control(app, "demonstration").set_value("ten"))
    wanted = Setup.of({"algorithm": "glpea-plus", "population": 10, "generations": 10})
    assert Setup.of(app.session_state["workspace"]["settings"]) == wanted
    said(app, "Moving PS from 20 to 10")
    *others, this = (t["marker"]["size"] for t in charts(app)["The plans found"]["data"])
    assert this > 2 * max(others)
    run(control(app, "demonstration").set_value("copies"))
    assert "DR copied" in said(app, "These settings average", app.session_state["tabs.live"])
    assert control(app, "algorithm").value == "glpea"


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["glpea", "glpea-plus"])
def test_all_text_is_translated_and_a_switch_runs_nothing_again(algorithm):
    app = start("optimize", lang="pseudo", algorithm=algorithm)
    said(app, "ｒｅａｃｈｅｄ")
    run(control(app, "gsr").set_value(0.5))
    said(app, "ａｖｅｒａｇｅ", "perturbing")
    assert untranslated(app, group="live") == []
    job, settings = app.session_state["live.job"], app.session_state["workspace"]["settings"]
    assert "把GSR从0.3调到0.5" in words(press(app, "language.zh"))
    assert "在这组参数下" in words(run(app))
    assert app.session_state["live.job"] is job
    assert app.session_state["workspace"]["settings"] == settings


@given(st.lists(st.tuples(st.integers(0, 15), st.booleans()), max_size=40))
def test_runs_differ_in_colour_and_keep_it_from_their_start_while_they_are_shown(moves):
    history, before = (), {}
    for seed, finishes in moves:
        setup = Setup.of({"seed": seed, "algorithm": "glpea-plus" if seed % 3 else "glpea"})
        shown = {each.setup: each.colour for each in earlier.beside(history, setup)}
        assert setup not in shown
        shown[setup] = earlier.colour(history, setup)
        assert len(set(shown.values())) == len(shown)
        assert all(before.get(each, colour) == colour for each, colour in shown.items())
        if finishes:
            history = earlier.remembered(history, setup, Recording({}, [], ()))
        else:
            del shown[setup]
        before = shown


def test_an_effect_is_claimed_only_beyond_the_seeds():
    seeds = [0.80, 0.81, 0.82]
    assert wording.against_luck(-2.1, seeds) == "That is more than luck: 3 seeds differ by 2.0."
    assert "barely matters" in wording.against_luck(2.0, seeds)
    assert "may be luck" in wording.against_luck(5.0, [0.7, 0.8])


@pytest.mark.parametrize(
    ("leads", "said"),
    [
        ([1, 2, 3, 4, 5, 6, 7, 4], "49.0% with the copies and 45.0% without."),
        ([1, 2, 3, 4, 5, 6, 7, 4], "the copies gain 4.0 points, and win on 8 of 8 seeds"),
        ([1, -2, -3, -4, -5, -6, -7, -6], "the copies lose 4.0 points, and lose on 7 of 8 seeds"),
        ([20, 21, 22, 23, -9, -10, -11, -12], "it is unclear"),
        ([1, -2, 3, -4, 5, -6, 7, 4], "barely depends"),
        ([0] * 8, "barely depends"),
    ],
)
def test_copies_are_judged_seed_by_seed(leads, said):
    without = np.arange(1, 9) / 10  # Seeds differ by far more than the copies do.
    assert said in wording.worth(without + np.array(leads) / 100, without)


def test_a_share_above_the_whole_is_explained():
    assert "not proven" in wording.about_share(small_smelter(), 1.002)
    assert "a sample" in wording.about_share(reference_plant(), 1.002)
    assert "Above" not in wording.about_share(small_smelter(), 1.0004)


@pytest.mark.parametrize("values", [{}, {"algorithm": "glpea-plus"}, {"mixture": "scikit-learn"}])
def test_the_search_comes_back_from_a_url(values):
    setup = Setup.of(values | {"gsr": 0.5})
    found, notices = from_url(to_url(setup.settings, setup.algorithm))
    assert (Setup.of(found), notices) == (setup, [])


def test_an_unknown_search_falls_back_to_the_papers():
    values, notices = from_url({"algorithm": "moead"})
    assert notices == ['The algorithm must be glpea or glpea-plus, not "moead". glpea is used.']
    assert Setup.of(values) == Setup.of({"algorithm": ["moead"], "mixture": 3}) == Setup.of({})
