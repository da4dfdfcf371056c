"""What can be wrong with a plant's figures one by one, each as a sentence that names the place."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from glpea_core.errors import InputError
from glpea_core.model import fields
from glpea_core.model.fields import Field
from glpea_core.model.formatting import exactly

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

TOLERANCE = 1e-9
"""Relative error that is put down to floating point."""

LARGEST = 1e15
"""No figure may pass this: beyond it a float cannot count single tonnes."""


def as_array(value: Any, kind: Any = float) -> Array:
    """A private, read-only copy."""
    array = np.array(value, dtype=kind, order="C")
    array.flags.writeable = False
    return array


def _has_control(text: str) -> bool:
    return any(ord(letter) < 32 for letter in text)


def name_problems(names: Sequence[str], count: int) -> Iterator[str]:
    if len(names) != count:
        yield f"There are {len(names)} furnace names for {count} furnaces."
    for position, name in enumerate(names, 1):
        if not name:
            yield f"Furnace number {position} has no name."
        elif _has_control(name):
            yield f"The name of furnace number {position} holds a line break or control character."
    for name, times in Counter(names).items():
        if name and times > 1:
            yield f"{times} furnaces are named {name}. Give each its own name."


def parse(field: Field, value: Any, months: int, furnaces: int) -> Any:
    """The value as text, or as floats of the field's shape. A `ValueError` says what is wrong."""
    if value is None and not field.required:
        value = field.empty(months, furnaces)
    if field.kind == "text":
        if field.choices and not (isinstance(value, str) and value in field.choices):
            raise ValueError(f"must be {' or '.join(map(repr, field.choices))}, not {value!r}")
        if not isinstance(value, str) or _has_control(value):
            raise ValueError(f"must be one line of text, not {value!r}")
        return value.strip()
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        if not field.axes:
            raise ValueError(f"must be {_KINDS[field.kind]}, not {value!r}") from None
        things = "True or False" if field.kind == "flag" else "numbers"
        raise ValueError(f"must hold only {things}, in rows of one length: {error}") from None
    shape = field.shape(months, furnaces)
    if field.name == "actual":
        shape = (min(len(array), months) if array.ndim else 0, furnaces)
        array = array if array.size else np.empty((0, furnaces))
    if field.version > 1:
        array = np.full(shape, array) if not array.ndim else array
        array = np.where(field.may_be_free & (array == np.inf), np.nan, array + 0.0)
    if array.shape != shape:
        wanted = {
            "": "a single value",
            "i": f"one value for each of the {months} months",
            "j": f"one value for each of the {furnaces} furnaces",
            "ij": f"{months} months (rows) by {furnaces} furnaces (columns)",
        }[field.axes]
        at_most = "up to " * (field.name == "actual")
        raise ValueError(f"has shape {array.shape}, but needs {at_most}{wanted}")
    return array


_KINDS = {"number": "a number", "whole": "a whole number", "flag": "True or False"}


def value_problems(
    values: Mapping[str, Any], months: Sequence[str], names: Sequence[str]
) -> Iterator[tuple[str, str]]:
    """The field and the sentence for each fault of a single figure, among parsed fields."""

    def each(name: str, mask: Mask, fault: str, other: Any = 0) -> Iterator[tuple[str, str]]:
        field, array = fields.FIELDS[name], values[name]
        for index in map(tuple, np.argwhere(mask)):
            at = dict(zip(field.axes, index, strict=True))
            furnace = f" of furnace {names[at['j']]}" if "j" in at else ""
            month = f" in {months[at['i']]}" if "i" in at else ""
            figures = array[index], np.broadcast_to(other, array.shape)[index]
            words = (exactly(x) if abs(x) <= LARGEST else f"{x:g}" for x in figures)
            yield name, f"{field.label}{furnace}{month} {fault.format(*words)}"

    for name, array in values.items():
        field = fields.FIELDS[name]
        if field.kind == "text":
            continue
        if field.kind == "flag":
            yield from each(name, (array != 0) & (array != 1), "is {}. Enter True or False.")
            continue
        if not field.may_be_free:
            yield from each(name, np.isnan(array), "is missing (NaN). Enter a number.")
        low = "is {}" if field.least else "is negative ({})"
        yield from each(name, array < field.least, low + ". Enter {} or more.", field.least)
        yield from each(name, array > LARGEST, "is too large ({}). Check the figure and its unit.")
        if field.kind == "whole":
            broken = (array > np.floor(array)) & (array >= field.least)
            yield from each(name, broken, "is {}. Enter a whole number of months.")
    if (days := values.get("days")) is not None:
        fault = "is 0. Enter the month's days; shut furnaces with maintenance."
        yield from each("days", days == 0, fault)
        if "maintenance" in values:
            long = (values["maintenance"] > days[:, None]) & (days[:, None] > 0)
            fault = "is {} days, but the month has only {}."
            yield from each("maintenance", long, fault, days[:, None])
    for name, ceiling, words in (
        ("min_load", "capacity", "its capacity"),
        ("closing_stock", "max_stock", "the stock limit"),
    ):
        if name in values and ceiling in values:
            high = (values[name] > values[ceiling]) & (values[ceiling] >= 0)
            yield from each(name, high, f"is {{}} t, above {words} of {{}} t.", values[ceiling])
    if "can_stop" in values and "min_load" in values:
        fault = "is 0, but a furnace that can stop needs one. Enter the least that it runs at."
        yield from each("min_load", (values["can_stop"] == 1) & (values["min_load"] == 0), fault)


def size(demand: Any, capacity: Any, problems: list[str]) -> tuple[int, int]:
    """The months and furnaces. Nothing else can be checked without them."""
    sizes = []
    for name, value, each in (("demand", demand, "month"), ("capacity", capacity, "furnace")):
        try:
            if (array := as_array(value)).ndim == 1 and array.size:
                sizes.append(array.size)
            else:
                problems.append(f"{name} must list one value for each {each}, and at least one.")
        except (TypeError, ValueError, OverflowError) as error:
            problems.append(f"{name} must hold only numbers, in rows of one length: {error}.")
    if len(sizes) < 2:
        raise InputError(problems)
    return sizes[0], sizes[1]


def typed(field: Field, value: Any) -> Any:
    """A parsed value as the plant holds it."""
    if (kind := field.kind) == "text":
        return value
    if not value.ndim and np.isnan(value):
        return None
    array = as_array(value, {"number": float, "whole": np.int64, "flag": bool}[kind])
    return array if array.ndim else array.item()
