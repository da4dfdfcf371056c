"""Edits to a draft: every field of a `Plant` as JSON values, which need not be feasible yet.

Each function gives a new draft. Its marks, under `assumed`, stay with their figures.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from itertools import count
from typing import Any

import numpy as np

from glpea_core.model.assumptions import normalised, still_assumed
from glpea_core.model.bounds import bounds
from glpea_core.model.checks import Array, Mask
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


def marks(draft: Draft) -> dict[str, list[str]]:
    """The assumed fields, each with its months or furnaces."""
    return draft.get("assumed") or {}


def assumed_places(draft: Draft, field: Field) -> Mask:
    """Of the field's months or furnaces, or of its one value: which are assumed."""
    if not field.axes:
        return np.array([field.name in marks(draft)])
    places = months(draft) if field.axes[0] == "i" else draft["names"]
    return np.isin(places, marks(draft).get(field.name, []))


def with_marks(draft: Draft, assumed: Mapping[str, Iterable[str]]) -> Draft:
    """With these marks in place of its own. Those of places that it lacks are left out."""
    kept = normalised(assumed, months(draft), draft["names"])
    plain = {name: value for name, value in draft.items() if name != "assumed"}
    return plain | {"assumed": kept} if kept else plain


def marked(draft: Draft, more: Mapping[str, Iterable[str]]) -> Draft:
    old = marks(draft)
    return with_marks(draft, old | {name: [*old.get(name, []), *more[name]] for name in more})


def marked_factors(draft: Draft, cells: Mask) -> Draft:
    """With the month of each of these (I, M) factors marked."""
    rows = zip(months(draft), cells, strict=True)
    return marked(draft, {"factors": [month for month, row in rows if row.any()]})


def confirmed(draft: Draft, fields: Iterable[str]) -> Draft:
    gone = set(fields)
    return with_marks(draft, {name: x for name, x in marks(draft).items() if name not in gone})


def edited(draft: Draft, changes: Mapping[str, Any]) -> Draft:
    """A figure that is changed is no longer assumed."""
    new = draft | dict(changes)
    return with_marks(new, still_assumed(draft, new))


def renamed(draft: Draft, names: Sequence[str]) -> Draft:
    moved = _moved_marks(draft, "j", dict(zip(draft["names"], names, strict=True)))
    return with_marks(draft | {"names": list(names)}, moved)


def with_cell(draft: Draft, field: str, month: int, furnace: int, value: float | None) -> Draft:
    rows = deepcopy(draft[field])
    rows[month][furnace] = value
    return edited(draft, {field: rows})


def released(draft: Draft) -> Draft:
    return draft | {"locked": empty(draft, FIELDS["locked"])}


def with_furnace(draft: Draft) -> Draft:
    """One more furnace: a copy of the last, free of locks, that has made nothing yet."""
    new = deepcopy(with_defaults(draft))
    for field in FIELDS.values():
        for row in _by_furnace(new, field):
            row.append(_next(field, row[-1]))
    names = (f"#{n}" for n in count(len(new["names"]) + 1))
    new["names"].append(name := next(name for name in names if name not in draft["names"]))
    return marked(new, {field: [name] for field in _copied(new, "j")})


def without_furnace(draft: Draft, index: int) -> Draft:
    new = deepcopy(with_defaults(draft))
    for row in [new["names"], *(row for f in FIELDS.values() for row in _by_furnace(new, f))]:
        del row[index]
    new["min_running"] = [n and min(n, len(new["names"])) for n in new["min_running"]]
    return with_marks(new, marks(new))


def with_horizon(draft: Draft, start: str, length: int) -> Draft:
    """Figures stay with their calendar months. A new month is a copy, and so assumed.

    It copies the same month of the nearest year, or else the nearest month. Actual output that no
    longer stands at the beginning is kept as locked output.
    """
    old = with_defaults(draft)
    before, after = months(old), month_range(start, length)
    shift = _number(start) - _number(old["start"])
    models = [_model(i + shift, len(before)) for i in range(length)]
    added = [month for month in after if month not in before]
    new = deepcopy(old)
    new.update(start=start, carried_over=0.0 if shift else old["carried_over"])
    for name, field in FIELDS.items():
        if "i" in field.axes and name != "actual":
            new[name] = [
                _next(field, old[name][i]) if month in added else deepcopy(old[name][i])
                for month, i in zip(after, models, strict=True)
            ]
    new["actual"] = new["actual"][shift : shift + length] if shift >= 0 else []
    if shift < 0:
        for i, row in zip(range(-shift, length), old["actual"], strict=False):
            new["locked"][i] = list(row)
    for month in added:
        _set_days(new, i := after.index(month), month)
        if models[i] == 0 and new["demand"][i]:  # What was owed once is not ordered again.
            new["demand"][i] = max(new["demand"][i] - old["carried_over"], 0)
    copies = dict.fromkeys(_copied(new, "i"), added)
    if shift:  # These were how things stood before another month.
        openings = ("opening_stock", "stopped_for")
        copies |= {name: old["names"] for name in openings if uses(old, FIELDS[name])}
    return marked(new, copies)


def relabelled(draft: Draft, start: str) -> Draft:
    """Figures keep their rows, which become other months. Days follow the calendar."""
    new = deepcopy(with_defaults(draft)) | {"start": start}
    labels = dict(zip(months(draft), months(new), strict=True))
    for i, (old, month) in enumerate(labels.items()):
        if draft["days"][i] == days_in(old):  # Not set by hand.
            _set_days(new, i, month)
    return with_marks(new, _moved_marks(draft, "i", labels))


def _number(month: str) -> int:
    return int(month[:4]) * 12 + int(month[5:])


def _model(row: int, rows: int) -> int:
    """The row that stands for one that may lie before or after all `rows`."""
    same_month = range(row % 12, rows, 12)
    return min(same_month or range(rows), key=lambda each: abs(each - row))


def _set_days(draft: Draft, row: int, month: str) -> None:
    """A furnace that was shut all month stays so."""
    before, days = draft["days"][row], days_in(month)
    draft["days"][row] = days
    draft["maintenance"][row] = [
        days if stop and before and min(before, days) <= stop <= before else stop
        for stop in draft["maintenance"][row]
    ]


def _copied(draft: Draft, axis: str) -> list[str]:
    """The fields in use whose figures a new month ("i") or furnace ("j") takes from another."""
    return [
        name
        for name, field in FIELDS.items()
        if field.axes[:1] == axis
        and field.group != "steer"
        and name != "days"
        and uses(draft, field)
    ]


def _moved_marks(draft: Draft, axis: str, places: Mapping[str, str]) -> dict[str, list[str]]:
    return {
        name: [places.get(x, x) for x in old] if FIELDS[name].axes[:1] == axis else old
        for name, old in marks(draft).items()
    }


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
