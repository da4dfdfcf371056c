"""`small_plant` can be worked by hand: see tests/test_limits.py."""

import re

import numpy as np
import pytest
import streamlit as st

from glpea_core import Plan, choose, new_plant
from glpea_io.approval import Approval
from glpea_ui.background import solves
from glpea_ui.background.pool import Call
from glpea_ui.choose_plan import baseline, downloads, picks
from tests.helpers import assert_feasible, small_plant, small_smelter, until
from tests.ui import tasks
from tests.ui.pages import (
    AWKWARD,
    charts,
    control,
    every_tab,
    press,
    run,
    start,
    tab,
    untranslated,
    words,
)


@pytest.fixture(autouse=True)
def no_front(monkeypatch, request):
    """The front takes longest to solve, and only the tests of the charts need it."""
    if "valid_figures" not in request.fixturenames:
        monkeypatch.setattr(solves, "best_call", lambda plant: solves.call(list))


def opened(plant=None, lang=None, **settings):
    chosen = {f"choose.{name}": x for name, x in settings.items()}
    return start("choose_plan", plant, lang=lang, **chosen)


def filled_in(app):
    """The page once its solves are over."""
    while run(app).get("progress"):
        until(lambda: all(job.over for job in app.session_state["solving"].values()), 300)
    return app


def work(app):
    return app.session_state["workspace"]


def way(app, name):
    return run(control(app, "choose.way").set_value(name))


def shown(app):
    """The figures below the headline, by their labels."""
    found = [(m.label, m.value.replace("\\", "")) for m in app.metric]
    return dict(reversed([(label.replace("\\", ""), value) for label, value in found]))


def table(app, plant):
    """The tonnes that the page shows."""
    months, furnaces = plant.shape
    made = tab(app, "plan", "details").dataframe[-1].value.to_numpy()[:months, :furnaces]
    tab(app, "plan", "plan")
    return made


def scored(plant, tonnes, **settings):
    app = opened(plant, **settings)
    work(app).update(baseline=baseline.saved("mine.csv", Plan(plant, tonnes), in_use=False))
    return tab(app, "plan", "score")


def lock(app, amount):
    if "lock.lock" not in [button.key for button in app.button]:
        press(app, "lock.open")
    app.number_input[-1].set_value(amount)
    return press(app, "lock.lock")


@pytest.mark.slow
def test_every_tab_is_drawn_and_translated(valid_figures):
    plant = small_smelter(assumed=["min_load"], locked=[[90, None], *[[None, None]] * 3])
    app = opened(plant, "pseudo", mode="Limits", minimize="cost", max_co2="+1%", max_restarts="3")
    mine = Plan(plant, [[100, 0], [100, 0], [100, 20], [100, 20]])
    work(app).update(baseline=baseline.saved("mine", mine, in_use=True))
    press(tab(app, "plan", "shortlist"), "shortlist.pin")
    press(filled_in(tab(app, "plan", "plan")), "lock.open")
    app.session_state["all-plans"] = True
    assert untranslated(app, "mine", group="plan") == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one cell", "no demand", "no slack", "all over"])
def test_plants_that_leave_nothing_to_choose(name, valid_figures):
    assert "why" in every_tab(filled_in(opened(AWKWARD[name])), "plan")


def test_a_plant_sees_only_what_it_uses():
    app = opened(small_plant(), preset="lowest-cost")
    assert "Lowest cost" not in control(app, "choose.way").options
    assert "The balanced plan" in words(app)
    assert not {"Restarts", "Cost per tonne"} & shown(app).keys()
    fields = [field.key.split("~")[0] for field in way(app, "Limits").text_input]
    assert fields == ["choose.max_co2", "choose.max_spread"]


def test_a_question_is_answered_with_what_its_limit_costs():
    app = way(opened(small_plant()), "Limits")
    run(control(app, "choose.max_co2").input("5 % less"))
    assert control(app, "choose.max_co2").value == "-5%"
    assert "The cheapest plan within your limits emits **113 t less CO2**" in words(app)
    assert "**late in 1 month** (Jan 2027), by 18 t" in words(app)
    assert "CO2 5% below business as usual **costs 180 more** than without" in words(app)

    assert '"25oo" is not a limit' in words(run(control(app, "choose.max_co2").input("25oo")))
    assert control(app, "choose.max_co2").value == "-5%"

    run(control(app, "choose.never_late").check())
    assert not app.metric
    assert not app.get("download_button")
    press(app, "Ask for CO2 3\\.45\\% below business as usual")
    assert table(app, small_plant()).tolist() == [[60, 60], [30, 30]]


@pytest.mark.parametrize(
    ("saved", "label", "co2"),
    [
        ({"mode": "Limits"}, "The cleanest plan emits", "2,040 t"),
        ({"mode": "Limits", "max_penalty": 300.0}, "The cleanest plan within", "2,100 t"),
        ({"mode": "Price", "price": 20.0, "max_penalty": 0.0}, "carbon price of 20", "2,040 t"),
    ],
)
def test_a_choice_of_an_earlier_release_gives_its_plan_and_can_be_edited(saved, label, co2):
    app = opened(small_plant(), **saved)
    assert label in words(app)
    assert shown(app)["CO2"] == co2
    assert shown(run(control(app, "choose.max_spread").input("1000")))["CO2"] == co2


def test_the_plan_comes_before_the_front_which_can_be_stopped(monkeypatch):
    monkeypatch.setattr(solves, "best_call", lambda plant: Call("endless", tasks.count_on, ()))
    monkeypatch.setattr("glpea_ui.choose_plan.trade_off._found", lambda job: np.empty((0, 3)))
    app = opened(small_plant())
    assert "The balanced plan emits" in words(app)
    assert "stopped" in press(app, "Stop").get("progress")[0].proto.text
    assert "Which furnace runs when, in tonnes" in charts(app)
    assert "offs…" in press(app, "Go on").get("progress")[0].proto.text
    press(app, "Stop")


def test_one_click_switches_the_example_even_while_a_plan_is_awaited(monkeypatch):
    monkeypatch.setattr(baseline, "in_use", lambda work, plant: st.stop())
    app = opened()
    run(control(app, "example").set_value("smelter"))
    assert work(app).plant.has_stops


def test_conflicting_rules_are_named_with_their_remedy():
    app = opened(small_plant())
    rules = {"min_load": [80, 0], "power_use": [10, 10], "power_limit": [700, None]}
    work(app).update(plant=small_plant().to_dict() | rules)
    assert "to 800 MWh" in words(run(app))


def test_limits_on_cost_and_restarts_are_kept_and_the_parts_add_up():
    plant = small_smelter()
    limit = round(choose(plant, minimize="cost", max_restarts=1).cost) + 1000
    app = opened(plant, mode="Limits", max_cost=limit, max_restarts="1")
    plan = Plan(plant, table(app, plant))
    assert_feasible(plant, plan.tonnes)
    assert plan.cost <= limit
    assert int(shown(app)["Restarts"]) == plan.restarts.sum() <= 1
    parts = tab(app, "plan", "details").metric[-5:-1]
    amounts = [float(part.value.replace("\\,", "").removesuffix(" CNY")) for part in parts]
    assert sum(amounts) == pytest.approx(plan.cost, abs=2)


@pytest.mark.parametrize(("gap", "said"), [(0.0, "optimal"), (0.0121, "within 1.3% of optimal")])
def test_a_plan_is_called_optimal_only_if_that_is_proven(gap, said):
    plant = small_smelter()
    app = opened(plant)
    picks.take(work(app), picks.picked(Plan(plant, plant.feasible_plan, gap), "Mine", whole=True))
    assert f"-badge[{said}]" in words(run(app))


def test_why_owes_what_the_table_owes():
    plant = small_plant(demand=[170.4, 19.6], factors=[[14, 11], [12, 10]])
    app = tab(opened(plant, preset="lowest-co2"), "plan", "why")
    late, owed = app.dataframe[0].value.iloc[0], 170.4 - table(app, plant)[0].sum()
    assert late["Owed (t)"] == round(owed) == late["Unavoidable (t)"] + late["By choice (t)"]
    assert late["Unavoidable (t)"] == 10


def test_a_lock_does_not_move_the_yardstick():
    # With A at 100 t in January the least is 1,400 + 550 + 300 t, against 2,237 t as usual.
    app = lock(opened(small_plant(), preset="lowest-co2"), 100)
    assert "emits **13 t more CO2**" in words(app)
    assert "emits **197 t less CO2**" in words(press(app, "unlock.0.0"))


@pytest.mark.parametrize("way", ["pinned", "clicked"])
def test_a_lock_keeps_the_trade_off_that_was_picked(way):
    plant = small_plant()
    plan = choose(plant, max_late=0, whole=True)
    app = opened(plant)
    if way == "clicked":  # Only its figures are known.
        picks.take(work(app), picks.picked(Plan(plant, plan.tonnes), "Mine"))
    else:
        picks.take(work(app), picks.picked(plan, "Mine", whole=True))
    assert "nearest to your pick" in words(lock(run(app), 70))
    assert (shown(app)["CO2"], shown(app)["Late months"]) == ("2,180 t", "0")
    assert shown(press(app, "unlock.0.0"))["CO2"] == "2,160 t"


def test_a_lock_above_capacity_changes_nothing_and_one_below_the_minimum_warns():
    plant = small_smelter()
    app = opened(plant)
    assert "nothing has changed" in words(lock(app, 101))
    assert work(app).plant == plant
    assert "below its minimum load of 80 t" in words(lock(app, 70))
    assert table(app, plant)[0, 0] == 70


def test_bad_months_lead_with_the_shortfall_and_are_compared_per_tonne():
    app = opened(small_plant(actual=[[10, 20]], allow_shortfall=True))
    assert "20 t short" in app.warning[0].value
    assert "**804 kg less CO2 per tonne**" in words(app)  # 1,860 / 160 against 2,237.3 / 180.
    assert not app.metric[0].delta
    assert tab(app, "plan", "details").dataframe[-1].value.index[0] == "Jan 2027 (over)"


def test_a_plan_of_the_search_is_offered_the_one_that_beats_it():
    plant, beaten = small_plant(), [[90, 30], [30, 30]]
    app = opened(plant)
    picks.take(work(app), picks.picked(Plan(plant, beaten), "Searched", exact=False))
    assert "-badge" not in words(run(app))
    assert table(app, plant).tolist() == beaten
    assert table(press(app, "Take the optimal plan"), plant).tolist() == [[60, 60], [30, 30]]


def test_a_pinned_plan_is_costed_again_and_never_passes_for_one_of_the_new_plant():
    plant = small_plant()
    app = tab(opened(plant, preset="lowest-co2"), "plan", "shortlist")
    press(press(app, "Pin it"), "Choose")
    assert picks.plan_of(work(app)["pick"], plant).trade_off.weights == {"co2": 1}

    work(app).update(plant=plant.replace(penalty=[25, 20]).to_dict())
    assert "The plant has changed since you picked a plan" in words(run(app))
    assert "Late-delivery penalty **1,500**" in words(app)  # It owes 60 t in January.
    assert "When pinned, it emitted 2,040 t and cost 600" in words(app)
    assert "-badge" not in words(press(app, "Choose"))

    work(app).update(plant=plant.replace(capacity=[80, 60]).to_dict())
    assert "It now breaks a rule" in words(run(app))
    assert "Choose" not in [button.label for button in app.button]
    assert table(press(app, "Go back to it"), plant).tolist() == [[0, 60], [90, 30]]


def test_a_plan_with_the_wrong_total_claims_no_saving():
    app = scored(small_plant(), [[50, 50], [30, 30]])
    assert "20 t too little" in app.warning[0].value
    assert [m.delta for m in app.metric if m.label == "CO2"][1] == ""


def test_an_own_plan_is_told_what_beats_it_and_becomes_the_yardstick(monkeypatch):
    written = {}
    monkeypatch.setattr(downloads, "plan_workbook", lambda plan, about, **how: written.update(how))
    monkeypatch.setattr(
        downloads, "download", lambda _, name, make, **k: written.update({name: make})
    )
    plant, mine = small_plant(), [[90, 30], [30, 30]]  # 2,250 t, where 30 t could move to B.
    app = scored(plant, mine, preset="on-time")
    assert "The solver's plan emits 90 t less CO2" in words(app)
    run(control(app, "own.in_use").set_value(True))
    assert "on-time plan emits **90 t less CO2** (4.0%) than your own plan" in words(app)

    press(app, "approve")
    assert Approval.from_json(work(app)["approvals"][0]).baseline.tonnes.tolist() == mine
    written["plan.xlsx"]()
    assert (written["usual"].tonnes.tolist(), written["approval"].version) == (mine, 1)

    work(app).update(plant=plant.replace(start="2028-01").to_dict())
    assert "so business as usual is the yardstick" in words(run(app))


def test_a_better_plan_that_is_later_says_so_beside_one_that_is_not():
    # Its stock costs 1,500, which the solver would rather pay in penalties.
    app = scored(small_plant(holding_cost=50), [[100, 50], [15, 15]])
    assert "delivers later than your plan" in words(app)
    press(app, "own.punctual")
    assert shown(app)["Late months"] == "0"


def cold_smelter(**changes):
    """Its cheapest plan builds stock, and stops both furnaces in the last month."""
    rules = {"power_price": [30, 30, 30, 500], "power_limit": None, "max_stock": 200}
    return small_smelter(**rules | changes)


def test_cold_furnaces_at_the_end_are_named_and_one_click_forbids_them():
    plant = cold_smelter()
    app = opened(plant, preset="lowest-cost")
    assert "**the whole plant cold**. A must stay cold until the end of May 2027" in words(app)
    before = Plan(plant, table(app, plant))
    after = Plan(plant, table(press(app, "Forbid that"), plant))
    assert after.tonnes[-1].all()
    assert f"changed the cost by **+{after.cost - before.cost:,.0f} CNY**" in words(app)
    assert work(press(app, "Undo")).plant == plant


def test_a_plan_that_moves_approved_stops_says_so():
    plant = cold_smelter()
    app = press(opened(plant, preset="lowest-cost"), "approve")
    assert "approved version" not in words(app)
    assert not table(app, plant)[-1].any()
    press(app, "Forbid that")  # Both furnaces then run in the last month.
    assert "**changes the stops of 2 furnaces** from approved version 1" in words(app)
    assert "approved version" not in words(press(app, "approve"))


@pytest.mark.parametrize(("penalty", "is_free"), [([0, 0], True), ([10, 0], False)])
def test_lateness_that_costs_nothing_is_pointed_out(penalty, is_free):
    said = words(opened(small_plant(penalty=penalty), preset="lowest-co2"))
    assert "late in 1 month" in said
    assert ("The penalty is 0" in said) == is_free


def test_where_not_all_can_run_at_the_end_the_most_that_can_are_offered():
    plant = cold_smelter(power_limit=[None, None, None, 1000])  # Together they need 1,590 MWh.
    app = press(opened(plant, preset="lowest-cost"), "Forbid that")
    assert "Not every furnace can run in Apr 2027" in words(app)
    assert work(app).plant == plant
    press(app, "Keep 1 furnace running")
    assert np.count_nonzero(table(app, plant)[-1]) == 1


def test_a_new_plant_gets_its_cheapest_plan_and_is_told_what_was_assumed():
    app = opened(new_plant([100], [90, 85]))
    assert "The lowest-cost plan emits **the same CO2**" in words(app)
    assert "**assumed**" in words(app).lower()
    assert list(charts(app)) == ["Which furnace runs when, in tonnes"]
    assert press(app, "Check them").get("dialog")


def test_a_forecast_saving_stands_beside_what_such_plans_really_saved():
    plant = small_plant()
    factors = plant.factors.tolist()
    past = {"start": "2025-01", "predicted": factors, "actual": [[13, 12], [11.5, 10.5]]}
    recorded = {"months": list(plant.months), "names": ["A", "B"], "factors": factors}
    app = opened(plant, preset="on-time")
    work(app).update(doubt=recorded | {"errors": [[[0.1, 0], [0, 0]]], "years": [past]})
    # It moves 15 t in January and 16.15 t in February from A to B, which saved 1 t for each.
    assert re.search(r"promised 77(\.3)? t.*really saved 31(\.2)? t", words(run(app)))


def test_the_cheapest_plan_says_why_it_is_dearer_than_usual():
    plant = small_plant(demand=[120.5, 59.5], holding_cost=8)  # Half a tonne is held, or owed.
    said = words(opened(plant, preset="lowest-cost"))
    assert "It costs 4 more" in said
    assert "from rounding the plan to whole tonnes" in said


def test_minimum_loads_are_set_in_one_click():
    plant = small_plant(capacity=[100, 10], demand=[90, 90], factors=[[10, 14], [10, 14]])
    app = press(opened(plant, preset="lowest-co2"), "min_load")
    assert work(app).plant == plant.replace(min_load=[80, 8])
    assert table(app, plant)[:, 1].tolist() == [8, 4]
    assert "no minimum loads" not in words(app)


@pytest.mark.slow
def test_minimum_loads_that_cannot_be_met_say_why():
    plant = small_plant()  # 80% of its 290 t are 232 t, and 180 t are ordered.
    app = press(opened(plant, preset="lowest-co2"), "min_load")
    assert "232 t" in app.error[0].value
    assert work(app).plant == plant
    press(app, "alternative")
    assert_feasible(plant.replace(min_load=[80, 48], can_stop=True), table(app, plant))
