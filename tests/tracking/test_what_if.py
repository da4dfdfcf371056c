import numpy as np
import pytest

from glpea_core import InputError, Plant, choose
from glpea_core.tracking import shocks
from glpea_core.tracking.what_if import quote, what_if
from glpea_io import what_if_sentences as said
from glpea_io.tracking_sentences import worth
from tests.helpers import assert_feasible, reference, small_smelter


@pytest.fixture(scope="module")
def smelter():
    """Without stops, which the shocks do not look at, so that each plant is made at once."""
    return Plant(
        **reference("smelter")["plant"] | dict.fromkeys(("can_stop", "min_load", "restart_cost"))
    )


def test_late_rains_repeat_the_last_dry_months(smelter):
    prices = shocks.late_wet_season(smelter, 2).power_price
    assert (prices - smelter.power_price).nonzero()[0].tolist() == [5, 6]
    assert prices[5:7].tolist() == [520, 450]
    assert shocks.late_wet_season(smelter, 40).power_price.min() >= 450
    begun = smelter.replace(actual=np.tile(smelter.capacity * 0.6, (6, 1)))
    with pytest.raises(InputError, match="No season of cheap power"):
        shocks.late_wet_season(begun, 1)


def test_an_overhaul_moves_and_may_run_into_the_next_month(smelter):
    days = shocks.overhaul(smelter, "#3", 40, "2027-09").maintenance
    assert days[:, 2].tolist() == [1] * 8 + [30, 10, 1, 1]
    assert (np.delete(days, 2, axis=1) == np.delete(smelter.maintenance, 2, axis=1)).all()
    with pytest.raises(InputError, match="would end after"):
        shocks.overhaul(smelter, "#3", 40, "2027-12")


def test_shocks_leave_the_past_alone_and_rules_give_way_to_them():
    locked = [[None, None]] * 3 + [[90, None]]
    plant = small_smelter(actual=[[100, 0]], locked=locked, min_running=[0, 0, 2, 2])
    assert shocks.power_price(plant, 0.2).power_price.tolist() == [50, 60, 36, 36]
    assert shocks.orders(plant, -0.1, "2027-03").demand.tolist() == [100, 100, 108, 120]
    cut = shocks.power_cut(plant, 0.5, ["2027-02", "2027-03"])
    assert (cut.power_limit[1:3].tolist(), cut.min_running[2]) == ([750, 1020], 1)
    lost = shocks.furnace_lost(plant, "A", ["2027-04"])
    assert (lost.upper[3].tolist(), lost.min_running[3]) == ([0, 60], 1)


@pytest.mark.parametrize(
    ("shock", "arguments", "words"),
    [
        (shocks.orders, (0.1, ["2027-01"]), "2027-02 to 2027-04, and so not '2027-01'"),
        (shocks.orders, (0.1, 3), "and so not 3"),
        (shocks.power_price, (-2,), "change must be a number from -1"),
        (shocks.power_cut, (30,), "cut must be a number from 0 to 1, not 30"),
        (shocks.extra_order, (float("nan"), "2027-02"), "tonnes must be"),
        (shocks.late_wet_season, (1.5,), "whole number"),
        (shocks.furnace_lost, ("C",), "no furnace 'C'. The plant has A and B"),
    ],
)
def test_bad_arguments_are_named(shock, arguments, words):
    with pytest.raises(InputError, match=words):
        shock(small_smelter(actual=[[100, 0]]), *arguments)


def test_kept_stops_are_dearer_and_a_replan_is_as_good_as_a_fresh_plan():
    plant = small_smelter()
    approved = choose(plant, minimize="cost")
    dear = shocks.power_price(plant, 3, ["2027-03"])
    kept, replanned, forced, _ = outcome = what_if(approved, dear)
    assert_feasible(dear, [kept.tonnes, replanned.tonnes])
    assert (forced, kept.running.tolist()) == (0, approved.running.tolist())
    assert replanned.cost == pytest.approx(choose(dear, minimize="cost").cost, rel=1e-5)
    told = said.shock(approved, approved, outcome)
    assert f"costs {round(kept.cost) - round(approved.cost):,} CNY more" in told
    assert f"saves {round(kept.cost) - round(replanned.cost):,} CNY" in told


def test_a_loss_that_cannot_be_made_up_says_so_before_it_looks_cheap():
    plant = small_smelter()
    approved = choose(plant, minimize="cost")
    outcome = what_if(approved, shocks.furnace_lost(plant, "A"))
    told = said.shock(approved, approved, outcome)
    assert told.startswith("Then 200 t cannot be made. The approved stops cannot be")


def one_furnace(**changes):
    """20 t to spare in January, when power costs 50 a tonne, and 40 t in February, at 10."""
    arguments = [100], [30] * 2, [[0]] * 2, [80, 60], [25, 25], [[12], [10]]
    return Plant(*arguments, power_use=1, power_price=[50, 10]).replace(**changes)


def test_an_extra_order_worked_by_hand():
    plant = one_furnace(penalty=[60, 60])
    approved = choose(plant, minimize="cost", whole=True)
    before = what_if(approved, plant)
    asked = [(10, "2027-01"), (10, "2027-02"), (40, "2027-01"), (100, "2027-02")]
    assert [quote(approved, before, *each)[:-1] for each in asked] == [
        (50, 12, 0, 0, 50, 50, 50),
        (10, 10, 0, 0, 10, 10, 10),
        ((20 * 50 + 20 * 70) / 40, 11, 20, 0, 60, 60, None),
        pytest.approx((3800 / 60, (20 * 12 + 40 * 10) / 60, 40, 40, 3800 / 60, 3800 / 60, None)),
    ]
    quotes = {month: quote(approved, before, 40, month) for month in plant.months}
    assert said.extra_order(plant, 40, quotes) == (
        "The order costs from 10 a tonne in Feb 2027 to 60 in Jan 2027. Each tonne adds 10.0 to "
        "11.0 t of CO2. No plan was found that delivers it on time in Jan 2027."
    )


def test_an_order_that_is_late_by_choice_has_a_price_for_being_on_time():
    plant = one_furnace(demand=[0, 60])
    approved = choose(plant, minimize="cost", whole=True)
    found = quote(approved, what_if(approved, plant), 10, "2027-01")
    assert (found.cost, found.late, found.on_time_cost) == (10 + 25, 10, 50)


def test_the_best_month_for_an_overhaul_is_never_one_that_makes_less():
    plant = one_furnace(days=[40, 20], demand=[60, 100], penalty=[60, 0])
    approved = choose(plant, minimize="cost", whole=True)
    outcomes = {m: what_if(approved, shocks.overhaul(plant, "#1", 10, m)) for m in plant.months}
    assert outcomes["2027-02"].replanned.plant.shortfall == 10
    assert said.ranked(outcomes) == ["2027-01"]
    assert "In Feb 2027 it leaves orders unmet." in said.overhaul(approved, outcomes)


def test_a_replan_that_costs_more_says_what_it_buys():
    plant = small_smelter()
    kept = choose(plant, minimize="cost")
    even = choose(plant, minimize="spread")
    assert even.cost > kept.cost
    assert worth(even, kept, 3).endswith(f"falls from {kept.spread:.0f} t to {even.spread:.0f} t.")
    assert worth(kept, kept, 0) == "Stopping furnaces at other times gains nothing."
