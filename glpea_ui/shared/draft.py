"""Edits to a draft: the arguments of a `Plant` as JSON values, which need not be feasible yet.

Each function gives a new draft.
"""

from copy import deepcopy
from itertools import count
from typing import Any

import numpy as np

from glpea_core.model.checks import FIELDS, Array, bounds
from glpea_core.model.months import days_in, month_label, month_range

Draft = dict[str, Any]

_BY_FURNACE = ["names", *(name for name, (_, axes) in FIELDS.items() if axes == "j")]
_BY_MONTH = [name for name, (_, axes) in FIELDS.items() if "i" in axes]
_GRIDS = [name for name, (_, axes) in FIELDS.items() if axes == "ij"]


def months(draft: Draft) -> tuple[str, ...]:
    return month_range(draft["start"], len(draft["demand"]))


def labels(draft: Draft) -> list[str]:
    return [month_label(month) for month in months(draft)]


def array(draft: Draft, field: str) -> Array:
    """A field with NaN for its empty cells."""
    values = np.array(draft[field], dtype=float)
    return values.reshape(-1, len(draft["names"])) if field in _GRIDS else values


def most_output(draft: Draft) -> Array:
    """(I, M) upper bounds, and 0 where a figure is missing or makes no sense."""
    fields = ("capacity", "days", "maintenance", "min_load", "locked", "actual")
    with np.errstate(all="ignore"):
        upper = bounds(*(array(draft, field) for field in fields))[2]
    return np.nan_to_num(upper, posinf=0).clip(0)


def with_cell(draft: Draft, field: str, month: int, furnace: int, value: float | None) -> Draft:
    rows = deepcopy(draft[field])
    rows[month][furnace] = value
    return draft | {field: rows}


def released(draft: Draft) -> Draft:
    return draft | {"locked": [[None] * len(row) for row in draft["locked"]]}


def with_furnace(draft: Draft) -> Draft:
    """One more furnace: a copy of the last, free of locks, that has made nothing yet."""
    new = deepcopy(draft)
    for field in _BY_FURNACE:
        new[field].append(new[field][-1])
    for field in _GRIDS:
        for row in new[field]:
            row.append({"locked": None, "actual": 0.0}.get(field, row[-1]))
    names = (f"#{n}" for n in count(len(new["names"])))
    new["names"][-1] = next(name for name in names if name not in draft["names"])
    return new


def without_furnace(draft: Draft, index: int) -> Draft:
    new = deepcopy(draft)
    for row in [*(new[field] for field in _BY_FURNACE), *(r for g in _GRIDS for r in new[g])]:
        del row[index]
    return new


def with_horizon(draft: Draft, start: str, length: int) -> Draft:
    """Figures keep their rows. A new month copies the one a year before it, or else the last."""
    new: Draft = deepcopy(draft) | {"start": start}
    for field in _BY_MONTH:
        rows = new[field] = new[field][:length]
        while len(rows) < length and field != "actual":
            copy = deepcopy(rows[-12 if len(rows) >= 12 else -1])
            rows.append([None] * len(copy) if field == "locked" else copy)
    before = months(draft)
    for i, month in enumerate(months(new)):
        if i >= len(before) or draft["days"][i] == days_in(before[i]):  # Not set by hand.
            days, new["days"][i] = new["days"][i], days_in(month)
            stops = new["maintenance"][i]  # A furnace that was shut all month stays so.
            stops[:] = [new["days"][i] if stop == days else stop for stop in stops]
    return new
