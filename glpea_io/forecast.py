"""`forecast`: check what is asked, have the forecaster find the numbers, and add their words."""

from collections.abc import Iterable, Iterator, Mapping
from importlib.util import find_spec
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.forecaster import find
from glpea_core.forecasting.gaps import MAX_HORIZON
from glpea_core.forecasting.marks import Place, read_marks
from glpea_core.forecasting.record import read_record
from glpea_core.forecasting.result import METHODS, NETWORK_METHODS, Forecast, Progress
from glpea_io import forecast_sentences as sentences

_OPTIONS = "horizon, method, seed, grid_search, steps, dismiss, find_steps or progress"


def has_torch() -> bool:
    return find_spec("torch") is not None


def forecast(
    history: pd.DataFrame,
    horizon: int = 12,
    method: str = "auto",
    seed: int = 0,
    *,
    grid_search: bool = False,
    steps: Iterable[Place] = (),
    dismiss: Iterable[Place] = (),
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
        record = read_record(history)
        marks = read_marks(record, steps, dismiss)
    except InputError as error:
        raise InputError(problems + error.problems) from None
    if problems:
        raise InputError(problems)

    if not find_steps:
        marks.dismissed[:] = True
    report = progress or (lambda *_: None)
    no_torch = method == "auto" and not has_torch()
    possible = "quick" if no_torch else method
    found = find(record, marks, horizon, possible, int(seed), grid_search, report)
    result = Forecast(
        found.factors,
        found.lower,
        found.upper,
        method=method,
        label=METHODS[found.method],
        seed=int(seed),
        used=sentences.used(found, method, no_torch),
        verdict=sentences.verdict(found),
        notes=tuple(sentences.notes(found)),
        scores=found.scores,
        backtest=found.backtest,
        losses=found.trained.losses if found.trained else None,
        grid=found.trained.grid if found.trained else None,
        steps=found.steps,
    )
    report(1.0, "Done", result.losses)
    return result


def _option_problems(
    horizon: Any, method: Any, seed: Any, flags: Mapping, progress: Any, misspelt: Mapping
) -> Iterator[str]:
    for name in misspelt:
        yield f"There is no option {name!r}. Use {_OPTIONS}."
    if not _is_whole(horizon) or not 1 <= horizon <= MAX_HORIZON:
        yield f"horizon must be a whole number of months from 1 to {MAX_HORIZON}, not {horizon!r}."
    grid_search = flags["grid_search"] is True
    if not isinstance(method, str) or method not in METHODS:
        yield f"There is no method {method!r}. Use {', '.join(METHODS)}."
    elif grid_search and method not in NETWORK_METHODS:
        yield f"The grid search tunes the LSTM, so it needs the method auto or lstm, not {method}."
    elif (grid_search or method == "lstm") and not has_torch():
        yield sentences.NO_TORCH
    if not _is_whole(seed) or seed < 0:
        yield f"seed must be a whole number, 0 or more, not {seed!r}."
    for name, flag in flags.items():
        if not isinstance(flag, bool | np.bool_):
            yield f"{name} must be True or False, not {flag!r}."
    if progress is not None and not callable(progress):
        yield f"progress must be a function, not {progress!r}."


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
