import json
import threading

import pytest
from streamlit.testing.v1 import AppTest

from glpea_core.messages import message
from glpea_io.i18n import language, translate
from glpea_ui.shared.language import pinned
from tests.ui.pages import control, press, run, start


def undoable():
    import streamlit as st

    from glpea_ui.shared.widgets import bound

    saved = st.session_state.setdefault("saved", [1])
    st.button("Undo", on_click=saved.pop)
    st.button("Nothing")
    bound(st.number_input, "Stock", "stock", saved[-1], saved.append)


def test_a_control_that_was_drawn_before_an_undo_does_not_write_back():
    app = run(AppTest.from_function(undoable))
    for value in (2, 3):
        run(control(app, "stock").set_value(value))
    double_click = app.button[0].click().root.get_widget_states()  # Both clicks say 3.
    for _ in range(2):
        app._run(double_click)
    assert app.session_state["saved"] == [1]
    assert control(app, "stock").value == 1
    run(control(app, "stock").set_value(3))  # A user may still choose the value of before.
    press(app, "Nothing")
    assert app.session_state["saved"] == [1, 3]


def editing():
    import pandas as pd
    import streamlit as st

    from glpea_ui.shared.widgets import editor

    saved = st.session_state.setdefault("saved", [pd.DataFrame({"stock": [1.0]})])
    st.button("Undo", on_click=saved.pop)
    editor("stock", saved[-1], saved.append, {})


def test_a_table_that_was_drawn_before_an_undo_does_not_write_back():
    app = run(AppTest.from_function(editing))
    edit = {"edited_rows": {"0": {"stock": "200,000"}}, "added_rows": [], "deleted_rows": []}
    request = app.main.root.get_widget_states()
    request.widgets.add(id=app.dataframe[0].proto.id, string_value=json.dumps(edit))
    app._run(request)
    assert [frame["stock"][0] for frame in app.session_state["saved"]] == [1, 200_000]
    app.session_state["saved"].pop()
    for _ in range(3):  # Requests that left the browser before the new table reached it.
        app._run(request)
    assert [frame["stock"][0] for frame in app.session_state["saved"]] == [1]


def test_a_download_is_made_in_the_language_of_its_tab():
    with language("zh"):
        make = pinned(lambda: made.append(translate(message("Data"))))
    made = []
    thread = threading.Thread(target=make)
    thread.start()
    thread.join()
    assert made == ["数据"]


def test_the_address_comes_before_the_servers_language(monkeypatch):
    monkeypatch.setenv("GLPEA_LANG", "zh")
    assert start("optimize").title[0].value == "优化"
    assert start("optimize", lang="en").title[0].value == "Optimize"


@pytest.mark.parametrize(
    ("asked", "title"), [("zh-CN", "优化"), ("ZH", "优化"), ("xx", "Optimize")]
)
def test_the_address_sets_the_language_and_is_no_setting_of_the_search(asked, title):
    app = start("optimize", lang=asked, gsr=0.5)
    assert app.title[0].value == title
    assert not app.warning
    assert control(app, "gsr").value == 0.5
