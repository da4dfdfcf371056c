"""Steps and short records, cut from the real histories and scored on their last year."""

import pandas as pd
import pytest

from benchmarks.forecasting import last_years_plant, table
from glpea_core import business_as_usual, forecast, preset, read_history
from glpea_core.forecasting import backtest_plan, past_years
from tests.helpers import real_data

pytestmark = pytest.mark.slow
SETS = ["silicon-furnaces.xlsx", "aemo-regions.csv", "epa-plants.csv"]


def months_back(history):
    """For each row, 0 in the last month that is known, and negative in the year held out."""
    months = history["month"].dt.year * 12 + history["month"].dt.month
    return months.max() - 12 - months


def inside(result, history, names):
    actual = history.pivot(index="month", columns="furnace", values="factor")
    actual = actual.reindex_like(result.factors)
    found = ((result.lower <= actual) & (actual <= result.upper)).where(actual.notna())
    return found[names].stack().dropna().astype(bool)


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("months", [6, 12, 24])
def test_intervals_hold_on_a_short_history(name, months):
    history = read_history(real_data(name))
    result = forecast(history[months_back(history).between(0, months - 1)], method="quick")
    assert inside(result, history, list(result.factors)).mean() >= 0.7


@pytest.mark.parametrize("name", SETS)
def test_intervals_hold_for_a_furnace_that_starts_late(name):
    history, found = read_history(real_data(name)), []
    back, names = months_back(history), history["furnace"].unique().tolist()
    for young in (names[::2], names[1::2]):
        known = back.between(0, 47) & ((back < 6) | ~history["furnace"].isin(young))
        found.append(inside(forecast(history[known], method="quick"), history, young))
    assert pd.concat(found).mean() >= 0.7


@pytest.mark.parametrize(("name", "age"), [("#1", 5), ("#4", 6), ("#7", 8)])
def test_a_step_in_a_silicon_furnace_is_followed(name, age):
    history = read_history(real_data(SETS[0]))
    back = months_back(history)
    moved = history.assign(
        factor=history["factor"] + 2 * ((back < age) & (history["furnace"] == name))
    )
    plain, result = (forecast(each[back >= 0], method="quick") for each in (history, moved))
    assert (result.factors - plain.factors)[name].mean() == pytest.approx(2, rel=0.15)
    assert inside(result, moved, [name]).mean() >= 0.7


def test_the_backtest_of_a_plan_is_what_planning_a_year_earlier_gave():
    history = read_history(real_data(SETS[0]))
    today, then = (
        forecast(h, method="quick") for h in (history, history[months_back(history) >= 0])
    )
    plant, earlier = last_years_plant(history, today), last_years_plant(history, then)
    plan, usual = preset(plant, "on-time"), business_as_usual(plant)
    last = backtest_plan(plan, usual, past_years(today, plant))[-1]
    avoided = business_as_usual(earlier).tonnes - preset(earlier, "on-time").tonnes
    came = table(history, "factor").iloc[-12:].to_numpy()
    assert last.promised == pytest.approx((avoided * earlier.factors).sum(), rel=0.05)
    assert last.realised == pytest.approx((avoided * came).sum(), rel=0.15)
    assert last.realised < 0.6 * last.promised
