import json

import numpy as np
import pytest

from glpea_core import Plant
from glpea_core.model import fields
from glpea_core.model.fields import FIELDS, Field, with_defaults
from glpea_ui.data.charts import demand_and_capacity
from glpea_ui.data.plant_editor import RULES
from glpea_ui.shared import draft as drafts
from tests.helpers import reference_plant, small_plant
from tests.ui.pages import AWKWARD, every_tab, press, run, start, tab, words

RULES_TAB = "Stops, stock and power"


def edited(app, **changes):
    work = app.session_state["workspace"]
    work.update(plant=work["plant"] | changes)
    return run(app)


def rules(app, group):
    app.session_state["workspace"].set(**{"data.rules": group})
    return tab(app, "data", RULES_TAB)


def test_every_tab_of_the_example(valid_figures):
    assert len(every_tab(start("data"), "data")) >= 4


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plants(name):
    assert not start("data", AWKWARD[name]).error


def test_one_click_opens_the_smelter_and_undo_brings_the_edits_back():
    app = edited(start("data"), penalty=[7.0] * 12)
    work = app.session_state["workspace"]
    run(app.segmented_control(key="example.paper").set_value("smelter"))
    assert work.plant == reference_plant("smelter").replace(currency="CNY")
    assert "with stops, stock and power" in words(app)
    assert "Synthetic" in words(app)
    press(app, "Undo")
    assert work.plant == reference_plant().replace(penalty=[7] * 12)
    assert app.segmented_control(key="example.paper").value == "paper"


def test_every_optional_field_has_its_line_of_help_even_a_new_one(monkeypatch):
    new = Field("water", "i", "Water", "money/t", "Months", "What cooling takes.", 0, group="power")
    app = start("data")
    assert not any(field.help in words(app) for field in FIELDS.values() if field.version > 1)
    monkeypatch.setitem(fields.FIELDS, "water", new)
    edited(app, currency="CNY")
    seen = " ".join(words(rules(app, group)) for group in RULES)
    assert [f.name for f in FIELDS.values() if f.version > 1 and f.help not in seen] == []
    assert "Water (CNY/t)" in rules(app, "power").dataframe[1].proto.columns
    assert "shrinks with maintenance" in words(tab(app, "data", "Furnaces"))


def test_single_values_are_typed_emptied_and_cleared():
    app = rules(start("data"), "stock")
    work = app.session_state["workspace"]
    for name, text, value in [
        ("opening_stock", "1.500", 1500),
        ("holding_cost", "12,5", 12.5),
        ("holding_cost", "dear", 12.5),
        ("max_stock", "6,000", 6000),
        ("max_stock", "", None),
    ]:
        app.text_input(key=f"plant.{name}").set_value(text)
        tab(app, "data", RULES_TAB)
        assert getattr(work.plant, name) == value
    press(app, "Clear these settings")
    assert work.plant == reference_plant()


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


def test_a_power_limit_feeds_the_thriftiest_furnace_first():
    plant = small_plant(power_use=[20, 10], power_limit=[1000, None], demand=[60, 60])
    assert drafts.most_output(with_defaults(plant.to_dict())).tolist() == [60 + 20, 130]


def test_new_furnaces_and_months_carry_every_field():
    plant = reference_plant("smelter")
    draft = drafts.with_horizon(drafts.with_furnace(plant.to_dict()), "2027-01", 15)
    grown = Plant(**json.loads(json.dumps(draft, allow_nan=False)))
    assert (grown.names[-1], grown.restart_cost[-1], grown.power_limit[13]) == ("#8", 220e3, 36e3)
    assert Plant(**drafts.with_horizon(drafts.without_furnace(draft, 7), "2027-01", 12)) == plant
