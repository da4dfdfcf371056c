import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import mean_absolute_error, mean_squared_error
from statsmodels.tsa.holtwinters import Holt

from data.make_history import history_csv
from glpea_core import InputError, forecast, read_history
from glpea_core.forecasting.baselines import DAMPING, holt
from tests.forecasting.histories import factors, history
from tests.helpers import ROOT, reference_plant


def assert_sound(result, horizon, furnaces):
    assert result.factors.shape == (horizon, furnaces)
    assert np.isfinite(result.upper).all(axis=None)
    assert (
        (result.lower > 0) & (result.lower <= result.factors) & (result.factors <= result.upper)
    ).all(axis=None)


def test_the_seasonal_baselines_by_hand():
    values = factors(30)
    naive, mean = (forecast(history(values), 14, m) for m in ("seasonal-naive", "seasonal-mean"))
    assert naive.factors.index[0] == pd.Timestamp("2024-07")
    np.testing.assert_allclose(naive.factors, values[[*range(18, 30), 18, 19]])
    np.testing.assert_allclose(mean.factors.iloc[0], values[[6, 18]].mean(axis=0))
    np.testing.assert_allclose(mean.factors.iloc[6], values[[0, 12, 24]].mean(axis=0))


def test_holt_agrees_with_statsmodels():
    series = factors(40, 1) + 0.05 * np.arange(40)[:, None]
    levels, trends = holt(series, np.array([[0.5]]), np.array([[0.1]]))
    start = {"initial_level": series[0, 0], "initial_trend": 0, "initialization_method": "known"}
    peer = Holt(series[1:, 0], damped_trend=True, **start).fit(
        0.5, 0.1, damping_trend=DAMPING, optimized=False
    )
    np.testing.assert_allclose(levels[1:, 0, 0], peer.level)
    np.testing.assert_allclose(trends[1:, 0, 0], peer.trend, atol=1e-12)


def test_the_backtest_is_what_each_method_would_have_said():
    values = factors()
    result = forecast(history(values), method="quick")
    rows = result.backtest.query("method == 'Quick blend'")
    assert result.scores.loc["Quick blend", "MSE"] == pytest.approx(
        mean_squared_error(rows["actual"], rows["predicted"])
    )
    assert result.scores.loc["Quick blend", "MAE"] == pytest.approx(
        mean_absolute_error(rows["actual"], rows["predicted"])
    )
    last = rows[rows["origin"] == "2025-12"]
    np.testing.assert_allclose(last["actual"], values[48:].ravel())
    np.testing.assert_allclose(
        last["predicted"], forecast(history(values[:48]), method="quick").factors.stack()
    )


def test_intervals_cover_four_in_five_of_known_noise():
    inside = []
    for seed in range(6):
        values = factors(72, 7, seed=seed)
        result = forecast(history(values[:60]), method="quick")
        inside.append((result.lower <= values[60:]) & (values[60:] <= result.upper))
    assert 0.75 < np.mean(inside) < 0.9


def test_an_outlier_is_named_and_changes_little():
    values = factors()
    clean = forecast(history(values), method="quick")
    values[50, 1] *= 10
    result = forecast(history(values), method="quick")
    np.testing.assert_allclose(result.factors, clean.factors, rtol=0.02)
    assert any("#2 has an outlier in Mar 2026" in note for note in result.notes)


@settings(max_examples=25)
@given(st.integers(1, 50), st.integers(1, 3), st.sampled_from([0, 0.3, 0.9]), st.integers(0, 99))
def test_any_pattern_of_gaps_gives_a_positive_forecast(months, furnaces, gaps, seed):
    values = factors(months, furnaces)
    values[np.random.default_rng(seed).random(values.shape) < gaps] = np.nan
    values[0, 0] = 12
    assert_sound(forecast(history(values), 24, "quick"), 24, furnaces)


@pytest.mark.slow
def test_the_network_takes_awkward_furnaces():
    pytest.importorskip("torch")
    values = factors(48, 4)
    values[:, 0], values[:-3, 1], values[:, 2], values[10:20, 3] = 11.5, np.nan, np.nan, np.nan
    result = forecast(history(values), 24, "lstm")
    assert_sound(result, 24, 4)
    np.testing.assert_allclose(result.factors["#1"], 11.5, rtol=1e-3)
    for words in ("never changes", "short record", "fallback", "idle"):
        assert any(words in note for note in result.notes)


def test_without_torch_the_default_falls_back_and_the_lstm_says_what_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    rows = history(factors(36, 1))
    result = forecast(rows)
    assert result.factors.equals(forecast(rows, method="quick").factors)
    assert result.used.startswith("Fallback. The LSTM needs PyTorch")
    for options in ({"method": "lstm"}, {"grid_search": True}):
        with pytest.raises(InputError, match="pip install torch"):
            forecast(rows, **options)


@pytest.mark.parametrize("source", ["raise OSError('c10.dll is missing')", "half_installed = 1"])
def test_a_torch_that_does_not_load_is_named_and_the_default_falls_back(
    source, tmp_path, monkeypatch
):
    (tmp_path / "torch.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "torch", None)  # So that what was there comes back.
    del sys.modules["torch"]
    rows = history(factors(36, 1))
    result = forecast(rows)
    assert result.factors.equals(forecast(rows, method="quick").factors)
    assert result.used.startswith("Fallback. The LSTM needs PyTorch, which is installed but does")
    with pytest.raises(InputError, match=r"does not load \((OSError: c10.dll|AttributeError)"):
        forecast(rows, method="lstm")


def test_a_fallback_is_named():
    result = forecast(history(factors(20)))
    assert result.used.startswith("Fallback")
    assert result.label == "Quick blend"
    assert result.scores.empty


def test_all_wrong_input_is_listed():
    with pytest.raises(InputError) as caught:
        forecast(history(factors()).drop(columns="furnace"), 25, "arima", -1, horizen=3)
    assert len(caught.value.problems) == 5


@pytest.mark.slow
def test_the_core_and_the_pages_do_not_import_torch():
    script = """
import sys, glpea_core
glpea_core.forecast(glpea_core.read_history("data/history.csv"), method="quick")
assert not {"torch", "streamlit", "plotly"} & set(sys.modules)
from glpea_ui.choose_plan import answer
from glpea_ui.compare import contest
from glpea_ui.forecast import details
from glpea_ui.optimize import results
from glpea_ui.data import plant_source
assert not {"torch", "sklearn"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_the_example_history_is_its_generators():
    path = ROOT / "data" / "history.csv"
    assert path.read_text().startswith("Synthetic")
    pd.testing.assert_frame_equal(
        read_history(path), read_history(history_csv(reference_plant()).encode())
    )
