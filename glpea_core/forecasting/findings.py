"""What the forecaster finds, as numbers. `glpea_io.forecast_sentences` puts them into words."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from glpea_core.forecasting.record import Record
from glpea_core.forecasting.result import Step
from glpea_core.model.checks import Array, Mask


class Design(NamedTuple):
    units: int = 48
    dropout: float = 0.3
    shared: bool = True
    """One network for all furnaces, or else one for each."""


@dataclass(frozen=True, eq=False)
class Trained:
    forecasts: Array
    losses: pd.DataFrame
    grid: pd.DataFrame | None
    design: Design
    epochs: int
    seeds: int
    validation: dict[Design, float]
    """The least MSE of each design."""


@dataclass(frozen=True, eq=False)
class Findings:
    record: Record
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
    steps: tuple[Step, ...]
    trained: Trained | None
