import html
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import Plan, choose, preset
from glpea_core.exact.explain import Saving, Why, explain
from glpea_core.model.baseline import baseline_plan
from glpea_core.model.calendar import MAINTENANCE, RUNNING, STOPPED, spells, states
from glpea_io import sentences
from glpea_io.i18n import language, translate
from tests.helpers import reference_plant, small_plant, small_smelter

USUAL = [[80, 40], [40, 20]]  # 2,240 t of CO2, on time
LATE = [[40, 60], [50, 30]]  # 2,120 t of CO2, 20 t late for 200


def headline(tonnes, usual=USUAL, **changes):
    plant = small_plant(**changes)
    return sentences.against_usual("Mine", Plan(plant, tonnes), Plan(plant, usual))


def test_the_headline_says_what_is_saved_and_what_that_costs():
    assert headline(LATE, currency="CNY") == (
        "Mine emits 120 t less CO2 (5.4%) than business as usual. "
        "It pays 200 CNY more in penalties."
    )
    assert headline(USUAL) == "Mine emits the same CO2 as business as usual. It pays no penalty."
    assert "120 t more CO2 (5.7%)" in headline(USUAL, LATE)
    # 20 t are made with power at 1 instead of 50, for a penalty of 200.
    assert headline(LATE, power_use=1, power_price=[50, 1]).endswith("It costs 780 less.")


def test_the_headline_names_its_baseline_and_says_when_the_plan_is_late():
    plant = small_plant(penalty=[0, 0])
    said = sentences.headline("Mine", Plan(plant, LATE), Plan(plant, USUAL), sentences.OWN_PLAN)
    assert said == (
        "Mine emits 120 t less CO2 (5.4%) than your own plan. It pays no penalty. "
        "Deliveries are late in 1 month (Jan 2027), by 20 t."
    )
    assert sentences.late(Plan(plant, USUAL)) is None


def test_lateness_that_is_over_is_told_from_that_to_come():
    plant = small_smelter(actual=[[0, 45]], opening_stock=0, closing_stock=0, allow_shortfall=True)
    plan = Plan(plant, [[0, 45], [0, 60], [100, 60], [100, 60]])  # It owes 55, 95, 55 and 15 t.
    assert sentences.late(plan) == (
        "Deliveries were late in Jan 2027, by 55 t. "
        "Deliveries are late in 3 months (Feb to Apr 2027), by up to 95 t."
    )


@pytest.mark.parametrize(
    "steering", [{"actual": LATE[:1]}, {"locked": [[40, 60], [None, None]]}], ids=str
)
def test_steering_that_leaves_the_plan_as_it_is_leaves_its_saving(steering):
    plant = small_plant(**steering)
    plan, baseline = Plan(plant, LATE), baseline_plan(plant)
    # Business as usual makes 75 + 45 t and 46.2 + 13.8 t, which emit 2,237 t.
    assert "117 t less CO2" in sentences.against_usual("Mine", plan, baseline)
    assert "leaves out locks and actual output" in sentences.baseline_meaning(plan, baseline)
    assert "leaves out" not in sentences.baseline_meaning(plan, plan)


def test_where_totals_differ_the_comparison_is_per_tonne():
    short = small_plant(actual=[[10, 10]], allow_shortfall=True)
    plan, baseline = Plan(short, [[10, 10], [100, 30]]), Plan(small_plant(), USUAL)
    # 1,750 t for 150 t against 2,240 t for 180 t. 100 t and 30 t are owed, for 1,600.
    assert sentences.against_usual("Mine", plan, baseline) == (
        "Mine emits 777 kg less CO2 per tonne (6.3%) than business as usual. "
        "It pays 11 a tonne more in penalties. "
        "The comparison is per tonne, since it makes 150 t and business as usual makes 180 t."
    )
    changes = {key: figure.change for key, figure in sentences.figures(plan, baseline).items()}
    assert [changes[key] for key in ("co2", "cost", "made", "co2_per_tonne")] == [
        "",
        "",
        "−30 t",
        "−0.777 t",
    ]
    nothing = Plan(small_plant(), np.zeros((2, 2)))
    assert sentences.against_usual("Mine", plan, nothing).endswith("cannot be compared.")


def test_the_managers_figures():
    plant = small_smelter(demand=[100, 100, 120, 110])
    plan = Plan(plant, [[100, 50], [0, 60], [0, 60], [100, 60]])  # 5,250 t of CO2, for 229,300
    usual = Plan(plant, [[80, 45], [80, 0], [80, 45], [100, 0]])  # 5,355 t of CO2, for 214,200
    *_, made, co2, cost, restarts, late = sentences.figures(plan, usual).values()
    assert [(f.label, f.text, f.change, f.sign) for f in (made, co2, cost, restarts, late)] == [
        ("Tonnes made", "430 t", "0 t", 0),
        ("CO2 per tonne", "12.209 t", "−0.244 t", -1),
        ("Cost per tonne", "533 CNY", "+35 CNY", 1),
        ("Restarts", "1", "−1", -1),
        ("Late months", "1", "+1", 1),
    ]


SIZES = st.sampled_from([0, 1e-6, 1, 12, 1e9])


@settings(max_examples=40)
@given(SIZES, SIZES, SIZES, st.floats(0, 1), st.sampled_from([0, 0.5, 1]))
def test_the_headline_points_the_right_way_whatever_the_figures(a, b, penalty, moved, made):
    plant = small_plant(factors=[[a, b], [b, a]], penalty=[penalty] * 2)
    plan = Plan(plant, np.add(USUAL, moved * np.subtract(LATE, USUAL)))
    baseline = Plan(plant, made * np.array(USUAL))
    said = sentences.headline("Mine", plan, baseline)
    texts = [
        text for f in sentences.figures(plan, baseline).values() for text in (f.text, f.change)
    ]
    assert not re.search(r"nan|inf|\de[+-]|[-−]0(?![.,\d])", " ".join([said, *texts]))
    assert ("late in" in said) == (plan.owed.max() >= 0.5)
    if "less CO2" in said:
        assert plan.co2 * made < baseline.co2
    if "more CO2" in said:
        assert plan.co2 * made > baseline.co2
    if "same CO2" in said:
        assert plan.co2 * made == pytest.approx(baseline.co2, abs=1)


def test_a_better_plan_says_when_it_is_later():
    late, on_time = Plan(small_plant(), LATE), Plan(small_plant(), USUAL)
    assert sentences.later_than(late, on_time) == (
        "It delivers later than your plan in Jan 2027, when it owes 20 t more."
    )
    assert sentences.later_than(on_time, late) is None


def test_assumed_figures_are_named_with_their_places():
    assert sentences.assumed(small_smelter()) is None
    places = {"penalty": ["2027-03", "2027-04"], "min_load": ["A", "B"], "restart_cost": ["B"]}
    plant = small_smelter(assumed=places)
    assert sentences.assumed(plant).endswith(
        ": Penalty (Mar to Apr 2027), Minimum load and Restart cost (B)."
    )
    told = sentences.assumed(plant, values=True)
    assert "Minimum load 45 to 80 t/month" in told
    assert "Restart cost (B) 1,000 CNY" in told


def test_a_plan_with_the_wrong_total_claims_no_saving():
    said = headline([[40, 60], [20, 30]])
    assert said.startswith("Mine makes 30 t too little: 150 t, where 180 t are needed.")
    assert "less CO2" not in said
    plant = small_plant()
    figures = sentences.key_figures(Plan(plant, [[40, 60], [20, 30]]), Plan(plant, USUAL))
    assert [figure.change for figure in figures] == [""] * 4


def test_changes_have_their_sign():
    plant = small_plant(currency="€")
    figures = sentences.key_figures(Plan(plant, LATE), Plan(plant, USUAL))
    assert [(figure.text, figure.change) for figure in figures] == [
        ("2,120 t", "−120 t"),
        ("200 €", "+200 €"),
        ("0 t", "−30 t"),
        ("0 t", "0 t"),
    ]


def test_a_shortfall_names_its_months_and_the_actual_output():
    assert sentences.shortfall(small_plant(allow_shortfall=True)) is None
    said = sentences.shortfall(small_plant(actual=[[10, 10]], allow_shortfall=True))
    assert said.startswith("The plant falls 30 t short. Orders go unmet: 30 t of Feb 2027.")
    assert "late in Jan to Feb 2027" in said
    assert "Actual output in Jan 2027 was 20 t, against a demand of 120 t." in said


def test_a_shortfall_takes_the_closing_stock_first():
    said = sentences.shortfall(small_plant(closing_stock=150, allow_shortfall=True))
    assert said.startswith("The plant falls 40 t short. Stock ends at 110 t instead of 150 t.")
    assert "late" not in said


@pytest.mark.parametrize("actual", [[[10, 10]], [[140, 60]]], ids=["short", "over"])
def test_an_unproven_total_is_not_stated_as_fact(actual):
    plant = small_plant(actual=actual, allow_shortfall=True)
    vars(plant)["total_is_proven"] = False
    said = sentences.shortfall(plant)
    assert said.startswith("The nearest plan that was found")
    assert not re.search("must|whatever the plan|the most that can", said)


def test_a_surplus_is_said_too():
    said = sentences.shortfall(small_plant(actual=[[140, 60]], allow_shortfall=True))
    assert said.startswith("The plant must make 20 t more than is ordered, so stock ends at 20 t.")


@pytest.mark.parametrize(
    ("places", "words", "chinese"),
    [
        ([0], "Nov 2027", "2027年11月"),
        ([0, 1], "Nov to Dec 2027", "2027年11月至12月"),
        (
            [0, 1, 2, 4, 6, 7],
            "Nov 2027 to Jan, Mar and May to Jun 2028",
            "2027年11月至2028年1月、3月和5月至6月",
        ),
    ],
)
def test_months_are_joined_into_spans(places, words, chinese):
    said = sentences.months(reference_plant().replace(start="2027-11"), places)
    with language("zh"):
        assert (said, translate(said)) == (words, chinese)


def test_maintenance_neither_begins_nor_ends_a_stop():
    plant = small_smelter(maintenance=[[0, 0], [30, 30], [0, 0], [0, 0]], allow_shortfall=True)
    plan = Plan(plant, [[0, 50], [0, 0], [0, 50], [90, 0]])
    assert states(plan).T.tolist() == [
        [STOPPED, MAINTENANCE, STOPPED, RUNNING],
        [RUNNING, MAINTENANCE, RUNNING, STOPPED],
    ]
    assert spells(plan) == [(0, 0, 2), (1, 3, 3)]
    assert sentences.still_months(plan) == {"A": "Jan to Mar 2027", "B": "Apr 2027"}


def test_orders_are_for_the_months_to_come():
    tonnes = [[0, 50], [90, 0], [90, 0], [0, 50]]
    assert sentences.stop_orders(Plan(small_smelter(stopped_for=[3, 0]), tonnes)) == {
        "Feb 2027": ["Stop B", "Restart A"],
        "Apr 2027": ["Stop A", "Restart B"],
    }
    past = small_smelter(actual=tonnes[:2], allow_shortfall=True)
    assert list(sentences.stop_orders(Plan(past, tonnes))) == ["Apr 2027"]


def test_orders_that_differ_from_the_version_before_are_marked():
    plan = Plan(small_smelter(), [[80, 45], [0, 45], [0, 45], [0, 0]])
    before = np.array([[1, 1], [1, 0], [0, 1], [1, 0]], bool)
    assert sentences.stop_orders(plan, plan.running != before) == {
        "Feb 2027": ["► Stop A", "► Keep B running"],
        "Apr 2027": ["Stop B", "► Keep A cold"],
    }


def test_a_plan_says_what_it_leaves_cold_and_until_when():
    plant, full = small_smelter(min_stop=[3, 1]), [[100, 60]] * 3
    assert sentences.cold_at_end(Plan(plant, [*full, [80, 45]])) is None
    said = sentences.cold_at_end(Plan(plant, [*full, [80, 0]]))
    assert said == "The plan ends with 1 furnace cold: B."
    assert sentences.cold_at_end(Plan(plant, [*full, [0, 0]])) == (
        "The plan ends with the whole plant cold. A must stay cold until the end of Jun 2027."
    )
    said = sentences.cold_at_end(Plan(small_smelter(min_stop=2), [*full, [0, 0]]))
    assert said.endswith("All these furnaces must stay cold until the end of May 2027.")


def test_idle_furnaces_are_named_where_there_are_no_minimum_loads():
    plant, idle = small_plant(), [[100, 60], [20, 0]]
    said = sentences.idling(Plan(plant, idle))
    assert said.startswith("This plan stops a furnace. In Feb 2027 the plan runs A at only 20 t.")
    assert sentences.idling(Plan(plant, [[90, 50], [60, 30]])) is None
    for changes in ({"locked": [[None, None], [20, 0]]}, {"min_load": [10, 0]}):
        assert sentences.idling(Plan(plant.replace(**changes), idle)) is None


def test_demand_lowered_by_the_stated_shortfall_can_be_met():
    said = sentences.shortfall(small_plant(demand=[120, 2954.086], allow_shortfall=True))
    assert said.parts[1] == "2,784.1 t short"
    assert small_plant(demand=[120, 2954.086 - 2784.1]).shortfall == 0


def test_lateness_is_split_into_forced_and_traded():
    plant = small_plant(demand=[170, 10])
    assert sentences.lateness(Plan(plant, LATE)) == [("Jan 2027", 70, 10, 60)]


def why(**changes):
    return replace(Why(Saving(1000, 1_200_000), 85, np.array([0, 140, 0, 0]), 0, []), **changes)


def test_the_trade_and_the_worth_of_limits():
    plan = Plan(small_smelter(), small_smelter().feasible_plan, 0.0)
    assert sentences.trade(plan, why().next_saving) == (
        "The next 1,000 t of CO2 saved costs 1.2 M CNY. "
        "That pays at a carbon price above 1,200 CNY a tonne."
    )
    assert [reason.parts[1] for reason in sentences.reasons(plan, why())] == [
        "140 CNY in Feb 2027",
        "nothing",
    ]
    short = sentences.reasons(plan, why(mwh=np.array([0, 0.08, 0, 0]), in_tonnes=True))
    assert short[0] == "One more MWh of power would add output: 0.08 t in Feb 2027."
    assert sentences.reasons(Plan(small_plant(), LATE), why(carbon_price=None)) == []


def test_a_cleaner_plan_that_is_cheaper_needs_no_carbon_price():
    said = sentences.trade(Plan(small_smelter(), small_smelter().feasible_plan), Saving(1000, -570))
    assert said.startswith("A plan that emits 1,000 t less CO2 is also 570 CNY cheaper.")
    assert "carbon price" not in said


def test_the_cleanest_plan_does_not_blame_the_load_spread():
    plan = preset(small_plant(), "lowest-co2", whole=True)
    found = explain(plan)
    assert sentences.trade(plan, found.next_saving, found.same_spread) == "No plan emits less CO2."


@pytest.mark.parametrize(
    ("tight", "loose", "words"),
    [
        ({"max_restarts": 0}, {"max_restarts": 1}, "Allowing one more restart"),
        ({"min_running": 2}, {"min_running": 1}, "Requiring one running furnace fewer"),
    ],
)
def test_a_limit_on_stops_is_worth_what_a_plan_without_it_saves(tight, loose, words):
    plant = small_smelter(demand=[130] * 4, power_limit=None, restart_cost=10)
    plan, freer = (choose(plant.replace(**rule), minimize="cost") for rule in (tight, loose))
    saved = round(plan.cost - freer.cost)
    assert saved > 100
    assert f"{words} would save {saved:,} CNY." in sentences.reasons(plan, explain(plan))


def test_a_limit_that_is_worth_nothing_says_what_is_to_spare():
    # February uses 840 of 1,500 MWh, and the stock peaks at 65 of 80 t.
    plan = Plan(small_smelter(), [[80, 45], [0, 60], [0, 60], [100, 60]], 0.0)
    power, yard = sentences.reasons(plan, why(carbon_price=None, mwh=np.zeros(4)))
    assert power.endswith("would gain nothing: every month has at least 660 MWh to spare.")
    assert sentences.reasons(plan, why(mwh=np.zeros(4)), only_gains=True) == []
    assert yard.endswith("would gain nothing: every month has at least 15 t to spare.")
    assert sentences.trade(plan, Saving(385, 770)).startswith(
        "Only 385 t more of CO2 can be saved. The next 385 t of CO2 saved costs 770 CNY."
    )


def test_only_a_proven_plan_is_called_optimal():
    proven, near, unknown = (Plan(small_plant(), LATE, gap) for gap in (0.0, 0.012, None))
    assert sentences.proof(proven) == "Before rounding to whole tonnes, it is proven optimal."
    assert "proven within 1.2% of optimal" in sentences.proof(near)
    assert sentences.proof(unknown) is None
    assert sentences.trade(proven, None).startswith("No plan emits")
    assert sentences.trade(near, None).startswith("No plan was found")


def test_a_sentence_is_escaped_around_its_key_phrase():
    sentence = pickle.loads(pickle.dumps(sentences.Sentence("<a> ", "<b>", ".")))
    assert sentence == "<a> <b>."
    assert sentence.marked(html.escape, "<b>{}</b>") == "&lt;a&gt; <b>&lt;b&gt;</b>."
    assert headline(LATE).marked(str).startswith("Mine emits **120 t less CO2** (5.4%)")


def test_equal_factors_are_no_merit_of_the_plan():
    said = sentences.trade(Plan(small_plant(factors=[[12, 12], [12, 12]]), LATE, 0.0), None)
    assert said.startswith("Every plan emits the same CO2")


def test_restarts_to_spare_are_counted_and_months_that_are_over_have_no_limits():
    tonnes = [[80, 45], [0, 60], [0, 60], [100, 60]]
    plan = Plan(small_smelter(max_restarts=3), tonnes)
    assert sentences.reasons(plan, why())[2].endswith("the plan uses 1 of the 3 allowed.")
    over = Plan(small_smelter(actual=tonnes, closing_stock=5), tonnes)
    assert sentences.reasons(over, why()) == []


def test_a_plan_that_makes_nothing_has_no_figures_per_tonne():
    plan = Plan(small_plant(demand=[0, 0]), np.zeros((2, 2)))
    assert sentences.figures(plan, plan)["cost_per_tonne"].text == "–"
    assert not sentences.table_figures(plan, plan).keys() & {"co2_per_tonne", "cost_per_tonne"}


def test_one_assumed_day_is_singular():
    plant = small_plant(maintenance=[[1, 1], [1, 1]])
    plant = plant.replace(assumed={"maintenance": plant.months})
    assert sentences.assumed(plant, values=True).endswith("Maintenance 1 day.")
