"""The steps that a user declares or dismisses, checked against the history."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.record import Record, listing
from glpea_core.forecasting.steps import Marks

Place = Sequence[Any]
"""A furnace and a month, like `("#3", "2026-05")`. A `Step` serves too."""

_MONTH = re.compile(r"(19|2[01])\d\d-(0[1-9]|1[0-2])(?!\d)")


def read_marks(record: Record, declared: Iterable[Place], dismissed: Iterable[Place]) -> Marks:
    """Raises InputError with every place that cannot be a step."""
    marks = Marks(*np.zeros((2, *record.values.shape), dtype=bool))
    problems = []
    for flags, places in zip(marks, (declared, dismissed), strict=True):
        for place in places if isinstance(places, Iterable) else [places]:
            try:
                flags[cell(record, place)] = True
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(list(dict.fromkeys(problems)))
    return marks


def cell(record: Record, place: Place) -> tuple[int, int]:
    """The row and column of a step. In an idle month, it shows when the furnace runs again."""
    pair = isinstance(place, tuple | list) and len(place) >= 2
    if not pair or not (written := _MONTH.match(str(place[1]))):
        raise InputError('Give steps as a list of furnaces and months, like [("#3", "2026-05")].')
    name, month = str(place[0]).strip(), pd.Timestamp(written[0])
    if name not in record.names:
        raise InputError(f"The history has no furnace {name}. It has {listing(record.names, 8)}.")
    j = record.names.index(name)
    known = np.flatnonzero(~np.isnan(record.values[:, j]))
    later = known[record.months[known] >= month]
    if len(later) in (0, len(known)):
        side = "before that month" if len(later) else "from that month on"
        advice = "" if len(later) else " For a change yet to come, override the forecast."
        raise InputError(
            f"A step of furnace {name} in {month:%b %Y} cannot be measured: the history has no "
            f"factor of it {side}.{advice}"
        )
    return int(later[0]), j
