import pytest

from glpea_io.study.summary import read_summary
from tests.helpers import ROOT, small_smelter, until
from tests.ui.pages import run, start, tab, untranslated, words


def finish(app, name, runs):
    until(lambda: f"{runs} of {runs} runs" in words(tab(app, "compare", name)))


@pytest.mark.slow
def test_every_tab(valid_figures):
    app = start("compare")
    for name, runs in {"taguchi": 25, "parameters": 7, "algorithms": 4}.items():
        finish(app, name, runs)
    assert "best on 1 of 1 seed. Ruling out luck takes 8 seeds" in words(app)
    assert "| Share | At equal time | Excess CO2 (t) | Seconds |" in words(app)
    assert all(f"| {name} | " in words(app) for name in ("GLPEA", "GLPEA+", "NSGA-II", "MOEA/D"))
    for name in ("space", "convergence", "spread", "tests"):
        tab(app, "contest", name)
    for name in ("sizes", "spread", "tests", "taguchi", "results"):
        app.session_state["tabs.study"] = name
        assert " of 40 plants" in words(tab(app, "compare", "study"))
    app.session_state["language"] = "pseudo"
    for page, group in (
        ("study", "study"),
        ("algorithms", "contest"),
        ("parameters", None),
        ("taguchi", None),
    ):
        assert untranslated(tab(app, "compare", page), group=group) == []


@pytest.mark.slow
def test_the_shipped_study_has_plants_with_stops(valid_figures):
    app = start("compare", **{"compare.algorithms": [], "compare.stops": True})
    text = words(tab(app, "compare", "study"))
    assert "**Share of the best known:** GLPEA+ was best on 8 of 8 plants" in text
    assert "| Share | At equal time | Seconds |" in text


@pytest.mark.slow
def test_with_stops_shares_are_of_the_best_known():
    app = start("compare", small_smelter(), **{"compare.measure": "co2_gap"})
    finish(app, "algorithms", 4)
    assert "Share of the best known" in words(app)
    assert "passes 100%" in words(app)
    assert "possible" not in words(app)
    assert "| Share | At equal time | Seconds |" in words(app)


def test_a_released_summary_is_shown_without_the_newer_measure():
    app = start("compare", **{"compare.measure": "timed_share", "compare.algorithms": []})
    data = (ROOT / "tests" / "fixtures" / "study-v1" / "summary.csv").read_bytes()
    app.session_state["study"] = "old.csv", read_summary(data)
    app.session_state["tabs.compare"] = "study"
    assert " of 3 seeds" in words(run(app))
    assert "| Share | Excess CO2 (t) | Seconds |" in words(app)
