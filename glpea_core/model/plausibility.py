"""Figures that a plant may have but a smelter hardly does, such as a power price of 0.48 a MWh.

They are never refused. Whoever takes them from a user warns, or asks for their unit.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from glpea_core.messages import message, plural
from glpea_core.model.checks import Array, Mask, figure_name
from glpea_core.model.fields import FIELDS, Field, Scale, unit_name
from glpea_core.model.formatting import exactly, paragraph
from glpea_core.model.months import month_label, month_range

Draft = Mapping[str, Any]
"""The arguments of a `Plant`, with `names` and `start`. Any figure may be None."""

CNY_PER = {"CNY": 1, "RMB": 1, "USD": 7, "EUR": 8}
"""Round rates, good enough for typical values."""
_DEAREST = 10
"""CNY for one of any other currency, at most."""
_APART = 8
"""A figure out of range is passed over if the field's median is in range, and within this ratio."""


class OtherUnit(NamedTuple):
    """A unit that people give a field in by mistake."""

    key: str
    label: str
    size: float
    of: Scale = ""


_KG = OtherUnit("kg", message("Kilograms"), 1e-3)
_THOUSANDS = (
    OtherUnit("thousands", message("Thousands"), 1e3),
    OtherUnit("ten thousands", message("Tens of thousands"), 1e4),
)
_OTHER_UNITS = {
    "t": (_KG, *_THOUSANDS),
    "t/month": (_KG, *_THOUSANDS),
    "money": _THOUSANDS[::-1],
    "t CO2/t": (
        OtherUnit("kg/t", message("kg CO2 per tonne"), 1e-3),
        OtherUnit("t/kg", message("t CO2 per kg"), 1e3),
    ),
    "MWh/t": (
        OtherUnit("kWh/t", message("kWh per tonne"), 1e-3),
        OtherUnit("10,000 kWh/t", message("10,000 kWh per tonne"), 10),
    ),
    "money/MWh": (
        OtherUnit("per kWh", message("Per kWh"), 1e3),
        OtherUnit("cents per kWh", message("Cents per kWh"), 10),
        OtherUnit("per 10,000 kWh", message("Per 10,000 kWh"), 0.1),
    ),
    "MWh": (
        OtherUnit("kWh", message("kWh"), 1e-3),
        OtherUnit("10,000 kWh", message("10,000 kWh"), 10),
        OtherUnit("MW", message("MW, all month"), 1, "hours"),
        OtherUnit("GWh", message("GWh"), 1e3),
    ),
    "min_load": (
        OtherUnit("share", message("A share of capacity"), 1, "capacity"),
        OtherUnit("percent", message("Percent of capacity"), 0.01, "capacity"),
    ),
}
"""By field, and by its unit. The likeliest come first."""


class Implausible(NamedTuple):
    field: Field
    cells: Mask
    """Of the field's shape."""
    text: str
    """Names the first of them, and what is usual."""
    other_units: list[tuple[OtherUnit, Any]]
    """Those in which the whole field would be plausible, each with the field converted from it."""


def implausible(draft: Draft) -> list[Implausible]:
    """At most one finding for each field. What the draft marks as assumed is not the user's."""
    return [each for field in FIELDS.values() for each in findings(field, draft)]


def likely_fields(
    figure: float, fields: Iterable[Field], draft: Draft, *, has_unit: bool
) -> list[Field]:
    """Those in which the figure is plausible, in any unit if it has none. The narrowest first."""
    widths = {}
    for field in (field for field in fields if field.plausible):
        low, high = (float(np.median(end)) for end in _ends(field, draft))
        units = () if has_unit else _units_of(field)
        scales = [np.median(unit.size * _scale(unit.of, draft)) for unit in units]
        if any(low <= figure * scale <= high for scale in (1, *scales)):
            widths[field] = high / low
    return sorted(widths, key=widths.__getitem__)


def out_of_range(values: Array, low: Any, high: Any) -> Mask:
    """Zeros and gaps are in every range."""
    odd: Mask = (values > 0) & ((values < low) | (values > high))
    given = values > 0
    if not odd.any() or 2 * odd.sum() > given.sum():
        return odd
    middle = np.median(values[given])
    return odd & ((values < middle / _APART) | (values > middle * _APART))


def findings(field: Field, draft: Draft) -> Iterator[Implausible]:
    if not field.plausible or not ((values := _array(draft, field.name)) > 0).any():
        return
    low, high = (np.broadcast_to(end, values.shape) for end in _ends(field, draft))
    judged = np.where(_is_assumed(field, draft, values.shape), np.nan, values)
    if (cells := out_of_range(judged, low, high)).any():
        first = tuple(np.argwhere(cells)[0])
        is_whole_field = 2 * cells.sum() > (values > 0).sum()
        units = list(_other_units(field, draft, values, low, high)) if is_whole_field else []
        text = _too_far(field, draft, first, values[first], low[first], high[first])
        yield Implausible(field, cells, _with_others(text, cells), units)
    elif not (field.gap_is_default or field.required) and (cells := judged == 0).any():
        text = message(
            "{figure} is 0, unlike the others. Check that it was not forgotten.",
            figure=_figure(field, draft, tuple(np.argwhere(cells)[0])),
        )
        yield Implausible(field, cells, _with_others(text, cells), [])


def _array(draft: Draft, name: str) -> Array:
    return np.array(draft.get(name), dtype=float)


def _places(axis: str, draft: Draft) -> list[str]:
    return list(
        month_range(draft["start"], len(draft["demand"])) if axis == "i" else draft["names"]
    )


def _is_assumed(field: Field, draft: Draft, shape: tuple[int, ...]) -> Any:
    if (places := (draft.get("assumed") or {}).get(field.name)) is None or not shape:
        return places is not None
    rows = np.isin(_places(field.axes[0], draft)[: shape[0]], places)
    return rows[:, None] if len(shape) == 2 else rows


def _scale(of: Scale, draft: Draft) -> Any:
    """NaN where there is nothing to compare with."""
    capacity = _array(draft, "capacity")
    scale = {
        "capacity": capacity,
        "total capacity": capacity.sum(),
        "full power": (capacity * _array(draft, "power_use")).sum(),
        "hours": 24 * _array(draft, "days"),
    }.get(of, 1.0)
    return np.where(scale > 0, scale, np.nan)


def _ends(field: Field, draft: Draft) -> tuple[Array, Array]:
    assert field.plausible
    low, high, of = field.plausible
    if of == "money":
        rate = CNY_PER.get((draft.get("currency") or "").upper())
        low, high = (low / rate, high / rate) if rate else (low / _DEAREST, math.inf)
    scale = _scale(of, draft)
    return low * scale, high * scale


def _units_of(field: Field) -> tuple[OtherUnit, ...]:
    return _OTHER_UNITS.get(field.name, ()) + _OTHER_UNITS.get(field.unit, ())


def _other_units(
    field: Field, draft: Draft, values: Array, low: Array, high: Array
) -> Iterator[tuple[OtherUnit, Any]]:
    for unit in _units_of(field):
        scale = _scale(unit.of, draft)
        converted = np.vectorize(lambda x: float(f"{x:.12g}"))(values * unit.size * scale)
        if 2 * (converted >= low).sum() > (values > 0).sum() and not (converted > high).any():
            yield unit, np.where(np.isnan(converted), np.array(None), converted).tolist()


def _figure(field: Field, draft: Draft, index: tuple[int, ...]) -> str:
    at = {axis: _places(axis, draft)[n] for axis, n in zip(field.axes, index, strict=True)}
    return figure_name(field, month_label(at["i"]) if "i" in at else None, at.get("j"))


def amount(field: Field, value: float, currency: str = "") -> str:
    """Like "480 CNY/MWh"."""
    figure, unit = exactly(value), unit_name(field.unit, currency)
    return message("{amount} {unit}", amount=figure, unit=unit) if unit else figure


def _too_far(
    field: Field, draft: Draft, index: tuple[int, ...], value: float, low: float, high: float
) -> str:
    currency = draft.get("currency") or ""
    places = {
        "figure": _figure(field, draft, index),
        "value": amount(field, value, currency),
        "end": amount(field, float(f"{low if value < low else high:.2g}"), currency),
    }
    if value < low:
        return message(
            "{figure} is {value}, and less than {end} is unusual.",
            **places,
        )
    return message(
        "{figure} is {value}, and more than {end} is unusual.",
        **places,
    )


def _with_others(text: str, cells: Mask) -> str:
    if not (others := int(cells.sum()) - 1):
        return text
    more = plural(
        "Check {count} other figure for the same reason.",
        "Check {count} other figures for the same reason.",
        others,
    )
    return paragraph(text, more)
