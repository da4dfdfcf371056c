"""What the workers run. Each `*_call` names a task and the key of its result."""

from __future__ import annotations

from typing import TYPE_CHECKING

import glpea_core
from glpea_core import Plant
from glpea_core.search.run import search, settings_in_force
from glpea_core.search.settings import Settings
from glpea_core.study.measures import Yardstick
from glpea_core.study.recording import Recorder, Recording
from glpea_core.study.trials import Trial, run_trial
from glpea_ui.background.pool import Call
from glpea_ui.background.worker import Channel

if TYPE_CHECKING:
    import pandas as pd


def live_call(plant: Plant, exact: Yardstick, settings: Settings) -> Call:
    return Call((plant.fingerprint, settings), _live, (plant, exact, settings), batch=False)


def _live(channel: Channel, plant: Plant, exact: Yardstick, settings: Settings) -> Recording:
    recorder = Recorder(exact, settings)
    front = search(
        plant,
        "glpea",
        settings,
        progress=lambda step: channel.send(recorder.so_far(step)) if channel.due else None,
        stop=lambda: channel.finishing,
        watch=recorder.watch,
    )
    return recorder.finished(front)


def trial_call(plant: Plant, exact: Yardstick, algorithm: str, settings: Settings) -> Call:
    settings = settings_in_force(algorithm, settings)
    return Call(
        (plant.fingerprint, algorithm, settings), _trial, (plant, exact, algorithm, settings)
    )


def _trial(
    channel: Channel, plant: Plant, exact: Yardstick, algorithm: str, settings: Settings
) -> Trial:
    return run_trial(plant, exact, algorithm, settings, lambda _: channel.send())


def forecast_call(history: pd.DataFrame, fingerprint: str, *options: object) -> Call:
    """`options` are the horizon, the method, the seed and whether to search the grid."""
    return Call((fingerprint, *options), _forecast, (history, *options))


def _forecast(
    channel: Channel, history: pd.DataFrame, horizon: int, method: str, seed: int, grid: bool
) -> glpea_core.Forecast:
    return glpea_core.forecast(
        history, horizon, method, seed, grid_search=grid, progress=lambda *news: channel.send(news)
    )
