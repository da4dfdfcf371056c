"""Choosing, training and backtesting the LSTM, by rolling 12-month validation."""

from collections import defaultdict
from itertools import pairwise, product

import numpy as np
import pandas as pd
from sklearn.model_selection import TimeSeriesSplit

from glpea_core.forecasting.backtest import Backtest, positive
from glpea_core.forecasting.features import examples
from glpea_core.forecasting.findings import Architecture, Trained
from glpea_core.forecasting.gaps import YEAR, fill, future_windows, mean
from glpea_core.forecasting.network import Learner
from glpea_core.forecasting.result import Stage, StageCallback
from glpea_core.model.checks import Array

EPOCHS = 30
FIRST_EPOCHS = 5
"""For the backtest's first year, before there is any validation to go by."""
SEEDS = 3


GRID = [Architecture(*pair) for pair in product([32, 48, 64], [0.1, 0.3, 0.5])]
"""The paper's Table 3."""


def _cuts(origins: range) -> list[int]:
    """The months known at each training: the first origin, each whole year back, and today."""
    first, today = origins[0], origins[-1]
    years = TimeSeriesSplit((today - 1) // YEAR, test_size=YEAR).split(np.arange(today))
    return sorted({first, today, *(len(past) for past, _ in years if len(past) > first)})


class Training:
    """Year by year, train the architecture that has validated best so far, then validate all."""

    def __init__(
        self,
        backtest: Backtest,
        first_month: int,
        seed: int,
        grid_search: bool,
        progress: StageCallback,
    ) -> None:
        self.backtest, self.first_month, self.progress = backtest, first_month, progress
        self.seeds = np.random.SeedSequence(seed).generate_state(SEEDS).tolist()
        self.grid_search = grid_search
        apart = [Architecture(shared=False)] if backtest.declared.shape[1] > 1 else []
        self.architectures = [*(GRID if grid_search else [Architecture()]), *apart]
        self.cuts = _cuts(backtest.origins)
        self.curves: dict[Architecture, list[pd.DataFrame]] = defaultdict(list)
        self.shown: pd.DataFrame | None = None
        self.done = 0.0

    def run(self) -> Trained:
        forecasts = []
        for cut, until in pairwise(self.cuts):
            forecasts += self._forecasts(range(cut, until))
            for architecture in self.architectures:
                self.curves[architecture].append(self._validate(architecture, cut, until))
        forecasts += self._forecasts(self.backtest.origins[-1:])
        grid = self._grid() if self.grid_search else None
        architecture, epochs = self._best()
        least = {each: float(self._validation(each).min()) for each in self.architectures}
        losses = self.curves[architecture][-1]
        return Trained(np.array(forecasts), losses, grid, architecture, epochs, SEEDS, least)

    def _validation(self, architecture: Architecture) -> pd.Series:
        """MSE by epoch, over the years validated so far."""
        years = [curve["validation"] for curve in self.curves[architecture]]
        return pd.concat(years, axis=1).mean(axis=1)

    def _best(self) -> tuple[Architecture, int]:
        if not self.curves[Architecture()]:
            return Architecture(), FIRST_EPOCHS
        architecture = min(
            self.architectures, key=lambda architecture: self._validation(architecture).min()
        )
        return architecture, int(self._validation(architecture).idxmin())

    def _validate(self, architecture: Architecture, cut: int, until: int) -> pd.DataFrame:
        """Train on `cut` months. After each epoch, score those and the months up to `until`."""
        past, later = self.backtest.pasts[cut], self.backtest.known[until]
        values = np.concatenate([past, later.values[cut:] / later.adjustment[cut - 1]])
        data = examples(values, self.first_month, known=cut)
        seen = np.moveaxis(future_windows(past, range(1, cut + 1), YEAR), 2, 0)
        unseen = np.moveaxis(future_windows(values, range(cut, until + 1), YEAR), 2, 0)
        learner = Learner(examples(past, self.first_month), *architecture, self.seeds[0])
        rows = []
        for epoch in range(1, EPOCHS + 1):
            learner.learn()
            predicted = learner.predict(data)[..., :YEAR]
            errors = predicted[:, :cut] - seen, predicted[:, cut - 1 :] - unseen
            rows.append([fill(mean(error**2, axis=(0, 1, 2)), 0).item() for error in errors])
            epochs = pd.RangeIndex(1, epoch + 1, name="epoch")
            curve = pd.DataFrame(rows, epochs, ["training", "validation"])
            self.shown = curve if architecture.shared else self.shown
            self._report(Stage("validation", cut + 1, until), 1)
        return curve

    def _forecasts(self, origins: range) -> list[Array]:
        """The mean forecast of several seeds, trained at the first of `origins`."""
        architecture, epochs = self._best()
        pasts = [self.backtest.pasts[origin] for origin in origins]
        data = [examples(past, self.first_month) for past in pasts]
        learners = [Learner(data[0], *architecture, seed) for seed in self.seeds]
        for learner, _ in product(learners, range(epochs)):
            learner.learn()
            self._report(Stage("training", 1, origins[0]), EPOCHS / epochs / SEEDS)
        return [
            positive(np.mean([learner.predict(each)[:, -1].T for learner in learners], 0), past)
            for each, past in zip(data, pasts, strict=True)
        ]

    def _report(self, stage: Stage, work: float) -> None:
        self.done += work
        runs = len(self.cuts) + (len(self.cuts) - 1) * len(self.architectures)
        self.progress(min(self.done / (runs * EPOCHS), 1.0), stage, self.shown)

    def _grid(self) -> pd.DataFrame:
        rows = [(each.units, each.dropout, self._validation(each).min()) for each in GRID]
        return pd.DataFrame(rows, columns=["units", "dropout", "MSE"])
