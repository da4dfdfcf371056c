"""What can be wrong with a plant's figures one by one, each as a sentence that names the place."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model import fields
from glpea_core.model.fields import Field
from glpea_core.model.formatting import either, exactly, furnace_name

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
        yield message(
            "There are {names} furnace names for {furnaces} furnaces.",
            names=len(names),
            furnaces=count,
        )
    for position, name in enumerate(names, 1):
        if not name:
            yield message("Furnace number {number} has no name.", number=position)
        elif _has_control(name):
            yield message(
                "The name of furnace number {number} holds a line break or control character.",
                number=position,
            )
    for name, times in Counter(names).items():
        if name and times > 1:
            yield message(
                "{times} furnaces are named {name}. Give each its own name.", times=times, name=name
            )


def _not_a(kind: str, name: str, value: Any) -> InputError:
    kinds = {
        "number": message("a number"),
        "whole": message("a whole number"),
        "flag": message("True or False"),
        "text": message("one line of text"),
    }
    return InputError(
        message(
            "{name} must be {kind}, not {value}.",
            name=name,
            kind=kinds.get(kind, kind),
            value=repr(value),
        )
    )


def _not_numbers(name: str) -> str:
    return message("{name} must hold only numbers, in rows of one length.", name=name)


def parse(field: Field, value: Any, months: int, furnaces: int) -> Any:
    """The value as text, or as floats of the field's shape."""
    if value is None and not field.required:
        value = field.empty(months, furnaces)
    if field.kind == "text":
        if field.choices and not (isinstance(value, str) and value in field.choices):
            raise _not_a(either([*map(repr, field.choices)]), field.name, value)
        if not isinstance(value, str) or _has_control(value):
            raise _not_a("text", field.name, value)
        return value.strip()
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        if not field.axes:
            raise _not_a(field.kind, field.name, value) from None
        if field.kind == "flag":
            flags = message("{name} must hold only True or False.", name=field.name)
            raise InputError(flags) from None
        raise InputError(_not_numbers(field.name)) from None
    shape = field.shape(months, furnaces)
    if field.name == "actual":
        shape = (min(len(array), months) if array.ndim else 0, furnaces)
        array = array if array.size else np.empty((0, furnaces))
    if field.version > 1:
        array = np.full(shape, array) if not array.ndim else array
        array = np.where(field.may_be_free & (array == np.inf), np.nan, array + 0.0)
    if array.shape != shape:
        raise InputError(_wrong_shape(field, array.shape, months, furnaces))
    return array


def _wrong_shape(field: Field, shape: tuple[int, ...], months: int, furnaces: int) -> str:
    size = {"months": months, "furnaces": furnaces}
    wanted = {
        "": message("a single value"),
        "i": message("one value for each of the {months} months", **size),
        "j": message("one value for each of the {furnaces} furnaces", **size),
        "ij": message("{months} months (rows) by {furnaces} furnaces (columns)", **size),
        "actual": message("up to {months} months (rows) by {furnaces} furnaces (columns)", **size),
    }
    return message(
        "{name} has shape {shape}, but needs {wanted}.",
        name=field.name,
        shape=str(shape),
        wanted=wanted.get(field.name, wanted[field.axes]),
    )


def wrong_plan_shape(wanted: tuple[int, ...], shape: tuple[int, ...]) -> InputError:
    return InputError(
        message(
            "A plan for this plant has shape {wanted} (months, furnaces), not {shape}.",
            wanted=str(wanted),
            shape=str(shape),
        )
    )


def figure_name(field: Field, month: str | None = None, furnace: str | None = None) -> str:
    """Like "Maintenance of furnace #1 in Jan 2027"."""
    places = {"label": field.label, "month": month, "furnace": furnace and furnace_name(furnace)}
    if month is None:
        return field.label if furnace is None else message("{label} of furnace {furnace}", **places)
    if furnace is None:
        return message("{label} in {month}", **places)
    return message("{label} of furnace {furnace} in {month}", **places)


def _fault(kind: str, **places: str) -> str:
    return {
        "flag": message("{figure} is {value}. Enter True or False.", **places),
        "missing": message("{figure} is missing (NaN). Enter a number.", **places),
        "negative": message("{figure} is negative ({value}). Enter {limit} or more.", **places),
        "low": message("{figure} is {value}. Enter {limit} or more.", **places),
        "large": message(
            "{figure} is too large ({value}). Check the figure and its unit.", **places
        ),
        "fraction": message("{figure} is {value}. Enter a whole number.", **places),
        "no days": message(
            "{figure} is 0. Enter the month's days; shut furnaces with maintenance.", **places
        ),
        "days": message("{figure} is {value} days, but the month has only {limit}.", **places),
        "capacity": message("{figure} is {value} t, above its capacity of {limit} t.", **places),
        "max_stock": message(
            "{figure} is {value} t, above the stock limit of {limit} t.", **places
        ),
        "no minimum": message(
            "{figure} is 0, but a furnace that can stop needs one. Enter the least that it runs "
            "at.",
            **places,
        ),
    }[kind]


def value_problems(
    values: Mapping[str, Any], months: Sequence[str], names: Sequence[str]
) -> Iterator[tuple[str, str]]:
    """The field and the sentence for each fault of a single figure, among parsed fields."""

    def each(name: str, mask: Mask, fault: str, other: Any = 0) -> Iterator[tuple[str, str]]:
        field, array = fields.FIELDS[name], values[name]
        for index in map(tuple, np.argwhere(mask)):
            at = dict(zip(field.axes, index, strict=True))
            month = months[at["i"]] if "i" in at else None
            figure = figure_name(field, month, names[at["j"]] if "j" in at else None)
            figures = array[index], np.broadcast_to(other, array.shape)[index]
            value, limit = (exactly(x) if abs(x) <= LARGEST else f"{x:g}" for x in figures)
            yield name, _fault(fault, figure=figure, value=value, limit=limit)

    for name, array in values.items():
        field = fields.FIELDS[name]
        if field.kind == "text":
            continue
        if field.kind == "flag":
            yield from each(name, (array != 0) & (array != 1), "flag")
            continue
        if not field.may_be_free:
            yield from each(name, np.isnan(array), "missing")
        yield from each(
            name, array < field.least, "low" if field.least else "negative", field.least
        )
        yield from each(name, array > LARGEST, "large")
        if field.kind == "whole":
            yield from each(name, (array > np.floor(array)) & (array >= field.least), "fraction")
    if (days := values.get("days")) is not None:
        yield from each("days", days == 0, "no days")
        if "maintenance" in values:
            long = (values["maintenance"] > days[:, None]) & (days[:, None] > 0)
            yield from each("maintenance", long, "days", days[:, None])
    for name, ceiling in (("min_load", "capacity"), ("closing_stock", "max_stock")):
        if name in values and ceiling in values:
            high = (values[name] > values[ceiling]) & (values[ceiling] >= 0)
            yield from each(name, high, ceiling, values[ceiling])
    if "can_stop" in values and "min_load" in values:
        unset = (values["can_stop"] == 1) & (values["min_load"] == 0)
        yield from each("min_load", unset, "no minimum")


def size(demand: Any, capacity: Any, problems: list[str]) -> tuple[int, int]:
    """The months and furnaces. Nothing else can be checked without them."""
    sizes = []
    no_list = {
        "demand": message("demand must list one value for each month, and at least one."),
        "capacity": message("capacity must list one value for each furnace, and at least one."),
    }
    for name, value in (("demand", demand), ("capacity", capacity)):
        try:
            if (array := as_array(value)).ndim == 1 and array.size:
                sizes.append(array.size)
            else:
                problems.append(no_list[name])
        except (TypeError, ValueError, OverflowError):
            problems.append(_not_numbers(name))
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
