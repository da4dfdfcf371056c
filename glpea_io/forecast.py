"""`forecast` and `apply_forecast`: the core finds the numbers, and these add their words."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.util import find_spec
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.change_points.annotations import FurnaceMonth, annotate
from glpea_core.forecasting.forecaster import TorchError, find
from glpea_core.forecasting.gaps import MAX_HORIZON
from glpea_core.forecasting.panel import to_panel
from glpea_core.forecasting.planning import checked_factors, with_factors
from glpea_core.forecasting.result import METHODS, NETWORK_METHODS, Forecast, Stage
from glpea_core.messages import message
from glpea_core.model.plant import Plant
from glpea_io import forecast_sentences as sentences

Progress = Callable[[float, str, pd.DataFrame | None], object]
"""Takes the fraction done, a message and the latest loss curve. It cancels by raising."""

_OPTIONS = "horizon, method, seed, grid_search, steps, dismiss, find_steps, progress"


def has_torch() -> bool:
    return find_spec("torch") is not None


def forecast(
    history: pd.DataFrame,
    horizon: int = 12,
    method: str = "auto",
    seed: int = 0,
    *,
    grid_search: bool = False,
    steps: Iterable[FurnaceMonth] = (),
    dismiss: Iterable[FurnaceMonth] = (),
    find_steps: bool = True,
    progress: Progress | None = None,
    **misspelt: Any,
) -> Forecast:
    """Each furnace's factor for the `horizon` months after `history`, by one of `METHODS`.

    `history` has the columns month, furnace and factor, as `read_history` gives them.
    `grid_search` tries the nine networks of the paper's Table 3 instead of its best one.
    `steps` declares lasting steps, like `[("#3", "2026-05")]`: a furnace and its first month at the
    new level. Others are searched for if `find_steps`, and `dismiss` names any that are none.
    """
    flags = {"grid_search": grid_search, "find_steps": find_steps}
    problems = list(_option_problems(horizon, method, seed, flags, progress, misspelt))
    try:
        panel = to_panel(history)
        annotations = annotate(panel, steps, dismiss)
    except InputError as error:
        raise InputError(problems + error.problems) from None
    if problems:
        raise InputError(problems)

    if not find_steps:
        annotations.dismissed[:] = True
    report = progress or (lambda *_: None)

    def on_stage(fraction: float, stage: Stage, losses: pd.DataFrame | None) -> None:
        report(fraction, sentences.doing(stage), losses)

    torch_problem = sentences.NO_TORCH if method == "auto" and not has_torch() else None
    possible = "quick" if torch_problem else method
    try:
        found = find(panel, annotations, horizon, possible, int(seed), grid_search, on_stage)
    except TorchError as error:
        torch_problem = sentences.broken_torch(error.__cause__)
        if method == "lstm" or grid_search:
            raise InputError(torch_problem) from error
        found = find(panel, annotations, horizon, "quick", int(seed), False, on_stage)
    result = Forecast(
        found.factors,
        found.lower,
        found.upper,
        method=method,
        label=METHODS[found.method],
        seed=int(seed),
        used=sentences.used(found, method, torch_problem),
        verdict=sentences.verdict(found),
        notes=tuple(sentences.notes(found)),
        scores=found.scores,
        backtest=found.backtest,
        losses=found.trained.losses if found.trained else None,
        grid=found.trained.grid if found.trained else None,
        steps=found.change_points,
    )
    report(1.0, message("Done"), result.losses)
    return result


def apply_forecast(plant: Plant, factors: pd.DataFrame) -> tuple[Plant, list[str]]:
    """The plant with `factors` (months by furnaces), and sentences on what did not match."""
    factors = checked_factors(factors)
    changed = Plant(**with_factors(plant.to_dict(), factors))
    return changed, list(sentences.mismatches(factors, plant.months, plant.names))


def _option_problems(
    horizon: Any, method: Any, seed: Any, flags: Mapping, progress: Any, misspelt: Mapping
) -> Iterator[str]:
    for name in misspelt:
        yield message("There is no option {name}. Use {known}.", name=repr(name), known=_OPTIONS)
    if not _is_whole(horizon) or not 1 <= horizon <= MAX_HORIZON:
        yield message(
            "horizon must be a whole number of months from 1 to {most}, not {value}.",
            most=MAX_HORIZON,
            value=repr(horizon),
        )
    grid_search = flags["grid_search"] is True
    if not isinstance(method, str) or method not in METHODS:
        yield message(
            "There is no method {name}. Use {known}.", name=repr(method), known=", ".join(METHODS)
        )
    elif grid_search and method not in NETWORK_METHODS:
        yield message(
            "The grid search tunes the LSTM, so it needs the method auto or lstm, not {method}.",
            method=method,
        )
    elif (grid_search or method == "lstm") and not has_torch():
        yield sentences.NO_TORCH
    if not _is_whole(seed) or seed < 0:
        yield message("seed must be a whole number, 0 or more, not {value}.", value=repr(seed))
    for name, flag in flags.items():
        if not isinstance(flag, bool | np.bool_):
            yield message("{name} must be True or False, not {value}.", name=name, value=repr(flag))
    if progress is not None and not callable(progress):
        yield message("progress must be a function, not {value}.", value=repr(progress))


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
