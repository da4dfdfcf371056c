"""The change points that a user declares or dismisses, checked against the history."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.change_points.detection import Annotations
from glpea_core.forecasting.panel import Panel, furnace_listing
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_label

FurnaceMonth = Sequence[Any]
"""A furnace and a month, like `("#3", "2026-05")`. A `ChangePoint` serves too."""

_MONTH = re.compile(r"(19|2[01])\d\d-(0[1-9]|1[0-2])(?!\d)")


def annotate(
    panel: Panel, declared: Iterable[FurnaceMonth], dismissed: Iterable[FurnaceMonth]
) -> Annotations:
    """Raises InputError with every place that cannot be a change point."""
    annotations = Annotations(*np.zeros((2, *panel.values.shape), dtype=bool))
    problems = []
    for flags, places in zip(annotations, (declared, dismissed), strict=True):
        for place in places if isinstance(places, Iterable) else [places]:
            try:
                flags[cell(panel, place)] = True
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(list(dict.fromkeys(problems)))
    return annotations


def cell(panel: Panel, place: FurnaceMonth) -> tuple[int, int]:
    """The row and column of a change point. An idle furnace shows it when it runs again."""
    pair = isinstance(place, tuple | list) and len(place) >= 2
    if not pair or not (written := _MONTH.match(str(place[1]))):
        raise InputError(
            message('Give steps as a list of furnaces and months, like [("#3", "2026-05")].')
        )
    name = str(place[0]).strip()
    furnace, month = furnace_name(name), month_label(written[0])
    if name not in panel.names:
        raise InputError(
            message(
                "The history has no furnace {furnace}. It has {furnaces}.",
                furnace=furnace,
                furnaces=furnace_listing(panel.names, 8),
            )
        )
    j = panel.names.index(name)
    known = np.flatnonzero(~np.isnan(panel.values[:, j]))
    later = known[panel.months[known] >= pd.Timestamp(written[0])]
    if not len(later):
        raise InputError(
            message(
                "A step of furnace {furnace} in {month} cannot be measured: the history has no "
                "factor of it from that month on. For a change yet to come, override the forecast.",
                furnace=furnace,
                month=month,
            )
        )
    if len(later) == len(known):
        raise InputError(
            message(
                "A step of furnace {furnace} in {month} cannot be measured: the history has no "
                "factor of it before that month.",
                furnace=furnace,
                month=month,
            )
        )
    return int(later[0]), j
