import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import optimize
from glpea_core.study.recording import Recording
from glpea_ui.optimize import earlier, wording
from glpea_ui.shared.settings import Setup, from_url, to_url
from tests.helpers import reference_plant, small_smelter, until
from tests.ui.pages import AWKWARD, every_tab, run, start, tab, words


def said(app, text, name="Trade-offs"):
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
    assert "the copies" in said(app, "Here **", "BETA and DR")


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    app = start("optimize", AWKWARD[name])
    said(app, "GLPEA reached", "How it works")
    app.session_state["workspace"].set(algorithm="glpea-plus")
    said(app, "GLPEA+ reached", "BETA and DR")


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
    assert "BETA and DR **do nothing**" in words(tab(app, "live", "BETA and DR"))
    run(app.button_group(key="demonstration").set_value("Ten plans"))
    wanted = Setup.of({"algorithm": "glpea-plus", "population": 10, "generations": 10})
    assert Setup.of(app.session_state["workspace"]["settings"]) == wanted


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
    assert "**the copies gain 3.0 points**" in wording.worth([0.83, 0.84, 0.85], seeds)
    assert "**the copies lose 3.0 points**" in wording.worth([0.77, 0.78, 0.79], seeds)
    assert "barely depends" in wording.worth([0.815, 0.83, 0.845], seeds)
    others = [0.53, 0.53, 0.59, 0.64, 0.53]
    assert "win in 24 of 25" in wording.worth([0.69, 0.63, 0.69, 0.65, 0.68], others)
    assert "same without" in wording.worth(seeds, seeds)
    assert "unclear" in wording.worth([0.815, 0.9, 0.9], seeds)
    assert "may be luck" in wording.against_luck(5.0, [0.7, 0.8])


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
