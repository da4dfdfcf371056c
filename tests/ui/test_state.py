import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import Plant, forecast
from glpea_core.forecasting import apply_forecast
from glpea_core.search.settings import Settings
from glpea_ui.shared import draft, forecast_errors
from glpea_ui.shared.settings import DEFAULTS, from_url, to_url
from tests.forecasting.histories import factors, history
from tests.helpers import plants, reference_plant, small_plant


@given(plants())
def test_adding_and_removing_a_furnace_gives_the_plant_back(plant):
    more = draft.with_furnace(plant.to_dict())
    assert len(set(more["names"])) == plant.shape[1] + 1
    assert Plant(**draft.without_furnace(more, plant.shape[1])) == plant


def test_a_longer_horizon_repeats_the_year_and_follows_the_calendar():
    plant = Plant(**draft.with_horizon(reference_plant().to_dict(), "2027-01", 15))
    assert plant.days[12:].tolist() == [31, 29, 31]
    assert np.array_equal(plant.factors[12:], plant.factors[:3])
    assert Plant(**draft.with_horizon(plant.to_dict(), "2027-01", 12)) == reference_plant()


def test_a_furnace_shut_all_month_stays_shut_when_the_months_move():
    plant = small_plant(days=[31, 28], maintenance=[[0, 0], [28, 2]], demand=[10, 10])
    assert draft.with_horizon(plant.to_dict(), "2028-02", 2)["maintenance"][0] == [29, 2]


def test_errors_stay_with_the_factors_that_are_still_the_forecasts():
    result = forecast(history(factors(60, 7)), method="quick")
    plant, _ = apply_forecast(reference_plant(), result.factors)
    saved = forecast_errors.recorded(result, result.factors, plant.months, plant.names)
    whole = forecast_errors.errors_for(saved, plant)
    changed = draft.with_cell(plant.to_dict(), "factors", 0, 0, 9.0) | {"names": list("ABCDEFG")}
    errors = forecast_errors.errors_for(saved, Plant(**changed))
    assert not errors[:, 0, 0].any()
    assert np.array_equal(errors[:, 1:], whole[:, 1:])
    assert forecast_errors.errors_for(saved, reference_plant()) is None


@given(st.integers(10, 400), st.integers(0, 100), st.integers(0, 999_999))
def test_settings_come_back_from_a_url(population, gsr, seed):
    settings = Settings(population=population, gsr=gsr / 100, seed=seed)
    assert from_url(to_url(settings)) == (vars(settings), [])


@pytest.mark.parametrize(
    "bad", [{"ps": "1e9"}, {"ps": "20.5"}, {"gsr": "nan"}, {"dr": "inf"}, {"beta": ""}, {"x": "1"}]
)
def test_a_bad_value_in_a_url_falls_back_with_a_notice(bad):
    values, notices = from_url(bad | {"PM": "0.5"})
    assert values == DEFAULTS | {"pm": 0.5}
    assert len(notices) == 1
