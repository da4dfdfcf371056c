import numpy as np
import pandas as pd
import pytest

from glpea_core import forecast
from glpea_core.forecasting.features import examples, features, robust_scale
from tests.forecasting.histories import factors, history

pytest.importorskip("torch")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def result():
    return forecast(history(factors(48, 2)), method="auto", seed=1)


def test_scaling_by_hand():
    values = np.array([[10, 11, 11.5, 12, 90], [8] * 5, [np.nan] * 5]).T
    np.testing.assert_allclose(robust_scale(values), [[11.5, 8, 1], [1, 0.008, 0.001]])


def test_the_network_follows_a_step():
    values = factors(36, 2, 0.05)
    values[30:, 0] *= 0.8
    result = forecast(history(values), method="lstm")
    np.testing.assert_allclose(result.factors.mean(), [9.6, 12.3], rtol=0.01)


def test_the_nine_features_against_pandas():
    series = pd.Series(factors(30, 1)[:, 0])
    scaled, angle = (series - 12) / 2, 2 * np.pi * (series.index + 3) / 12
    mu, sigma = series.rolling(12).mean(), series.rolling(12).std(ddof=0)
    plain = [
        scaled,
        np.sin(angle),
        np.cos(angle),
        *map(scaled.shift, (1, 2, 3)),
        (mu - 12) / 2,
        sigma / 2,
        sigma / mu,
    ]
    ours = features(series.to_numpy()[:, None], np.array([12]), np.array([2]), 3)
    np.testing.assert_allclose(ours[11:, :, 0], np.column_stack(plain)[11:])


def test_the_network_learns_what_the_season_leaves():
    from glpea_core.forecasting.network import Learner

    wave = 12 + np.sin(np.arange(96) * 2 * np.pi / 5)[:, None]
    learner = Learner(examples(wave[:84], 1), 48, 0.3, True, 0)

    def error():
        return np.abs(learner.predict(examples(wave[:84], 1))[0, -1, :12] - wave[84:, 0]).mean()

    untrained = error()
    for _ in range(60):
        learner.learn()
    assert error() < untrained / 3


def test_a_seed_repeats(result):
    again, other = (forecast(history(factors(48, 2)), method="auto", seed=s) for s in (1, 2))
    assert again.factors.equals(result.factors)
    assert not other.factors.equals(result.factors)


def test_held_out_values_reach_no_forecast_made_before_them(result):
    values = factors(48, 2)
    values[36:] += np.random.default_rng(5).normal(0.5, 0.4, (12, 2))
    changed = forecast(history(values), method="auto", seed=1)
    assert (
        set(changed.backtest["method"]) == set(result.scores.index) >= {"LSTM", "Blend with LSTM"}
    )
    assert changed.backtest["predicted"].equals(result.backtest["predicted"])
    assert not changed.backtest["actual"].equals(result.backtest["actual"])
    assert changed.losses["training"].equals(result.losses["training"])


def test_the_grid_search_takes_its_best_network():
    fractions = []
    found = forecast(
        history(factors(36, 1)),
        method="lstm",
        grid_search=True,
        progress=lambda f, *_: fractions.append(f),
    )
    best = found.grid.sort_values("MSE").iloc[0]
    assert len(found.grid) == 9
    assert f"{best['units']:.0f} units, dropout {best['dropout']}" in found.used
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
