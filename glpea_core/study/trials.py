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
from glpea_core.study.measures import Yardstick, co2_gap

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Trial:
    algorithm: str
    settings: Settings
    objectives: Array
    scores: dict[str, float]
    """Against the exact front."""
    curve: list[dict[str, float]]
    """The generation, the seconds and the scores at each checkpoint."""


def checkpoints(generations: int, count: int = 40) -> list[int]:
    """Generations from 0 to the last, closer together at the start, where most happens."""
    return np.unique(np.round(generations * np.linspace(0, 1, count + 1) ** 2)).astype(int).tolist()


def run_trial(
    plant: Plant,
    exact: Yardstick,
    algorithm: str,
    settings: Settings,
    progress: Callable[[Step], object] | None = None,
) -> Trial:
    front = search(plant, algorithm, settings, progress)
    steps = [front.trace[generation] for generation in checkpoints(settings.generations)]
    curve = [
        {"generation": step.generation, "seconds": step.seconds, **exact.score(step.objectives)}
        for step in steps
    ]
    scores = exact.score(front.objectives) | {
        "co2_gap": co2_gap(front),
        "seconds": steps[-1].seconds,
    }
    return Trial(algorithm, settings, front.objectives, scores, curve)


def score_table(plant: Plant, trials: Sequence[Trial]) -> DataFrame:
    """A row for each trial on one plant, scored also against the union of them, as in the paper."""
    import pandas as pd

    union = Yardstick.of(plant, np.concatenate([trial.objectives for trial in trials]))
    rows = []
    for trial in trials:
        scores = union.score(trial.objectives)
        rows.append(
            {"algorithm": trial.algorithm, **asdict(trial.settings), **trial.scores}
            | {f"union_{name}": scores[name] for name in ("hypervolume", "igd", "igd_plus")}
        )
    return pd.DataFrame(rows)
