import numpy as np
import pandas as pd
import pytest

from glpea_core import InputError, Plan, forecast
from glpea_core.forecasting import apply_forecast, plant_errors, saving_range
from glpea_io.writers.forecast import forecast_csv, forecast_workbook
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


def test_exports_carry_overrides_and_keep_names_as_text():
    result = forecast(history(factors(30, 2), ["=1+1", "B"]), 2, "quick")
    own = result.factors.copy()
    own.iloc[0, 0] = 9.5
    rows = sheets_of(forecast_workbook(result, own))["Factors"]
    assert (rows[2][1], rows[3][1]) == ("=1+1", 9.5)
    assert forecast_csv(result, own).decode().splitlines()[1].startswith("2024-07,'=1+1,9.5,")
