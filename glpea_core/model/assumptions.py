"""Which of a plant's figures are assumed: typical values, estimates, or copies from a year before.

A plant's `assumed` gives, for each such field, its months (`2028-01`) if it has any, or else its
furnaces' names, or else nothing. A figure stays assumed until it is changed or confirmed.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from glpea_core.model.fields import FIELDS
from glpea_core.model.months import month_range

Assumed = dict[str, list[str]]


def normalised(
    assumed: Mapping[str, Iterable[str]] | Iterable[str],
    months: Sequence[str],
    names: Sequence[str],
) -> Assumed:
    """In the order of the fields, without places that the plant lacks. A name alone means all."""
    if not isinstance(assumed, Mapping):
        assumed = dict.fromkeys(assumed, (*months, *names))
    if unknown := assumed.keys() - FIELDS.keys():
        raise ValueError(f"unknown fields {sorted(unknown)}")
    result = {}
    for name in (name for name in FIELDS if name in assumed):
        given = set(assumed[name])
        places = [place for place in _places(name, months, names) if place in given]
        if places or not FIELDS[name].axes:
            result[name] = places
    return result


def still_assumed(before: Mapping[str, Any], after: Mapping[str, Any]) -> Assumed:
    """What `before` assumes and `after` has left as it was. Both are arguments of a `Plant`."""
    kept: Assumed = {}
    for name, places in (before.get("assumed") or {}).items():
        old, new = _by_place(name, before), _by_place(name, after)
        same = [p for p in places or [""] if p in old and p in new and _equal(old[p], new[p])]
        if same:
            kept[name] = same if places else []
    return kept


def _places(name: str, months: Sequence[str], names: Sequence[str]) -> Sequence[str]:
    return {"i": months, "j": names, "": ()}[FIELDS[name].axes[:1]]


def _by_place(name: str, draft: Mapping[str, Any]) -> dict[str, Any]:
    months, names = month_range(draft["start"], len(draft["demand"])), draft["names"]
    if (value := draft.get(name)) is None:
        value = FIELDS[name].empty(len(months), len(names))
    if not FIELDS[name].axes:
        return {"": value}
    return dict(zip(_places(name, months, names), value, strict=False))


def _equal(old: Any, new: Any) -> bool:
    return bool(np.array_equal(np.asarray(old, object), np.asarray(new, object)))
