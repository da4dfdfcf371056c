import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import InputError, forecast
from glpea_core.forecasting import plant_errors
from glpea_core.forecasting.change_points.detection import Annotations, adjust_levels
from glpea_core.forecasting.change_points.statistics import without_common_mode
from tests.forecasting.histories import SEASON, factors, history
from tests.helpers import reference_plant


def stepped(months=42, age=6, ratio=1.15, **options):
    values = factors(months, **options)
    values[-age:, 1] *= ratio
    return values


def quick(values, **options):
    return forecast(history(values), method="quick", **options)


def found(values):
    return np.argwhere(
        adjust_levels(values, Annotations(*np.zeros((2, *values.shape), bool))).change_points
    ).tolist()


@pytest.mark.parametrize("method", ["quick", "seasonal-naive", "seasonal-mean"])
def test_a_step_without_noise_is_followed_to_the_digit(method):
    result = forecast(history(stepped(noise=0)), method=method)
    (step,) = result.steps
    assert step[:2] == ("#2", pd.Timestamp("2025-01"))
    assert (step.before, step.after) == pytest.approx((12.3, 12.3 * 1.15), rel=1e-3)
    np.testing.assert_allclose(result.factors["#2"], (12.3 + np.roll(SEASON, -6)) * 1.15, rtol=2e-3)
    assert "#2 rose from 12.3 to 14.1 in Jan 2025, and stayed" in result.notes[0]


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(3, 30), st.sampled_from([0.8, 1.25]), st.integers(2, 6))
def test_a_clear_step_is_found_where_it_is(seed, age, ratio, furnaces):
    assert found(stepped(60, age, ratio, seed=seed, furnaces=furnaces)) == [[60 - age, 1]]


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(1, 14), st.integers(1, 2), st.floats(0.5, 3))
def test_one_or_two_odd_months_are_no_step(seed, age, length, ratio):
    values = factors(48, seed=seed)
    values[-age:][:length, 1] *= ratio
    assert found(values) == []


def test_a_trend_and_a_season_are_no_steps():
    months = np.arange(72)[:, None]
    assert found(factors(72) - 0.06 * months) == []
    assert found(factors(72) + 1.5 * (months % 12 >= 7)) == []


def test_steps_after_a_rebuild_twice_over_and_in_the_whole_plant():
    values = stepped(72, 8, 0.8)
    values[60:64, 1] = np.nan
    values[20:, 1] *= 1.2
    assert found(values) == [[20, 1], [64, 1]]
    values = factors(48, 6)
    values[42:] *= 0.88
    assert [step.after / step.before for step in quick(values).steps] == pytest.approx(
        [0.88] * 6, abs=0.025
    )


def test_the_others_are_their_median():
    logs = np.log(factors(30, 5) + np.random.default_rng(1).normal(0, 0.5, (30, 1)))
    logs[3, 0] = logs[7, 1:3] = np.nan
    own = pd.DataFrame(logs - np.nanmean(logs, axis=0))
    for j, taken in enumerate((logs - without_common_mode(logs)).T):
        others = own.drop(columns=j)
        median = others.median(axis=1).where(others.count(axis=1) >= 3, 0)
        assert pd.Series(taken).corr(median) == pytest.approx(1)


def test_a_declared_step_counts_from_its_first_month_and_is_less_sure():
    values = stepped(age=1, ratio=1.3, noise=0.05)
    plain, declared = quick(values), quick(values, steps=[("#2", "2025-06")])
    assert plain.factors["#2"].mean() == pytest.approx(12.3, rel=0.01)
    assert declared.factors["#2"].mean() == pytest.approx(12.3 * 1.3, rel=0.02)
    assert [step.declared for step in declared.steps] == [True]
    assert not any("outlier" in note for note in declared.notes)
    widths = [(each.upper - each.factors)["#2"].mean() for each in (plain, declared)]
    assert widths[1] > 1.3 * widths[0]


def test_a_dismissed_step_is_not_followed():
    values = stepped()
    unsought = quick(values, find_steps=False)
    assert unsought.steps == ()
    for dismiss in (quick(values).steps, [("#2", "2025-03")]):
        assert quick(values, dismiss=dismiss).factors.equals(unsought.factors)
    assert quick(values, dismiss=[("#1", "2025-01"), ("#2", "2024-01")]).steps


def test_a_step_reaches_no_forecast_made_before_it():
    before, after = (quick(stepped(48, 12, ratio)).backtest for ratio in (1, 1.2))
    assert after["predicted"].equals(before["predicted"])


def test_a_past_step_widens_neither_the_interval_nor_the_range_of_a_saving():
    plain, moved = (quick(stepped(60, 15, ratio, furnaces=7)) for ratio in (1, 0.8))
    assert (moved.upper - moved.factors)["#2"].mean() < 1.3 * (plain.upper - plain.factors)[
        "#2"
    ].mean()
    spreads = [plant_errors(each, reference_plant())[..., 1].std() for each in (plain, moved)]
    assert spreads[1] < 1.3 * spreads[0]


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([("#9", "2024-01")], "no furnace #9. It has #1, #2 and #3"),
        ([("#1", "2022-01")], "no factor of it before"),
        ([("#1", "2031-01")], "override the forecast"),
        ([("#1", "2024-13")], "a list of furnaces and months"),
        (("#1", "2024-01"), "a list of furnaces and months"),
        (7, "a list of furnaces and months"),
    ],
)
def test_a_step_that_cannot_be(steps, words):
    with pytest.raises(InputError, match=words):
        quick(factors(30), steps=steps)
