import json
import re

import numpy as np
import pandas as pd
import pytest

from glpea_core import InputError, Plan, Plant, business_as_usual, forecast, preset
from glpea_core.forecasting import PastSaving, backtest_plan, past_years, plant_errors, saving_range
from glpea_core.forecasting.plan_backtest import PastYear
from glpea_io.forecast import apply_forecast
from glpea_io.forecast_sentences import past_savings
from glpea_io.i18n import language
from glpea_io.writers.forecast import forecast_csv, forecast_workbook
from glpea_ui.shared import forecast_errors
from tests.forecasting.histories import factors, history
from tests.helpers import reference_plant, small_plant
from tests.readers.sheets import sheets_of


def test_factors_are_matched_by_name_and_month():
    table = pd.DataFrame({"C": [1, 2], "B": [3, 4]}, pd.DatetimeIndex(["2027-02", "2027-03"]))
    plant, notes = apply_forecast(small_plant(), table)
    assert plant.factors.tolist() == [[14, 11], [12, 3]]
    for words, note in zip(("furnace A", "Jan 2027", "furnace C", "Mar 2027"), notes, strict=True):
        assert words in note
    with pytest.raises(InputError, match="No month matches"):
        apply_forecast(small_plant(start="2030-01"), table)


def test_the_saving_range_by_hand():
    plant = small_plant()
    usual, plan = Plan(plant, [[70, 50], [40, 20]]), Plan(plant, [[60, 60], [40, 20]])
    errors = np.zeros((11, 2, 2))
    errors[:, 0, 1] = np.arange(11) - 5  # The saving is 10 t × (3 - this).
    assert saving_range(plan, usual, errors) == pytest.approx((-10, 70, 8 / 11))


def test_a_baseline_of_another_total_is_compared_per_tonne():
    plant = small_plant()
    twice, plan = Plan(plant, [[140, 100], [80, 40]]), Plan(plant, [[60, 60], [40, 20]])
    assert saving_range(plan, twice, np.zeros((3, 2, 2))) == pytest.approx((30, 30, 1))


@pytest.mark.parametrize(("furnaces", "left"), [("AB", ["2027-01"]), ("B", ["2027-01", "2027-02"])])
def test_a_month_is_no_longer_assumed_once_all_its_factors_are_forecast(furnaces, left):
    plant = small_plant(assumed=["factors", "penalty"])
    table = pd.DataFrame({"A": plant.factors[1, 0], "B": 3}, pd.DatetimeIndex(["2027-02"]))
    changed, _ = apply_forecast(plant, table[list(furnaces)])
    assert changed.assumed == {"penalty": ["2027-01", "2027-02"], "factors": left}


def test_the_backtest_of_a_plan_by_hand():
    """The plan is 10 t from even, and its like leans as far to the furnace that looked cleaner."""
    plant = Plant([100, 100], [31], [[0, 0]], [100], [1], [[10, 12]])
    even, plan = Plan(plant, [[50, 50]]), Plan(plant, [[60, 40]])
    years = [
        PastYear("2024-01", np.array([[13.0, 10]]), np.array([[12.0, 11]])),
        PastYear("2025-01", np.array([[10.0, 12]]), np.array([[12.0, 11.5]])),
        PastYear("2026-01", np.array([[10.0, np.nan]]), np.array([[12.0, np.nan]])),
    ]
    starts, *savings = zip(*backtest_plan(plan, even, years), strict=True)
    assert starts == ("2024-01", "2025-01")
    np.testing.assert_allclose(savings, [[30, 20], [10, -5]], atol=0.01)


def test_past_years_are_what_the_forecast_said_then_by_calendar_month():
    values = factors(54, 7)
    plant = reference_plant().replace(start="2026-08")
    early, late = past_years(forecast(history(values), 13, "seasonal-mean"), plant)
    then = forecast(history(values[:42]), method="seasonal-mean").factors.to_numpy()
    assert (early.start, late.start) == ("2024-07", "2025-07")
    np.testing.assert_allclose(late.predicted, np.roll(then, -1, axis=0))
    np.testing.assert_allclose(late.actual, np.roll(values[42:], -1, axis=0))


@pytest.mark.parametrize(("pattern", "least", "most"), [(0, -0.3, 0.3), (1, 0.9, 1.1)])
def test_a_promise_comes_true_only_as_far_as_the_pattern_is_real(pattern, least, most):
    rng = np.random.default_rng(3)
    values = 12 + pattern * np.tile(rng.normal(0, 1, (12, 7)), (5, 1)) + rng.normal(0, 0.2, (60, 7))
    result = forecast(history(values), method="seasonal-naive", find_steps=False)
    plant, _ = apply_forecast(reference_plant(), result.factors)
    past = backtest_plan(
        preset(plant, "on-time"), business_as_usual(plant), past_years(result, plant)
    )
    promised, realised = np.sum([year[1:] for year in past], axis=0)
    assert len(past) == 3
    assert least < realised / promised < most


def test_saved_work_backtests_a_plan_only_while_its_factors_are_the_forecasts():
    values = factors(48, 7)
    values[40, 2] = np.nan
    result = forecast(history(values), 24, "quick")
    plant, _ = apply_forecast(reference_plant(), result.factors)
    saved = forecast_errors.recorded(result, result.factors, plant.months, plant.names)
    saved = json.loads(json.dumps(saved, allow_nan=False))
    plan, usual = preset(plant, "on-time"), business_as_usual(plant)
    backtest, *arguments = forecast_errors.backtest_call(saved, plan, usual).arguments
    direct = backtest_plan(plan, usual, past_years(result, plant))
    assert [year[1:] for year in backtest(*arguments)] == [
        pytest.approx(year[1:], abs=1) for year in direct
    ]
    edited = Plan(plant.replace(factors=np.r_[plant.factors[:6], np.ones((6, 7))]), plan.tonnes, 0)
    assert forecast_errors.backtest_call(saved, edited, usual) is None
    assert forecast_errors.backtest_call(saved, usual, usual) is None
    del saved["years"]
    assert forecast_errors.backtest_call(saved, plan, usual) is None


@pytest.mark.parametrize(
    ("years", "words"),
    [
        ([(800, 400), (700, 200)], "Jan 2024, such a plan promised 700 t and really saved 200 t."),
        ([(800, 400), (700, 200)], "over 2 past years, it promised 750 t and saved 300 t."),
        ([(800, -400), (700, 200)], "it promised 750 t and emitted 100 t more."),
        ([(1800, -40)], "promised to save 1,800 t and really emitted 40 t more."),
    ],
)
def test_the_sentence_on_past_savings(years, words):
    assert words in past_savings([PastSaving("2024-01", *year) for year in years])


def test_nothing_is_said_of_plans_that_promised_no_saving():
    assert past_savings([]) == past_savings([PastSaving("2024-01", -50, 20)]) == ""


@pytest.mark.parametrize(("common", "low", "high"), [(0, -0.3, 0.3), (0.5, 0.7, 1)])
def test_errors_keep_their_correlation_across_furnaces(common, low, high):
    values = factors(60, 7) + np.random.default_rng(1).normal(0, common, (60, 1))
    errors = plant_errors(forecast(history(values), method="quick"), reference_plant())
    assert low < np.corrcoef(errors[..., 0].ravel(), errors[..., 1].ravel())[0, 1] < high


def test_errors_keep_their_correlation_across_months():
    drift = np.random.default_rng(2).normal(0, 0.2, (60, 7)).cumsum(axis=0)
    errors = plant_errors(
        forecast(history(factors(60, 7, 0.05) + drift), method="quick"), reference_plant()
    )
    assert np.corrcoef(errors[:, 8].ravel(), errors[:, 9].ravel())[0, 1] > 0.7


def test_the_forecasts_workbook_comes_from_the_catalogue():
    values = factors(40, 2)
    values[34:, 0] *= 0.8
    values[10, 1], values[20, 1] = np.nan, 99
    result = forecast(history(values), 2, "quick")
    with language("pseudo"):
        sheets = sheets_of(forecast_workbook(result, result.factors.iloc[:1] + 1))
    cells = [cell for rows in sheets.values() for row in rows for cell in row]
    texts = [*sheets, *(cell for cell in cells if isinstance(cell, str))]
    assert len(list(sheets.values())[-1]) >= 8
    assert [text for text in texts if re.search("[A-Za-z]", text)] == []


def test_exports_carry_overrides_and_keep_names_as_text():
    result = forecast(history(factors(30, 2), ["=1+1", "B"]), 2, "quick")
    own = result.factors.copy()
    own.iloc[0, 0] = 9.5
    rows = sheets_of(forecast_workbook(result, own))["Factors"]
    assert (rows[2][1], rows[3][1]) == ("=1+1", 9.5)
    assert forecast_csv(result, own).decode().splitlines()[1].startswith("2024-07,'=1+1,9.5,")
