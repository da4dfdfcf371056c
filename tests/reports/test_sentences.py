import html
import pickle
from dataclasses import replace

import numpy as np
import pytest

from glpea_core import Plan
from glpea_core.exact.explain import Saving, Why
from glpea_core.model.calendar import MAINTENANCE, RUNNING, STOPPED, spells, states
from glpea_io import sentences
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


def test_a_surplus_is_said_too():
    said = sentences.shortfall(small_plant(actual=[[140, 60]], allow_shortfall=True))
    assert said.startswith("The plant must make 20 t more than is ordered, so stock ends at 20 t.")


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ([0], "Nov 2027"),
        ([0, 1], "Nov to Dec 2027"),
        ([0, 1, 2, 4, 6, 7], "Nov 2027 to Jan, Mar and May to Jun 2028"),
    ],
)
def test_months_are_joined_into_spans(places, words):
    assert sentences.months(reference_plant().replace(start="2027-11"), places) == words


def test_maintenance_neither_begins_nor_ends_a_stop():
    plant = small_smelter(maintenance=[[0, 0], [30, 30], [0, 0], [0, 0]], allow_shortfall=True)
    plan = Plan(plant, [[0, 50], [0, 0], [0, 50], [90, 0]])
    assert states(plan).T.tolist() == [
        [STOPPED, MAINTENANCE, STOPPED, RUNNING],
        [RUNNING, MAINTENANCE, RUNNING, STOPPED],
    ]
    assert spells(plan) == [(0, 0, 2), (1, 3, 3)]
    assert sentences.still_months(plan) == {"A": "Jan to Mar 2027", "B": "Apr 2027"}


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


def test_a_limit_that_is_worth_nothing_says_what_is_to_spare():
    # February uses 840 of 1,500 MWh, and the stock peaks at 65 of 80 t.
    plan = Plan(small_smelter(), [[80, 45], [0, 60], [0, 60], [100, 60]])
    power, yard = sentences.reasons(plan, why(carbon_price=None, mwh=np.zeros(4)))
    assert power.endswith("would gain nothing: every month has at least 660 MWh to spare.")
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
