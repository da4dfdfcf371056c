"""The sentences that explain a forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from glpea_core.forecasting.backtest import SHORTEST
from glpea_core.forecasting.baselines import BASELINES
from glpea_core.forecasting.record import Record, listing, month_listing
from glpea_core.forecasting.result import METHODS
from glpea_core.model.checks import Array

_MEANINGS = {
    "seasonal-naive": "each month repeats the last figure for that month of the year",
    "seasonal-mean": "each month is the mean of the figures for that month of the year",
    "exponential-smoothing": "a smoothed level and trend, times the yearly pattern",
    "lstm": "a neural network learns what is left after the yearly pattern and the level",
}


def used(method: str, weights: Array | None) -> str:
    if weights is None:
        return f"{METHODS[method]}: {_MEANINGS[method]}."
    shares = zip(weights.mean(axis=1), (*BASELINES, "lstm"), strict=False)
    parts = [
        f"{share:.0%} {_in_sentence(METHODS[name])}"
        for share, name in sorted(shares, reverse=True)
        if share >= 0.005
    ]
    return f"{METHODS[method]}: {listing(parts)}, on average over the furnaces."


def verdict(scores: pd.DataFrame, label: str) -> str:
    """Who won, against seasonal naive (or the runner-up, if that won) and the method in use."""
    if scores.empty:
        return "The history is too short for a backtest, so no method can be called the best."
    rmse = scores["RMSE"]
    best, naive = rmse.index[0], METHODS["seasonal-naive"]
    if np.allclose(rmse, rmse[best], rtol=1e-3, atol=1e-12):
        return f"All methods did equally well in the backtest (RMSE {rmse[best]:.3f} t CO2 per t)."
    rival = rmse.index[1] if best == naive else naive
    lead = 1 - rmse[best] / rmse[rival] if rmse[rival] > 1e-12 else 0
    sentence = (
        f"{best} won the backtest with a typical error (RMSE) of {rmse[best]:.3f} t CO2 per t, "
        f"{lead:.1%} less than {_in_sentence(rival)}."
    )
    if label not in (best, rival):
        sentence += f" {label}, used here, scored {rmse[label]:.3f}."
    return sentence


def notes(record: Record, cleaned: Array, scores: pd.DataFrame) -> Iterator[str]:
    outliers = np.isnan(cleaned) & ~np.isnan(record.values)
    for name, found in zip(record.names, outliers.T, strict=True):
        if found.any():
            yield (
                f"Furnace {name} has an outlier in {month_listing(record.months[found])}. "
                "Outliers are left out of the fit and the scores."
            )
    if scores.empty:
        yield (
            f"A backtest needs {SHORTEST} months of factors. As a fallback, the interval comes "
            "from the spread of the history, and is only a rough guide."
        )


def _in_sentence(label: str) -> str:
    return label if label.isupper() else label[0].lower() + label[1:]
