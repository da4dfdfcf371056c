"""Edits to a draft: every field of a `Plant` as JSON values, which need not be feasible yet.

Each function gives a new draft.
"""

from copy import deepcopy
from itertools import count
from typing import Any

import numpy as np

from glpea_core.model.bounds import bounds
from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS, Field, with_defaults
from glpea_core.model.months import days_in, month_label, month_range

Draft = dict[str, Any]


def months(draft: Draft) -> tuple[str, ...]:
    return month_range(draft["start"], len(draft["demand"]))


def labels(draft: Draft) -> list[str]:
    return [month_label(month) for month in months(draft)]


def array(draft: Draft, field: str) -> Array:
    """A field with NaN for its empty cells."""
    values = np.array(draft[field], dtype=float)
    return values.reshape(-1, len(draft["names"])) if FIELDS[field].axes == "ij" else values


def empty(draft: Draft, field: Field) -> Any:
    return field.empty(len(draft["demand"]), len(draft["names"]))


def uses(draft: Draft, field: Field) -> bool:
    """Whether the plant has anything but the default there."""
    return field.required or draft[field.name] != empty(draft, field)


def most_output(draft: Draft) -> Array:
    """(I,) tonnes that maintenance, locks and the power limit allow; of a past month, its actual.

    A figure that is missing or makes no sense gives 0.
    """
    fields = ("capacity", "days", "maintenance", "min_load", "locked", "actual")
    with np.errstate(all="ignore"):
        upper = np.nan_to_num(bounds(*(array(draft, f) for f in fields))[2], posinf=0).clip(0)
        use, limit = np.nan_to_num(array(draft, "power_use")), array(draft, "power_limit")
        limit[: len(draft["actual"])] = np.nan
        order = np.argsort(use)  # The thriftiest furnaces get their power first.
        upper, use = upper[:, order], use[order]
        left = limit[:, None] - (upper * use).cumsum(axis=1) + upper * use
        powered = np.where(use > 0, np.fmin(upper, (left / use).clip(0)), upper)
    return powered.sum(axis=1)


def with_cell(draft: Draft, field: str, month: int, furnace: int, value: float | None) -> Draft:
    rows = deepcopy(draft[field])
    rows[month][furnace] = value
    return draft | {field: rows}


def released(draft: Draft) -> Draft:
    return draft | {"locked": empty(draft, FIELDS["locked"])}


def with_furnace(draft: Draft) -> Draft:
    """One more furnace: a copy of the last, free of locks, that has made nothing yet."""
    new = deepcopy(with_defaults(draft))
    for field in FIELDS.values():
        for row in _by_furnace(new, field):
            row.append(_next(field, row[-1]))
    names = (f"#{n}" for n in count(len(new["names"]) + 1))
    new["names"].append(next(name for name in names if name not in draft["names"]))
    return new


def without_furnace(draft: Draft, index: int) -> Draft:
    new = deepcopy(with_defaults(draft))
    for row in [new["names"], *(row for f in FIELDS.values() for row in _by_furnace(new, f))]:
        del row[index]
    return new


def with_horizon(draft: Draft, start: str, length: int) -> Draft:
    """Figures keep their rows. A new month copies the one a year before it, or else the last."""
    new: Draft = deepcopy(with_defaults(draft)) | {"start": start}
    for name, field in FIELDS.items():
        if "i" in field.axes:
            rows = new[name] = new[name][:length]
            while len(rows) < length and name != "actual":
                rows.append(_next(field, rows[-12 if len(rows) >= 12 else -1]))
    before = months(draft)
    for i, month in enumerate(months(new)):
        if i >= len(before) or draft["days"][i] == days_in(before[i]):  # Not set by hand.
            days, new["days"][i] = new["days"][i], days_in(month)
            stops = new["maintenance"][i]  # A furnace that was shut all month stays so.
            stops[:] = [new["days"][i] if stop == days else stop for stop in stops]
    return new


def _by_furnace(draft: Draft, field: Field) -> list[list[Any]]:
    """The field's lists that have an entry for each furnace."""
    return {"j": [draft[field.name]], "ij": draft[field.name]}.get(field.axes, [])


def _next(field: Field, model: Any) -> Any:
    """An entry like `model` for a new furnace or month. Locks and actual output are not copied."""
    if isinstance(model, list):
        return [_next(field, each) for each in model]
    if field.group != "steer":
        return model
    return None if field.may_be_free else float(field.default)
