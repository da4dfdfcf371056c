"""Driving the pages without a browser."""

import re

from streamlit.testing.v1 import AppTest

from glpea_core import business_as_usual, generate_plant
from glpea_ui.saved_work import menu
from glpea_ui.shared.workspace import opened
from tests.helpers import ROOT, awkward_plants, reference_plant

QUICK = {
    "generations": 10,
    "population": 20,
    "compare.seeds": 1,
    "compare.generations": 10,
    "compare.population": 20,
}


def start(page, plant=None, token="test", **settings):
    work = opened(token)
    work.set(**QUICK | settings)
    if plant:
        work.update(plant=plant.to_dict())
    app = AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=60)
    app.session_state["workspace"] = work
    return run(app)


def run(element):
    app = element.run()
    assert not app.exception
    return app


def tab(app, group, name):
    app.session_state[f"tabs.{group}"] = name
    return run(app)


def press(app, label):
    """AppTest forgets which tab or menu is open, so that is said again."""
    state = app.session_state.to_dict()
    tabs = {key: state[key] for key in state if key.startswith("tabs.") or key == menu.OPEN}
    button = next(button for button in app.button if button.label == label).click()
    for key, name in tabs.items():
        app.session_state[key] = name
    return run(button)


def words(app):
    parts = (app.markdown, app.caption, app.error, app.warning, app.success)
    return (
        " ".join(each.value for part in parts for each in part)
        .replace("\\", "")
        .replace("\u2060", "")
    )


def figures(app):
    return [int(re.sub(r"\D", "", metric.value)) for metric in app.metric[:3]]


def every_tab(app, group):
    names = [each.label for each in app.tabs]
    for name in names:
        assert not tab(app, group, name).error, (name, words(app))
    return names


AWKWARD = awkward_plants() | {
    "20 furnaces": generate_plant("m20i12"),
    "all over": reference_plant().replace(actual=business_as_usual(reference_plant()).tonnes),
}
