import pytest

from tests.helpers import until
from tests.ui.pages import AWKWARD, every_tab, run, start, tab, words


def test_every_tab(valid_figures):
    app = start("optimize")
    until(lambda: "GLPEA reached" in words(run(app)))
    every_tab(app, "live")


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    app = start("optimize", AWKWARD[name])
    until(lambda: "GLPEA reached" in words(tab(app, "live", "How it works")))
