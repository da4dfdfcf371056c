import numpy as np
import pytest

from glpea_core import read_plant, write_plant
from glpea_core.model import fields
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.new_plant import new_plant
from glpea_io.readers.questions import Understood
from glpea_ui.data import dialogs, field_editor, plant_source
from glpea_ui.data.charts import demand_and_capacity
from glpea_ui.data.plant_editor import RULES
from glpea_ui.saved_work.parts import with_plant
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.workspace import opened
from tests.helpers import ROOT, reference_plant, small_plant
from tests.ui.pages import AWKWARD, control, press, run, start, tab, tab_names, untranslated, words

RULES_TAB = "rules"


def edited(app, **changes):
    work = app.session_state["workspace"]
    work.update(plant=work["plant"] | changes)
    return run(app)


def rules(app, group):
    app.session_state["workspace"].set(**{"data.rules": group})
    return tab(app, "data", RULES_TAB)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    assert not start("data", AWKWARD[name]).error


def test_one_click_opens_the_smelter_and_undo_brings_the_edits_back():
    app = edited(start("data"), penalty=[7.0] * 12)
    work = app.session_state["workspace"]
    run(control(app, "example").set_value("smelter"))
    assert work.plant == read_plant(ROOT / "data" / "smelter.xlsx")
    assert "with stops, stock and power" in words(app)
    assert "Synthetic" in words(app)
    press(app, "Undo")
    assert work.plant == reference_plant().replace(penalty=[7] * 12)
    assert control(app, "example").value == "paper"


def test_every_optional_field_has_its_line_of_help_even_a_new_one(monkeypatch):
    new = Field("water", "i", "Water", "money/t", "What cooling takes.", 0, group="power")
    app = start("data")
    assert not any(field.help in words(app) for field in FIELDS.values() if field.version > 1)
    monkeypatch.setitem(fields.FIELDS, "water", new)
    edited(app, currency="CNY")
    seen = " ".join(words(rules(app, group)) for group in RULES)
    assert [f.name for f in FIELDS.values() if f.version > 1 and f.help not in seen] == []
    assert "Water (CNY/t)" in rules(app, "power").dataframe[1].proto.columns
    assert "shrinks with maintenance" in words(tab(app, "data", "furnaces"))


def test_single_values_are_typed_emptied_and_cleared():
    app = rules(start("data"), "stock")
    work = app.session_state["workspace"]
    for name, text, value in [
        ("opening_stock", "1,500", 1500),
        ("holding_cost", "12,5", 12.5),
        ("holding_cost", "dear", 12.5),
        ("max_stock", "6,000", 6000),
        ("max_stock", "", None),
    ]:
        control(app, f"plant.{name}").set_value(text)
        tab(app, "data", RULES_TAB)
        assert getattr(work.plant, name) == value
    press(app, "Clear these settings")
    assert work.plant == reference_plant()


def test_limits_on_stops_are_typed_once_for_all_months():
    app = rules(start("data", new_plant([900, 900, 500], 1500)), "stops")
    run(control(app, "plant.max_restarts").set_value("2"))
    run(control(app, "plant.min_running").set_value("2"))
    plant = app.session_state["workspace"].plant
    assert (plant.max_restarts, plant.min_running.tolist()) == (2, [2] * 12)
    assert plant.assumed.keys() & {"max_restarts", "min_running", "min_stop"} == {"min_stop"}


def test_a_shortfall_a_conflict_and_a_low_lock_are_told_apart():
    app = edited(start("data"), demand=[3000.0] * 11 + [30000.0])
    assert not app.error
    assert "short" in app.warning[0].value
    assert "of Dec 2027" in words(app)
    locked = [[100.0] + [None] * 6] + [[None] * 7] * 11
    edited(app, demand=[3000.0] * 12, min_load=[300.0] * 7, locked=locked)
    assert "#1 is locked at 100 t in Jan 2027, below its minimum load" in words(app)
    edited(app, power_use=[13.0] * 7, power_limit=[None, None, 1000.0] + [None] * 9)
    assert "Mar 2027" in app.error[0].value


def test_months_that_are_over_are_not_measured_against_capacity():
    app = edited(start("data"), actual=[[200.0] * 7] * 3)
    assert "Mar 2027 is over. After it, demand is 34,200 t" in words(app)
    assert "above capacity in Apr 2027." in words(app)
    draft = app.session_state["workspace"]["plant"]
    traces = {t["name"]: t["y"] for t in demand_and_capacity(draft, np.zeros(12))["data"]}
    assert np.flatnonzero(traces["Above capacity"] > 0).tolist() == [3]
    np.testing.assert_equal(traces["Made"], [1400] * 3 + [np.nan] * 9)


def create(app, capacity, demand):
    press(app, "New plant")
    app.text_area(key="new.capacity").set_value(capacity)
    app.text_area(key="new.demand").set_value(demand)
    app.selectbox(key="new.start").set_value("2028-01")
    return press(app, "Create the plant")


def typed(app, button, **texts):
    for key, text in texts.items():
        app.text_input(key=key.replace("__", ".")).set_value(text)
    return press(app, button)


def test_from_the_first_screen_to_ones_own_plant_with_nothing_left_assumed():
    app = start("data")
    work = app.session_state["workspace"]
    assert "how much each furnace should make" in words(app)
    assert 'figure 2, "big"' in words(create(app, "1000, big", "1300"))
    assert "is unusual" in words(create(app, "1000, 600", "15,600"))  # A year's, not a month's.
    create(app, "North\t1,000\nSouth\t600", "1,300")
    assert work.plant == new_plant([1000, 600], 1300, "2028-01", names=["North", "South"])
    assert "**Your plant**: 2 furnaces, Jan 2028 to Dec 2028" in words(app)
    assert "Assumed" in words(app) and "all plans emit the same CO2" in words(app)

    press(app, "Check them")
    app.checkbox(key="assumed.min_load.right").check()
    typed(app, "Save", assumed__power_use="12, 14", penalty__price="15,000", penalty__share="4%")
    assert work.plant.penalty.tolist() == [600] * 12
    assert work.plant.factors[0].tolist() == [11.367, 12.428]  # Estimated anew.
    assert work.plant.assumed.keys() & {"factors", "min_load", "power_use", "penalty"} == {
        "factors"
    }
    assert "little is left to choose" in words(app)

    press(press(app, "Check them"), "Save, and confirm the rest")
    assert not work.plant.assumed and "Assumed" not in words(app)
    for _ in range(3):
        press(app, "Undo")
    assert work.plant == reference_plant()


def test_missing_factors_are_one_problem_and_the_estimate_fills_only_them():
    app = start("data", small_plant())
    work = app.session_state["workspace"]
    edited(app, factors=[[9.0, 9.0], [None, None]])
    assert len(work.problems) == 1 and not app.error
    assert "2 emission factors are missing" in words(app)
    press(app, "estimate.missing")
    fill = "Fill in the missing factors"
    assert "Check its unit" in words(typed(app, fill, estimate__use="13,000"))
    typed(app, fill, estimate__use="10 12", estimate__grid="0.5; 0,1", estimate__coal="1")
    assert '"0,1" was read as 0.1.' in words(app)
    assert work.plant.factors.tolist() == [[9, 9], [4.1, 4.3]]
    assert work.plant.assumed == {"factors": ["2027-02"]}


def test_an_upload_may_have_blank_factors_or_the_examples():
    def uploaded(draft):
        file = plant_source._read(write_plant(draft), understood=Understood())
        plant_source._take(work := opened("a"), "mine.xlsx", file)
        return work

    blank = uploaded(small_plant().to_dict() | {"factors": [[None] * 2] * 2})
    assert blank.problems == ["The plant has no emission factors yet. Enter or estimate them."]
    example = reference_plant().to_dict()
    assert not uploaded(example).plant.assumed
    assert list(uploaded(example | {"capacity": [900] * 7}).plant.assumed) == ["factors"]


def test_trimming_the_example_marks_its_factors_and_the_first_month_moves_or_relabels():
    app = tab(start("data"), "data", "furnaces")
    work, demand = app.session_state["workspace"], reference_plant().demand.tolist()
    next(box for box in app.selectbox if box.label == "Furnace to remove").set_value("#7")
    press(tab(app, "data", "furnaces"), "Remove")
    assert len(work["plant"]["assumed"]["factors"]) == 12
    run(control(tab(app, "data", "months"), "plant.start").set_value("2027-04"))
    assert work["plant"]["demand"] == demand[3:] + demand[:3]
    app.checkbox(key="plant.relabel").check()
    run(control(app, "plant.start").set_value("2027-05"))
    assert (work["plant"]["start"], work["plant"]["demand"][0]) == ("2027-05", demand[3])


def test_a_control_that_was_drawn_for_the_plant_before_saves_nothing():
    work = opened("a")
    save = field_editor.saver(work)
    work.replace("the upload", **with_plant(small_plant().to_dict(), "mine.xlsx"))
    save(lambda draft: draft | {"penalty": [1] * 12})
    assert work.plant == small_plant()


def test_an_unusual_figure_is_converted_or_accepted_with_one_click():
    app = start("data", new_plant([1000, 600], 1300, power_price=0.48, holding_cost=0.01))
    work = app.session_state["workspace"]
    assert words(app).count("is unusual") == 2
    press(press(app, "unusual.power_price.convert"), "It is right")
    assert (work.plant.power_price[0], work.plant.holding_cost) == (480, 0.01)
    assert "is unusual" not in words(app)
    assert "is unusual" in words(edited(app, holding_cost=0.02))


def test_an_assumed_minimum_load_follows_its_furnaces_capacity():
    work = opened("a")
    work.update(plant=new_plant([1000, 600], 900, restart_cost=5e4).to_dict())
    field_editor.saver(work)(lambda draft: drafts.edited(draft, {"capacity": [500, 600]}))
    assert (work.plant.min_load.tolist(), work.plant.restart_cost[0]) == ([400, 480], 5e4)
    assert work.plant.assumed["min_load"] == ["#1", "#2"]


def test_every_tab_and_form_is_drawn_from_the_catalogue(valid_figures):
    plant = new_plant([900, 500], [1000, 9000], actual=[[800, 400]], can_stop=False)
    app = start("data", plant, lang="pseudo")
    app.session_state["workspace"].store.save(
        "scenario", "六月", {"plant": small_plant().to_dict()}
    )
    for name in set(tab_names(app, "data")) - {"history", "rules"}:
        assert not tab(app, "data", name).error
        assert untranslated(app) == []
    for group in RULES:
        assert untranslated(rules(app, group)) == []
    for name in ("new_plant", "assumed", "estimate", "penalty"):
        app.session_state[dialogs.OPEN] = name
        assert untranslated(run(app)) == []
