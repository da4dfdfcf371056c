"""Everything that can be wrong with a plant's figures, each as a sentence that names the place."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

TOLERANCE = 1e-9
"""Relative error that is put down to floating point."""

LARGEST = 1e15
"""No figure may pass this: beyond it a float cannot count single tonnes."""

# Field: (the name in messages, its axes: "i" for months and "j" for furnaces).
FIELDS = {
    "capacity": ("Capacity", "j"),
    "days": ("Days", "i"),
    "maintenance": ("Maintenance", "ij"),
    "demand": ("Demand", "i"),
    "penalty": ("Penalty", "i"),
    "factors": ("Emission factor", "ij"),
    "min_load": ("Minimum load", "j"),
    "locked": ("Locked output", "ij"),
    "actual": ("Actual output", "ij"),
}


def tonnes(value: float) -> str:
    """Tonnes for a message, with decimals only where a small amount needs them."""
    if abs(value) >= 100 or value == 0:
        return f"{value:,.0f} t"
    return f"{np.format_float_positional(value, 3, fractional=False, trim='-')} t"


def as_array(value: Any) -> Array:
    """A private, read-only float copy."""
    array = np.array(value, dtype=float, order="C")
    array.flags.writeable = False
    return array


def name_problems(names: Sequence[str], count: int) -> Iterator[str]:
    if len(names) != count:
        yield f"There are {len(names)} furnace names for {count} furnaces."
    for position, name in enumerate(names, 1):
        if not name:
            yield f"Furnace number {position} has no name."
        elif any(ord(letter) < 32 for letter in name):
            yield f"The name of furnace number {position} holds a line break or control character."
    for name, times in Counter(names).items():
        if name and times > 1:
            yield f"{times} furnaces are named {name}. Give each its own name."


def shape_problems(arrays: Mapping[str, Array], months: int, furnaces: int) -> dict[str, str]:
    """The fields whose shape does not fit `demand`'s months and `capacity`'s furnaces."""
    wanted = {
        "i": ((months,), f"one value for each of the {months} months"),
        "j": ((furnaces,), f"one value for each of the {furnaces} furnaces"),
        "ij": ((months, furnaces), f"{months} months (rows) by {furnaces} furnaces (columns)"),
    }
    problems = {}
    for field, array in arrays.items():
        shape, words = wanted[FIELDS[field][1]]
        fits = array.shape == shape
        if field == "actual":
            fits = array.ndim == 2 and len(array) <= months and array.shape[1] == furnaces
            words = f"up to {words}"
        if not fits:
            problems[field] = f"{field} has shape {array.shape}, but needs {words}."
    return problems


def value_problems(
    arrays: Mapping[str, Array], months: Sequence[str], names: Sequence[str]
) -> Iterator[str]:
    """Faults of single figures, among fields of the right shape."""

    def where(field: str, mask: NDArray[np.bool_]) -> Iterator[tuple[str, tuple[int, ...]]]:
        label, axes = FIELDS[field]
        for index in np.argwhere(mask):
            at = dict(zip(axes, index, strict=True))
            furnace = f" of furnace {names[at['j']]}" if "j" in at else ""
            month = f" in {months[at['i']]}" if "i" in at else ""
            yield f"{label}{furnace}{month}", tuple(index)

    for field, array in arrays.items():
        if field != "locked":
            for place, _ in where(field, np.isnan(array)):
                yield f"{place} is missing (NaN). Enter a number."
        for place, at in where(field, array < 0):
            yield f"{place} is negative ({array[at]:g}). Enter 0 or more."
        for place, at in where(field, array > LARGEST):
            yield f"{place} is too large ({array[at]:g}). Check the figure and its unit."
    if "days" in arrays:
        days = arrays["days"]
        for place, _ in where("days", days == 0):
            yield f"{place} is 0. Enter the month's days; shut furnaces with maintenance."
        if (stops := arrays.get("maintenance")) is not None:
            for place, at in where("maintenance", (stops > days[:, None]) & (days[:, None] > 0)):
                yield f"{place} is {stops[at]:g} days, but the month has only {days[at[0]]:g}."
    if "min_load" in arrays and "capacity" in arrays:
        least, most = arrays["min_load"], arrays["capacity"]
        for place, at in where("min_load", (least > most) & (most >= 0)):
            yield f"{place} is {tonnes(least[at])}, above its capacity of {tonnes(most[at])}."


def bound_problems(
    arrays: Mapping[str, Array], months: Sequence[str], names: Sequence[str]
) -> Iterator[str]:
    """Faults of the figures together. Silent about what unusable figures leave unknown."""
    needed = ("capacity", "days", "maintenance", "min_load", "locked", "actual")
    if any(field not in arrays for field in needed):
        return
    with np.errstate(all="ignore"):
        available, lower, upper = bounds(**{field: arrays[field] for field in needed})
    locked = arrays["locked"]
    over = (locked > available * (1 + TOLERANCE)) & (available >= 0)
    over[: len(arrays["actual"])] = False
    for i, j in np.argwhere(over):
        yield (
            f"Locked output of furnace {names[j]} in {months[i]} is {tonnes(locked[i, j])}, "
            f"but it can make only {tonnes(available[i, j])} then."
        )
    demand = arrays.get("demand")
    if demand is None or not all(((a >= 0) & (a <= LARGEST)).all() for a in (lower, upper, demand)):
        return
    total, least, most = demand.sum(), lower.sum(), upper.sum()
    if total > most * (1 + TOLERANCE):
        yield (
            f"Demand totals {tonnes(total)} but the furnaces can make only {tonnes(most)}: "
            f"{tonnes(total - most)} short. Lower demand, or free some capacity."
        )
    if least > total * (1 + TOLERANCE):
        yield (
            f"Minimum loads, locked and actual output total {tonnes(least)} but demand is only "
            f"{tonnes(total)}: {tonnes(least - total)} too much. Lower them, or raise demand."
        )


def bounds(
    capacity: Array, days: Array, maintenance: Array, min_load: Array, locked: Array, actual: Array
) -> tuple[Array, Array, Array]:
    """Each cell's capacity after maintenance, and its lower and upper bound."""
    running = 1 - maintenance / days[:, None]
    available = capacity * running
    free = np.isnan(locked)
    lower = np.where(free, min_load * running, locked)
    upper = np.where(free, available, locked)
    lower[: len(actual)] = upper[: len(actual)] = actual
    return available, lower, upper
