import numpy as np
import plotly.graph_objects as go
import pytest
import streamlit as st

from glpea_core import InputError, Plan, business_as_usual, choose, generate_plant, optimize, preset
from glpea_core.exact.curves import curves
from glpea_ui.background import solves
from glpea_ui.background.pool import Call
from glpea_ui.choose_plan import charts, choice, decision, limits, picks
from tests.helpers import (
    assert_feasible,
    awkward_plants,
    reference_plant,
    small_plant,
    small_smelter,
    until,
)
from tests.ui import tasks
from tests.ui.pages import AWKWARD, press, run, start, tab, words

NOTHING = np.empty((0, 3))


def opened(plant=None, **settings):
    return start("choose_plan", plant, **{f"choose.{name}": x for name, x in settings.items()})


def filled_in(app):
    """The page once its solves are over."""
    return until(lambda: not run(app).get("progress") and app)


def work(app):
    return app.session_state["workspace"]


def table(app, plant):
    """The tonnes that the page shows."""
    months, furnaces = plant.shape
    return tab(app, "plan", "The plan").dataframe[-1].value.to_numpy()[:months, :furnaces]


def scored(plant, tonnes):
    app = opened(plant)
    app.session_state["my.plan"] = "mine.csv", np.array(tonnes), (plant.months, plant.names)
    return tab(app, "plan", "Score my plan")


def visit_every_tab(app):
    names = [each.label for each in filled_in(app).tabs]
    for name in names:
        tab(app, "trade" if name in names[:3] else "plan", name)
        assert not app.error, (name, words(app))
    return names


@pytest.mark.slow
def test_a_plant_sees_only_what_it_uses(valid_figures):
    plain, smelter = (visit_every_tab(opened(p)) for p in (small_plant(), small_smelter()))
    assert set(smelter) - set(plain) == {"Cost, stock and power"}
    assert "Lowest cost" in opened(small_smelter()).radio[0].options
    app = opened(small_plant(), preset="lowest-cost")
    assert "Lowest cost" not in app.radio[0].options
    assert "The balanced plan" in words(app)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one cell", "no demand", "no slack", "all over"])
def test_plants_that_leave_nothing_to_choose(name):
    assert "Why" in visit_every_tab(opened(AWKWARD[name]))


def test_the_plan_keeps_the_limits_or_the_nearest_are_offered():
    plant = generate_plant("m3i4")
    app = opened(plant, mode="Limits", max_co2=1000)
    assert "The nearest limit that can be met" in words(app)
    assert not app.metric
    assert not app.get("download_button")
    press(app, next(b.label for b in app.button if b.label.startswith("Use: CO2")))
    made, limit = table(app, plant), work(app).setting("choose.max_co2", None)
    assert (made % 1 == 0).sum() >= made.size - 1
    assert limit - 1 <= (made * plant.factors).sum() <= limit
    assert app.metric[0].value.replace("\\", "") == f"{(made * plant.factors).sum():,.0f} t"


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("414,727 t", "t", 414_727),
        ("184.5 M CNY", "CNY", 184_500_000),
        ("1.005m", "", 1_005_000),
        ("1,5 k", "€", 1500),
        ("1.8亿", "元", 180_000_000),
        ("0", "t", 0),
        (" ", "t", None),
    ],
)
def test_a_limit_is_typed_as_the_page_writes_it(text, unit, number):
    assert limits.amount(text, unit) == number


@pytest.mark.parametrize("text", ["soon", "-5", "M", "t", "1e400", "5 kg", "1 M M", "n/a"])
def test_what_is_no_amount_is_no_limit(text):
    with pytest.raises(InputError, match="not an amount"):
        limits.amount(text, "t")


def test_a_mistyped_limit_leaves_the_one_before():
    app = opened(small_plant(), mode="Limits")
    assert run(app.text_input("choose.max_co2").input("2.5 k")).text_input[-1].value == "2,500"
    assert '"25oo" is not an amount' in words(run(app.text_input[-1].input("25oo")))
    assert app.text_input[-1].value == "2,500"


def test_the_plan_comes_before_the_front_which_can_be_stopped(monkeypatch):
    monkeypatch.setattr(solves, "best_call", lambda plant: Call("endless", tasks.count_on, ()))
    monkeypatch.setattr("glpea_ui.choose_plan.trade_off._found", lambda job: NOTHING)
    app = opened(small_plant())
    assert "The balanced plan emits" in words(app)
    assert "trade-offs: stopped" in press(app, "Stop").get("progress")[0].proto.text
    assert len(app.metric) == 4
    assert "trade-offs…" in press(app, "Go on").get("progress")[0].proto.text
    press(app, "Stop")


@pytest.mark.slow
def test_the_trade_is_one_sentence_over_the_chart_and_under_why():
    app = filled_in(opened())
    (said,) = [each.value for each in app.markdown if "pays at a carbon price" in each.value]
    assert "at this load spread" in said
    assert f"- {said}\n" in "".join(each.value for each in tab(app, "trade", "Why").markdown)


def test_one_click_switches_the_example_even_while_a_plan_is_awaited(monkeypatch):
    monkeypatch.setattr(choice, "usual", lambda plant: st.stop())
    app = opened(mode="Limits")
    run(app.segmented_control("example.Paper's model").set_value("Smelter"))
    assert work(app).plant.has_stops


def test_conflicting_rules_are_named_with_their_remedy():
    app = opened(small_plant())
    rules = {"min_load": [80, 0], "power_use": [10, 10], "power_limit": [700, None]}
    work(app).update(plant=small_plant().to_dict() | rules)
    said = words(run(app))
    assert "Jan 2027 allows 70 t, and the furnaces that cannot stop need 80 t" in said
    assert "to 800 MWh" in said


def test_a_cost_limit_is_kept_and_the_parts_add_up():
    plant = small_smelter()
    limit = round(choose(plant, minimize="cost").cost) + 1000
    app = opened(plant, mode="Limits", max_cost=limit)
    plan = Plan(plant, table(app, plant))
    assert_feasible(plant, plan.tonnes)
    assert plan.cost <= limit
    parts = tab(app, "plan", "Cost, stock and power").metric[4:]
    assert [part.label for part in parts] == ["Late delivery", "Stock", "Power", "Restarts"]
    amounts = [float(part.value.replace("\\,", "").removesuffix(" CNY")) for part in parts]
    assert sum(amounts) == pytest.approx(plan.cost, abs=503)


@pytest.mark.parametrize(("gap", "said"), [(0.0, "optimal"), (0.0121, "within 1.3% of optimal")])
def test_a_plan_is_called_optimal_only_if_that_is_proven(gap, said):
    plant = small_smelter()
    app = opened(plant)
    picks.take(work(app), picks.picked(Plan(plant, plant.feasible_plan, gap), "Mine", whole=True))
    assert f"-badge[{said}]" in words(run(app))


def test_why_owes_what_the_table_owes():
    plant = small_plant(demand=[170.4, 19.6], factors=[[14, 11], [12, 10]])
    app = tab(opened(plant, preset="lowest-co2"), "trade", "Why")
    late, owed = app.dataframe[0].value.iloc[0], 170.4 - table(app, plant)[0].sum()
    assert late["Owed (t)"] == round(owed) == late["Forced (t)"] + late["Traded (t)"]
    assert late["Forced (t)"] == 10


def test_a_lock_keeps_the_trade_off_that_was_picked():
    plant = generate_plant("m3i4")
    picked = preset(plant, "on-time", whole=True)
    app = opened(plant)
    picks.take(work(app), picks.picked(picked, "Mine", whole=True))
    tab(app, "plan", "Steer").number_input[-1].set_value(picked.tonnes[0, 0])
    press(app, "Lock and solve again")
    assert work(app).plant.locked[0, 0] == picked.tonnes[0, 0]
    assert "nearest to your pick" in words(app)
    assert Plan(plant, table(app, plant)).figures == pytest.approx(picked.figures, abs=5)


def test_a_plan_of_the_search_is_offered_the_one_that_beats_it():
    plant, beaten = small_plant(), [[90, 30], [30, 30]]
    app = opened(plant)
    picks.take(work(app), picks.picked(Plan(plant, beaten), "Searched", exact=False))
    assert "-badge" not in words(run(app))
    assert table(app, plant).tolist() == beaten
    assert table(press(app, "Take the optimal plan"), plant).tolist() == [[60, 60], [30, 30]]


@pytest.mark.slow
def test_a_pick_never_passes_for_one_of_an_edited_plant():
    plant = small_plant()
    app = press(press(tab(opened(plant), "plan", "Shortlist"), "Pin it"), "Choose")
    pinned = table(app, plant)
    work(app).update(plant=plant.replace(demand=[60, 60]).to_dict())
    assert "The plant has changed since you picked a plan" in words(run(app))
    assert "earlier version" in words(tab(app, "plan", "Shortlist"))
    assert (table(press(app, "Go back to it"), plant) == pinned).all()


def test_a_lock_above_capacity_changes_nothing_and_one_below_the_minimum_warns():
    plant = small_smelter()
    app = tab(opened(plant), "plan", "Steer")
    app.number_input[-1].set_value(101)
    assert "nothing has changed" in words(press(app, "Lock and solve again"))
    assert work(app).plant == plant
    app.number_input[-1].set_value(70)
    assert "below its minimum load of 80 t" in words(press(app, "Lock and solve again"))
    assert table(app, plant)[0, 0] == 70


def test_bad_months_lead_with_the_shortfall():
    plant = small_plant()
    app = tab(opened(plant), "plan", "Re-plan")
    app.session_state["actual.entry"] = (plant.months, plant.names, b""), [[10, 20]]
    press(app, "Plan the rest")
    assert "20 t short" in app.warning[0].value
    assert "Feb 2027" in app.warning[0].value
    assert table(app, plant).tolist() == [[10, 20], [100, 30]]
    assert app.dataframe[-1].value.index[0] == "Jan 2027 (over)"
    press(tab(app, "plan", "Re-plan"), "Forget the actual output")
    assert work(app).plant == plant


def test_a_plan_with_the_wrong_total_claims_no_saving():
    app = scored(small_plant(), [[50, 50], [30, 30]])
    assert "20 t too little" in app.warning[0].value
    assert not any(metric.delta for metric in app.metric[4:])


@pytest.mark.slow
def test_a_feasible_plan_is_told_what_beats_it():
    # A's 90 t are cleanest in February, but only 60 t are wanted then: 30 t of B's can move.
    app = scored(small_plant(), [[60, 60], [30, 30]])
    assert "as good as the solver's" in words(app)
    app = scored(small_plant(), [[90, 30], [30, 30]])
    assert "The solver's plan emits 90 t less CO2" in words(app)


def test_minimum_loads_are_set_in_one_click():
    plant = small_plant(capacity=[100, 10], demand=[90, 90], factors=[[10, 14], [10, 14]])
    app = press(opened(plant, preset="lowest-co2"), "Set minimum loads to 80%")
    assert work(app).plant == plant.replace(min_load=[80, 8])
    assert table(app, plant)[:, 1].tolist() == [8, 4]
    assert "no minimum loads" not in words(app)


@pytest.mark.slow
def test_minimum_loads_that_cannot_be_met_say_why():
    plant = small_plant()  # 80% of its 290 t are 232 t, and 180 t are ordered.
    app = press(opened(plant, preset="lowest-co2"), "Set minimum loads to 80%")
    assert "232 t" in app.error[0].value
    assert work(app).plant == plant
    press(app, "Set them, and let furnaces stop")
    assert_feasible(plant.replace(min_load=[80, 48], can_stop=True), table(app, plant))


@pytest.fixture(scope="module")
def example_chart():
    plant = reference_plant()
    usual, plan = business_as_usual(plant), preset(plant, "balanced")
    found = curves(optimize(plant, "exact", population=12))
    return usual, plan, found, decision.chart(usual, plan, found, {"balanced": plan}, NOTHING)


def test_business_as_usual_does_not_squeeze_the_curves(example_chart):
    usual, plan, found, figure = example_chart
    traces = {trace["name"]: trace for trace in figure["data"]}
    saved = usual.co2 - np.concatenate([curve.figures[:, 0] for curve in found])
    low, high = figure["layout"]["yaxis"]["range"]
    assert 0 < low < saved.min() < saved.max() < high
    assert np.ptp(saved) > 0.7 * (high - low)
    arrow = traces["Business as usual"]["marker"]
    assert (arrow["symbol"], abs(arrow["angle"])) == ("arrow", pytest.approx(180))
    star = traces["Your choice"]
    assert [*star["x"], *star["y"]] == pytest.approx([plan.cost / 1e6, usual.co2 - plan.co2])
    texts = {note["text"] for note in figure["layout"]["annotations"]}
    assert {"Your choice: Balanced", "Business as usual", "Any spread", decision.KNEE} < texts


@pytest.mark.parametrize("name", awkward_plants())
def test_a_chart_without_a_front_has_a_frame(name):
    usual = business_as_usual(awkward_plants()[name])
    layout = decision.chart(usual, usual, [], {}, NOTHING)["layout"]
    left, right = np.multiply(layout["xaxis"]["range"], 1e6 if layout["xaxis"]["ticksuffix"] else 1)
    assert left < usual.cost < right
    assert layout["yaxis"]["range"][0] < 0 < layout["yaxis"]["range"][1]


def test_the_calendar_gives_each_cell_one_kind():
    plant = small_smelter(
        actual=[[215, 0]],
        maintenance=[[0, 0], [0, 0], [0, 30], [0, 0]],
        locked=[[None] * 2, [85, None], [None] * 2, [None] * 2],
        allow_shortfall=True,
        max_stock=None,
    )
    figure = charts.calendar(Plan(plant, [[215, 0], [85, 0], [100, 0], [0, 50]]))
    cells = {
        trace["name"]: np.argwhere(~np.isnan(trace["z"].T)).tolist()
        for trace in figure["data"]
        if "z" in trace
    }
    assert cells == {
        "Month is over": [[0, 0], [0, 1]],
        "Locked": [[1, 0]],
        "In maintenance": [[2, 1]],
        "Stopped": [[1, 1], [3, 0]],
        "Flat out": [[2, 0]],
        "Part load": [[3, 1]],
    }
    assert "215%" not in go.Figure(figure["data"]).to_json()


def test_the_calendar_shows_a_fraction_as_the_printed_sheet_does():
    plant = small_plant(locked=[[70.4, None], [None, None]])
    texts = [
        trace.get("text") for trace in charts.calendar(Plan(plant, plant.feasible_plan))["data"]
    ]
    assert [["70.4", ""], ["", ""]] in texts


def test_long_names_are_cut_in_the_middle():
    names = [f"Submerged-arc furnace number {n}" for n in (11, 12)]
    layout = charts.calendar(business_as_usual(small_plant(names=names)))["layout"]
    assert layout["yaxis"]["ticktext"] == ["Submerged…number 11", "Submerged…number 12"]
    plant = small_plant(names=[f"{name} of the north hall" for name in names])
    first, second = charts.calendar(business_as_usual(plant))["layout"]["yaxis"]["ticktext"]
    assert (first[:2], second[:2]) == ("11", "12")


def test_many_furnaces_are_not_stacked():
    plan = business_as_usual(generate_plant("m20i12"))
    output, *_ = charts.output_and_demand(plan)["data"]
    assert output["y"] == pytest.approx(plan.tonnes.sum(axis=1))
