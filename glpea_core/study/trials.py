"""One scored run of one algorithm, and a table of many."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Step
from glpea_core.search.run import search
from glpea_core.search.settings import Settings
from glpea_core.study.measures import ReferenceFront, co2_gap

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Trial:
    algorithm: str
    settings: Settings
    objectives: Array
    scores: dict[str, float]
    """Against the best front."""
    curve: list[dict[str, float]]
    """The generation, the seconds and the scores at each checkpoint."""

    def share_after(self, seconds: float) -> float:
        """The share that the run had reached by then. NaN if its course was not recorded."""
        if not self.curve:
            return np.nan
        times, shares = ([point[name] for point in self.curve] for name in ("seconds", "share"))
        return float(np.interp(seconds, times, shares))


def checkpoints(generations: int, count: int = 40) -> list[int]:
    """Generations from 0 to the last, closer together at the start, where most happens."""
    return np.unique(np.round(generations * np.linspace(0, 1, count + 1) ** 2)).astype(int).tolist()


def run_trial(
    plant: Plant,
    reference: ReferenceFront,
    algorithm: str,
    settings: Settings,
    progress: Callable[[Step], object] | None = None,
) -> Trial:
    front = search(plant, algorithm, settings, progress)
    steps = [front.trace[generation] for generation in checkpoints(settings.generations)]
    curve = [
        {"generation": step.generation, "seconds": step.seconds, **reference.score(step.objectives)}
        for step in steps
    ]
    scores = reference.score(front.objectives) | {"seconds": steps[-1].seconds}
    if not plant.has_stops:  # With stops an optimum takes seconds, and is seldom proven.
        scores["co2_gap"] = co2_gap(front)
    return Trial(algorithm, settings, front.objectives, scores, curve)


def score_table(plant: Plant, trials: Sequence[Trial]) -> DataFrame:
    """A row for each trial on one plant, with every measure; NaN where one does not apply.

    Some need the other trials: the paper scores against the union of all, and equal time is the
    time of the quickest run with the same seed.
    """
    import pandas as pd

    union = ReferenceFront.of(plant, np.concatenate([trial.objectives for trial in trials]))
    quickest: dict[int, float] = {}
    for trial in sorted(trials, key=lambda trial: trial.scores["seconds"]):
        quickest.setdefault(trial.settings.seed, trial.scores["seconds"])
    rows = []
    for trial in trials:
        scores = union.score(trial.objectives)
        rows.append(
            {"algorithm": trial.algorithm, **asdict(trial.settings), "co2_gap": np.nan}
            | trial.scores
            | {"timed_share": trial.share_after(quickest[trial.settings.seed])}
            | {f"union_{name}": scores[name] for name in ("hypervolume", "igd", "igd_plus")}
        )
    return pd.DataFrame(rows)
