"""Plants without a feasible plan: the conflict is named, and each remedy works as it is printed."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from glpea_core import InputError, Plant
from glpea_core.model.fields import with_defaults
from glpea_core.model.lp import LinearProgram
from tests.helpers import (
    assert_feasible,
    random_smelter,
    reference_plant,
    small_plant,
    small_smelter,
    with_limits_on_stops,
)

FIGURE = r"([\d,]+(?:\.\d+)?)"
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]


def problems(make, **changes):
    with pytest.raises(InputError) as caught:
        make(**changes)
    return caught.value.problems


def number(text):
    return float(text.replace(",", ""))


def typed_in(arguments, remedy):
    """The arguments after doing what the words say."""
    new = with_defaults(arguments)
    new |= {name: np.array(new[name], float) for name in ("demand", "power_limit", "min_stop")}
    for month, limit in re.findall(rf"limit of (\w+) 2027 (?:allows.*)?to {FIGURE} MWh", remedy):
        new["power_limit"][MONTHS.index(month)] = number(limit)
    if found := re.search(rf"stock limit to {FIGURE}", remedy):
        new["max_stock"] = number(found[1])
    if found := re.search(rf"Raise demand by {FIGURE}", remedy):
        new["demand"][-1] += number(found[1])
    if found := re.search(rf"Lower demand by {FIGURE}", remedy):
        due = np.minimum(new["demand"].cumsum(), new["demand"].sum() - number(found[1]))
        new["demand"] = np.diff(due, prepend=0).round(9).clip(0)
    if found := re.search(rf"the closing stock by {FIGURE}", remedy):
        new["closing_stock"] -= number(found[1])
    if found := re.search(rf"a closing stock of {FIGURE}", remedy):
        new["closing_stock"] = number(found[1])
    if found := re.search(r"“Most restarts” to (\d+)", remedy):
        new["max_restarts"] = int(found[1])
    for month, fewest in re.findall(r"“Fewest running in (\w+) 2027” to (\d+)", remedy):
        new["min_running"] = list(new["min_running"])
        new["min_running"][MONTHS.index(month)] = int(fewest)
    if "Remove the limits on stops" in remedy:
        new |= {"max_restarts": None, "min_running": 0}
    if found := re.search(r"Furnace #(\d).*shortest stop to (\d)", remedy):
        j = int(found[1]) - 1
        new["min_stop"][j] = min(new["min_stop"][j], int(found[2]))
    return new


@pytest.mark.slow
def test_every_remedy_works_when_it_is_typed_in():
    kinds = Counter()
    for seed in range(240):
        arguments = random_smelter(seed, 2 + seed % 4, 1 + seed % 3, stops=seed % 5 > 0)
        if seed % 5 > 0 and seed % 2:
            arguments = with_limits_on_stops(arguments, seed)
        for _ in ("the locks, which are checked first", "the rest"):
            try:
                Plant(**arguments)
            except InputError as error:
                *first, last = error.problems
            else:
                break
            for problem in first:
                arguments = typed_in(arguments, problem)
            choices = [each for each in last.split(", or ") if re.search(r"\d", each)]
            if "shortest stop to" in last:
                choices = [last]
            else:
                for remedy in choices:
                    try:
                        Plant(**typed_in(arguments, remedy))
                    except InputError as error:  # The orders may be a second conflict.
                        assert "no plan together" in last
                        assert "no plan together" not in str(error)
            arguments = typed_in(arguments, choices[0])
            kinds.update(
                re.findall(
                    r"Raise \w+|Lower \w+|raise the \w+|set its|set “\w+|end with",
                    str([first, last]),
                )
            )
    wanted = {"Raise demand", "Lower demand", "Raise it", "Raise the", "set its"}
    assert kinds.keys() >= wanted | {"raise the power", "raise the stock", "end with"}
    assert kinds.keys() >= {"set “Most", "set “Fewest"}


def test_a_power_limit_below_the_minimum_loads():
    assert problems(small_smelter, can_stop=False, demand=[130] * 4) == [
        "The power limit of Feb 2027 allows 117 t, and the furnaces that cannot stop need 125 t. "
        "Raise it from 1,500 to 1,590 MWh, or let a furnace stop."
    ]


def test_bad_months_are_named_as_the_cause():
    plant = reference_plant()
    (problem,) = problems(plant.replace, actual=np.full((3, 7), 20))
    assert "The actual output of Jan 2027 to Mar 2027 was 420 t" in problem
    short = number(re.search(rf"{FIGURE} t short", problem)[1])
    demand = plant.demand - short / 12
    assert plant.replace(actual=np.full((3, 7), 20), demand=demand).shortfall == 0
    most = plant.replace(actual=np.full((3, 7), 20), allow_shortfall=True)
    assert short - 1 < most.shortfall <= short


def test_a_lock_just_above_capacity_gets_a_figure_that_fits():
    changes = {"capacity": [367.7, 60], "demand": [400, 0], "locked": [[368, None], [None, None]]}
    (problem,) = problems(small_plant, **changes)
    assert "is 368 t, but it can make only 367 t" in problem


def test_a_total_between_what_the_stops_allow():
    arguments = {"min_load": [100, 60], "can_stop": True, "demand": [20, 20]}
    (problem,) = problems(small_plant, **arguments)
    assert "allow no plan of that size" in problem
    assert "only 30 t: 10 t short" in problem


def test_two_locks_with_no_room_for_a_stop_keep_the_furnace_running():
    plant = small_smelter(locked=[[90, None], [None, None], [90, None], [None, None]])
    assert plant.lower[:, 0].tolist() == [90, 80, 90, 0]
    (problem,) = problems(small_smelter, locked=[[90, None], [0, None], [90, None], [None, None]])
    assert "lasts only 1 of the 2 months" in problem


def test_a_small_shortfall_shows_in_both_figures():
    with pytest.raises(InputError, match=r"totals 290.5 t, .* make only 290 t: 0.5 t short"):
        small_plant(demand=[200, 90.5])


FULL_LOAD_ONLY = {
    "capacity": [617, 1026, 588, 816, 781],
    "min_load": [617, 1026, 588, 816, 781],
    "days": [30] * 6,
    "maintenance": np.zeros((6, 5)),
    "demand": [2802, 0, 3047, 3047, 1597, 2802],
    "penalty": [10] * 6,
    "factors": np.ones((6, 5)),
    "can_stop": True,
    "max_stock": 300,
}


def test_orders_that_are_sums_of_capacities_get_their_plan():
    plant = Plant(**FULL_LOAD_ONLY)
    assert (plant.shortfall, plant.total_is_proven) == (0, True)
    assert_feasible(plant, plant.feasible_plan)


@pytest.fixture
def giving_up(monkeypatch):
    """HiGHS ends every search unproven, with what it has."""
    minimise = LinearProgram.minimise

    def unproven(*arguments, **options):
        return replace(minimise(*arguments, **options), proven=False)

    monkeypatch.setattr(LinearProgram, "minimise", unproven)


def test_a_search_that_gave_up_is_no_proof_and_offers_to_end_over(giving_up):
    arguments = {"min_load": [100, 60], "can_stop": True, "demand": [29, 29]}
    assert problems(small_plant, **arguments) == [
        "Demand totals 58 t, but no plan of that size was found. The nearest below it makes 30 t. "
        "Lower demand by 28 t, or end with a closing stock of 2 t."
    ]
    plant = small_plant(**arguments, allow_shortfall=True)
    assert (plant.shortfall, plant.surplus, plant.total_is_proven) == (0, pytest.approx(2), False)


def test_more_furnaces_cannot_be_asked_to_run_than_can():
    assert problems(small_smelter, min_running=[0, 0, 3, 0]) == [
        "Of the furnaces, 3 must run in Mar 2027, but only 2 can. "
        "Set “Fewest running in Mar 2027” to 2."
    ]


def test_a_limit_on_restarts_that_the_power_limit_forbids():
    (problem,) = problems(small_smelter, max_restarts=0)
    assert "allow no plan together" in problem
    assert "set “Most restarts” to 1" in problem
