"""What forecasting gives, and the methods that can give it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

METHODS = {
    "auto": "Blend with LSTM",
    "quick": "Quick blend",
    "lstm": "LSTM",
    "seasonal-naive": "Seasonal naive",
    "seasonal-mean": "Seasonal mean",
    "exponential-smoothing": "Exponential smoothing",
}
"""Each method's name in the tables of a `Forecast`, whatever the language."""
NETWORK_METHODS = ("auto", "lstm")
NETWORK_MONTHS = 36
"""The months of one furnace that the LSTM needs."""


class Stage(NamedTuple):
    """What the forecaster is doing, and on which months of the history, counted from 1."""

    name: Literal["baselines", "training", "validation"]
    first: int
    last: int


StageCallback = Callable[[float, Stage, pd.DataFrame | None], object]
"""Takes the fraction done, the stage and the latest loss curve. It cancels by raising."""


class ChangePoint(NamedTuple):
    """A lasting change in a furnace's factor."""

    furnace: str
    month: pd.Timestamp
    """The first at the new level."""
    before: float
    after: float
    """The level in t CO2 per t, without the season."""
    declared: bool
    """By the user, and not found in the figures."""


@dataclass(frozen=True, eq=False)
class Forecast:
    """Factors in t CO2 per t, months by furnaces, with an 80% interval and the evidence for it."""

    factors: pd.DataFrame = field(repr=False)
    lower: pd.DataFrame = field(repr=False)
    upper: pd.DataFrame = field(repr=False)
    method: str
    """As asked."""
    label: str
    """Of the method really used: its name in `scores` and `backtest`."""
    seed: int
    used: str
    verdict: str
    notes: tuple[str, ...]
    scores: pd.DataFrame = field(repr=False)
    """MSE, RMSE and MAE by method, best first. Empty if the history is too short for a backtest."""
    backtest: pd.DataFrame = field(repr=False)
    """method, origin (the last month known), month, horizon, furnace, actual, predicted."""
    losses: pd.DataFrame | None = field(default=None, repr=False)
    """The network's training and validation MSE by epoch, with the last year held out."""
    grid: pd.DataFrame | None = field(default=None, repr=False)
    """units, dropout and validation MSE: the paper's Table 3."""
    steps: tuple[ChangePoint, ...] = ()
    """The change points that the forecast follows."""
