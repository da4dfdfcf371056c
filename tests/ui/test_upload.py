import re

from glpea_ui.data import history
from tests.ui.pages import charts, control, press, start, tab, untranslated, words

CODED = "PER,EQUIP_ID,QTY_OUT,GHG_S1,Site\n2024-01,A,100,1200000,N\n2024-02,A,50,550000,N\n"
LEDGER = """month,furnace,Mark,production,co2
2024-01,A,Kept,100,1200
2024-01,A,Other,70,990
2024-02,A,Kept,50,550
"""


def again(app):
    return tab(app, "data", "history")


def upload(app, text, name="log.csv"):
    field = next(f for f in again(app).file_uploader if f.key.startswith("upload.history"))
    field.upload(name, text.encode())
    return again(app)


def factors(app):
    return history.current(app.session_state["workspace"]).rows["factor"].tolist()


def test_unknown_headers_are_mapped_once_and_then_remembered():
    app = upload(start("data"), CODED)
    assert "Which column of log.csv holds what?" in words(app)
    assert "--columns" not in words(app)
    chosen = {"month": "PER", "furnace": "EQUIP_ID", "production": "QTY_OUT", "co2": "GHG_S1"}
    for role, value in (chosen | {"co2.unit": "kg"}).items():
        control(app, f"upload.history.column.{role}").set_value(value)
        again(app)
    assert app.dataframe[1].value["Emission factor (t CO2/t)"].tolist() == [12, 11]
    assert app.session_state["workspace"]["history"] is None
    assert "Loaded log.csv" in words(press(app, "Use these columns"))
    assert factors(app) == [12, 11]

    later = upload(start("data"), CODED + "2024-03,A,10,130000,N\n")
    assert "your choices for an earlier file" in words(later)
    assert factors(later) == [12, 11, 13]


def test_an_upload_shows_what_was_understood_until_the_next_action():
    text = "month,furnace,production,co2,Site\n2023-12,A,10,120,N\n2024-01,A,20,250,N\n"
    app = upload(start("data"), text, "*log*.csv")
    assert r"\*log\*" in app.success[0].value
    assert 'Columns not used: "Site"' in words(app)
    assert app.dataframe[0].value["Production (t)"].to_dict() == {"2023": 10, "2024": 20}
    (line,) = charts(app)["What was read, by furnace"]["data"]
    assert (line["name"], line["x"], line["y"]) == ("A", ["Dec 2023", "Jan 2024"], [10, 20])
    details = next(each for each in app.expander if each.label == "How it was read")
    assert len(details.dataframe) == 1
    assert not again(app).success
    assert not press(upload(app, text), "Close").success
    assert factors(app) == [12, 12.5]


def test_a_file_that_cannot_be_read_changes_nothing():
    app = upload(start("data"), "month,furnace,production,co2\n2024-01,A,-5,x\n")
    assert "Nothing has changed" in words(app)
    assert "Which column" in words(press(app, "Choose columns and rows"))
    assert next(b for b in app.button if b.label == "Use these columns").disabled
    assert "Which column" not in words(press(app, "Cancel"))
    assert app.session_state["workspace"]["history"] is None


def test_an_ambiguity_is_one_click_and_a_doubtful_figure_a_warning():
    app = upload(start("data"), "date,furnace,production,co2\n03/04/2024,A,100,1200000\n")
    assert "One question" in words(app)
    assert app.session_state["workspace"]["history"] is None
    app.button(key="upload.history.answer.mdy").click()
    assert "a thousand times too large" in again(app).warning[0].value
    assert history.current(app.session_state["workspace"]).rows["month"][0].month == 3


def test_an_answer_is_remembered_shown_and_can_be_taken_back():
    app = upload(start("data"), LEDGER)
    assert "One question" in words(app)
    likeliest = next(each for each in app.button if "answer." in (each.key or ""))
    assert likeliest.proto.type == "primary"
    press(
        app, next(each.key for each in app.button if "Kept" in each.label and "150" in each.label)
    )
    assert factors(app) == [12, 11]

    later = upload(start("data"), LEDGER + "2024-03,A,Kept,10,130\n")
    assert factors(later) == [12, 11, 13]
    assert re.search("Left out.*Row 3", words(later), re.DOTALL)
    assert "One question" in words(press(later, "Answer again"))


def test_a_filter_on_rows_is_chosen_once():
    app = press(upload(start("data"), LEDGER), "Choose columns and rows")
    control(app, "upload.history.rows").set_value("Mark")
    control(again(app), "upload.history.rows.Mark").set_value(["Kept"])
    assert factors(press(again(app), "Use these columns")) == [12, 11]
    assert factors(upload(start("data"), LEDGER + "2024-03,A,Other,1,9\n")) == [12, 11]


def test_no_text_of_an_upload_bypasses_the_catalogue():
    own = [*re.findall(r"[A-Za-z]\w+", LEDGER), "log.csv"]
    app = upload(start("data", lang="pseudo"), LEDGER)
    assert untranslated(app, *own) == []
    answer = next(each.key for each in app.button if "answer." in (each.key or ""))
    assert untranslated(press(app, answer), *own) == []
    assert untranslated(press(app, "upload.history.choose"), *own) == []
