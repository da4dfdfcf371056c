"""Driving the pages without a browser."""

import json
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


def start(page, plant=None, token="test", lang=None, **settings):
    work = opened(token)
    work.set(**QUICK | settings)
    if plant:
        work.update(plant=plant.to_dict())
    app = AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=60)
    app.session_state["workspace"] = work
    if lang:
        app.query_params["lang"] = lang
    return run(app)


def run(element):
    app = element.run()
    assert not app.exception
    return app


def tab(app, group, name):
    app.session_state[f"tabs.{group}"] = name
    return run(app)


def press(app, label):
    """By its label or its key. AppTest forgets that a menu is open, so that is said again."""
    button = next(button for button in app.button if label in (button.label, button.key)).click()
    if menu.OPEN in app.session_state:
        app.session_state[menu.OPEN] = app.session_state[menu.OPEN]
    return run(button)


def control(app, key):
    """A `widgets.bound` control, whose key gets a suffix each time that it is replaced."""
    return next(each for each in app.main if (getattr(each, "key", "") or "").split("~")[0] == key)


def words(app):
    parts = (app.markdown, app.caption, app.error, app.warning, app.success)
    return (
        " ".join(each.value for part in parts for each in part)
        .replace("\\", "")
        .replace("\u2060", "")
    )


def figures(app):
    return [int(re.sub(r"\D", "", metric.value)) for metric in app.metric[:3]]


def tab_names(app, group):
    return app.session_state[f"tab_names.{group}"]


def every_tab(app, group):
    """Opens each, and gives their names."""
    names = tab_names(app, group)
    for name in names:
        assert not tab(app, group, name).error, (name, words(app))
    return names


def charts(app):
    """The figures on the page, by the label that a screen reader gets."""
    return {data["label"]: json.loads(data["figure"]) for data in _chart_data(app)}


def _chart_data(app):
    found = (json.loads(each.proto.json or "{}") for each in app.get("bidi_component"))
    return [data for data in found if isinstance(data, dict) and "figure" in data]


def untranslated(app, *allowed, group=None):
    """Text that bypasses the catalogue, on a page that was started with `lang="pseudo"`.

    `allowed` is the user's own text. With `group`, each of its tabs is looked at.
    """
    texts = set(_texts(app))
    for name in tab_names(app, group) if group else ():
        texts |= set(_texts(tab(app, group, name)))
    known = "|".join([*map(re.escape, sorted(allowed, key=len, reverse=True)), _NO_LANGUAGE])
    plain = {text.replace("\\", "").replace("\u2060", "") for text in texts}
    return sorted(text for text in plain if re.search("[A-Za-z]{2}", re.sub(known, "", text)))


_NO_LANGUAGE = "|".join(
    [
        r":material/\w+:|:[a-z-]+\[|\]\(.*?\)|https?://\S+|%\{.*?\}|<.*?>|&#?\w+;",
        r"\b(GLPEA|NSGA-II|MOEA/D|LSTM|PS|GSR|BETA|DR|Pc|Pm|CO2|CNY|MWh|English)\b",
    ]
)
_IN_CHARTS = {"name", "text", "ticktext", "hovertemplate", "hovertext", "texttemplate", "x", "y"}


def _texts(app):
    for node in app.main:
        proto = getattr(node, "proto", None)
        if node.type in ("html", "code", "bidi_component") or proto is None:
            continue
        yield from _in_proto(proto)
        if node.type == "dataframe":
            yield from _in_table(node.value, json.loads(proto.columns or "{}"))
    yield from (toast.value for toast in app.toast)
    for data in _chart_data(app):
        yield data["label"]
        yield from _in_chart(json.loads(data["figure"]))


def _in_proto(proto):
    shown = {"label", "body", "help", "placeholder", "options", "content", "text", "delta", "title"}
    for field, value in proto.ListFields():
        for each in value if field.is_repeated else [value]:
            if field.message_type:
                yield from _in_proto(each)
            elif field.name in shown and isinstance(each, str):
                yield each


def _in_table(frame, columns):
    for name in frame:
        if not (column := columns.get(str(name), {})).get("hidden"):
            yield from (column.get("label") or str(name), column.get("help") or "")
            yield from (cell for cell in frame[name] if isinstance(cell, str))
    if not columns.get("_index", {}).get("hidden"):
        yield from (cell for cell in (frame.index.name, *frame.index) if isinstance(cell, str))


def _in_chart(part, shown=False):
    if isinstance(part, dict):
        for name, value in part.items():
            yield from _in_chart(value, name in _IN_CHARTS)
    elif isinstance(part, list):
        for each in part:
            yield from _in_chart(each, shown)
    elif shown and isinstance(part, str):
        yield part


AWKWARD = awkward_plants() | {
    "20 furnaces": generate_plant("m20i12"),
    "all over": reference_plant().replace(actual=business_as_usual(reference_plant()).tonnes),
}
