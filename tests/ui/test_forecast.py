from tests.ui.pages import every_tab, start


def test_every_tab_of_the_example(valid_figures):
    assert len(every_tab(start("forecast"), "forecast")) >= 4
