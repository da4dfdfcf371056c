"""What the forecaster finds, as numbers. `glpea_io.forecast_sentences` puts them into words."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from glpea_core.forecasting.panel import Panel
from glpea_core.forecasting.result import ChangePoint
from glpea_core.model.checks import Array, Mask


class Architecture(NamedTuple):
    units: int = 48
    dropout: float = 0.3
    shared: bool = True
    """One network for all furnaces, or else one for each."""


@dataclass(frozen=True, eq=False)
class Trained:
    forecasts: Array
    losses: pd.DataFrame
    grid: pd.DataFrame | None
    architecture: Architecture
    epochs: int
    seeds: int
    validation: dict[Architecture, float]
    """The least MSE of each architecture."""


@dataclass(frozen=True, eq=False)
class Findings:
    panel: Panel
    method: str
    """The one really used."""
    factors: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    weights: dict[str, float]
    """Of the members of a blend, on average over the furnaces."""
    scores: pd.DataFrame
    backtest: pd.DataFrame
    outliers: Mask
    change_points: tuple[ChangePoint, ...]
    trained: Trained | None
