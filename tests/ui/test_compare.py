from tests.helpers import until
from tests.ui.pages import start, tab, words


def test_every_tab(valid_figures):
    app = start("compare")
    for name, runs in {"Taguchi experiment": 25, "Parameter effects": 7, "Algorithms": 3}.items():
        until(lambda: f"{runs} of {runs} runs" in words(tab(app, "compare", name)))  # noqa: B023
    assert "too few to rule out luck" in words(app)
    for name in ("In 3-D", "Convergence", "Spread", "Tests"):
        tab(app, "contest", name)
    for name in ("By size", "Spread", "Tests", "Taguchi", "Plants won"):
        app.session_state["tabs.study"] = name
        assert "40 plants" in words(tab(app, "compare", "Finished study"))
